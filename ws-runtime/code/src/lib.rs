//! An inner crate of ws2rs, which promises nothing: any release may change it.
//!
//! A program as data. The front end makes it, and the code generator and the interpreter take it.
//!
//! ```
//! use ws_code::{Code, Instruction};
//!
//! let mut code = Code::default();
//! let push = Instruction::push(&42.into(), &mut code.literals);
//! code.instructions = vec![push, Instruction::PrintNumber, Instruction::End];
//! assert_eq!(code.instructions.iter().map(|one| one.growth()).sum::<i64>(), 0);
//! ```

#![forbid(unsafe_code)]
#![no_std]

extern crate alloc;

mod code;
mod conventions;
mod instruction;
mod listing;
pub mod sizes;
mod tape;

pub use code::{Code, Export, Import, Name};
pub use conventions::Conventions;
pub use instruction::{Failure, Instruction, Opcode, OperandKind, Target};
pub use listing::{Line, Listing, Origin};
pub use tape::Command;

/// This crate's `src`, which the command carries along with the engine's.
#[cfg(feature = "source")]
pub static SOURCE: include_dir::Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");
