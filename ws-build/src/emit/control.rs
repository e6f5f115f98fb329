//! The flow within a function: `loop`, `if`, `match`, `break` and `continue`.
//!
//! Code that follows other code is written by iteration. Only nesting recurses, and the layout
//! has bounded that.

use super::function::{Labels, Writer};
use super::names;
use super::text::{Gap, listed};
use crate::ir::{Block, BlockId, Case, Exit, Value};
use crate::layout::Role;

/// The block that control gets to by falling off the end of the code being written, if any.
type Fall = Option<BlockId>;
/// The block whose code must come right after what has been written, if any.
type Next = Option<BlockId>;

impl Writer<'_, '_> {
    pub(super) fn body(&mut self) {
        self.complete(Some(0), None);
    }

    fn complete(&mut self, mut next: Next, fall: Fall) {
        while let Some(id) = next {
            next = if self.part.places[id].is_loop {
                self.whole_loop(id)
            } else {
                self.block(id, fall)
            };
        }
    }

    fn whole_loop(&mut self, header: BlockId) -> Next {
        let after = &self.part.places[header].after_loop;
        self.labels.loop_before.extend(after.first().map(|&first| (first, header)));
        let (openings, start) = (self.open(after), self.text.gap());
        let next = self.block(header, Some(header));
        self.complete(next, Some(header));
        let label = self
            .labels
            .of_loops
            .get(&header)
            .map(|label| format!("'{label}: "))
            .unwrap_or_default();
        self.text.fill(start, format!("{label}loop {{"));
        self.text.line("}");
        self.close(after, openings)
    }

    /// Leaves room for the labelled braces that followers stand after, the last one's outermost.
    fn open(&mut self, followers: &[BlockId]) -> Vec<Gap> {
        followers.iter().map(|_| self.text.gap()).collect()
    }

    fn close(&mut self, followers: &[BlockId], openings: Vec<Gap>) -> Next {
        for ((index, &follower), opening) in
            followers.iter().enumerate().zip(openings.into_iter().rev())
        {
            if let Some(label) = self.labels.of_followers.get(&follower) {
                self.text.fill(opening, format!("'{label}: {{"));
                self.text.line("}");
            }
            if let Some(&next) = followers.get(index + 1) {
                self.complete(Some(follower), Some(next));
            }
        }
        followers.last().copied()
    }

    fn block(&mut self, id: BlockId, fall: Fall) -> Next {
        self.statements(id);
        let followers = &self.part.places[id].followers;
        let Some(&first) = followers.first() else { return self.exit(id, fall) };
        let openings = self.open(followers);
        let next = self.exit(id, Some(first));
        self.complete(next, Some(first));
        self.close(followers, openings)
    }

    fn exit(&mut self, id: BlockId, fall: Fall) -> Next {
        let block = &self.part.code.blocks[id];
        let bulk = |writer: &Self, edge: usize| writer.bulk(id, block.edges[edge].target, fall);
        let last = match &block.exit {
            Exit::Jump => 0,
            &Exit::Branch(test) => {
                let nested = usize::from(bulk(self, 0) > bulk(self, 1) || self.tests_number(block));
                let condition = self.condition(test, &block.operands, nested == 0, block.is_hot);
                self.nested(format!("if {condition} {{"), id, nested);
                1 - nested
            }
            Exit::Switch(cases) => {
                let last = (0..block.edges.len()).max_by_key(|&edge| bulk(self, edge)).unwrap_or(0);
                let key = self.value(block.operands[0]);
                self.arms(
                    &format!("{key}.key()"),
                    id,
                    key_patterns(cases, block.edges.len()),
                    last,
                );
                last
            }
            Exit::Dispatch(cases) => {
                let number = self.value(block.operands[0]);
                let patterns = cases
                    .iter()
                    .map(|numbers| numbers.iter().map(u32::to_string).collect())
                    .collect();
                self.arms(&number, id, patterns, cases.len());
                cases.len()
            }
            _ => {
                let result = self.result(block);
                self.text.line(format!("return {result};"));
                return None;
            }
        };
        self.edge(id, last, fall)
    }

    fn tests_number(&self, block: &Block) -> bool {
        block.operands[0].var().is_some_and(|var| self.variables.is_number(var))
    }

    /// What a block that ends the function returns.
    fn result(&mut self, block: &Block) -> String {
        let operands: Vec<String> =
            block.operands.iter().map(|&operand| self.value(operand)).collect();
        match (&block.exit, &operands[..]) {
            (Exit::Return, []) => "Ok(())".to_owned(),
            (Exit::Return, [only]) => format!("Ok({only})"),
            (Exit::Return, _) => format!("Ok([{}])", listed(operands)),
            (&Exit::TailCall(callee), _) => self.call(callee, &block.operands),
            (&Exit::Fail(failure, site), _) => {
                format!("Err(m.fail(ErrorKind::{failure:?}, {}))", self.emitter.sites.number(site))
            }
            (Exit::Leave, [pc, slots @ ..]) => format!("Err(m.leave({pc}, &[{}]))", listed(slots)),
            _ => "Err(m.exit())".to_owned(),
        }
    }

    /// A `match` with an arm for each edge but `last`, whose code follows it.
    fn arms(&mut self, scrutinee: &str, from: BlockId, patterns: Vec<Vec<String>>, last: usize) {
        self.text.line(format!("match {scrutinee} {{"));
        for (edge, patterns) in patterns.into_iter().enumerate().filter(|&(edge, _)| edge != last) {
            let target = &self.part.code.blocks[self.part.code.blocks[from].edges[edge].target];
            let name = names::of_label(self.emitter.program, target.label);
            name.into_iter().for_each(|name| self.text.line(format!("// {name}")));
            self.nested(format!("{} => {{", patterns.join(" | ")), from, edge);
        }
        self.text.line("_ => {}");
        self.text.line("}");
    }

    /// How much an edge would bring into an `if`. Nesting the lesser keeps the depth logarithmic.
    fn bulk(&self, from: BlockId, target: BlockId, fall: Fall) -> usize {
        let place = &self.part.places[target];
        if target > from && place.role == Role::Inline {
            1 + place.weight
        } else {
            usize::from(Some(target) == fall)
        }
    }

    fn nested(&mut self, opening: String, from: BlockId, edge: usize) {
        self.text.line(opening);
        let next = self.edge(from, edge, None);
        self.complete(next, None);
        self.text.line("}");
    }

    fn edge(&mut self, from: BlockId, edge: usize, fall: Fall) -> Next {
        let target = self.part.code.blocks[from].edges[edge].target;
        let jump = match self.labels.loop_before.get(&target) {
            _ if fall == Some(target) => return None,
            _ if target <= from => format!("continue '{};", self.label(target, true)),
            Some(&header) => format!("break '{};", self.label(header, true)),
            None if self.part.places[target].role == Role::Follower => {
                format!("break '{};", self.label(target, false))
            }
            None => return Some(target),
        };
        self.text.line(jump);
        None
    }

    /// The label of the loop that a block starts, or of the braces that it stands after.
    fn label(&mut self, id: BlockId, is_loop: bool) -> &str {
        let block = &self.part.code.blocks[id];
        let Labels { of_loops, of_followers, taken, .. } = &mut self.labels;
        (if is_loop { of_loops } else { of_followers }).entry(id).or_insert_with(|| {
            let wanted = match (names::of_label(self.emitter.program, block.label), is_loop) {
                (Some(name), true) => name,
                (Some(name), false) => format!("to_{name}"),
                (None, true)
                    if block.operands.first() == Some(&Value::Var(self.part.registers.pc)) =>
                {
                    "run".to_owned()
                }
                (None, true) => format!("loop_{id}"),
                (None, false) => format!("to_{id}"),
            };
            names::unique(&wanted, id, taken)
        })
    }
}

/// For each edge of a switch, the keys that take it.
fn key_patterns(cases: &[Case], edges: usize) -> Vec<Vec<String>> {
    let mut patterns = vec![Vec::new(); edges];
    for (index, case) in cases.iter().enumerate() {
        patterns[case.edge].push(
            match (case.start, cases.get(index + 1).map(|next| next.start - 1)) {
                (i64::MIN, Some(last)) => format!("..={last}"),
                (first, Some(last)) if first == last => first.to_string(),
                (first, Some(last)) => format!("{first}..={last}"),
                (first, None) => format!("{first}.."),
            },
        );
    }
    patterns
}
