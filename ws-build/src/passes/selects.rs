//! Computes both ways of a branch on a remainder and picks one, where both ways are cheap.
//!
//! A processor guesses the parity of a number badly, and a wrong guess costs more than either way.

use super::tidy;
use crate::analysis::Definitions;
use crate::ir::{Block, Context, Edge, Exit, Form, Function, Inst, Op, Operator, Value};

const MOST_INSTS: usize = 4;

pub fn run(function: &mut Function, context: &mut Context) -> bool {
    let (definitions, edge_counts) = (Definitions::new(function), function.edge_counts());
    let is_remainder = |&value: &Value| matches!(definitions.of(value), Some((Operator::Mod, ..)));
    let mut has_changed = false;
    for id in 0..function.blocks.len() {
        let block = &function.blocks[id];
        let Exit::Branch(test) = block.exit else { continue };
        if !test.is_direct || !block.operands.iter().any(is_remainder) {
            continue;
        }
        let [taken, otherwise] =
            [0, 1].map(|way| way_through(function, &block.edges[way], &edge_counts));
        let (taken_end, otherwise_end) = (&taken.edges[0], &otherwise.edges[0]);
        if taken_end.target != otherwise_end.target {
            continue;
        }
        let (mut insts, mut edge) =
            ([&taken.insts[..], &otherwise.insts].concat(), taken_end.clone());
        let operands = block.operands.clone();
        for (arg, &other) in
            edge.args.iter_mut().zip(&otherwise_end.args).filter(|(arg, other)| *arg != *other)
        {
            let picked = function.new_var();
            insts.push(Inst::new(
                Op::Select(test),
                [&operands[..], &[*arg, other]].concat(),
                vec![picked],
            ));
            *arg = Value::Var(picked);
        }
        edge.fuel = (taken_end.fuel + otherwise_end.fuel) / 2;
        let block = &mut function.blocks[id];
        block.insts.extend(insts);
        (block.exit, block.operands, block.edges) = (Exit::Jump, Vec::new(), vec![edge]);
        has_changed = true;
    }
    if has_changed {
        tidy::run(function, context);
    }
    has_changed
}

/// The work along an edge, in a form that is safe whether or not it is taken, and the edge onward.
fn way_through(function: &Function, edge: &Edge, edge_counts: &[usize]) -> Block {
    let block = &function.blocks[edge.target];
    let speculated = |inst: &Inst| match (&inst.op, inst.args.get(1)) {
        (Op::Arithmetic(_, Form::Checked), _) => None,
        (Op::Arithmetic(Operator::Div | Operator::Mod, _), divisor) if !matches!(divisor, Some(Value::Small(divisor)) if divisor.count_ones() == 1) => {
            None
        }
        (&Op::Arithmetic(operator, _), _) => {
            Some(Inst { op: Op::Arithmetic(operator, Form::Wrapping), ..inst.clone() })
        }
        _ => None,
    };
    let is_short =
        block.exit == Exit::Jump && block.insts.len() <= MOST_INSTS && block.params.is_empty();
    let insts = (is_short && edge_counts[edge.target] == 1)
        .then(|| block.insts.iter().map(speculated).collect());
    match insts.flatten() {
        Some(insts) => Block::jumping(
            insts,
            Edge { fuel: edge.fuel + block.fuel + block.edges[0].fuel, ..block.edges[0].clone() },
        ),
        None => Block::jumping(Vec::new(), edge.clone()),
    }
}
