//! Makes the blocks of a copy: its way in, its segments, its way around, and its ways out.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::mem;
use std::rc::Rc;

use super::counters;
use super::doubles::Doubles;
use super::holder::Holder;
use super::operations::{Fast, Kind, Length};
use super::region::{Region, Role, Roles};
use crate::id::{Id, IdVec};
use crate::ir::{
    Block, BlockId, Edge, Exit, Function, Inst, Op, Operator, Relation, Site, Test, Type, Types,
    Value, Var,
};

/// What is known of the function as it was, with its regions cut.
pub struct Surroundings<'a> {
    pub roles: Roles<'a>,
    pub types: Types,
    /// For each block, the variables of any region that it needs.
    pub live_in: IdVec<BlockId, Vec<Var>>,
    pub cell_bounds: Option<(i64, i64)>,
}

/// What a copy supposes of the values that come into it.
pub struct Guess {
    /// The parameters and cells of a loop that have two words.
    long: HashSet<Holder>,
    pub reach: Reach,
}

/// What a copy supposes of a value of two words. A product of two must not need more.
#[derive(Clone, Copy)]
pub struct Reach {
    pub is_signed: bool,
    /// Those of a value that is neither a factor nor changed by a loop. Any other has 64.
    pub bits_of_others: i64,
}

/// The widest first. 2^64 has 65 bits.
const REACHES: [Reach; 4] = [
    Reach { is_signed: true, bits_of_others: 65 },
    Reach { is_signed: true, bits_of_others: 64 },
    Reach { is_signed: false, bits_of_others: 65 },
    Reach { is_signed: false, bits_of_others: 64 },
];

/// Why a guess does not work out.
pub enum Setback {
    /// A round leaves this with a value of two words.
    Grows(Holder),
    /// Some value that is needed whole could be longer than two words.
    TooLong,
}

pub type Outcome<T = ()> = Result<T, Setback>;

pub struct Copier<'a> {
    function: &'a Function,
    region: &'a Region,
    pub around: &'a Surroundings<'a>,
    pub doubles: &'a Doubles,
    counters: &'a HashSet<Holder>,
    pub guess: &'a Guess,
    /// The new blocks, which are numbered after the function's, and the one that is being written.
    blocks: Vec<Block>,
    current: BlockId,
    vars: usize,
    /// What stands for each of the original's variables, and which of them the region defines.
    pub values: HashMap<Var, Fast>,
    defined: HashSet<Var>,
    /// The addresses of the cells that a loop keeps in variables, and their values by now.
    pub carried: Rc<[i64]>,
    pub cells: Vec<Fast>,
    /// Those of them that are written only on the ways out, to spare the boxing.
    pub deferred: Vec<i64>,
    /// The writes that wait for the end of the segment.
    pub waiting: Vec<Inst>,
    /// The results of an instruction that stays, which the next segment must test.
    pub untested: Vec<Var>,
    /// For each segment that an edge has been made to: its copy, and the kinds of its parameters.
    arrivals: HashMap<BlockId, (BlockId, Vec<Kind>)>,
    retreat: Retreat,
    /// What is blamed if there is no memory to box a value.
    pub site: Site,
}

/// Where the current segment goes if a test fails.
enum Retreat {
    /// To this segment of the original, with the cells as they were at its start.
    Planned(BlockId, Vec<Fast>),
    Made(Edge),
}

/// Makes the gate of a region lead to a copy of it, and that copy to where the gate led if it cannot
/// start. Says whether there is one.
pub fn install(
    function: &mut Function,
    region: &Region,
    doubles: &Doubles,
    around: &Surroundings,
) -> bool {
    let counters = counters::find(region, function, around.roles, doubles);
    let mut guess = Guess { long: HashSet::new(), reach: REACHES[0] };
    let mut narrower = REACHES[1..].iter();
    let (blocks, vars) = loop {
        match Copier::new(function, region, around, doubles, &counters, &guess).copy() {
            Ok(copy) => break copy,
            Err(Setback::Grows(holder)) => _ = guess.long.insert(holder),
            Err(Setback::TooLong) => match narrower.next() {
                Some(&reach) => guess.reach = reach,
                None => return false,
            },
        }
    };
    function.blocks[region.gate].edges[0].target = function.blocks.next_id();
    function.vars = vars;
    blocks.into_iter().for_each(|block| _ = function.blocks.push(block));
    true
}

impl<'a> Copier<'a> {
    fn new(
        function: &'a Function,
        region: &'a Region,
        around: &'a Surroundings<'a>,
        doubles: &'a Doubles,
        counters: &'a HashSet<Holder>,
        guess: &'a Guess,
    ) -> Self {
        let blamed = region.insts().find(|inst| inst.op.effects().may_collect);
        Self {
            function,
            region,
            around,
            doubles,
            counters,
            guess,
            blocks: vec![Block::default()],
            current: function.blocks.next_id(),
            vars: function.vars,
            values: HashMap::new(),
            defined: region.definitions(function).collect(),
            carried: region.carried_cells(around.roles).into(),
            cells: Vec::new(),
            deferred: Vec::new(),
            waiting: Vec::new(),
            untested: Vec::new(),
            arrivals: HashMap::new(),
            retreat: Retreat::Made(Edge::new(function.blocks[region.gate].edges[0].target, vec![])),
            site: blamed.map(|inst| inst.site).unwrap_or_default(),
        }
    }

    /// Gives the new blocks, and the number of variables with them.
    fn copy(mut self) -> Outcome<(Vec<Block>, usize)> {
        if !self.doubles.is_empty() {
            self.suppose(Relation::AllowsDoubles, [Value::ZERO; 2])?;
        }
        self.admit_invariants()?;
        let header = self.enter()?;
        for (id, block) in &self.region.segments {
            self.arrive(*id, block)?;
            if self.region.latch == Some(*id) {
                self.repeat(*id, &block.edges[0], &header)?;
            } else {
                block.insts.iter().try_for_each(|inst| self.operation(inst))?;
                self.exit(block)?;
            }
        }
        Ok((self.blocks, self.vars))
    }

    /// Tests the values from outside once, before the first round.
    fn admit_invariants(&mut self) -> Outcome {
        let mut used: Vec<Value> = self.region.insts().flat_map(|inst| inst.args.clone()).collect();
        for (id, block) in &self.region.segments {
            let stays =
                |edge: &&Edge| self.region.latch == Some(*id) || self.is_copied(edge.target);
            used.extend(block.edges.iter().filter(stays).flat_map(|edge| &edge.args));
            used.extend(&block.operands);
        }
        let used: BTreeSet<Var> = used.into_iter().filter_map(Value::var).collect();
        for var in used {
            if !self.defined.contains(&var) {
                let length = self.length_of_input(Holder::Var(var));
                let value = self.admit(Value::Var(var), self.around.types.0[var], length)?;
                self.values.insert(var, value);
            }
        }
        Ok(())
    }

    /// Tests what a loop starts with, and leads to the first segment. Gives the copy's header, and
    /// the kind of each of its parameters.
    fn enter(&mut self) -> Outcome<(BlockId, Vec<Kind>)> {
        let (params, mut starts) = (self.region.params(self.function), Vec::new());
        for &param in params {
            let length = self.length_of_state(Holder::Var(param));
            starts.push(self.admit(Value::Var(param), self.around.types.0[param], length)?);
        }
        let sees_heap = self.region.insts().any(|inst| self.around.roles.of(inst) == Role::Stays);
        for &address in self.carried.clone().iter() {
            let (cell, is_written) = (Holder::Cell(address), self.region.writes(address));
            let length =
                if is_written { self.length_of_state(cell) } else { self.length_of_input(cell) };
            let value = self.compute(Op::Get { offset: 0 }, vec![Value::Small(address)]);
            starts.push(self.admit(value, Type::Any, length)?);
            let is_deferred = matches!(length, Length::Long(_)) && is_written && !sees_heap;
            self.deferred.extend(is_deferred.then_some(address));
        }
        let (header, kinds) = (self.new_block(), Vec::from_iter(starts.iter().map(Fast::kind)));
        self.block().edges = vec![Edge::new(header, starts.iter().map(Fast::value).collect())];
        self.start(header, params, kinds.clone());
        self.block().label = self.region.latch.and(self.function.blocks[self.region.gate].label);
        let first = self.edge(&Edge::new(self.region.segments[0].0, Vec::new()))?;
        self.block().edges = vec![first];
        Ok((header, kinds))
    }

    /// What is supposed of a value that a loop changes from round to round.
    fn length_of_state(&self, holder: Holder) -> Length {
        if self.guess.long.contains(&holder) { Length::Long(64) } else { self.short_length(holder) }
    }

    /// What is supposed of any other value that comes into the copy.
    pub fn length_of_input(&self, holder: Holder) -> Length {
        if !self.doubles.contains(holder) {
            return self.short_length(holder);
        }
        Length::Long(if self.is_factor(holder) { 64 } else { self.guess.reach.bits_of_others })
    }

    fn short_length(&self, holder: Holder) -> Length {
        if self.counters.contains(&holder) { Length::Counter } else { Length::Word }
    }

    fn is_factor(&self, holder: Holder) -> bool {
        let is_read = |inst: &&Inst| {
            matches!(inst.op, Op::Get { .. })
                && inst.constant_address().map(Holder::Cell) == Some(holder)
        };
        let reads = self.region.insts().filter(is_read).map(|read| Holder::Var(read.results[0]));
        let same: Vec<Holder> = reads.chain([holder]).collect();
        let products =
            self.region.insts().filter(|inst| matches!(inst.op, Op::Arithmetic(Operator::Mul, _)));
        products
            .flat_map(|inst| &inst.args)
            .filter_map(|&arg| Holder::of(arg))
            .any(|factor| same.contains(&factor))
    }

    fn arrive(&mut self, id: BlockId, block: &Block) -> Outcome {
        let (copy, kinds) = self.arrivals[&id].clone();
        self.start(copy, &block.params, kinds);
        self.block().fuel = block.fuel;
        self.retreat = Retreat::Planned(id, self.cells.clone());
        for var in mem::take(&mut self.untested) {
            let (own, length) = (self.around.types.0[var], self.length_of_input(Holder::Var(var)));
            let value = self.admit(self.values[&var].value(), own, length)?;
            self.values.insert(var, value);
        }
        Ok(())
    }

    /// Goes on in a block whose parameters stand for these, and then for the carried cells.
    fn start(&mut self, block: BlockId, params: &[Var], kinds: Vec<Kind>) {
        self.current = block;
        let vars: Vec<Var> = kinds.iter().map(|_| self.new_var()).collect();
        let mut values =
            vars.iter().zip(kinds).map(|(&var, kind)| Fast::new(Value::Var(var), kind));
        self.values.extend(params.iter().copied().zip(&mut values));
        self.cells = values.collect();
        self.block().params = vars;
    }

    fn exit(&mut self, block: &Block) -> Outcome {
        let (exit, operands) = match (&block.exit, &block.operands[..]) {
            (&Exit::Branch(test), operands) => {
                let (test, operands) = self.test(test, operands)?;
                (Exit::Branch(test), operands.into())
            }
            (switch, &[key]) => (switch.clone(), vec![self.small(key)?.value()]),
            _ => (Exit::Jump, Vec::new()),
        };
        let writes = mem::take(&mut self.waiting);
        self.block().insts.extend(writes);
        let edges = block.edges.iter().map(|edge| self.edge(edge)).collect::<Outcome<_>>()?;
        let copy = self.block();
        (copy.exit, copy.operands, copy.edges) = (exit, operands, edges);
        Ok(())
    }

    /// Ends a round. If the slice cannot pay for it, the original's poll does.
    fn repeat(&mut self, latch: BlockId, back: &Edge, header: &(BlockId, Vec<Kind>)) -> Outcome {
        let params = self.region.params(self.function).iter().copied().map(Holder::Var);
        let holders: Vec<Holder> =
            params.chain(self.carried.iter().copied().map(Holder::Cell)).collect();
        let mut args = Vec::new();
        for ((value, kind), holder) in self.passed(back).into_iter().zip(&header.1).zip(holders) {
            args.push(match (kind, value.kind()) {
                (Kind::Small(_), Kind::Double(_))
                    if self.doubles.contains(holder) && !self.is_small_by_type(holder) =>
                {
                    return Err(Setback::Grows(holder));
                }
                (Kind::Small(_), _) => self.narrowed(value)?.value(),
                (Kind::Double(bounds), now) if bounds.contains(&now.bounds()) => value.value(),
                (Kind::Double(_), _) => self.confined(value, 64)?.value(),
                (Kind::Wrapped | Kind::Any, _) => value.value(),
            });
        }
        let poll = self.leave(Edge::new(latch, Vec::new()), self.cells.clone())?;
        let copy = self.block();
        (copy.exit, copy.operands) =
            (Exit::Branch(Test::direct(Relation::HasFuel)), vec![Value::ZERO; 2]);
        copy.edges = vec![Edge { target: header.0, args, fuel: back.fuel }, poll];
        Ok(())
    }

    fn is_small_by_type(&self, holder: Holder) -> bool {
        matches!(holder, Holder::Var(var) if self.around.types.0[var] == Type::Small)
    }

    /// The arguments of an edge, and then the carried cells.
    fn passed(&mut self, edge: &Edge) -> Vec<Fast> {
        let mut values: Vec<Fast> = edge.args.iter().map(|&arg| self.fast(arg)).collect();
        values.extend_from_slice(&self.cells);
        values
    }

    fn edge(&mut self, edge: &Edge) -> Outcome<Edge> {
        if !self.is_copied(edge.target) {
            return self.leave(edge.clone(), self.cells.clone());
        }
        let values = self.passed(edge);
        let kinds = values.iter().map(Fast::kind);
        let (target, kinds) = match self.arrivals.remove(&edge.target) {
            Some((target, earlier)) => (target, kinds.zip(earlier).map(Kind::joined).collect()),
            None => (self.new_block(), kinds.collect()),
        };
        self.arrivals.insert(edge.target, (target, kinds));
        Ok(Edge { target, args: values.iter().map(Fast::value).collect(), fuel: edge.fuel })
    }

    /// A way along an edge of the original, which gives that the values and the cells that it needs.
    fn leave(&mut self, edge: Edge, cells: Vec<Fast>) -> Outcome<Edge> {
        let way_out = self.new_block();
        let resumed = mem::replace(&mut self.current, way_out);
        for (&address, value) in self.carried.clone().iter().zip(cells) {
            if self.deferred.contains(&address) {
                let args = vec![Value::Small(address), self.boxed(value)?];
                self.push(Op::Set { offset: 0 }, args, Vec::new());
            }
        }
        let passed = edge.args.iter().filter_map(|arg| arg.var());
        let needed: BTreeSet<Var> =
            passed.chain(self.around.live_in[edge.target].clone()).collect();
        for var in needed {
            if self.defined.contains(&var) {
                let value = self.boxed(self.values[&var].clone())?;
                self.block().insts.push(Inst::copy(var, value));
            }
        }
        self.block().edges = vec![edge];
        self.current = resumed;
        Ok(Edge::new(way_out, Vec::new()))
    }

    /// Goes on only if the test holds.
    pub fn suppose(&mut self, relation: Relation, operands: [Value; 2]) -> Outcome {
        let retreat = match &self.retreat {
            Retreat::Made(edge) => edge.clone(),
            Retreat::Planned(id, cells) => self.leave(Edge::new(*id, Vec::new()), cells.clone())?,
        };
        self.retreat = Retreat::Made(retreat.clone());
        let next = self.new_block();
        let block = self.block();
        (block.exit, block.operands) = (Exit::Branch(Test::direct(relation)), operands.into());
        block.edges = vec![Edge::new(next, Vec::new()), retreat];
        self.current = next;
        Ok(())
    }

    /// Adds an operation that has one result.
    pub fn compute(&mut self, op: Op, args: Vec<Value>) -> Value {
        let result = self.new_var();
        self.push(op, args, vec![result]);
        Value::Var(result)
    }

    pub fn push(&mut self, op: Op, args: Vec<Value>, results: Vec<Var>) {
        let site = self.site;
        self.block().insts.push(Inst { op, args, results, site });
    }

    pub fn new_var(&mut self) -> Var {
        self.vars += 1;
        Var::new(self.vars - 1)
    }

    fn is_copied(&self, id: BlockId) -> bool {
        self.region.segments.iter().any(|&(segment, _)| segment == id)
    }

    fn new_block(&mut self) -> BlockId {
        self.blocks.push(Block::default());
        BlockId::new(self.function.blocks.len() + self.blocks.len() - 1)
    }

    fn block(&mut self) -> &mut Block {
        &mut self.blocks[self.current.index() - self.function.blocks.len()]
    }
}
