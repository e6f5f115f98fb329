//! Puts a breath wherever a run could otherwise do too much work on large integers without a chance
//! to pause, and takes out each that has turned out to be needless.
//!
//! A host may write any cell at a breath. So once a pass has carried cells past operations, a new
//! breath can only stand beside a call, where none is carried.

use crate::analysis::{CallGraph, Load, Ranges};
use crate::id::IdVec;
use crate::ir::{Block, BlockId, Context, Exit, Function, FunctionId, Inst, Module, Op};
use crate::tuning::Tuning;

/// What a call adds to its caller's load.
#[derive(Clone, Copy, Default)]
struct Summary {
    /// Before the callee can pause, and after it last could.
    leading: Load,
    trailing: Trail,
}

/// The load since the last chance to pause.
#[derive(Clone, Copy, Default)]
struct Trail {
    load: Load,
    /// The caller's comes on top, as there has been no such chance in this function.
    includes_caller: bool,
}

/// A block, as far as it matters here.
#[derive(Clone, Copy)]
enum Step {
    Work(Load),
    Poll,
    Call(Summary),
    /// A breath can stand before the instruction of this index, or is that instruction.
    Chance {
        index: usize,
        /// The most work from here to the next chance.
        ahead: Load,
        is_taken: bool,
    },
}

type Steps = IdVec<BlockId, Vec<Step>>;

pub fn run(module: &mut Module) -> bool {
    let mut has_changed = false;
    for (id, steps) in plan(module) {
        for (block, steps) in module.functions[id].blocks.iter_mut().zip(&steps) {
            has_changed |= rewrite(block, steps);
        }
    }
    has_changed
}

/// Whether [`run`] would leave the module with any.
pub fn are_needed(module: &Module) -> bool {
    let is_taken = |step: &Step| matches!(step, Step::Chance { is_taken: true, .. });
    plan(module).iter().any(|(_, steps)| steps.iter().flatten().any(is_taken))
}

/// The steps of each function, with the chances that it takes.
fn plan(module: &Module) -> Vec<(FunctionId, Steps)> {
    if module.context.is_sealed {
        return Vec::new();
    }
    let (calls, context) = (CallGraph::new(module), &module.context);
    // A callee that has not been looked at is on a cycle, and so starts with a poll.
    let trailing = Trail { load: Load::full(context.tuning), includes_caller: false };
    let mut summaries = module.functions.table(Summary { leading: Load::NONE, trailing });
    let mut plan = Vec::new();
    for id in calls.callees_first() {
        let function = &module.functions[id];
        let mut steps = steps(function, &summaries, context);
        // The second round sees around loops.
        let mut aheads = function.blocks.table(Load::NONE);
        (0..2).for_each(|_| look_ahead(function, &mut steps, &mut aheads));
        let mut trails = function.blocks.table(Trail::default());
        trails[BlockId::ENTRY].includes_caller = true;
        for _ in 0..2 {
            summaries[id] = choose(function, &mut steps, &mut trails, context.tuning);
        }
        plan.push((id, steps));
    }
    plan
}

fn steps(function: &Function, summaries: &IdVec<FunctionId, Summary>, context: &Context) -> Steps {
    let ranges = Ranges::new(function, context);
    let of_block = |(id, block): (BlockId, &Block)| {
        let mut steps = Vec::new();
        // Two chances with nothing between them are one, and a breath that is there comes first.
        let offer = |steps: &mut Vec<Step>, index: usize| match steps.last_mut() {
            Some(Step::Chance { index: earlier, .. }) if !is_breath(block, *earlier) => {
                *earlier = if is_breath(block, index) { index } else { *earlier }
            }
            Some(Step::Chance { .. }) => {}
            _ => steps.push(Step::Chance { index, ahead: Load::NONE, is_taken: false }),
        };
        let follows_work =
            |steps: &[Step]| !context.carries_cells && matches!(steps.last(), Some(Step::Work(_)));
        for (index, inst) in block.insts.iter().enumerate() {
            match (&inst.op, Load::of(inst, ranges.at(id, index))) {
                (Op::Breath, _) => offer(&mut steps, index),
                (Op::Poll { .. }, _) => steps.push(Step::Poll),
                (&Op::Call { function: callee, .. }, _) => {
                    offer(&mut steps, index);
                    steps.push(Step::Call(summaries[callee]));
                    offer(&mut steps, index + 1);
                }
                // What is read before a breath must be saved there, beside the cell's new value.
                (Op::Get { .. }, _) if follows_work(&steps) => offer(&mut steps, index),
                (_, Load::NONE) => {}
                (_, load) => {
                    if follows_work(&steps) {
                        offer(&mut steps, index);
                    }
                    steps.push(Step::Work(load));
                }
            }
        }
        if let Exit::TailCall(callee) = block.exit {
            offer(&mut steps, block.insts.len());
            steps.push(Step::Call(summaries[callee]));
        } else if follows_work(&steps) {
            offer(&mut steps, block.insts.len());
        }
        steps
    };
    function.blocks.enumerated().map(of_block).collect()
}

/// Tells each chance what lies ahead of it. `aheads` has the same for the start of each block.
fn look_ahead(function: &Function, steps: &mut Steps, aheads: &mut IdVec<BlockId, Load>) {
    for (id, block) in function.blocks.enumerated().rev() {
        let mut load = block.targets().map(|target| aheads[target]).fold(Load::NONE, Load::max);
        for step in steps[id].iter_mut().rev() {
            load = match step {
                Step::Work(work) => load.plus(*work),
                Step::Poll => Load::NONE,
                Step::Call(callee) => callee.leading,
                Step::Chance { ahead, .. } => {
                    *ahead = load;
                    Load::NONE
                }
            };
        }
        aheads[id] = load;
    }
}

/// Takes each chance after which the next would come too late.
fn choose(
    function: &Function,
    steps: &mut Steps,
    trails: &mut IdVec<BlockId, Trail>,
    tuning: Tuning,
) -> Summary {
    let mut summary = Summary::default();
    for (id, block) in function.blocks.enumerated() {
        let mut trail = trails[id];
        for step in &mut steps[id] {
            let (added, after) = match step {
                Step::Work(load) => (*load, Trail { load: *load, includes_caller: true }),
                Step::Call(callee) => (callee.leading, callee.trailing),
                Step::Poll => Default::default(),
                Step::Chance { ahead, is_taken, .. } => {
                    *is_taken |= !trail.load.has_room_for(*ahead, tuning);
                    (Load::NONE, Trail { load: Load::NONE, includes_caller: !*is_taken })
                }
            };
            if trail.includes_caller {
                summary.leading = summary.leading.max(trail.load.plus(added));
            }
            trail = trail.then(after);
        }
        if matches!(block.exit, Exit::Return | Exit::TailCall(_)) {
            summary.trailing = summary.trailing.max(trail);
        }
        block.targets().for_each(|target| trails[target] = trails[target].max(trail));
    }
    summary
}

/// Leaves the block with a breath at each chance that is taken, and no other.
fn rewrite(block: &mut Block, steps: &[Step]) -> bool {
    let taken = steps.iter().filter_map(|step| match *step {
        Step::Chance { index, is_taken: true, .. } => Some(index),
        _ => None,
    });
    let (kept, new): (Vec<usize>, Vec<usize>) = taken.partition(|&index| is_breath(block, index));
    let count = block.insts.iter().filter(|inst| inst.op == Op::Breath).count();
    if new.is_empty() && kept.len() == count {
        return false;
    }
    let mut is_dropped: Vec<bool> = (0..block.insts.len()).map(|at| is_breath(block, at)).collect();
    kept.iter().for_each(|&index| is_dropped[index] = false);
    for &index in new.iter().rev() {
        // An error at a breath blames an operation or a call beside it.
        let can_fail = |inst: &&Inst| inst.op.effects().may_fail;
        let (before, after) = block.insts.split_at(index);
        let beside = after.first().filter(can_fail).or_else(|| before.iter().rfind(can_fail));
        let site = beside.map(|inst| inst.site).unwrap_or_default();
        block.insts.insert(index, Inst { site, ..Inst::new(Op::Breath, Vec::new(), Vec::new()) });
        is_dropped.insert(index, false);
    }
    let mut is_dropped = is_dropped.into_iter();
    block.insts.retain(|_| is_dropped.next() == Some(false));
    true
}

fn is_breath(block: &Block, index: usize) -> bool {
    block.insts.get(index).is_some_and(|inst| inst.op == Op::Breath)
}

impl Trail {
    /// After code that leaves `next` behind.
    fn then(self, next: Self) -> Self {
        if next.includes_caller { Self { load: self.load.plus(next.load), ..self } } else { next }
    }

    fn max(self, other: Self) -> Self {
        let includes_caller = self.includes_caller || other.includes_caller;
        Self { load: self.load.max(other.load), includes_caller }
    }
}
