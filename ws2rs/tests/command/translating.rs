use serde_json::Value;

use crate::sandbox::{DOUBLE, Sandbox, assert_fails, success};

#[test]
fn rust_goes_to_standard_output_or_to_a_file_and_is_the_same_anywhere() {
    let sandbox = Sandbox::new(&[("a.wsa", DOUBLE)]);
    let (_, module, _) = sandbox.run("a.wsa", "");
    assert!(module.contains("pub const PROGRAM") && !module.contains("fn main"));
    assert_eq!(sandbox.run("./a.wsa -o a.rs", ""), success(""));
    assert_eq!(sandbox.read("a.rs"), module);
    let absolute = sandbox.command("").arg(sandbox.path("a.wsa")).output().unwrap();
    assert_eq!(absolute.stdout, module.as_bytes());
    assert!(sandbox.run("a.wsa --main --fuel 9", "").1.contains(".fuel(9)"));
}

#[test]
fn a_failed_translation_leaves_the_output_as_it_was() {
    let sandbox = Sandbox::new(&[("bad.wsa", "jmp nowhere"), ("out", "old")]);
    for command in ["", "build", "graph", "port"] {
        assert_fails(sandbox.run(&format!("{command} bad.wsa -o out"), ""), 1, "undefined label");
        assert_eq!(sandbox.read("out"), "old");
    }
}

#[test]
fn a_port_goes_to_standard_output_or_to_a_file_and_takes_the_options() {
    let sandbox = Sandbox::new(&[("a.wsa", DOUBLE), ("lost.wsa", "push 1 pnum jmp nowhere")]);
    let (_, exact, _) = sandbox.run("port a.wsa", "");
    assert!(exact.contains("//! num-bigint = ") && exact.contains("\nmod support {\n"));
    assert_eq!(sandbox.run("port a.wsa --int i64 --eof 21 -o a.rs", ""), success(""));
    assert_eq!(sandbox.shell("rustc --edition 2021 a.rs && ./a </dev/null"), success("42"));
    assert!(sandbox.run("port lost.wsa --lenient", "").1.contains("undefined label"));
    assert_fails(sandbox.run("port a.wsa --int u8", ""), 2, "big, i64");
}

#[test]
fn a_name_that_has_lost_its_leading_zeros_is_shown_and_taken() {
    let (lost, whole) = ("@TTTSSTTSTTSTSSSSTTSTTTTSTTTSTTT", "show");
    let program = format!("push 4\ncall {lost}\nexit\n{lost}: pnum\nret\n");
    let both = format!("{program}{whole}: ret");
    let sandbox = Sandbox::new(&[("a.wsa", &program), ("both.wsa", &both)]);
    let (_, listing, _) = sandbox.run("convert a.wsa --to asm", "");
    assert!(listing.contains(&format!("call {lost} ; show\n")), "{listing}");
    assert!(sandbox.run("graph a.wsa", "").1.contains("show"));
    assert!(sandbox.run("port a.wsa --export show", "").1.contains("pub fn show(io: &mut Io, "));
    for name in [whole, lost] {
        let (_, session, _) = sandbox.run("debug a.wsa", &format!("break {name}\ncontinue\n"));
        assert!(session.contains("a.wsa:4:"), "{session}");
    }
    assert!(!sandbox.run("convert both.wsa --to asm", "").1.contains("; show"));
    assert!(sandbox.run("port both.wsa --export show", "").1.contains("pub fn show() {}"));
}

#[test]
fn check_goes_on_after_a_file_that_fails() {
    let sandbox =
        Sandbox::new(&[("bad.wsa", "jmp nowhere"), ("odd.wsa", "push 1"), ("good.wsa", DOUBLE)]);
    assert_eq!(sandbox.run("check good.wsa", ""), success(""));
    assert_fails(sandbox.run("check odd.wsa", ""), 0, "warning: the program can run off its end");

    let (status, lines, errors) =
        sandbox.run("check --format json bad.wsa gone good.wsa odd.wsa", "");
    assert_eq!((status, &errors[..]), (1, ""));
    let codes =
        lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["code"].take());
    assert_eq!(codes.collect::<Vec<_>>(), ["undefined-label", "io", "missing-end"]);
    insta::assert_snapshot!(lines);
}

#[test]
fn convert_assembles_and_disassembles() {
    let sandbox = Sandbox::new(&[("a.wsa", "push -2\npnum\nexit")]);
    assert_eq!(sandbox.run("convert a.wsa --to ws -o a.ws", ""), success(""));
    assert_eq!(sandbox.read("a.ws"), "  \t\t \n\t\n \t\n\n\n");
    assert_eq!(
        sandbox.run("convert a.ws --to asm", ""),
        success("    push -2\n    pnum\n    exit\n")
    );
    assert_fails(sandbox.run("convert a.ws --to hodin", ""), 1, "a different language");

    let damaged = sandbox.run("convert - --to letters", "   \t\n\t\n\n");
    assert_eq!(damaged.1, "SSSTL\n");
    assert_fails(damaged, 1, "unknown opcode");
}

#[test]
fn graph_draws_blocks_by_subroutine() {
    let program = "call f\nexit\nf: push 0\nget\njz @SSTSSSTS\ncall f\n@SSTSSSTS: ret";
    let sandbox = Sandbox::new(&[("a\"{.wsa", program), ("h.ws", "   x       x    x        ")]);
    insta::assert_snapshot!(
        sandbox.run("graph a\"{.wsa", "").1 + &sandbox.run("graph h.ws --syntax hodin", "").1
    );
}

#[test]
fn emit_shows_the_ir_after_any_pass_and_the_layout() {
    let sandbox = Sandbox::new(&[("a.wsa", "push 6 mul 7 pnum exit")]);
    let shown = |flags: &str| sandbox.run(&format!("a.wsa --emit {flags}"), "").1;
    assert!(
        shown("ir --after lowering").contains("mul 6, 7")
            && shown("ir --after tidy").contains("mul 6, 7")
    );
    for later in ["ir --after fold", "ir --after tidy.2", "ir", "layout"] {
        assert!(shown(later).contains("printnumber 42"), "{later}");
    }
    assert_fails(sandbox.run("a.wsa --emit ir --after flod", ""), 2, "jump_threading");
    assert_fails(sandbox.run("a.wsa --after fold", ""), 2, "needs `--emit ir`");
}

#[test]
fn wrong_usage_shows_that_of_its_own_command() {
    let sandbox = Sandbox::new(&[("a.wsa", "exit")]);
    assert_fails(sandbox.run("a.wsa --after fold", ""), 2, "Usage: ws2rs [OPTIONS] <FILE>");
    assert_fails(sandbox.run("convert a.wsa --to spelling", ""), 2, "Usage: ws2rs convert ");
}

#[test]
fn a_program_with_imports_runs_only_with_a_bridge() {
    let declarations = r#"extern "Whitespace" { fn throw() -> u8; }
        extern "Rust" { fn roll(sides: u8) -> u8; }"#;
    let program = "call throw pnum exit throw: push 6 call roll ret";
    let sandbox = Sandbox::new(&[("a.wsa", program), ("a.rs", declarations)]);
    assert_fails(sandbox.run("check a.wsa", ""), 1, "undefined label `roll`");
    assert_eq!(sandbox.run("check a.wsa --import roll:1:1", ""), success(""));
    assert!(sandbox.run("a.wsa --import roll:1:1", "").1.contains("pub const PROGRAM"));
    for command in ["run", "debug", "build", "--main"] {
        let ended = sandbox.run(&format!("{command} a.wsa --import roll:1:1"), "");
        assert!(ended.2.contains("with `--bridge FILE.rs`"), "{ended:?}");
        assert_fails(ended, 1, "needs a host");
    }

    let (status, module, errors) = sandbox.run("a.wsa --bridge a.rs", "");
    assert_eq!((status, &errors[..]), (0, ""));
    assert!(module.contains("pub trait Host") && module.contains("fn throw("), "{module}");
    assert_eq!(sandbox.run("a.wsa --bridge a.rs -o a.rs", "").0, 1);
    assert_eq!(sandbox.read("a.rs"), declarations);
}
