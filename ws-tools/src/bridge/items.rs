//! Writes the items on top of a run's stack as the Rust values that they stand for.

use ws_codegen::bridge::{Scalar, Type};
use ws_engine::{BigInt, Error, ErrorKind, Stepper};

/// Some values as in Rust, and how many cells were read for them.
#[derive(Default)]
pub struct Shown {
    pub values: Vec<String>,
    pub cells: u64,
}

/// The first type is deepest. An item that does not fit is the error that it would be in Rust.
pub fn show(types: &[Type], run: &mut Stepper) -> Result<Shown, Error> {
    let (mut shown, mut depth) =
        (Shown::default(), types.iter().map(|ty| ty.items()).sum::<usize>());
    let mut next = |run: &Stepper| {
        depth -= 1;
        run.item(depth).ok_or_else(|| run.error(ErrorKind::StackUnderflow))
    };
    for &ty in types {
        let first = next(run)?;
        let value = match ty {
            Type::Scalar(ty) => scalar(&first, ty, run)?,
            Type::Text => {
                let text = run.heap().read_str(first).map_err(|error| placed(&error, run))?;
                shown.cells += text.chars().count() as u64;
                format!("{text:?}")
            }
            Type::Slice(element) => {
                let length = next(run)?;
                let length = usize::try_from(&length).map_err(|_| run.misfit(&length, "usize"))?;
                run.afford(length)?;
                shown.cells += length as u64;
                let mut list = String::from("[");
                for index in 0..length {
                    list += if index == 0 { "" } else { ", " };
                    list += &scalar(&run.cell(&(&first + index)), element, run)?;
                }
                list + "]"
            }
        };
        shown.values.push(value);
    }
    Ok(shown)
}

fn scalar(item: &BigInt, ty: Scalar, run: &Stepper) -> Result<String, Error> {
    if !ty.holds(item) {
        return Err(run.misfit(item, ty.0));
    }
    Ok(match (ty.0, u32::try_from(item).ok().and_then(char::from_u32)) {
        ("bool", _) => (*item != BigInt::ZERO).to_string(),
        ("char", Some(character)) => format!("{character:?}"),
        _ => item.to_string(),
    })
}

/// The heap's errors have no place of their own.
fn placed(error: &Error, run: &Stepper) -> Error {
    run.error_saying(error.kind(), error.to_string())
}
