//! `--emit`: a program at some stage on its way to Rust.

use ws_codegen::{Ir, own_mistake};
use ws_syntax::Unit;

use crate::report::{Failure, Result};

/// The name that `--after` has for the IR before any pass.
const LOWERING: &str = "lowering";

/// Each name that `--after` takes, in order. A pass that runs again is `NAME.2` then, and so on.
fn stages() -> Vec<String> {
    let passes: Vec<&str> = Ir::order().collect();
    let stage = |(index, name): (usize, &&str)| match passes[..index]
        .iter()
        .filter(|earlier| *earlier == name)
        .count()
    {
        0 => name.to_string(),
        earlier => format!("{name}.{}", earlier + 1),
    };
    std::iter::once(LOWERING.to_owned()).chain(passes.iter().enumerate().map(stage)).collect()
}

/// The IR after a stage, or after them all. It is verified after each.
pub fn ir(unit: &Unit, after: Option<&str>) -> Result<Ir> {
    if !unit.options.optimize {
        return Err(Failure::Usage(
            "without the optimiser there is no IR and no layout; see `--after lowering`",
        ));
    }
    if after.is_some_and(|after| !stages().iter().any(|stage| stage == after)) {
        return Err(Failure::Usage(
            format!("`--after` takes one of {}", stages().join(", ")).leak(),
        ));
    }
    let (mut ir, mut passes) = (Ir::of(unit), Ir::order());
    for stage in stages() {
        ir.verify().map_err(|fault| own_mistake(unit, &format!("after {stage}: {fault}")))?;
        match passes.next() {
            Some(pass) if after != Some(&stage) => _ = ir.apply(pass),
            _ => break,
        }
    }
    Ok(ir)
}

pub fn layout(unit: &Unit) -> Result<String> {
    let tree = ir(unit, None)?.arrange();
    tree.verify().map_err(|fault| own_mistake(unit, &fault))?;
    Ok(tree.to_string())
}
