//! Instructions as they are written, to instructions that can run.

use ws_code::{Code, Conventions, Export, Failure, Instruction, Opcode};

use crate::check::Reach;
use crate::options::{Eof, Io, Options};
use crate::syntax::{Ending, Parsed, Written};

pub fn whitespace(parsed: &Parsed, reach: &Reach, options: &Options) -> Code {
    // The limit on a source's size keeps an index within 32 bits.
    let index_of = |label| reach.definitions[label].map(|index| index as u32);
    let mut literals = Vec::new();
    let link = |written: &Written| match (written.opcode, written.number(), written.target()) {
        (Opcode::Push, Some(number), _) => Instruction::push(number, &mut literals),
        (opcode, _, Some(label)) => opcode.with(0, index_of(label)),
        _ => written.unlinked(),
    };
    let ending = match parsed.ending {
        Ending::Clean if options.implicit_end => Instruction::End,
        Ending::Clean => Instruction::Fail(Failure::MissingEnd),
        _ => Instruction::Fail(Failure::Malformed),
    };
    let export = |(name, label): &(String, _)| {
        Some(Export { name: name.clone().into(), start: index_of(*label)? })
    };
    Code {
        instructions: parsed.instructions.iter().map(link).chain([ending]).collect(),
        literals,
        exports: reach.exports.iter().filter_map(export).collect(),
        imports: options.imports.clone(),
        conventions: conventions(options),
        has_strict_heap: options.strict_heap,
    }
}

pub fn dialect(mut instructions: Vec<Instruction>, options: &Options) -> Code {
    instructions.push(Instruction::End);
    let Conventions { eof, keeps_cell, .. } = conventions(options);
    // At the end of the input C's `getchar` gives -1, which a byte holds as 255.
    let eof = (!keeps_cell).then(|| eof.unwrap_or(-1).rem_euclid(256));
    let conventions = Conventions { bytes: true, prints_low_bytes: false, eof, keeps_cell };
    Code { instructions, conventions, ..Code::default() }
}

fn conventions(options: &Options) -> Conventions {
    Conventions {
        bytes: matches!(options.io, Some(Io::Bytes | Io::LowBytes)),
        prints_low_bytes: options.io == Some(Io::LowBytes),
        eof: if let Some(Eof::Store(value)) = options.eof { Some(value) } else { None },
        keeps_cell: options.eof == Some(Eof::Keep),
    }
}
