//! The compile errors that the macros give.
//!
//! They are tested here because `trybuild` builds this package's dependencies again, and it has few.

#[test]
fn errors() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
