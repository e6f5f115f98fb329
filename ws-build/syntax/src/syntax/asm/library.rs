//! `std/`, the library that comes with the translator.

/// Each file's name, and its text.
pub const FILES: [(&str, &str); 5] = [
    ("std/bits.wsa", include_str!("../../../std/bits.wsa")),
    ("std/math.wsa", include_str!("../../../std/math.wsa")),
    ("std/memory.wsa", include_str!("../../../std/memory.wsa")),
    ("std/random.wsa", include_str!("../../../std/random.wsa")),
    ("std/text.wsa", include_str!("../../../std/text.wsa")),
];
