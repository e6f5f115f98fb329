//! How each variable of a part is declared and named, and which are live where.

use std::collections::HashMap;

use super::names::Numbering;
use crate::analysis::live_in;
use crate::ir::{BlockId, Op, Value, Var};
use crate::layout::Part;

pub struct Variables<'a> {
    part: &'a Part,
    numbers: Numbering<Var>,
    declarations: HashMap<Var, Declaration>,
    /// Those that are declared at the top of the function, in order.
    pub hoisted: Vec<Var>,
    /// For each block, the variables that it needs and that may be large.
    large_inputs: Vec<Vec<Var>>,
}

#[derive(Clone, Copy, Default)]
pub struct Declaration {
    /// It is declared by the `let` that assigns it.
    pub is_local: bool,
    pub is_mutable: bool,
}

impl<'a> Variables<'a> {
    pub fn new(part: &'a Part) -> Self {
        let (code, ignored) = (&part.code, part.registers.ignored);
        let mut numbers = Numbering::default();
        let mut assigned_in: HashMap<Var, Vec<BlockId>> = HashMap::new();
        let mut order = Vec::new();
        for (id, block) in code.blocks.iter().enumerate() {
            for var in block.definitions().filter(|&var| var != ignored) {
                order.extend((!assigned_in.contains_key(&var)).then_some(var));
                assigned_in.entry(var).or_default().push(id);
                if var.index() < part.may_be_large.len() {
                    numbers.of(var);
                }
            }
        }
        let mut is_local: HashMap<Var, bool> =
            assigned_in.iter().map(|(&var, blocks)| (var, blocks.len() == 1)).collect();
        for (id, block) in code.blocks.iter().enumerate() {
            block.for_each_use(|value| {
                if let Value::Var(var) = value
                    && is_local[&var]
                {
                    let mut scopes =
                        std::iter::successors(Some(id), |&inner| part.places[inner].scope);
                    is_local.insert(var, scopes.any(|scope| scope == assigned_in[&var][0]));
                }
            });
        }
        // One statement declares all of its variables or none.
        for inst in code.insts().filter(|inst| inst.results.len() > 1) {
            if inst.results.iter().any(|var| is_local.get(var) == Some(&false)) {
                inst.results.iter().for_each(|&var| _ = is_local.insert(var, false));
            }
        }
        let params = &code.blocks[0].params;
        let declare = |&var: &Var| {
            let is_local = is_local[&var] && !params.contains(&var);
            (
                var,
                Declaration {
                    is_local,
                    is_mutable: !is_local && is_assigned_twice(part, &assigned_in[&var]),
                },
            )
        };
        let declarations: HashMap<Var, Declaration> = order.iter().map(declare).collect();
        order.retain(|var| !declarations[var].is_local && !params.contains(var));
        let large_inputs = live_in(code, |var| part.may_be_large.get(var.index()) == Some(&true));
        Self { part, numbers, declarations, hoisted: order, large_inputs }
    }

    pub fn declaration(&self, var: Var) -> Declaration {
        self.declarations.get(&var).copied().unwrap_or_default()
    }

    /// Whether it holds the number of a point, and not a word.
    pub fn is_number(&self, var: Var) -> bool {
        var == self.part.registers.pc || var == self.part.registers.resume
    }

    pub fn name(&mut self, var: Var) -> String {
        let registers = &self.part.registers;
        match var.index().checked_sub(registers.first_slot.index()) {
            Some(slot) => format!("s{slot}"),
            None if var == registers.pc => "pc".to_owned(),
            None if var == registers.resume => "resume".to_owned(),
            None if var == registers.ignored => "_".to_owned(),
            None => format!("v{}", self.numbers.of(var)),
        }
    }

    /// For each instruction of a block, the variables that may be large and that outlive it.
    pub fn live_across(&self, id: BlockId) -> Vec<Vec<Var>> {
        let block = &self.part.code.blocks[id];
        let add = |live: &mut Vec<Var>, values: &[Value]| {
            let large = values
                .iter()
                .filter_map(|value| value.var())
                .filter(|var| self.part.may_be_large.get(var.index()) == Some(&true));
            live.extend(large);
            live.sort_unstable();
            live.dedup();
        };
        let mut live: Vec<Var> =
            block.targets().flat_map(|target| &self.large_inputs[target]).copied().collect();
        add(&mut live, &block.operands);
        let mut across = vec![Vec::new(); block.insts.len()];
        for (index, inst) in block.insts.iter().enumerate().rev() {
            live.retain(|var| !inst.results.contains(var));
            if !matches!(inst.op, Op::Copy | Op::Get { .. }) {
                across[index].clone_from(&live);
            }
            add(&mut live, &inst.args);
        }
        across
    }
}

/// Whether one of these blocks can run after another, or after itself.
fn is_assigned_twice(part: &Part, blocks: &[BlockId]) -> bool {
    let code = &part.code;
    let mut is_seen = vec![false; code.blocks.len()];
    let mut pending: Vec<BlockId> =
        blocks.iter().flat_map(|&id| code.blocks[id].targets()).collect();
    while let Some(id) = pending.pop() {
        if blocks.binary_search(&id).is_ok() {
            return true;
        }
        if !std::mem::replace(&mut is_seen[id], true) {
            pending.extend(code.blocks[id].targets());
        }
    }
    blocks.windows(2).any(|pair| pair[0] == pair[1])
}
