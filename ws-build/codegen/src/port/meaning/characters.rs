//! Finds the values that are characters, and spells the constants that meet them as characters.
//!
//! Values that are copied to each other or compared form a class. It holds characters if one of
//! them is read, printed or quoted as one, and none is used as a number.

use std::collections::HashMap;

use num_bigint::BigInt;
use ws_syntax::rows::character;

use super::Hint;
use crate::id::Id;
use crate::ir::{
    Block, BlockId, Constants, Exit, Function, FunctionId, Inst, Op, Operator, Relation, Value, Var,
};
use crate::port::simplify::Draft;
use crate::port::slots::Slots;

#[derive(Clone, Copy, Default)]
struct Evidence {
    of_character: bool,
    of_number: bool,
    /// It comes from the heap, where a text from the input may lie.
    is_loaded: bool,
    /// It is tested for being some character.
    meets_character: bool,
}

struct Classes {
    slots: Slots,
    /// The slots of cells at constant addresses, which come after all others.
    cells: HashMap<BigInt, usize>,
    parents: Vec<usize>,
    evidence: Vec<Evidence>,
    /// A character from the input is stored at a computed address.
    has_buffer: bool,
}

pub fn find(draft: &mut Draft) {
    let functions = &draft.module.functions;
    let slots = Slots::new(functions);
    let (parents, evidence) = ((0..slots.count).collect(), vec![Evidence::default(); slots.count]);
    let mut classes =
        Classes { slots, cells: HashMap::new(), parents, evidence, has_buffer: false };
    functions.ids().for_each(|id| classes.gather(draft, id));

    let params = functions.map(|function| function.blocks.map(|block| block.params.clone()));
    let constants = &mut draft.module.context.constants;
    for (id, function) in draft.module.functions.enumerated_mut() {
        let hints = &mut draft.hints[id];
        for var in (0..function.vars).map(Var::new).filter(|&var| classes.holds_characters(id, var))
        {
            hints.offer(var, Hint::Character);
        }
        let is_character = |value: Value| value.var().is_some_and(|var| hints.is_character(var));
        for block in &mut function.blocks {
            for inst in &mut block.insts {
                match inst.op {
                    Op::Arithmetic(..) => spell_offset(inst, is_character, constants),
                    Op::Call { function: callee, .. } => {
                        for (arg, &param) in
                            inst.args.iter_mut().zip(&params[callee][BlockId::ENTRY])
                        {
                            spell(arg, classes.holds_characters(callee, param), constants);
                        }
                    }
                    Op::Set { .. } => {
                        let cell = classes.cell(inst.args[0], constants);
                        let is_wanted = cell.is_some_and(|cell| classes.is_of_characters(cell));
                        spell(&mut inst.args[1], is_wanted, constants);
                    }
                    _ => {}
                }
            }
            let compares_one = block.operands.iter().copied().any(is_character);
            if compares_one {
                close_range(block);
            }
            for (index, operand) in block.operands.iter_mut().enumerate() {
                let is_wanted = match block.exit {
                    Exit::Return => classes.is_of_characters(classes.slots.result(id, index)),
                    _ => compares_one,
                };
                spell(operand, is_wanted, constants);
            }
            if let Exit::Branch(test) = &mut block.exit {
                test.is_direct = false;
            }
            for edge in &mut block.edges {
                for (arg, &param) in edge.args.iter_mut().zip(&params[id][edge.target]) {
                    spell(arg, is_character(Value::Var(param)), constants);
                }
            }
        }
    }
}

/// `c < ':'` means `c <= '9'`.
fn close_range(block: &mut Block) {
    if let (Exit::Branch(test), &[left, Value::Small(bound)]) = (&block.exit, &block.operands[..])
        && test.relation == Relation::Less
        && matches!(character(bound - 1), Some('9' | 'Z' | 'z'))
    {
        block.operands = vec![Value::Small(bound - 1), left];
        block.edges.reverse();
    }
}

/// Gives a constant its literal for a name.
fn spell(value: &mut Value, is_wanted: bool, constants: &mut Constants) {
    if let (Value::Small(code), true) = (*value, is_wanted)
        && let Some(character) = character(code)
    {
        *value = constants.named(&format!("{character:?}"), &code.into());
    }
}

/// `c - '0'` makes a digit of a character, and `digit + '0'` a character of a digit.
fn spell_offset(inst: &mut Inst, is_character: impl Fn(Value) -> bool, constants: &mut Constants) {
    let (Op::Arithmetic(Operator::Add, mode), Value::Small(addend)) = (&inst.op, inst.args[1])
    else {
        return;
    };
    let starts_range = matches!(character(addend.abs()), Some('0' | 'A' | 'a'));
    if starts_range && addend < 0 && is_character(inst.args[0]) {
        (inst.op, inst.args[1]) = (Op::Arithmetic(Operator::Sub, *mode), Value::Small(-addend));
        spell(&mut inst.args[1], true, constants);
    } else {
        spell(
            &mut inst.args[1],
            starts_range && is_character(Value::Var(inst.results[0])),
            constants,
        );
    }
}

impl Classes {
    fn gather(&mut self, draft: &Draft, id: FunctionId) {
        let (functions, constants) = (&draft.module.functions, &draft.module.context.constants);
        let function: &Function = &functions[id];
        for block in &function.blocks {
            // What this block last saw at each address. That counts for more than the cell's
            // class, as one cell often takes both characters and numbers from the input.
            let mut held: HashMap<Value, Value> = HashMap::new();
            for (index, inst) in block.insts.iter().enumerate() {
                let result = inst.results.first().map(|&var| Value::Var(var));
                match (&inst.op, result) {
                    (Op::ReadChar, Some(read)) => self.note(id, read, |e| e.of_character = true),
                    (Op::ReadNumber, Some(read)) => self.note(id, read, |e| e.of_number = true),
                    (Op::PrintChar, _) => self.note(id, inst.args[0], |e| e.of_character = true),
                    (Op::PrintNumber | Op::Arithmetic(Operator::Mul, _), _) => {
                        self.note(id, inst.args[0], |e| e.of_number = true)
                    }
                    (Op::Get { .. } | Op::Set { .. }, _) => {
                        let (address, value) =
                            (inst.args[0], result.unwrap_or_else(|| inst.args[1]));
                        self.note(id, address, |e| e.of_number = true);
                        self.note(id, value, |e| e.is_loaded |= result.is_some());
                        let is_input = |earlier: &Inst| {
                            earlier.op == Op::ReadChar && Value::Var(earlier.results[0]) == value
                        };
                        self.has_buffer |= address.var().is_some()
                            && block.insts[..index].last().is_some_and(is_input);
                        let earlier = held.insert(address, value).filter(|_| result.is_some());
                        let is_read_back = block.insts.get(index + 1).is_some_and(|next| {
                            matches!(next.op, Op::Get { .. }) && next.args[0] == address
                        });
                        let other = match earlier {
                            Some(earlier) => self.slot(id, earlier),
                            None if result.is_none() && is_read_back => None,
                            None => self.cell(address, constants),
                        };
                        self.unite(self.slot(id, value), other);
                    }
                    (&Op::Call { function: callee, .. }, _) => {
                        for (&arg, &param) in inst.args.iter().zip(functions[callee].params()) {
                            self.unite(self.slot(id, arg), Some(self.slots.var(callee, param)));
                        }
                        for (index, &var) in inst.results.iter().enumerate() {
                            let given = self.slots.result(callee, index);
                            self.unite(Some(self.slots.var(id, var)), Some(given));
                        }
                    }
                    _ => {}
                }
            }
            for edge in &block.edges {
                for (&arg, &param) in edge.args.iter().zip(&function.blocks[edge.target].params) {
                    self.unite(self.slot(id, arg), Some(self.slots.var(id, param)));
                }
            }
            match (&block.exit, &block.operands[..]) {
                (Exit::Branch(test), &[left, Value::Small(code)]) => {
                    let is_met = test.relation == Relation::Equal
                        && character(code).is_some_and(|one| one >= ' ');
                    self.note(id, left, |e| e.meets_character |= is_met);
                }
                (Exit::Switch(cases), &[key]) => {
                    let is_met = cases
                        .iter()
                        .any(|case| character(case.start).is_some_and(|one| one >= ' '));
                    self.note(id, key, |e| e.meets_character |= is_met);
                }
                (Exit::Branch(_), &[left, right]) => {
                    self.unite(self.slot(id, left), self.slot(id, right));
                }
                (Exit::Return, operands) => {
                    for (index, &operand) in operands.iter().enumerate() {
                        self.unite(self.slot(id, operand), Some(self.slots.result(id, index)));
                    }
                }
                _ => {}
            }
        }
        for var in (0..function.vars).map(Var::new).filter(|&var| draft.hints[id].is_character(var))
        {
            self.note(id, Value::Var(var), |e| e.of_character = true);
        }
    }

    fn slot(&self, function: FunctionId, value: Value) -> Option<usize> {
        Some(self.slots.var(function, value.var()?))
    }

    fn cell(&mut self, address: Value, constants: &Constants) -> Option<usize> {
        Some(*self.cells.entry(constants.number(address)?.into_owned()).or_insert_with(|| {
            self.parents.push(self.parents.len());
            self.evidence.push(Evidence::default());
            self.parents.len() - 1
        }))
    }

    fn root(&mut self, mut slot: usize) -> usize {
        while self.parents[slot] != slot {
            self.parents[slot] = self.parents[self.parents[slot]];
            slot = self.parents[slot];
        }
        slot
    }

    fn unite(&mut self, one: Option<usize>, other: Option<usize>) {
        let (Some(one), Some(other)) = (one, other) else { return };
        let (gone, kept) = (self.root(one), self.root(other));
        self.parents[gone] = kept;
        let (more, all) = (self.evidence[gone], &mut self.evidence[kept]);
        all.of_character |= more.of_character;
        all.of_number |= more.of_number;
        all.is_loaded |= more.is_loaded;
        all.meets_character |= more.meets_character;
    }

    fn note(&mut self, function: FunctionId, value: Value, change: impl FnOnce(&mut Evidence)) {
        if let Some(slot) = self.slot(function, value) {
            let root = self.root(slot);
            change(&mut self.evidence[root]);
        }
    }

    fn is_of_characters(&mut self, slot: usize) -> bool {
        let root = self.root(slot);
        let Evidence { of_character, of_number, is_loaded, meets_character } = self.evidence[root];
        (of_character || (self.has_buffer && is_loaded && meets_character)) && !of_number
    }

    fn holds_characters(&mut self, function: FunctionId, var: Var) -> bool {
        self.is_of_characters(self.slots.var(function, var))
    }
}
