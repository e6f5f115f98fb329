//! Instructions to the IR.
//!
//! 1. [`graph`]: basic blocks of instructions, for either language.
//! 2. [`routines`]: those blocks divided among subroutines.
//! 3. [`effects`] and [`polls`]: what each subroutine does to the stack, and where it polls.
//! 4. [`function`]: each subroutine run on a stack of names, which leaves only the real work.

mod dead_ends;
mod effects;
mod function;
pub mod graph;
mod needs;
mod plan;
mod polls;
mod routines;
mod stack;
mod tape;

use std::collections::HashMap;

use crate::id::IdVec;
use crate::ir::{Context, FunctionId, Module, Purpose};
use effects::{AtExit, Capacity, Effect};
use routines::{Routine, RoutineId};
use ws_code::Code;
use ws_syntax::Unit;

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
    code: &'a Code,
    is_dialect: bool,
    /// The index of each `push` whose constant is to keep its name, in rising order, with the name.
    names: &'a [(usize, String)],
    routines: &'a [Routine],
    /// For each routine, if its effect is fixed.
    effects: Vec<Option<Effect>>,
    /// For each routine, the items without which it fails before it does anything that shows.
    needs: Vec<i64>,
    at_exit: Vec<AtExit>,
    pacing: Vec<polls::Pacing>,
    context: Context,
    variants: IdVec<FunctionId, Variant>,
    ids: HashMap<Variant, FunctionId>,
}

pub fn lower(unit: &Unit, purpose: Purpose) -> Module {
    let is_port = purpose == Purpose::Port;
    let Unit { code, options, .. } = unit;
    let (routines, roots) = routines::find(unit, purpose);
    let mut conventions = code.conventions;
    if conventions.keeps_cell && unit.is_dialect() {
        // No byte is -1, so the code can tell the end of the input by itself.
        (conventions.keeps_cell, conventions.eof) = (false, Some(-1));
    }
    let calls = routines::components(&routines);
    let at_exit = |id: RoutineId| match (is_port, roots.len() > 1) {
        // A port's start gives nothing to anyone.
        (true, has_exports) if !has_exports || id == roots[0] => AtExit::Forgets,
        (_, true) => AtExit::Shows,
        (_, false) => AtExit::Ignores,
    };
    let effects = if unit.is_dialect() {
        vec![None; routines.len()]
    } else {
        let capacity = Capacity::new(purpose, code.instructions.len());
        effects::find(&routines, &calls, &code.instructions, capacity, at_exit)
    };
    let needs = if is_port {
        needs::find(&routines, &calls, &code.instructions)
    } else {
        vec![0; routines.len()]
    };
    let mut lowering = Lowering {
        code,
        is_dialect: unit.is_dialect(),
        names: unit.parsed.as_ref().filter(|_| is_port).map_or(&[], |parsed| &parsed.constants),
        routines: &routines,
        effects,
        needs,
        at_exit: (0..routines.len()).map(at_exit).collect(),
        pacing: polls::pace(&routines, &calls),
        context: Context {
            purpose,
            tuning: options.tuning,
            is_sealed: options.is_sealed,
            conventions,
            ..Context::default()
        },
        variants: IdVec::default(),
        ids: HashMap::new(),
    };
    let root = |(index, &routine): (usize, &RoutineId)| {
        let is_outermost = index == 0;
        let has_signature = lowering.effects[routine]
            .is_some_and(|effect| if is_outermost { effect.reach == 0 } else { is_port });
        lowering.function_for(Variant { routine, has_signature, is_outermost })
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
    fn is_port(&self) -> bool {
        self.context.purpose == Purpose::Port
    }

    fn function_for(&mut self, variant: Variant) -> FunctionId {
        *self.ids.entry(variant).or_insert_with(|| self.variants.push(variant))
    }
}
