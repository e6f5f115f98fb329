//! Instructions to the IR.
//!
//! 1. [`graph`]: basic blocks of instructions, for either language.
//! 2. [`routines`]: those blocks divided among subroutines.
//! 3. [`effects`] and [`polls`]: what each subroutine does to the stack, and how long it may run.
//! 4. [`function`]: each subroutine run on a stack of names, which leaves only the real work.

mod effects;
mod function;
pub mod graph;
mod plan;
mod polls;
mod routines;
mod stack;
mod tape;

use std::collections::HashMap;

use crate::id::IdVec;
use crate::ir::{Context, FunctionId, Module};
use effects::Effect;
use graph::Graph;
use routines::{Routine, RoutineId};
use ws_syntax::Options;
use ws_syntax::check::Program;
use ws_syntax::syntax::Instruction;

/// A subroutine becomes one function for each way in which it is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Variant {
    routine: RoutineId,
    /// It takes its items as arguments, which are known to be there.
    has_signature: bool,
    /// No call is open, so its `ret` fails.
    is_outermost: bool,
}

struct Lowering<'a> {
    program: &'a Program,
    instructions: &'a [Instruction],
    options: &'a Options,
    routines: &'a [Routine],
    /// For each routine, if its effect is fixed.
    effects: Vec<Option<Effect>>,
    pacing: Vec<polls::Pacing>,
    context: Context,
    variants: IdVec<FunctionId, Variant>,
    ids: HashMap<Variant, FunctionId>,
}

pub fn lower(program: &Program, options: &Options) -> Module {
    let graph = Graph::new(program, options);
    let (routines, roots) = routines::find(&graph);
    let mut characters = program.characters(options);
    if characters.keeps_cell && matches!(program, Program::Hodin(_)) {
        // No byte is -1, so the code can tell the end of the input by itself.
        (characters.keeps_cell, characters.eof) = (false, Some(-1));
    }
    let instructions = match program {
        Program::Whitespace(program) => &program.listing.instructions[..],
        Program::Hodin(_) => &[],
    };
    let calls = routines::components(&routines);
    let effects = if !instructions.is_empty() {
        effects::find(&routines, &calls, instructions, roots.len() > 1)
    } else {
        vec![None; routines.len()]
    };
    let mut lowering = Lowering {
        program,
        instructions,
        options,
        routines: &routines,
        effects,
        pacing: polls::pace(&routines, &calls),
        context: Context {
            tuning: options.tuning,
            is_sealed: options.is_sealed,
            characters,
            ..Context::default()
        },
        variants: IdVec::default(),
        ids: HashMap::new(),
    };
    let root = |(index, &routine): (usize, &RoutineId)| {
        let is_outermost = index == 0;
        let takes_nothing = lowering.effects[routine].is_some_and(|effect| effect.reach == 0);
        lowering.function_for(Variant {
            routine,
            has_signature: is_outermost && takes_nothing,
            is_outermost,
        })
    };
    let roots = roots.iter().enumerate().map(root).collect();
    let mut functions = IdVec::default();
    while let Some(&variant) = lowering.variants.get(functions.next_id()) {
        let mut function = function::build(&mut lowering, variant);
        function.sort();
        functions.push(function);
    }
    Module { functions, roots, context: lowering.context }
}

impl Lowering<'_> {
    fn function_for(&mut self, variant: Variant) -> FunctionId {
        *self.ids.entry(variant).or_insert_with(|| self.variants.push(variant))
    }
}
