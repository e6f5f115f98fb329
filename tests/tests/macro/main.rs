//! The macro, wherever and however it is called.

#![deny(warnings, clippy::pedantic)]

mod nested;

use ws_macro::whitespace;
use ws_runtime::{ErrorKind, Program};
use ws_tests::{Table, table};

fn output(program: Program) -> String {
    program.run_str("").unwrap()
}

#[test]
fn a_path_is_relative_to_the_calling_file() {
    const SEVEN: Program = whitespace!(include_bytes!("nested/seven.wsa"));
    let from_the_root = whitespace!(include_str!(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/macro/nested/seven.wsa"
    )));
    let namesakes = [whitespace!(include_str!("seven.wsa")), nested::outer_seven!()];
    assert_eq!(namesakes.map(output), ["seven"; 2]);
    assert_eq!([nested::SEVEN, SEVEN, from_the_root].map(output), ["7"; 3]);
}

#[test]
fn concat_takes_what_the_compilers_does() {
    let path = whitespace!(include_str!(concat!(stringify!(nested), '/', "seven.wsa")));
    let text = whitespace!(
        concat!("push ", 0x10, " pnum push ", -3, " pnum jmp a", 1.50, true, " a1.50true:"),
        syntax = "asm"
    );
    assert_eq!([path, text].map(output), ["7", "16-3"]);
}

#[test]
fn a_program_may_be_a_literal_or_not_utf8() {
    let text = whitespace!("   \t\n\t\n \t\n\n\n");
    let bytes = whitespace!(b"\xff   \t\r\n\t\r\n \t\r\n\r\n\r\n",);
    assert_eq!([text, bytes, whitespace!(include_bytes!("latin1.ws"))].map(output), ["1"; 3]);
}

#[test]
fn a_program_may_follow_other_text() {
    let program = whitespace!(include_str!("../../data/reading/appended.lua"), from_line = 6);
    assert_eq!(output(program), "under the code\n");
}

#[test]
fn an_include_folder_starts_at_the_root_of_the_package() {
    let program = whitespace!("include seven", syntax = "asm", include = ["tests/macro/nested"]);
    assert_eq!(output(program), "7");
}

mod facade {
    pub use ws_runtime as engine;
}

#[test]
fn the_runtime_may_be_reached_by_another_path() {
    let programs = [
        whitespace!("push 1 \n pnum", syntax = "asm", crate = facade::engine),
        whitespace!("push 1 \n pnum", syntax = "asm", crate = crate::facade::engine),
        whitespace!("push 1 \n pnum", syntax = "asm", crate = self::facade::engine),
        whitespace!("push 1 \n pnum", syntax = "asm", crate = ::ws_runtime),
    ];
    assert_eq!(programs.map(output), ["1"; 4]);
}

#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
mod shadowing {
    struct Result;
    struct Ok;
    struct Some;
    struct Vec;
    struct u8;
    struct u32;
    mod core {}
    mod program {}
    mod ws_runtime {}
    const m: () = ();
    const t0: () = ();

    pub static ECHO: ::ws_runtime::Program =
        ws_macro::whitespace!("push 0 \n inum \n push 0 \n get \n pnum", syntax = "asm", eof = 5);
    pub static SEVEN: ::ws_runtime::Program =
        ws_macro::whitespace!(include_str!("nested/seven.wsa"));
}

#[test]
fn a_users_own_names_change_nothing() {
    assert_eq!([shadowing::ECHO, shadowing::SEVEN].map(output), ["5", "7"]);
}

#[test]
fn a_label_or_a_file_name_stays_text() {
    static HOSTILE: Table = table!("hostile");
    assert_eq!(HOSTILE.is_empty(), !cfg!(unix));
    for (name, programs) in HOSTILE {
        for error in programs.map(|program| program.run_str("").unwrap_err()) {
            assert_eq!((error.kind(), error.output()), (ErrorKind::StackUnderflow, &b"1"[..]));
            let message = error.to_string();
            assert_eq!(message.lines().count(), 3, "{name:?}: {message:?}");
            assert!(!message.contains(['\r', '\u{1b}', '\u{202e}']), "{name:?}: {message:?}");
        }
    }
}

#[test]
fn a_program_may_have_the_names_that_generated_code_has() {
    static NAMESAKES: Table = table!("namesakes");
    assert_eq!(NAMESAKES[0].1.map(|program| program.run_str("3\n").unwrap()), ["3"; 2]);
}
