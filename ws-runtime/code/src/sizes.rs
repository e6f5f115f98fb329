//! The sizes that generated code and the runtime must agree on. The layout's verifier holds
//! generated code to them, and none can change while stored Rust relies on it.

/// The count of a `copy` or a `slide` that is deeper than any stack, yet small enough to compute with.
pub const BOTTOMLESS: i64 = 1 << 48;
/// The runtime finds point `n` in part `n / POINTS_PER_PART`.
pub const POINTS_PER_PART: usize = 1000;
/// The driver can call a function of this many arguments.
pub const MOST_ARGUMENTS: usize = 8;
/// An inline operation takes up to this many live values as an array.
pub const MOST_LIVE_INLINE: usize = 24;
/// The runtime has this many types for rustc to compile side by side.
pub const LANES: usize = 16;
/// It keeps this many fixed cells below their origin.
pub const FIXED_BELOW: i64 = 64;
/// And up to this many from it.
pub const MOST_FIXED_ABOVE: i64 = 256;
/// A slice has at most this much fuel, and only a poll starts the next. Generated code counts on that
/// to bound the rounds of a loop, and so what a counter can come to.
pub const MOST_SLICE_FUEL: u64 = 1 << 24;
/// The driver lets calls nest until they take this much of the native stack.
pub const NESTING_BYTES: usize = 16 << 10;
/// The runtime's own frames take at most this much, above and below generated code.
pub const OWN_FRAME_BYTES: usize = 20 << 10;
