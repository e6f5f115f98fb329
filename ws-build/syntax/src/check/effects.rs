//! Infers what each subroutine does to the stack. A callee counts by its declaration, if it has one.

use std::collections::HashMap;
use std::fmt;

use ws_code::Instruction;

use super::Reach;
use crate::syntax::{Declared, Opcode, Parsed};
use crate::text::counted;

/// An effect that reaches further than this clears the stack, or never settles.
const MOST_ITEMS: i64 = 4096;

/// Subroutines may share code, so a walk over them all is bounded by this many visits.
pub(super) fn most_visits(parsed: &Parsed) -> usize {
    (40 * parsed.instructions.len()).max(1 << 20)
}

/// What a call does to the stack, on every path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effect {
    /// It sees or changes this many items from the top.
    pub arguments: i64,
    /// It leaves this many in their place, if it can return.
    pub results: Option<i64>,
}

impl Effect {
    pub(super) fn of(instruction: Instruction) -> Self {
        let arguments = instruction.reach();
        Self { arguments, results: Some(arguments + instruction.growth()) }
    }
}

/// As a declaration, if it can be one.
impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// A longer row of names would say less than a count.
        const MOST_NAMED: i64 = 26;
        let names = |count: i64| -> String {
            ('a'..='z').take(count as usize).flat_map(|name| [name, ' ']).collect()
        };
        let taken = counted(self.arguments, "item");
        match self.results {
            Some(results) if self.arguments.max(results) <= MOST_NAMED => {
                write!(f, "( {}-- {})", names(self.arguments), names(results))
            }
            Some(results) => write!(f, "It takes {taken} and leaves {results}."),
            None => write!(f, "It takes {taken} and never returns."),
        }
    }
}

/// The effects of the subroutines of a program.
pub struct Effects {
    /// By the index at which a subroutine starts, if it is known.
    known: HashMap<usize, Effect>,
    depths: Vec<Option<i64>>,
}

#[derive(Default)]
struct Subroutine {
    /// The height at each label. It is 0 at the start.
    heights: HashMap<usize, i64>,
    reach: i64,
    growth: Option<i64>,
    /// Two of its paths disagree.
    is_uneven: bool,
    is_unknown: bool,
    /// Each call of it: the caller, and the height there.
    calls: Vec<(usize, i64)>,
    /// The paths that go on once its growth is known.
    waiting: Vec<Path>,
}

#[derive(Clone, Copy)]
struct Path {
    /// Where its subroutine starts.
    start: usize,
    index: usize,
    height: i64,
}

struct Inference<'a> {
    parsed: &'a Parsed,
    reach: &'a Reach,
    subroutines: HashMap<usize, Subroutine>,
    paths: Vec<Path>,
    first_visits: Vec<Option<Path>>,
    visits_left: usize,
}

impl Effects {
    /// For the start of the program, every callee, every declared label, and the `others`.
    pub fn new(parsed: &Parsed, reach: &Reach, others: impl IntoIterator<Item = usize>) -> Self {
        let count = parsed.instructions.len();
        let mut inference = Inference {
            parsed,
            reach,
            subroutines: HashMap::new(),
            paths: Vec::new(),
            first_visits: vec![None; count],
            visits_left: most_visits(parsed),
        };
        let calls = parsed.instructions.iter().filter(|one| one.opcode == Opcode::Call);
        let callees = calls.filter_map(|call| reach.target(call));
        let declared = parsed.declarations.keys().copied();
        for start in declared.chain(callees).chain([0]).chain(others) {
            inference.subroutine(start);
            while let Some(path) = inference.paths.pop() {
                inference.follow(path);
            }
        }
        inference.tell_callers();
        inference.finish()
    }

    /// That of the subroutine which starts at an index, as declared or else as inferred.
    pub fn at(&self, start: usize) -> Option<Effect> {
        self.known.get(&start).copied()
    }

    /// The number of items after an instruction, counted from its subroutine's first argument.
    pub fn depth_after(&self, index: usize) -> Option<i64> {
        *self.depths.get(index)?
    }
}

impl Inference<'_> {
    fn subroutine(&mut self, start: usize) -> &mut Subroutine {
        self.subroutines.entry(start).or_insert_with(|| {
            self.paths.push(Path { start, index: start, height: 0 });
            Subroutine::default()
        })
    }

    fn follow(&mut self, mut path: Path) {
        while let Some(instruction) = self.parsed.instructions.get(path.index) {
            let has_time = self.visits_left > 0;
            self.visits_left = self.visits_left.saturating_sub(1);
            let declared = self.parsed.declared_at(path.index).filter(|_| path.index != path.start);
            let own = self.subroutines.entry(path.start).or_default();
            if !has_time || path.height.abs() > MOST_ITEMS {
                own.is_uneven = true;
                return;
            }
            // A jump into a declared subroutine is a call of it, and then a return.
            if let Some(declared) = declared {
                if own.call_declared(declared, &mut path) {
                    self.leave(path);
                }
                return;
            }
            if instruction.opcode == Opcode::Label
                && let Some(earlier) = own.heights.insert(path.index, path.height)
            {
                own.heights.insert(path.index, earlier);
                own.is_uneven |= earlier != path.height;
                return;
            }
            self.first_visits[path.index].get_or_insert(path);
            own.reach = own.reach.max(instruction.unlinked().reach() - path.height);
            path = Path {
                index: path.index + 1,
                height: path.height + instruction.unlinked().growth(),
                ..path
            };
            match (instruction.opcode, self.reach.target(instruction)) {
                (Opcode::Return, _) => return self.leave(path),
                (Opcode::Call, Some(callee)) if !self.call(callee, &mut path) => return,
                (Opcode::Call, Some(_)) => {}
                (_, Some(index)) => self.paths.push(Path { index, ..path }),
                // What an undefined label would do is anyone's guess.
                (_, None) if instruction.target().is_some() => {
                    self.subroutine(path.start).is_unknown = true;
                    return;
                }
                (_, None) => {}
            }
            if !instruction.opcode.continues() {
                return;
            }
        }
    }

    /// Says whether the path can go on at once.
    fn call(&mut self, callee: usize, path: &mut Path) -> bool {
        if let Some(declared) = self.parsed.declared_at(callee) {
            return self.subroutine(path.start).call_declared(declared, path);
        }
        let callee = self.subroutine(callee);
        callee.calls.push((path.start, path.height));
        match callee.growth {
            Some(growth) => path.height += growth,
            None => callee.waiting.push(*path),
        }
        callee.growth.is_some()
    }

    fn leave(&mut self, Path { start, height, .. }: Path) {
        let own = self.subroutines.entry(start).or_default();
        own.is_uneven |= *own.growth.get_or_insert(height) != height;
        let after = |path: Path| Path { height: path.height + height, ..path };
        self.paths.extend(own.waiting.drain(..).map(after));
    }

    /// A caller reaches as far as its callees do, and is unknown if they are.
    fn tell_callers(&mut self) {
        let mut pending: Vec<usize> = self.subroutines.keys().copied().collect();
        pending.sort_unstable();
        while let Some(start) = pending.pop() {
            let callee = self.subroutine(start);
            callee.is_unknown |= callee.is_uneven || callee.reach > MOST_ITEMS;
            let (reach, calls) = (callee.reach, std::mem::take(&mut callee.calls));
            let (is_unknown, is_uneven) = (callee.is_unknown, callee.is_uneven);
            self.visits_left = self.visits_left.saturating_sub(calls.len());
            let is_unknown = is_unknown || self.visits_left == 0;
            for &(start, height) in &calls {
                let caller = self.subroutine(start);
                let is_news = (is_uneven && !caller.is_uneven)
                    || (!caller.is_unknown && (is_unknown || reach - height > caller.reach));
                caller.reach = caller.reach.max(reach - height);
                caller.is_unknown |= is_unknown;
                caller.is_uneven |= is_uneven;
                pending.extend(is_news.then_some(start));
            }
            self.subroutine(start).calls = calls;
        }
    }

    fn finish(self) -> Effects {
        let effect = |(&start, own): (&usize, &Subroutine)| {
            let effect = match self.parsed.declared_at(start) {
                Some(Declared::Counts { arguments, results, .. }) => {
                    Effect { arguments, results: Some(results) }
                }
                None if !own.is_unknown => Effect {
                    arguments: own.reach,
                    results: own.growth.map(|growth| own.reach + growth),
                },
                _ => return None,
            };
            Some((start, effect))
        };
        let known: HashMap<usize, Effect> = self.subroutines.iter().filter_map(effect).collect();
        let depth = |path: Option<Path>| {
            let Path { start, height, index } =
                path.filter(|path| !self.subroutines[&path.start].is_uneven)?;
            let is_main = start == 0 && self.parsed.declared_at(0).is_none();
            let instruction = &self.parsed.instructions[index];
            let mut height = height + instruction.unlinked().growth();
            if instruction.opcode == Opcode::Call && instruction.target().is_some() {
                let callee = known.get(&self.reach.target(instruction)?)?;
                height += callee.results? - callee.arguments;
            }
            Some(height + if is_main { 0 } else { known.get(&start)?.arguments })
        };
        Effects { depths: self.first_visits.iter().copied().map(depth).collect(), known }
    }
}

impl Subroutine {
    /// Says whether the height after the call is known.
    fn call_declared(&mut self, declared: Declared, path: &mut Path) -> bool {
        let Declared::Counts { arguments, results, .. } = declared else {
            self.is_unknown = true;
            return false;
        };
        self.reach = self.reach.max(arguments - path.height);
        path.height += results - arguments;
        true
    }
}
