//! Calls of a host, strewn over any program.

use fastrand::Rng;

use crate::support::Op;

/// Each import's label, and how many items it takes and leaves.
///
/// The host adds the arguments to cell 0, and gives the numbers that follow the new total.
pub const IMPORTS: [(&str, usize, usize); 4] = [
    ("TTTTTTTTTTTTTSS", 0, 0),
    ("TTTTTTTTTTTTTST", 1, 1),
    ("TTTTTTTTTTTTTTS", 2, 3),
    ("TTTTTTTTTTTTTTT", 1, 0),
];

/// The calls stand in loops and in recursion too, and leave the depth of the stack as it was.
pub fn with_host_calls(ops: Vec<Op>, seed: u64) -> Vec<Op> {
    let mut dice = Rng::with_seed(seed);
    let call = |import: usize| Op::Call(IMPORTS[import].0.to_owned());
    let strew = |op: Op| {
        let leaves_item = matches!(op, Op::Push(_) | Op::Get | Op::Add | Op::Sub | Op::Mul);
        let calls = match dice.usize(..if matches!(op, Op::Label(_)) { 4 } else { 60 }) {
            0 => vec![call(0)],
            1 if leaves_item => vec![Op::Dup, call(1), Op::PrintNumber],
            2 if leaves_item => vec![Op::Dup, Op::Dup, call(2), Op::Sub, Op::Mul, Op::PrintNumber],
            3 if leaves_item => vec![Op::Dup, call(3)],
            _ => Vec::new(),
        };
        std::iter::once(op).chain(calls)
    };
    ops.into_iter().flat_map(strew).collect()
}
