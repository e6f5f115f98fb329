//! The optimiser: a file for each pass, and here their order.
//!
//! A pass changes neither what a program prints, nor where it fails, nor the heap that it leaves.
//! It is right wherever it stands in the order, takes about linear time, and does not recurse on
//! the program.

mod addresses;
mod base_cases;
mod bounds;
pub mod dead_code;
mod dead_stores;
pub mod edit;
mod fold;
mod forward;
mod guards;
mod inline;
mod items;
mod number;
mod params;
mod promote;
mod prune;
mod ranges;
mod selects;
mod switches;
mod tables;
mod tail_calls;
mod thread;
mod tidy;
mod wrapping;

use crate::ir::{Context, Function, Module};

/// A pass and its name.
#[derive(Clone, Copy)]
pub struct Pass {
    #[cfg(feature = "__inspect")]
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
        const $constant: Pass = Pass {
            #[cfg(feature = "__inspect")]
            name: stringify!($name),
            work: Work::$kind($name::run),
        };
    )*)*};
}

passes! {
    OnFunctions: ADDRESSES = addresses, DEAD_CODE = dead_code, DEAD_STORES = dead_stores, FOLD = fold,
        FORWARD = forward, GUARDS = guards, ITEMS = items, NUMBER = number, PARAMS = params, PROMOTE = promote,
        RANGES = ranges, SELECTS = selects, SWITCHES = switches, TABLES = tables, THREAD = thread,
        TIDY = tidy, WRAPPING = wrapping;
    OnModule: BASE_CASES = base_cases, BOUNDS = bounds, INLINE = inline, PRUNE = prune, TAIL_CALLS = tail_calls;
}

/// What rustc needs even of a program that is not optimised: no unused value, and data as data.
pub const MINIMAL: &[Pass] = &[PARAMS, DEAD_CODE, TABLES];

#[rustfmt::skip]
pub const FULL: &[Pass] = &[
    // Shrink each function, then join them.
    TIDY, FOLD, THREAD, TAIL_CALLS, INLINE, BASE_CASES, PRUNE, TIDY, ITEMS, FOLD, SWITCHES,
    // Cells become values. Once addresses are values too, there is more to forward.
    BOUNDS, FORWARD, FOLD, RANGES, NUMBER, FORWARD, FOLD, THREAD, SWITCHES, TIDY, DEAD_STORES,
    // Loops.
    PROMOTE, GUARDS,
    // The cheapest form of what is left.
    RANGES, NUMBER, WRAPPING, SELECTS, ADDRESSES, TIDY, PRUNE, TABLES,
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
