//! The loops as boxes and arrows.

use super::{Command, Kind};
use crate::picture::{Arrow, Group, Picture, Stroke};

const SIGNS_PER_LINE: usize = 40;

/// A box for each stretch of commands up to a bracket, in brainfuck's signs.
pub fn picture(commands: &[Command]) -> Picture {
    let (mut boxes, mut arrows, mut open) = (Vec::new(), Vec::new(), Vec::new());
    let is_bracket = |command: &Command| matches!(command.kind, Kind::Open | Kind::Close);
    for (from, stretch) in commands.split_inclusive(is_bracket).enumerate() {
        let line = |line: &[Command]| line.iter().map(|command| command.kind.sign()).collect();
        boxes.push((from, stretch.chunks(SIGNS_PER_LINE).map(line).collect()));
        let mut draw = |from, to, stroke| arrows.push(Arrow { from, to, stroke });
        match stretch.last().map(|last| last.kind) {
            Some(Kind::Open) => open.push(from),
            Some(Kind::Close) => {
                let start = open.pop().unwrap_or(from);
                for bracket in [start, from] {
                    draw(bracket, from + 1, Stroke::Branch("zero"));
                    draw(bracket, start + 1, Stroke::Otherwise);
                }
            }
            _ => draw(from, from + 1, Stroke::Plain),
        }
    }
    boxes.push((boxes.len(), vec!["(end of program)".to_owned()]));
    Picture { groups: vec![Group { name: "(start)".to_owned(), boxes }], arrows }
}
