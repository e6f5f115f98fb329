//! Checks each declared effect on every path. Shows the paths of a slip, and where a path was left.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};

use super::effects::most_visits;
use super::{Checker, Effect, Effects, Items, Reach};
use crate::report::{Diagnostic, first_few};
use crate::syntax::items::Naming;
use crate::syntax::{Declared, Opcode, Parsed};
use crate::text::counted;

/// A path is shown by its start, and this many of its last turns.
const SHOWN_TURNS: usize = 6;
const NOT_NAMES: &str = "if this comment is not meant to name the stack, leave out its brackets";

/// A place on a path, and the number of items there.
#[derive(Clone, Copy)]
struct Turn {
    index: usize,
    depth: i64,
    /// How it got here: the turn before, and the jump that it took.
    from: Option<(usize, Option<usize>)>,
}

/// Each has the turn at which it shows.
enum Slip<'a> {
    /// An instruction takes this many items.
    Underflow(usize, i64),
    WrongResults(usize),
    /// It meets an earlier turn.
    Uneven(usize, usize),
    /// A comment names another number of items.
    WrongNames(usize, &'a Naming),
}

struct Walk<'a> {
    parsed: &'a Parsed,
    reach: &'a Reach,
    effects: &'a Effects,
    start: usize,
    declared: (i64, i64),
    turns: Vec<Turn>,
    pending: VecDeque<usize>,
    at_labels: HashMap<usize, usize>,
    right_return: Option<usize>,
    slip: Option<Slip<'a>>,
    /// The last instruction of each path that was left, and the one with the label of unknown effect.
    gaps: Vec<(usize, usize)>,
    is_out_of_time: bool,
}

/// One for each subroutine that is to be checked.
fn walks<'a>(
    parsed: &'a Parsed,
    reach: &'a Reach,
    effects: &'a Effects,
) -> impl Iterator<Item = Walk<'a>> {
    let mut visits_left = most_visits(parsed);
    parsed.declarations.iter().filter_map(move |(&start, &declared)| {
        let Declared::Counts { arguments, results, is_trusted: false } = declared else {
            return None;
        };
        let mut walk = Walk {
            parsed,
            reach,
            effects,
            start,
            declared: (arguments, results),
            turns: vec![Turn { index: start, depth: arguments, from: None }],
            pending: VecDeque::from([0]),
            at_labels: HashMap::new(),
            right_return: None,
            slip: None,
            gaps: Vec::new(),
            is_out_of_time: false,
        };
        while let Some(turn) = walk.pending.pop_front() {
            walk.follow(turn, &mut visits_left);
        }
        Some(walk)
    })
}

/// Each instruction after which a declared effect is not checked, with words that say so and why.
pub fn gaps(parsed: &Parsed, reach: &Reach, effects: &Effects) -> BTreeMap<usize, String> {
    let (mut gaps, mut obstacles) = (BTreeMap::new(), HashMap::new());
    for walk in walks(parsed, reach, effects) {
        for (last, unknown) in walk.gaps {
            gaps.entry(last).or_insert_with(|| {
                let label = parsed.instructions[unknown].label();
                let why = obstacles
                    .entry(label)
                    .or_insert_with(|| effects.obstacle(parsed, reach, unknown));
                format!("not checked past `{}`: {why}", parsed.words(last))
            });
        }
        if walk.is_out_of_time {
            gaps.insert(walk.start, "not checked: too many subroutines share their code".into());
        }
    }
    gaps.extend(parsed.declarations.iter().filter_map(|(&start, declared)| match declared {
        Declared::Open => Some((start, "not checked: it declares `..`".into())),
        Declared::Counts { is_trusted: true, .. } => {
            Some((start, "not checked: it is `trusted`".into()))
        }
        Declared::Counts { .. } => None,
    }));
    gaps
}

/// Each subroutine whose comment only looks like a declaration, with words that say so.
pub fn near_misses(parsed: &Parsed, reach: &Reach) -> impl Iterator<Item = (usize, String)> {
    const WORDS: &str =
        "not checked: it needs `; ( a b -- c )` on this line, or on the one just above";
    let callees: HashSet<usize> = reach.calls(parsed).map(|(_, callee)| callee).collect();
    let subroutines = parsed.near_misses.iter().filter(move |index| callees.contains(index));
    subroutines.map(|&index| (index, WORDS.to_owned()))
}

impl Checker<'_> {
    pub(super) fn stack_slips(&self) -> Vec<Diagnostic> {
        if self.parsed.declarations.is_empty() {
            return Vec::new();
        }
        let effects = Effects::new(self.parsed, self.reach, []);
        let walks = walks(self.parsed, self.reach, &effects);
        let slips = walks.filter_map(|mut walk| Some((walk.slip.take()?, walk)));
        let slips = first_few(slips, |(slip, walk)| walk.describe(&slip, self));
        if slips.is_empty() { self.unchecked_miscounts(&effects) } else { slips }
    }

    /// A `copy NAME` believes a comment even where no declared effect is checked.
    fn unchecked_miscounts(&self, effects: &Effects) -> Vec<Diagnostic> {
        let has_copies = !self.parsed.items.copies.is_empty();
        let items = has_copies.then(|| Items::new(self.parsed, self.reach, effects)).flatten();
        first_few(items.unwrap_or_default().miscounts.into_values(), |(depth, naming)| {
            let (items, named) = (counted(depth, "item"), naming.row.names.len());
            let message = format!("the stack has {items} here, and this names {named}");
            self.mark(Diagnostic::warning("stack-effect", message), naming.span, naming.origin)
                .help(NOT_NAMES)
        })
    }
}

impl<'a> Walk<'a> {
    fn follow(&mut self, mut turn: usize, visits_left: &mut usize) {
        let Self { parsed, reach, .. } = *self;
        let Turn { mut index, mut depth, from } = self.turns[turn];
        let mut last = from.and_then(|(_, jump)| jump).unwrap_or(index);
        while let Some(instruction) = parsed.instructions.get(index) {
            if *visits_left == 0 {
                self.is_out_of_time = true;
                return;
            }
            *visits_left -= 1;
            let is_tail_call = index != self.start && parsed.declared_at(index).is_some();
            if instruction.opcode == Opcode::Label && !is_tail_call {
                if self.turns[turn].index != index {
                    turn = self.turn(index, depth, turn, None);
                }
                if let Some(&earlier) = self.at_labels.get(&index) {
                    return self
                        .note(self.turns[earlier].depth != depth, Slip::Uneven(turn, earlier));
                }
                self.at_labels.insert(index, turn);
            }
            let effect = if is_tail_call {
                self.effects.at(index)
            } else {
                self.effects.of(parsed, reach, index)
            };
            // A path is not judged past a callee of unknown effect.
            let Some(Effect { arguments, results }) = effect else {
                return self.gaps.push((if is_tail_call { last } else { index }, index));
            };
            if arguments > depth {
                let here = self.turn(index, depth, turn, None);
                return self.note(true, Slip::Underflow(here, arguments));
            }
            let Some(results) = results else { return };
            depth += results - arguments;
            let namings = parsed.items.after(index);
            *visits_left = visits_left.saturating_sub(namings.len());
            if let Some(naming) = namings.iter().find(|naming| !naming.row.fits(depth))
                && !is_tail_call
            {
                let here = self.turn(index, depth, turn, None);
                self.note(true, Slip::WrongNames(here, naming));
            }
            let prints_last = instruction.opcode == Opcode::Jump && self.effects.prints_text(index);
            if is_tail_call || prints_last || instruction.opcode == Opcode::Return {
                let here = self.turn(index, depth, turn, None);
                self.right_return =
                    self.right_return.or((depth == self.declared.1).then_some(here));
                return self.note(depth != self.declared.1, Slip::WrongResults(here));
            }
            if let Some(target) =
                reach.target(instruction).filter(|_| instruction.opcode != Opcode::Call)
            {
                let next = self.turn(target, depth, turn, Some(index));
                self.pending.push_back(next);
            }
            self.gaps.extend(reach.lacks_target(instruction).then_some((index, index)));
            if !instruction.opcode.continues() {
                return;
            }
            (last, index) = (index, index + 1);
        }
    }

    fn turn(&mut self, index: usize, depth: i64, before: usize, jump: Option<usize>) -> usize {
        self.turns.push(Turn { index, depth, from: Some((before, jump)) });
        self.turns.len() - 1
    }

    /// One slip is enough, as the others may follow from it.
    fn note(&mut self, is_slip: bool, slip: Slip<'a>) {
        if is_slip && self.slip.is_none() {
            self.slip = Some(slip);
        }
    }

    fn describe(&self, slip: &Slip, checker: &Checker) -> Diagnostic {
        let (name, (arguments, results)) = (self.name(self.start), self.declared);
        let items = |turn: usize| counted(self.turns[turn].depth, "item");
        let (turn, message, other) = match *slip {
            Slip::Underflow(turn, needed) => {
                let words = self.name(self.turns[turn].index);
                let message = format!(
                    "`{name}` reads under its arguments: `{words}` needs {}, and has {}",
                    counted(needed, "item"),
                    self.turns[turn].depth
                );
                (turn, message, self.right_return)
            }
            Slip::WrongResults(turn) => (
                turn,
                format!("`{name}` leaves {} here, and declares {results}", items(turn)),
                self.right_return,
            ),
            Slip::Uneven(turn, earlier) => {
                let message = format!(
                    "in `{name}`, two paths meet with {} and with {}",
                    items(earlier),
                    self.turns[turn].depth
                );
                (turn, message, Some(earlier))
            }
            Slip::WrongNames(turn, naming) => {
                let named = naming.row.names.len();
                (turn, format!("`{name}` has {} here, and names {named}", items(turn)), None)
            }
        };
        // A jump is to blame sooner than the label that it goes to.
        let index =
            self.turns[turn].from.and_then(|(_, jump)| jump).unwrap_or(self.turns[turn].index);
        let (span, origin) = match slip {
            Slip::WrongNames(_, naming) => (naming.span.clone(), naming.origin),
            _ => (self.parsed.span(index), self.parsed.origin(index)),
        };
        let mut warning = checker
            .mark(Diagnostic::warning("stack-effect", message), span, origin)
            .note(format!(
                "`{name}` is declared to take {arguments} and leave {results}, at {}",
                checker.place(self.start)
            ))
            .note(format!("this path: {}", self.path(turn, checker)));
        if let Some(other) = other {
            warning = warning.note(format!("the other path: {}", self.path(other, checker)));
        }
        match *slip {
            Slip::Uneven(turn, earlier) if self.turns_back(turn).any(|before| before == earlier) => {
                warning.help("if the loop is meant to change the depth, write `trusted` after the declaration")
            }
            Slip::WrongNames(..) => warning.help(NOT_NAMES),
            _ => warning,
        }
    }

    fn turns_back(&self, turn: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(turn), |&turn| Some(self.turns[turn].from?.0))
    }

    fn path(&self, last: usize, checker: &Checker) -> String {
        let shown = |turn: usize| {
            let Turn { index, depth, from } = self.turns[turn];
            let index = from.and_then(|(_, jump)| jump).unwrap_or(index);
            format!("`{}` (line {}) with {depth}", self.name(index), checker.position(index).line)
        };
        let mut turns = self.turns_back(last);
        let mut steps: Vec<String> = turns.by_ref().take(SHOWN_TURNS).map(shown).collect();
        let earlier = turns.count();
        steps.extend((earlier > 1).then(|| "...".to_owned()));
        steps.extend((earlier > 0).then(|| shown(0)));
        steps.reverse();
        steps.join(", then ")
    }

    /// A label by its name alone.
    fn name(&self, index: usize) -> String {
        let words = self.parsed.words(index);
        words.strip_prefix("label ").unwrap_or(&words).to_owned()
    }
}
