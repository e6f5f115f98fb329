//! The optimiser: a file for each pass, and here their order.
//!
//! A pass changes neither what a program prints, nor where it fails, nor the heap that it leaves.
//! It puts no long integer in the place of a short one, and lets none pile up that the program drops.
//! It is right wherever it stands in the order and whatever its thresholds are. It takes about
//! linear time, and does not recurse on the program. A fact from `analysis/` lasts no longer than
//! the pass that asked for it; what must last is written into the IR, where it has a type.

mod addresses;
mod base_cases;
mod bounds;
mod breaths;
mod cell_forwarding;
mod check_elimination;
mod dead_code;
mod dead_stores;
mod double_words;
pub mod edit;
mod fast_loops;
mod fold;
mod if_conversion;
mod inline;
mod jump_threading;
mod params;
mod prune;
mod range_folding;
mod speculation;
mod stack_forwarding;
mod switches;
mod tables;
mod tail_calls;
mod tidy;
mod value_numbering;
mod wrapping;

use crate::ir::{Context, Function, Module};

/// A pass and its name.
#[derive(Clone, Copy)]
pub struct Pass {
    #[cfg(feature = "inspect")]
    pub name: &'static str,
    work: Work,
}

/// Each says whether it changed anything.
#[derive(Clone, Copy)]
enum Work {
    OnFunctions(fn(&mut Function, &mut Context) -> bool),
    OnModule(fn(&mut Module) -> bool),
}

macro_rules! passes {
    ($($kind:ident: $($constant:ident = $name:ident),*;)*) => {$($(
        pub const $constant: Pass = Pass {
            #[cfg(feature = "inspect")]
            name: stringify!($name),
            work: Work::$kind($name::run),
        };
    )*)*};
}

passes! {
    OnFunctions: ADDRESSES = addresses, CELL_FORWARDING = cell_forwarding,
        CHECK_ELIMINATION = check_elimination, DEAD_CODE = dead_code, DEAD_STORES = dead_stores,
        FOLD = fold, IF_CONVERSION = if_conversion, JUMP_THREADING = jump_threading, PARAMS = params,
        RANGE_FOLDING = range_folding, STACK_FORWARDING = stack_forwarding, SWITCHES = switches,
        TABLES = tables, TIDY = tidy, VALUE_NUMBERING = value_numbering, WRAPPING = wrapping;
    OnModule: BASE_CASES = base_cases, BOUNDS = bounds, BREATHS = breaths,
        DOUBLE_WORDS = double_words, FAST_LOOPS = fast_loops, INLINE = inline, PRUNE = prune,
        TAIL_CALLS = tail_calls;
}

#[rustfmt::skip]
pub const ORDER: &[Pass] = &[
    // Shrink each function, then join them.
    PARAMS, DEAD_CODE, TIDY, FOLD, JUMP_THREADING, TAIL_CALLS, INLINE, BASE_CASES, PRUNE, TIDY,
    STACK_FORWARDING, FOLD, SWITCHES,
    // Cells become values. Once addresses are values too, there is more to forward.
    BOUNDS, BREATHS, CELL_FORWARDING, FOLD, RANGE_FOLDING, VALUE_NUMBERING, CELL_FORWARDING, FOLD,
    JUMP_THREADING, SWITCHES, TIDY, DEAD_STORES,
    // The cheapest way to do what is left.
    RANGE_FOLDING, VALUE_NUMBERING, IF_CONVERSION, ADDRESSES, CHECK_ELIMINATION, WRAPPING,
    // Second copies, for the usual case.
    FAST_LOOPS, DOUBLE_WORDS, BREATHS, TIDY, PRUNE, TABLES,
];

impl Pass {
    pub fn run(self, module: &mut Module) -> bool {
        match self.work {
            Work::OnFunctions(pass) => {
                let Module { functions, context, .. } = module;
                functions
                    .iter_mut()
                    .fold(false, |has_changed, function| pass(function, context) | has_changed)
            }
            Work::OnModule(pass) => pass(module),
        }
    }
}
