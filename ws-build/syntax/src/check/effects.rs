//! Infers what each subroutine does to the stack. A callee counts by its declaration, if it has one.

use std::collections::HashMap;
use std::fmt;

use ws_code::Instruction;

use super::{Reach, texts};
use crate::syntax::{Declared, LabelId, Opcode, Parsed};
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
    fn of(instruction: Instruction) -> Self {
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
    /// The same for those that declare nothing, and whose effect could not be inferred.
    unknown: HashMap<usize, Obstacle>,
    /// How many items each `print` takes that comes straight after its text.
    texts: HashMap<usize, i64>,
    depths: Vec<Option<i64>>,
}

/// Why an effect cannot be inferred.
#[derive(Clone, Copy)]
enum Obstacle {
    Uneven,
    TooLarge,
    /// It calls or goes to a label of unknown effect.
    Needs(LabelId),
}

#[derive(Default)]
struct Subroutine {
    /// The height at each label. It is 0 at the start.
    heights: HashMap<usize, i64>,
    reach: i64,
    growth: Option<i64>,
    /// Two of its paths disagree, or those of a callee, so its heights say nothing.
    is_uneven: bool,
    obstacle: Option<Obstacle>,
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
    texts: HashMap<usize, i64>,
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
            texts: texts::printed(parsed, reach),
            subroutines: HashMap::new(),
            paths: Vec::new(),
            first_visits: vec![None; count],
            visits_left: most_visits(parsed),
        };
        let callees = reach.calls(parsed).map(|(_, callee)| callee);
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

    /// That of an instruction, with all that it calls.
    pub(super) fn of(&self, parsed: &Parsed, reach: &Reach, index: usize) -> Option<Effect> {
        let instruction = &parsed.instructions[index];
        match self.texts.get(&index) {
            Some(&arguments) => Some(Effect { arguments, results: Some(0) }),
            None if instruction.opcode == Opcode::Call && instruction.target().is_some() => {
                self.at(reach.target(instruction)?)
            }
            None => Some(Effect::of(instruction.unlinked())),
        }
    }

    /// Whether an instruction calls `print`, or jumps to it, straight after the pushes of a text.
    pub(super) fn prints_text(&self, index: usize) -> bool {
        self.texts.contains_key(&index)
    }

    /// Why the effect is not known of the label that an instruction defines or goes to.
    pub fn obstacle(&self, parsed: &Parsed, reach: &Reach, index: usize) -> String {
        let Some(label) = parsed.instructions[index].label() else { return String::new() };
        let name = |label| parsed.labels.get(label).words();
        let inferred = |why: &str| format!("declares no effect, and {why}");
        let why = match reach.definitions[label].map(|start| (start, self.unknown.get(&start))) {
            None => "is not defined".to_owned(),
            Some((start, _)) if texts::is_printer(parsed, reach, start) => {
                "takes a text, whose length is known only straight after its pushes".to_owned()
            }
            Some((_, None)) => "declares `..`".to_owned(),
            Some((_, Some(Obstacle::Uneven))) => inferred("its paths disagree on the depth"),
            Some((_, Some(Obstacle::TooLarge))) => inferred("it is too large to infer one"),
            Some((_, Some(&Obstacle::Needs(other)))) => {
                inferred(&format!("it needs `{}`, whose effect is not known", name(other)))
            }
        };
        format!("`{}` {why}", name(label))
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
            let text = self.texts.get(&path.index);
            // A text may be of any length.
            let is_text = text.is_some() || instruction.opcode == Opcode::Push;
            if !has_time || (path.height.abs() > MOST_ITEMS && !is_text) {
                own.is_uneven = true;
                own.obstacle.get_or_insert(Obstacle::TooLarge);
                return;
            }
            // A jump into a declared subroutine is a call of it, and then a return.
            if let Some(declared) = declared {
                if own.call_declared(declared, instruction.label(), &mut path) {
                    self.leave(path);
                }
                return;
            }
            if instruction.opcode == Opcode::Label
                && let Some(earlier) = own.heights.insert(path.index, path.height)
            {
                own.heights.insert(path.index, earlier);
                return own.meet(earlier, path.height);
            }
            self.first_visits[path.index].get_or_insert(path);
            own.reach = own.reach.max(instruction.unlinked().reach() - path.height);
            path = Path {
                index: path.index + 1,
                height: path.height + instruction.unlinked().growth() - text.unwrap_or(&0),
                ..path
            };
            match (instruction.opcode, self.reach.target(instruction)) {
                (Opcode::Return, _) => return self.leave(path),
                (Opcode::Jump, _) if text.is_some() => return self.leave(path),
                (Opcode::Call, _) if text.is_some() => {}
                (Opcode::Call, Some(callee)) if !self.call(callee, &mut path) => return,
                (Opcode::Call, Some(_)) => {}
                (_, Some(index)) => self.paths.push(Path { index, ..path }),
                // What an undefined label would do is anyone's guess.
                (_, None) if instruction.target().is_some() => {
                    return self.subroutine(path.start).needs(instruction.target());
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
            let label = self.parsed.instructions[callee].label();
            return self.subroutine(path.start).call_declared(declared, label, path);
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
        let growth = *own.growth.get_or_insert(height);
        own.meet(growth, height);
        let after = |path: Path| Path { height: path.height + height, ..path };
        self.paths.extend(own.waiting.drain(..).map(after));
    }

    /// A caller reaches as far as its callees do, and is unknown if they are.
    fn tell_callers(&mut self) {
        let mut pending: Vec<usize> = self.subroutines.keys().copied().collect();
        pending.sort_unstable();
        while let Some(start) = pending.pop() {
            let label = self.parsed.instructions.get(start).and_then(|first| first.label());
            let callee = self.subroutine(start);
            if callee.reach > MOST_ITEMS {
                callee.obstacle.get_or_insert(Obstacle::TooLarge);
            }
            let (reach, calls) = (callee.reach, std::mem::take(&mut callee.calls));
            let (is_unknown, is_uneven) = (callee.obstacle.is_some(), callee.is_uneven);
            self.visits_left = self.visits_left.saturating_sub(calls.len());
            let obstacle = label.filter(|_| is_unknown).map(Obstacle::Needs);
            let obstacle = obstacle.or((self.visits_left == 0).then_some(Obstacle::TooLarge));
            for &(start, height) in &calls {
                let caller = self.subroutine(start);
                let is_news = (is_uneven && !caller.is_uneven)
                    || (caller.obstacle.is_none()
                        && (obstacle.is_some() || reach - height > caller.reach));
                caller.reach = caller.reach.max(reach - height);
                caller.obstacle = caller.obstacle.or(obstacle);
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
                None if own.obstacle.is_none() => Effect {
                    arguments: own.reach,
                    results: own.growth.map(|growth| own.reach + growth),
                },
                _ => return None,
            };
            Some((start, effect))
        };
        let known = self.subroutines.iter().filter_map(effect).collect();
        let obstacle = |(&start, own): (&usize, &Subroutine)| {
            Some((start, own.obstacle.filter(|_| self.parsed.declared_at(start).is_none())?))
        };
        let unknown = self.subroutines.iter().filter_map(obstacle).collect();
        let effects = Effects { known, unknown, texts: self.texts, depths: Vec::new() };
        let depth = |path: Option<Path>| {
            let Path { start, height, index } =
                path.filter(|path| !self.subroutines[&path.start].is_uneven)?;
            let is_main = start == 0 && self.parsed.declared_at(0).is_none();
            let Effect { arguments, results } = effects.of(self.parsed, self.reach, index)?;
            let height = height + results? - arguments;
            Some(height + if is_main { 0 } else { effects.at(start)?.arguments })
        };
        Effects { depths: self.first_visits.iter().copied().map(depth).collect(), ..effects }
    }
}

impl Subroutine {
    /// Two paths come to the same place with these heights.
    fn meet(&mut self, one: i64, other: i64) {
        if one != other {
            self.is_uneven = true;
            self.obstacle.get_or_insert(Obstacle::Uneven);
        }
    }

    fn needs(&mut self, unknown: Option<LabelId>) {
        self.obstacle = self.obstacle.or(unknown.map(Obstacle::Needs));
    }

    /// Says whether the height after the call is known.
    fn call_declared(
        &mut self,
        declared: Declared,
        label: Option<LabelId>,
        path: &mut Path,
    ) -> bool {
        let Declared::Counts { arguments, results, .. } = declared else {
            self.needs(label);
            return false;
        };
        self.reach = self.reach.max(arguments - path.height);
        path.height += results - arguments;
        true
    }
}
