//! What assembly says besides its instructions: comments, the names of items, and quotes.

use std::collections::HashMap;

use ws_syntax::syntax::{LabelId, Opcode, Parsed, picture};
use ws_syntax::{Source, Unit};

use super::Hint;
use crate::ir::{Op, Operator, Value, Var};
use crate::port::simplify::Draft;

/// A longer line is not looked at, so that a file of one line takes linear time.
const LONGEST_LINE: usize = 1000;
const COMMENT_MARKS: [&str; 4] = [";", "#", "//", "--"];

#[derive(Default)]
pub struct Remarks {
    /// The comment at the top of the file.
    pub heading: Vec<String>,
    labels: HashMap<LabelId, Remark>,
    /// For each instruction, whether it pushes a character in quotes.
    is_quoted: Vec<bool>,
}

/// What stands above and beside a label.
#[derive(Default)]
pub struct Remark {
    /// The comments, but for the picture.
    pub lines: Vec<String>,
    /// What stands between the parentheses of `( a b -- c )`.
    pub picture: Option<String>,
}

impl Remarks {
    pub fn new(unit: &Unit) -> Self {
        let Some(parsed) = unit.parsed.as_ref().filter(|_| unit.is_assembly()) else {
            return Self::default();
        };
        let remark = |index: usize| {
            let label = unit.label_defined_at(index)?;
            let (text, span) = place(parsed, unit.source, index);
            Some((label, Remark::at(text, span.start)?))
        };
        let is_quoted = |index: usize| {
            let (text, span) = place(parsed, unit.source, index);
            parsed.instructions[index].opcode == Opcode::Push
                && text.get(span).is_some_and(|words| words.ends_with('\''))
        };
        Self {
            heading: heading(&unit.source.text()[unit.source.line_start(unit.options.from_line)..]),
            labels: (0..parsed.instructions.len()).filter_map(remark).collect(),
            is_quoted: (0..parsed.instructions.len()).map(is_quoted).collect(),
        }
    }

    pub fn of(&self, label: Option<LabelId>) -> Option<&Remark> {
        self.labels.get(&label?)
    }

    /// Notes each variable that a quoted character is taken from, before folding hides that.
    pub fn note_quotes(&self, draft: &mut Draft) {
        for (id, function) in draft.module.functions.enumerated() {
            for inst in function.insts() {
                let push = (inst.site.instruction as usize).checked_sub(1);
                if matches!(inst.op, Op::Arithmetic(Operator::Sub, _))
                    && push.and_then(|push| self.is_quoted.get(push)) == Some(&true)
                    && let Value::Var(var) = inst.args[0]
                {
                    draft.hints[id].offer(var, Hint::Character);
                }
            }
        }
    }

    /// Names the arguments and results of each function after its picture, while they still match.
    pub fn name_items(&self, draft: &mut Draft) {
        let functions = &draft.module.functions;
        let pictures = functions.map(|function| {
            let (before, after) = self.of(function.label)?.picture.as_ref()?.split_once("--")?;
            Some([before, after].map(|side| side.split_whitespace().collect::<Vec<_>>()))
        });
        for (id, function) in functions.enumerated() {
            // Both lists end at the top of the stack.
            let mut name = |vars: &[Option<Var>], names: &[&str], hint: fn(String) -> Hint| {
                for (var, &name) in vars.iter().rev().zip(names.iter().rev()) {
                    var.iter().for_each(|&var| draft.hints[id].offer(var, hint(name.to_owned())));
                }
            };
            let all = |vars: &[Var]| vars.iter().copied().map(Some).collect::<Vec<_>>();
            let among =
                |values: &[Value]| -> Vec<_> { values.iter().map(|value| value.var()).collect() };
            if let Some([arguments, results]) = &pictures[id] {
                name(&all(function.params()), arguments, Hint::Argument);
                for block in function.blocks.iter().filter(|block| block.edges.is_empty()) {
                    name(&among(&block.operands), results, Hint::Returned);
                }
            }
            for inst in function.insts() {
                if let Some([arguments, results]) =
                    inst.op.callee().and_then(|callee| pictures[callee].as_ref())
                {
                    name(&all(&inst.results), results, Hint::Result);
                    name(&among(&inst.args), arguments, Hint::Passed);
                }
            }
        }
    }
}

fn place<'a>(
    parsed: &'a Parsed,
    own: &'a Source,
    index: usize,
) -> (&'a str, std::ops::Range<usize>) {
    (parsed.origins.source(parsed.origin(index), own).text(), parsed.span(index))
}

impl Remark {
    /// That of a label which starts at `offset`, if it is the first word of its line.
    fn at(text: &str, offset: usize) -> Option<Self> {
        let (before, rest) = text.split_at_checked(offset)?;
        let before = before.trim_end_matches([' ', '\t']);
        if !before.is_empty() && !before.ends_with('\n') {
            return None;
        }
        let mut lines: Vec<&str> = before.lines().rev().map_while(comment).collect();
        lines.reverse();
        let length = rest.bytes().take(LONGEST_LINE).position(|byte| byte == b'\n');
        let line = rest.get(..length.unwrap_or(rest.len().min(LONGEST_LINE)))?;
        // Beside an instruction, a comment is about that, unless it is a picture.
        let beside = line.find([';', '#']).or(line.find("//")).map(|at| line.split_at(at));
        lines.extend(beside.and_then(|(code, beside)| {
            let is_for_label = code.trim_end().ends_with(':') || picture(beside).is_some();
            comment(beside).filter(|_| is_for_label)
        }));
        let mut remark = Self::default();
        for line in lines {
            match picture(line).filter(|(inside, _)| inside.contains("--")) {
                Some((inside, after)) => {
                    remark.picture = Some(inside.trim().to_owned());
                    let after = after.trim();
                    remark
                        .lines
                        .extend((!matches!(after, "" | "trusted")).then(|| after.to_owned()));
                }
                // It names the items of a stack, and a port has none.
                None if line.starts_with('[') && line.find(']') == Some(line.len() - 1) => {}
                None => remark.lines.push(line.to_owned()),
            }
        }
        Some(remark)
    }
}

/// The text of a line that is only a comment.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim();
    let mark = COMMENT_MARKS.into_iter().find(|mark| line.starts_with(mark))?;
    let text = line.trim_start_matches(mark);
    Some(text.strip_prefix(' ').unwrap_or(text))
}

/// The first lines, if they are comments and are not about a label below them.
fn heading(text: &str) -> Vec<String> {
    let lines: Vec<String> = text.lines().map_while(comment).map(str::to_owned).collect();
    let next = text.lines().nth(lines.len()).and_then(|line| line.split_whitespace().next());
    if next.is_some_and(|word| word.ends_with(':')) { Vec::new() } else { lines }
}
