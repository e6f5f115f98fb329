//! `ws2rs debug`, with its commands piped in.

use crate::sandbox::{Sandbox, assert_fails};

const MANUAL: &str = include_str!("../../../docs/command.md");

const LIBRARY: &str = "\
macro store_at:
    push $number
    swap
    set
$$

; n -- n!
factorial:
    dup
    jz .one
    dup
    store_at 7
    dup
    push 1
    sub
    call factorial
    mul
    ret
.one:
    drop
    push 1
    ret
";

const MAIN: &str = "\
push 0
inum
push 0
get
call factorial
dup
pnum
store_at 1
push 0
ichr
exit
include \"library.wsa\"
";

/// Standard output and standard error, in the order of writing.
fn transcript(sandbox: &Sandbox, arguments: &str, commands: &str) -> String {
    sandbox.write("commands", &commands.replace("; ", "\n"));
    let (status, text, _) = sandbox.shell(&format!("\"$WS2RS\" debug {arguments} <commands 2>&1"));
    assert_eq!(status, 0, "{text}");
    text
}

fn factorial() -> Sandbox {
    let (definitions, subroutine) = LIBRARY.split_once("\n\n").unwrap();
    let main = format!("include \"macros.wsa\"\n{MAIN}");
    Sandbox::new(&[
        ("main.wsa", &main),
        ("macros.wsa", definitions),
        ("library.wsa", subroutine),
        ("input", "4\n"),
    ])
}

fn debug_factorial(commands: &str) -> String {
    transcript(&factorial(), "main.wsa --input input", commands)
}

#[test]
fn the_walk_through_in_the_manual_is_true() {
    let block = |start: &str| MANUAL.split(start).nth(1).unwrap().split("```").next().unwrap();
    let sandbox = Sandbox::new(&[("mean.wsa", block("```asm\n"))]);
    let shown = block("$ ws2rs debug mean.wsa\n");
    let commands: Vec<&str> =
        shown.lines().filter_map(|line| line.strip_prefix("(ws2rs) ")).collect();
    assert!(commands.len() > 3);
    assert_eq!(transcript(&sandbox, "mean.wsa", &commands.join("\n")), shown);
}

#[test]
fn breakpoints_calls_and_steps() {
    insta::assert_snapshot!(debug_factorial(
        "b factorial if top == 2; tbreak library.wsa:6; i b; c; c; bt; bt 1; stack; l; delete; \
         reverse-finish; n; rn; s; finish; fin; b 9; c; next 2; run; d 3; c; c; p cell[1]; rs; start"
    ));
}

#[test]
fn watching_forwards_and_back() {
    insta::assert_snapshot!(debug_factorial(
        "watch 7; watch cell[0]; c; c 3; rc; rc; condition 1 cell[7] < 2; c; rc; rc; d; c; x/10 0"
    ));
}

#[test]
fn a_wrong_command_gets_a_hint_and_changes_nothing() {
    insta::assert_snapshot!(debug_factorial(
        "contnue; frobnicate; reverse; b factoral; b 99; b other.wsa:1; b 3 if top; watch; watch top; \
         s many; s 0; finish; d 1; p stack[x]; x/3q 0; x/999999999 0; info heap; run now; \u{1b}[2J; \
         i b; rs; help x; help; quit; s"
    ));
}

#[test]
fn cells_as_text() {
    let stores = [72, 233, 27, 34, -5]
        .iter()
        .zip(-1..)
        .map(|(value, at)| format!("push {at} push {value} set\n"));
    let sandbox = Sandbox::new(&[("a.wsa", &(stores.collect::<String>() + "exit"))]);
    let shown = transcript(&sandbox, "a.wsa", "c; x/s -1; x/2c 3; p *-1");
    for line in [r#"-1: "Hé\u{1b}\"\(-5)""#, r#"3: "\(-5)\0""#, "cell[-1] = 72 'H'"] {
        assert!(shown.contains(line), "{shown}");
    }
}

#[test]
fn every_notation_shows_as_assembly() {
    let sandbox = Sandbox::new(&[("a.wsa", "push 7\npnum\nexit"), ("hodin", "      x   x     ")]);
    for syntax in ["ws", "letters", "brackets", "glyphs", "escapes"] {
        sandbox.run(&format!("convert a.wsa --to {syntax} -o other"), "");
        let shown = transcript(&sandbox, &format!("other --syntax {syntax}"), "s; c");
        assert!(shown.contains("push 7") && shown.contains("[7]\n(ws2rs) c\n7\n"), "{shown}");
        let listed = transcript(&sandbox, &format!("other --syntax {syntax}"), "s; l");
        assert!(
            listed.lines().any(|line| line.starts_with("=>") && line.ends_with(" pnum")),
            "{listed}"
        );
    }
    let shown = transcript(&sandbox, "hodin --syntax hodin --input a.wsa", "watch 0; c 2; c");
    assert!(shown.contains("from 112 to 113") && shown.contains("\nq\n"), "{shown}");
    assert_fails(sandbox.run("debug a.wsa --input gone", ""), 1, "cannot read `gone`");
}

/// Reads characters, prints each, and keeps sums in cells and large products on the stack.
const BUSY: &str = "\
    push 1\n\
    round: push 0 ichr push 0 get dup pchr mul push 1000000007 push 1000000009 mul push 97 mul mod\n\
    push 20000 call spin jmp round\n\
    spin: dup push 8 mod copy 2 copy 2 add set push 1 sub dup jz done jmp spin\n\
    done: drop ret\n";

#[test]
fn steps_forward_and_back_equal_their_difference_and_print_once() {
    let input: String = ('a'..='z').cycle().take(500).collect();
    let sandbox = Sandbox::new(&[("busy.wsa", BUSY), ("input", &input)]);
    let state = |moves: String| {
        let shown = transcript(
            &sandbox,
            "busy.wsa --input input",
            &format!("{moves}; stack; bt; x/8 0; s"),
        );
        let (journey, state) = shown.split_once("(ws2rs) stack").unwrap();
        let printed: String = journey.lines().filter(|line| !line.contains(' ')).collect();
        (printed, state.lines().filter(|line| line.contains(' ')).collect::<String>())
    };
    let mut random = fastrand::Rng::with_seed(11);
    // The largest passes several snapshots.
    for most in [10, 30, 100, 1000, 10_000, 300_000, 600_000, 2_000_000, 13_000_000] {
        let forward = random.u64(most * 2 / 3..most);
        let back = random.u64(1..forward);
        let (printed, there) = state(format!("s {forward}"));
        assert!(input.starts_with(&printed));
        let returned = state(format!("s {forward}; rs {back}"));
        assert_eq!(returned, (printed.clone(), state(format!("s {}", forward - back)).1));
        assert_eq!(state(format!("s {forward}; rs {back}; s {back}")), (printed, there));
    }
}

#[test]
fn frames_displays_and_loops() {
    insta::assert_snapshot!(debug_factorial(
        "b factorial if top == 1; c; f; up 2; down; l; l; f 3; finish; f 9; down; disable; i b; run; \
         enable 1; display/x top; display cell[7] + 1; run; undisplay 2; d; until; u factorial.one"
    ));
}

#[test]
fn it_knows_the_names_in_the_source() {
    let program = "macro SIZE: 6 $$ reserve COUNT 1 reserve TEXT SIZE\n\
                   push TEXT storestr \"ab\" push (TEXT + 3) storestr \"c\" push 3\n\
                   a: .x: dup set COUNT sub 1 dup jz b jmp a\nb: .x: exit";
    insta::assert_snapshot!(transcript(
        &Sandbox::new(&[("a.wsa", program)]),
        "a.wsa",
        "watch 2; c; d; b a.x; c; d; n 7; until; p cell[COUNT]; p cell[2]; p/x SIZE * -3; p/c cell[TEXT+1]; \
         x/2s TEXT; x/4x 0; p SIZ; b b.y"
    ));
}

#[test]
fn it_shows_the_names_of_items_and_the_lines_as_they_are_written() {
    let program = format!(
        "push 9 push 7 push 2 call cell exit\n\
         ; Where a cell is. \u{1b}[2J\n\
         cell:\t; ( row column -- address )\n\
         \tcopy row mul 10\n\
         \tadd ; [row address]\n\
         \tslide 1 ret ; {}",
        "long ".repeat(50)
    );
    insta::assert_snapshot!(transcript(
        &Sandbox::new(&[("a.wsa", &program)]),
        "a.wsa",
        "p row; b 4 if column == 2; c; s; s; stack; p row + column; l; l; s 2; p address; up; l; l 2"
    ));
}

#[test]
fn a_run_that_met_a_limit_meets_it_there_again() {
    let programs = [
        "push 0 l: dup dup set push 1 add jmp l",
        "l: push 1 jmp l",
        "l: call l",
        "push 3 l: dup add 0x10000000000000000 jmp l",
    ];
    for program in programs {
        let sandbox = Sandbox::new(&[("a.wsa", program)]);
        let shown = transcript(&sandbox, "a.wsa --memory 48MiB", "c; rs 3; s 9; rs; s; s");
        let stops: Vec<&str> = shown
            .split("(ws2rs) ")
            .filter_map(|answer| Some(answer.split_once("error: ")?.1))
            .collect();
        assert!(stops.len() == 3 && stops.iter().all(|stop| *stop == stops[0]), "{shown}");
    }
}
