//! Checks each declared effect on every path, and shows the paths of a slip.

use std::collections::{HashMap, VecDeque};

use super::effects::most_visits;
use super::{Checker, Effect, Effects};
use crate::report::{Diagnostic, first_few};
use crate::syntax::{Declared, Opcode};
use crate::text::counted;

/// A path is shown by its start, and this many of its last turns.
const SHOWN_TURNS: usize = 6;

/// A place on a path, and the number of items there.
#[derive(Clone, Copy)]
struct Turn {
    index: usize,
    depth: i64,
    /// How it got here: the turn before, and the jump that it took.
    from: Option<(usize, Option<usize>)>,
}

/// Each has the turn at which it shows.
enum Slip {
    /// An instruction takes this many items.
    Underflow(usize, i64),
    WrongResults(usize),
    /// It meets an earlier turn.
    Uneven(usize, usize),
}

struct Walk<'a> {
    checker: &'a Checker<'a>,
    effects: &'a Effects,
    start: usize,
    declared: (i64, i64),
    turns: Vec<Turn>,
    pending: VecDeque<usize>,
    at_labels: HashMap<usize, usize>,
    right_return: Option<usize>,
    slip: Option<Slip>,
}

impl Checker<'_> {
    pub(super) fn stack_slips(&self) -> Vec<Diagnostic> {
        if self.parsed.declarations.is_empty() {
            return Vec::new();
        }
        let effects = Effects::new(self.parsed, self.reach, []);
        let mut visits_left = most_visits(self.parsed);
        let walks = self.parsed.declarations.iter().filter_map(|(&start, &declared)| {
            let Declared::Counts { arguments, results, is_trusted: false } = declared else {
                return None;
            };
            let mut walk = Walk {
                checker: self,
                effects: &effects,
                start,
                declared: (arguments, results),
                turns: vec![Turn { index: start, depth: arguments, from: None }],
                pending: VecDeque::from([0]),
                at_labels: HashMap::new(),
                right_return: None,
                slip: None,
            };
            while let Some(turn) = walk.pending.pop_front() {
                walk.follow(turn, &mut visits_left);
            }
            Some((walk.slip.take()?, walk))
        });
        first_few(walks, |(slip, walk)| walk.describe(&slip))
    }
}

impl Walk<'_> {
    fn follow(&mut self, mut turn: usize, visits_left: &mut usize) {
        let Checker { parsed, reach, .. } = *self.checker;
        let Turn { mut index, mut depth, .. } = self.turns[turn];
        while let Some(instruction) = parsed.instructions.get(index).filter(|_| *visits_left > 0) {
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
            let effect = match (instruction.opcode, instruction.target()) {
                _ if is_tail_call => self.effects.at(index),
                (Opcode::Call, Some(_)) => {
                    reach.target(instruction).and_then(|callee| self.effects.at(callee))
                }
                _ => Some(Effect::of(instruction.unlinked())),
            };
            // A path is not judged past a callee of unknown effect.
            let Some(Effect { arguments, results }) = effect else { return };
            if arguments > depth {
                let here = self.turn(index, depth, turn, None);
                return self.note(true, Slip::Underflow(here, arguments));
            }
            let Some(results) = results else { return };
            depth += results - arguments;
            if is_tail_call || instruction.opcode == Opcode::Return {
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
            if !instruction.opcode.continues() {
                return;
            }
            index += 1;
        }
    }

    fn turn(&mut self, index: usize, depth: i64, before: usize, jump: Option<usize>) -> usize {
        self.turns.push(Turn { index, depth, from: Some((before, jump)) });
        self.turns.len() - 1
    }

    /// One slip is enough, as the others may follow from it.
    fn note(&mut self, is_slip: bool, slip: Slip) {
        if is_slip && self.slip.is_none() {
            self.slip = Some(slip);
        }
    }

    fn describe(&self, slip: &Slip) -> Diagnostic {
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
        };
        // A jump is to blame sooner than the label that it goes to.
        let index =
            self.turns[turn].from.and_then(|(_, jump)| jump).unwrap_or(self.turns[turn].index);
        let parsed = self.checker.parsed;
        let warning = self.checker.mark(
            Diagnostic::warning("stack-effect", message),
            parsed.span(index),
            parsed.origin(index),
        );
        let mut warning = warning
            .note(format!(
                "`{name}` is declared to take {arguments} and leave {results}, at {}",
                self.checker.place(self.start)
            ))
            .note(format!("this path: {}", self.path(turn)));
        if let Some(other) = other {
            warning = warning.note(format!("the other path: {}", self.path(other)));
        }
        match *slip {
            Slip::Uneven(turn, earlier) if self.turns_back(turn).any(|before| before == earlier) => {
                warning.help("if the loop is meant to change the depth, write `trusted` after the declaration")
            }
            _ => warning,
        }
    }

    fn turns_back(&self, turn: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(turn), |&turn| Some(self.turns[turn].from?.0))
    }

    fn path(&self, last: usize) -> String {
        let shown = |turn: usize| {
            let Turn { index, depth, from } = self.turns[turn];
            let index = from.and_then(|(_, jump)| jump).unwrap_or(index);
            format!(
                "`{}` (line {}) with {depth}",
                self.name(index),
                self.checker.position(index).line
            )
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
        let words = self.checker.parsed.words(index);
        words.strip_prefix("label ").unwrap_or(&words).to_owned()
    }
}
