//! `std/`, the library that comes with the translator.

/// Each file's name, and its text.
pub const FILES: [(&str, &str); 5] = [
    ("std/bits.wsa", include_str!("../../../std/bits.wsa")),
    ("std/math.wsa", include_str!("../../../std/math.wsa")),
    ("std/memory.wsa", include_str!("../../../std/memory.wsa")),
    ("std/random.wsa", include_str!("../../../std/random.wsa")),
    ("std/text.wsa", include_str!("../../../std/text.wsa")),
];

/// The name of each routine for programs to call, with that of its file as an `include` has it.
pub fn routines() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.into_iter().flat_map(|(file, text)| {
        let labels = text.lines().filter_map(|line| Some(line.split_once(':')?.0));
        let is_routine = |name: &&str| name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'_'));
        labels.filter(is_routine).map(|name| (name, file.trim_end_matches(".wsa")))
    })
}
