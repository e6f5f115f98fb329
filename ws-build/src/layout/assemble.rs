//! Makes one graph of a part, with one way in: its blocks, the `match` of its states, and the ways
//! to the points at which it resumes.
//!
//! A point inside a loop is reached through the header of each loop around it, which tests
//! `resume`. So loops keep their one way in, and an innermost loop, which polls at its end, tests
//! nothing.

use std::collections::BTreeMap;

use super::Registers;
use super::forest::Forest;
use super::parts::Cut;
use crate::ir::{
    Block, BlockId, Edge, Exit, Function, Inst, Op, Relation, Test, Value, Var, values,
};
use crate::order;

/// A place that tests `resume`. The numbers are of the part's blocks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Region {
    Entry,
    State(usize),
    Loop(usize),
}

/// Where a region sends a point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Route {
    Into(Region),
    /// To the code that restores what this block saved.
    After(usize),
}

struct Assembler<'a> {
    cut: &'a Cut,
    forest: &'a Forest<'a>,
    registers: &'a Registers,
    code: Function,
    routes: BTreeMap<Region, BTreeMap<Route, Vec<u32>>>,
    /// For each block of the part, the block of `code` that edges to it lead to, and its number if
    /// it is a state.
    fronts: Vec<BlockId>,
    numbers: Vec<Option<u32>>,
    /// Whether anything goes on in another part.
    leaves: bool,
}

const ENTRY: BlockId = 0;
const MATCH: BlockId = 1;
/// The part's own blocks start here.
const OWN: BlockId = 2;

/// Gives the graph, and for each of its blocks the one of the part that it stands for.
pub fn assemble(
    cut: &Cut,
    part: usize,
    forest: &Forest,
    registers: &Registers,
    is_resumable: bool,
) -> (Function, Vec<Option<usize>>) {
    let count = forest.blocks.len();
    let mut free = cut.free_numbers[part]..;
    let number = |block: usize| {
        cut.entrances[forest.blocks[block]]
            .or_else(|| forest.is_state[block].then(|| free.next()).flatten())
    };
    let code = Function { blocks: vec![Block::default(); OWN + count], ..cut.function };
    let (fronts, numbers) = ((OWN..OWN + count).collect(), (0..count).map(number).collect());
    let mut assembler = Assembler {
        cut,
        forest,
        registers,
        code,
        routes: BTreeMap::new(),
        fronts,
        numbers,
        leaves: false,
    };
    assembler.plan_routes();
    (0..count).for_each(|block| assembler.own_block(block));
    for region in Vec::from_iter(assembler.routes.keys().copied()) {
        if let Region::Loop(header) = region {
            assembler.code.blocks[assembler.fronts[header]] =
                assembler.test_of_resume(region, OWN + header, None);
        }
    }
    let arms: Vec<(u32, BlockId)> = (0..count)
        .filter_map(|block| Some((assembler.numbers[block]?, assembler.arm(block))))
        .collect();
    assembler.entry(part == 0, is_resumable);
    assembler.states(arms);

    let Assembler { mut code, fronts, .. } = assembler;
    let mut origins = vec![None; code.blocks.len()];
    (0..count).for_each(|block| {
        (origins[OWN + block], origins[fronts[block]]) = (Some(block), Some(block))
    });
    order::permute(&mut origins, &code.sort());
    (code, origins)
}

fn to(target: BlockId) -> Edge {
    Edge::new(target, Vec::new())
}

/// One assignment of several variables at once, unless it would change nothing.
fn assign(pairs: impl Iterator<Item = (Var, Value)>) -> Option<Inst> {
    let (results, args): (Vec<Var>, Vec<Value>) =
        pairs.filter(|&(var, value)| value != Value::Var(var)).unzip();
    (!results.is_empty()).then(|| Inst::new(Op::Copy, args, results))
}

impl Assembler<'_> {
    fn source(&self, block: usize) -> &Block {
        &self.cut.function.blocks[self.forest.blocks[block]]
    }

    fn inputs(&self, block: usize) -> &[Var] {
        &self.cut.inputs[self.forest.blocks[block]]
    }

    fn slots(&mut self, count: usize) -> Vec<Var> {
        let first = self.registers.first_slot.index();
        self.code.vars = self.code.vars.max(first + count);
        (first..first + count).map(Var::new).collect()
    }

    fn add(&mut self, insts: impl IntoIterator<Item = Inst>, target: BlockId) -> BlockId {
        let insts: Vec<Inst> = insts.into_iter().collect();
        if insts.is_empty() {
            target
        } else {
            self.code.add_block(Block::jumping(insts, to(target)))
        }
    }

    /// The target, if an edge from `block` leads to it without passing the `match`.
    fn direct(&self, block: usize, target: BlockId) -> Option<usize> {
        let forest = self.forest;
        forest
            .local
            .get(&target)
            .copied()
            .filter(|&target| !forest.is_state[target] || forest.root[block] == target)
    }

    /// The region around a block. For a loop's header, that around the loop.
    fn around(&self, block: usize) -> Region {
        match (self.forest.enclosing[block], self.forest.root[block]) {
            (Some(header), _) => Region::Loop(header),
            (None, root) if self.forest.is_state[root] => Region::State(root),
            _ => Region::Entry,
        }
    }

    fn plan_routes(&mut self) {
        for block in 0..self.forest.blocks.len() {
            let source = self.source(block);
            let Some((_, number)) = point_of(source) else { continue };
            let mut region = self
                .direct(block, source.edges[0].target)
                .map_or(Region::Entry, |target| self.around(target));
            let mut route = Route::After(block);
            loop {
                if let Region::Loop(header) = region
                    && !self.routes.contains_key(&region)
                {
                    self.fronts[header] = self.code.add_block(Block::default());
                }
                self.routes.entry(region).or_default().entry(route).or_default().push(number);
                route = Route::Into(region);
                region = match region {
                    Region::Entry => break,
                    Region::State(_) => Region::Entry,
                    Region::Loop(header) => self.around(header),
                };
            }
        }
    }

    fn own_block(&mut self, index: usize) {
        let mut block = Block { params: Vec::new(), ..self.source(index).clone() };
        // Without a pause, each cell still holds what it held before the poll.
        for inst in block.insts.iter_mut().filter(|inst| inst.op == Op::Refresh) {
            let (var, known) = (inst.results[0], inst.args[1]);
            block.edges[0]
                .args
                .iter_mut()
                .filter(|arg| **arg == Value::Var(var))
                .for_each(|arg| *arg = known);
            *inst = Inst::copy(var, known);
        }
        block.edges = block.edges.iter().map(|edge| to(self.follow(index, edge))).collect();
        if block.exit == Exit::Leave {
            (block.exit, block.edges) = (Exit::Jump, vec![to(MATCH)]);
            self.leaves |= self.cut.parts.len() > 1;
        }
        if self.fronts[index] != OWN + index {
            block.label = None;
        }
        self.code.blocks[OWN + index] = block;
    }

    /// Gives the block that makes the assignments of an edge, and goes on.
    fn follow(&mut self, from: usize, edge: &Edge) -> BlockId {
        let inputs = &self.cut.inputs[edge.target];
        if let Some(target) = self.direct(from, edge.target) {
            return self.add(
                assign(inputs.iter().copied().zip(edge.args.iter().copied())),
                self.fronts[target],
            );
        }
        let local = self.forest.local.get(&edge.target);
        self.leaves |= local.is_none();
        let number = local.map_or(self.cut.entrances[edge.target], |&target| self.numbers[target]);
        let passed = edge.args.iter().copied().chain(values(&inputs[edge.args.len()..]));
        let moves = assign(self.slots(inputs.len()).into_iter().zip(passed));
        self.enter_state(moves, number)
    }

    fn enter_state(&mut self, moves: Option<Inst>, number: Option<u32>) -> BlockId {
        let choice = Inst::copy(self.registers.pc, Value::Small(number.unwrap_or_default().into()));
        self.add(moves.into_iter().chain([choice]), MATCH)
    }

    fn arm(&mut self, state: usize) -> BlockId {
        let inputs = self.inputs(state).to_vec();
        let moves = assign(inputs.iter().copied().zip(values(&self.slots(inputs.len()))));
        let start = self.add(moves, self.fronts[state]);
        let test = self.test_of_resume(Region::State(state), start, None);
        self.code.add_block(Block { label: self.source(state).label, ..test })
    }

    /// A block that goes to `usual` unless the part is resuming. `other` takes any unlisted point.
    fn test_of_resume(&mut self, region: Region, usual: BlockId, other: Option<BlockId>) -> Block {
        let Some(resumed) = self.choice_of_route(region, other) else {
            return Block::jumping(Vec::new(), to(usual));
        };
        Block {
            label: if let Region::Loop(header) = region { self.source(header).label } else { None },
            exit: Exit::Branch(Test::direct(Relation::Equal)),
            operands: vec![Value::Var(self.registers.resume), Value::ZERO],
            edges: vec![to(usual), to(resumed)],
            ..Block::default()
        }
    }

    fn choice_of_route(&mut self, region: Region, other: Option<BlockId>) -> Option<BlockId> {
        let (mut cases, mut edges) = (Vec::new(), Vec::new());
        for (route, numbers) in self.routes.remove(&region).unwrap_or_default() {
            cases.push(numbers);
            edges.push(to(match route {
                Route::After(block) => self.restoring(block),
                Route::Into(Region::Loop(header)) => self.route_into_loop(region, header),
                Route::Into(Region::State(state)) => self.enter_state(None, self.numbers[state]),
                Route::Into(Region::Entry) => ENTRY,
            }));
        }
        edges.extend(other.map(to));
        let choice = self.choice(self.registers.resume, cases, edges)?;
        Some(self.code.add_block(choice))
    }

    /// The last edge takes every number that the others do not.
    fn choice(&self, number: Var, mut cases: Vec<Vec<u32>>, edges: Vec<Edge>) -> Option<Block> {
        cases.truncate(edges.len().checked_sub(1)?);
        let (exit, operands) = if cases.is_empty() {
            (Exit::Jump, Vec::new())
        } else {
            (Exit::Dispatch(cases), vec![Value::Var(number)])
        };
        Some(Block { exit, operands, edges, ..Block::default() })
    }

    /// Rust cannot see that the loop's variables are restored before they are used.
    fn route_into_loop(&mut self, from: Region, header: usize) -> BlockId {
        let assigned: &[Var] = match from {
            Region::Loop(outer) => self.inputs(outer),
            Region::Entry if self.forest.blocks[0] == 0 => self.inputs(0),
            _ => &[],
        };
        let missing = self.inputs(header).iter().filter(|var| !assigned.contains(var));
        self.add(assign(missing.map(|&var| (var, Value::ZERO))), self.fronts[header])
    }

    /// Takes back what a block saved, and goes on where it would have.
    fn restoring(&mut self, block: usize) -> BlockId {
        let source = &self.cut.function.blocks[self.forest.blocks[block]];
        let point = point_of(source).map_or(1, |(index, _)| index);
        let mut restored: Vec<Var> = Vec::new();
        for saved in &source.insts[point].args {
            restored.push(
                saved.var().filter(|var| !restored.contains(var)).unwrap_or(self.registers.ignored),
            );
        }
        let taken =
            [(Op::Restore, restored), (Op::Receive, source.insts[point - 1].results.clone())];
        let taken = taken.into_iter().filter(|(_, results)| !results.is_empty());
        let mut insts: Vec<Inst> =
            taken.map(|(op, results)| Inst::new(op, Vec::new(), results)).collect();
        let read = |refresh: &Inst| {
            Inst::new(Op::Get { offset: 0 }, vec![refresh.args[0]], refresh.results.clone())
        };
        insts.extend(source.insts[point + 1..].iter().map(read));
        insts.push(Inst::copy(self.registers.resume, Value::ZERO));
        let onward = self.follow(block, &source.edges[0]);
        self.add(insts, onward)
    }

    fn entry(&mut self, is_first: bool, is_resumable: bool) {
        let Registers { resume, pc, .. } = *self.registers;
        let has_entrances = self.cut.parts.len() > 1
            && self.forest.blocks.iter().any(|&id| self.cut.entrances[id].is_some());
        let from_other_part = has_entrances.then(|| {
            let slots = self.slots(self.cut.passed);
            let received = (!slots.is_empty()).then(|| Inst::new(Op::Receive, Vec::new(), slots));
            self.add(
                received
                    .into_iter()
                    .chain([Inst::copy(pc, Value::Var(resume)), Inst::copy(resume, Value::ZERO)]),
                MATCH,
            )
        });
        let mut block = if is_first {
            self.test_of_resume(Region::Entry, OWN, from_other_part)
        } else {
            // A part that nothing leads to any more only has to be valid.
            let choice = self.choice_of_route(Region::Entry, from_other_part);
            choice.map_or(Block { exit: Exit::Halt, ..Block::default() }, |choice| {
                Block::jumping(Vec::new(), to(choice))
            })
        };
        block.params.extend(is_resumable.then_some(resume));
        block.params.extend(if is_first { self.inputs(0) } else { &[] });
        self.code.blocks[ENTRY] = block;
    }

    fn states(&mut self, arms: Vec<(u32, BlockId)>) {
        let (cases, mut edges): (Vec<Vec<u32>>, Vec<Edge>) =
            arms.into_iter().map(|(number, arm)| (vec![number], to(arm))).unzip();
        if self.leaves {
            let operands = values(&[vec![self.registers.pc], self.slots(self.cut.passed)].concat());
            edges.push(to(self.code.add_block(Block {
                exit: Exit::Leave,
                operands,
                ..Block::default()
            })));
        }
        self.code.blocks[MATCH] = self.choice(self.registers.pc, cases, edges).unwrap_or_default();
    }
}

/// The index and the number of the point at which a block can be resumed.
fn point_of(block: &Block) -> Option<(usize, u32)> {
    let index = super::points::last_operation(block)?;
    if let Op::Point { number, resumes: true, .. } = block.insts[index].op {
        Some((index, number))
    } else {
        None
    }
}
