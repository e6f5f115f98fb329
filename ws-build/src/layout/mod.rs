//! Arranges each function for Rust: where it can stop, its parts, its states and its loops.
//!
//! What comes out is no longer in SSA. Blocks have no parameters, and variables are assigned.

mod assemble;
mod coalesce;
mod forest;
mod fuel;
mod heat;
mod nest;
mod parts;
mod points;
mod states;
mod sweep;

use std::rc::Rc;

pub use nest::{Place, Role};

use crate::analysis::{CallGraph, Ranges};
use crate::ir::{Context, Function, FunctionId, Module, Var};
use crate::options::Options;

/// The runtime finds point `n` in part `n / POINTS_PER_PART`.
pub const POINTS_PER_PART: u32 = 1000;

pub struct Layout {
    /// Those that the driver can call come first, and a function's parts follow one another.
    pub parts: Vec<Part>,
    /// For each function, its first part.
    pub first_parts: Vec<usize>,
    pub roots: Vec<FunctionId>,
    pub tables: Vec<Table>,
    pub context: Context,
    /// A paused run may have to go on in the interpreter.
    pub has_fallback: bool,
}

/// One Rust function.
pub struct Part {
    pub code: Function,
    /// For each block.
    pub places: Vec<Place>,
    /// Whether it can go on at a point, and so takes `resume` and is known to the driver.
    pub is_resumable: bool,
    pub registers: Registers,
    /// For each variable of the optimised function.
    pub may_be_large: Rc<[bool]>,
}

/// The variables that layout adds to a function.
#[derive(Clone)]
pub struct Registers {
    /// The point to go on at, until it is reached, and then 0.
    pub resume: Var,
    /// The state to run.
    pub pc: Var,
    /// Stands for every result that is not used.
    pub ignored: Var,
    /// These and all later variables are slots, which carry values from one state to the next.
    pub first_slot: Var,
}

/// The point for each key from `first` on. The two ends stand for all keys beyond them.
pub struct Table {
    pub first: i64,
    pub points: Vec<u32>,
}

pub fn arrange(mut module: Module, options: &Options) -> Layout {
    let graph = CallGraph::new(&module);
    let has_fallback = module.context.cell_bounds.is_some() && !options.is_sealed;
    heat::mark(&mut module, &graph);
    // Without the optimiser, one function holds every call, and so any recursion.
    let may_recurse = |id: FunctionId| graph.is_recursive(id) || !options.optimize;
    let part_cost = |(id, function)| parts::part_cost(function, may_recurse(id));
    let part_costs: Vec<Option<usize>> =
        module.functions.iter().enumerate().map(part_cost).collect();
    let is_large: Vec<bool> = part_costs.iter().map(Option::is_some).collect();
    let mut is_resumable = graph.pausing_functions(&module, &is_large);
    module.roots.iter().for_each(|&root| is_resumable[root] = true);
    let mut order: Vec<FunctionId> = (0..module.functions.len()).collect();
    order.sort_by_key(|&id| !is_resumable[id]);

    let Module { mut functions, roots, context } = module;
    let mut layout = Layout {
        parts: Vec::new(),
        first_parts: vec![0; order.len()],
        roots,
        tables: Vec::new(),
        context,
        has_fallback,
    };
    for id in order {
        let mut function = std::mem::take(&mut functions[id]);
        points::split(&mut function, &is_resumable, has_fallback);
        if let Some(part_cost) = part_costs[id] {
            parts::shorten_blocks(&mut function, part_cost);
        }
        let bounds = Ranges::new(&function, &layout.context).of_var;
        let may_be_large: Rc<[bool]> = bounds.iter().map(|bounds| !bounds.is_small()).collect();
        fuel::place(&mut function);
        let [resume, pc, ignored] = [(); 3].map(|()| function.new_var());
        let registers = Registers { resume, pc, ignored, first_slot: Var::new(function.vars) };

        layout.first_parts[id] = layout.parts.len();
        let inputs = points::add(&mut function, &is_resumable, has_fallback);
        let cut = parts::cut(
            function,
            inputs,
            part_costs[id],
            layout.parts.len(),
            pc,
            &mut layout.tables,
        );
        for index in 0..cut.parts.len() {
            let (mut code, places) =
                states::arrange(&cut, index, &registers, is_resumable[id], !options.optimizes());
            sweep::run(&mut code, &registers);
            coalesce::run(&mut code, &may_be_large);
            sweep::run(&mut code, &registers);
            let (registers, may_be_large) = (registers.clone(), Rc::clone(&may_be_large));
            layout.parts.push(Part {
                code,
                places,
                is_resumable: is_resumable[id],
                registers,
                may_be_large,
            });
        }
    }
    layout
}
