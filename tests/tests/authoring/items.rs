//! `copy row`, and `; [row count]`.

use fastrand::Rng;
use ws_build::Syntax;
use ws_syntax::{Import, Options, check, convert};
use ws_tools::Analysis;

use crate::{output, report, source};

/// The count of each `copy`.
fn counts(text: &str, options: &Options) -> Result<Vec<usize>, String> {
    let converted = convert(&source("a.wsa", text), options, Syntax::Asm);
    if let Some(error) = converted.diagnostics.iter().find(|one| one.is_error()) {
        return Err(error.render(false));
    }
    let listing = converted.value.unwrap();
    Ok(listing.lines().filter_map(|line| line.strip_prefix("    copy ")?.parse().ok()).collect())
}

/// Writes a subroutine, and works out its counts on a plain list of names.
struct Writer {
    dice: Rng,
    text: String,
    counts: Vec<usize>,
    labels: usize,
}

impl Writer {
    fn block(&mut self, stack: &mut Vec<char>, nesting: u32) {
        for _ in 0..self.dice.usize(..8) {
            let (depth, above) = (stack.len(), self.dice.usize(..stack.len()));
            let picked = stack[depth - 1 - above];
            match self.dice.u32(..9) {
                0 | 1 if picked != '_' => {
                    self.text += &format!("copy {picked}\n");
                    self.counts.extend(stack.iter().rev().position(|&name| name == picked));
                    stack.push(picked);
                }
                2 => {
                    self.text += &format!("copy {above}\n");
                    self.counts.push(above);
                    stack.push(picked);
                }
                3 if depth > 1 => {
                    self.text += "swap\n";
                    stack.swap(depth - 1, depth - 2);
                }
                4 => {
                    self.text += &format!("slide {above}\n");
                    stack.drain(depth - 1 - above..depth - 1);
                }
                5 => {
                    self.text += ["add 1\n", "call other\n", "get\n"][above % 3];
                    stack[depth - 1] = '_';
                }
                6 => self.rename(stack),
                7 if nesting > 0 => self.branch(stack, nesting - 1),
                _ => {
                    self.text += "dup\n";
                    stack.push(stack[depth - 1]);
                }
            }
        }
    }

    fn rename(&mut self, stack: &mut [char]) {
        stack.fill_with(|| char::from(b"_abcdef"[self.dice.usize(..7)]));
        let names: Vec<String> = stack.iter().map(char::to_string).collect();
        self.text += &format!("; [{}]\n", names.join(" "));
    }

    fn branch(&mut self, stack: &mut [char], nesting: u32) {
        self.labels += 1;
        let (label, mut other) = (self.labels, stack.to_vec());
        self.text += &format!("get 0 jz .past{label}\n");
        self.block(&mut other, nesting);
        self.text += &"push 1\n".repeat(stack.len().saturating_sub(other.len()));
        self.text += &"pop\n".repeat(other.len().saturating_sub(stack.len()));
        other.resize(stack.len(), '_');
        self.text += &format!(".past{label}:\n");
        for (name, _) in stack.iter_mut().zip(other).filter(|(name, other)| **name != *other) {
            *name = '_';
        }
    }
}

#[test]
fn a_name_follows_its_value_on_every_path() {
    for seed in 0..1000 {
        let text = "exit\nother: ; ( x -- a )\nret\nf: ; ( a b c -- )\n".to_owned();
        let mut writer = Writer { dice: Rng::with_seed(seed), text, counts: Vec::new(), labels: 0 };
        let mut stack = vec!['a', 'b', 'c'];
        writer.block(&mut stack, 3);
        let Writer { text, counts: expected, .. } = writer;
        let whole = format!("{text}{}ret", "pop ".repeat(stack.len()));
        assert_eq!(counts(&whole, &Options::default()), Ok(expected), "{whole}");
        assert_eq!(report(&whole), "", "{whole}");
        if let Some(lost) = ('a'..='c').find(|name| !stack.contains(name)) {
            assert!(counts(&format!("{text}copy {lost}"), &Options::default()).is_err(), "{text}");
        }
    }
}

#[test]
fn names_are_found_in_loops_in_macros_and_past_calls() {
    let cases: [(&str, &[usize]); 15] = [
        ("f: ; ( a b -- )\nswap jmp .x\n; [a b]\n.x: copy a", &[1]),
        ("exit\n; [b a]\nf: ; ( a b -- )\ncopy a", &[1]),
        ("macro sq: ; [n]\ndup mul $$ f: ; ( n k -- )\nsq copy n", &[1]),
        ("f: ; ( a b -- )\n.l: copy a pnum sub 1 dup jn .l copy a", &[1, 1]),
        ("f: ; ( n -- )\n.l: copy n pnum sub 1 jmp .l ; [n]", &[0]),
        ("macro a: 0 $$ f: ; ( a b -- )\ncopy a", &[0]),
        ("f: ; ( end add -- )\ncopy end copy add", &[1, 1]),
        ("macro m: copy a $$ f: ; ( a b -- )\nm pop push 1 m", &[1, 2]),
        ("macro m: push 1 ; [a one]\ndup $$ f: ; ( a -- )\nm copy a", &[2]),
        ("macro m: push $number dup $$ f: ; ( -- )\nm 1 ; [x, y]\ncopy x", &[1]),
        ("f: ; ( a -- )\npushs \"hi\" call print push 1 copy a ret include std/text", &[1]),
        ("f: ; ( a -- )\ncall print ; [x y]\ncopy x ret include std/text", &[1]),
        ("f: ; ( a b -- )\npush 1 push 2 ; [.. x y]\ncopy a copy x", &[3, 2]),
        ("f: ; ( .. n -- ) trusted\n.l: push 1 swap push 2 copy n jz .m .m: pop jmp .l", &[1]),
        ("f: ; ( a b -- )\ncall g copy a ret g: dup ret", &[2]),
    ];
    for (text, expected) in cases {
        assert_eq!(counts(text, &Options::default()).as_deref(), Ok(expected), "{text}");
    }
    let imports = vec![Import { name: "roll".into(), arguments: 1, results: 2 }];
    let hosted = Options { imports, ..Options::default() };
    assert_eq!(counts("f: ; ( a b -- )\ncall roll copy a", &hosted), Ok(vec![2]));
    let sum = "push 7 push 5 call f pnum exit\nf: ; ( a b -- c )\ncopy a copy b sub slide 2 ret";
    assert_eq!(output(sum, ""), "2");
}

#[test]
fn a_name_that_is_not_there_shows_the_stack() {
    let mistakes = [
        "exit\nf: ; ( row count -- )\n  copy cuont pop pop pop ret",
        "exit\nf: ; ( n -- )\n.next: copy n pnum sub 1 jmp .next",
        "exit\nf: ; ( a -- a )\n  dup jz .skip push 1\n.skip: copy a slide 1 ret",
        "exit\nf: ; ( a -- )\n  call print copy a ret\ninclude std/text",
        "jmp f.in\nf: ; ( a -- a a )\n.in: copy a ret",
        "copy a exit\nf: ; ( a -- )\n  pop ret",
        "macro ROWS: 1 $$ copy ROW exit",
        "exit\nf: ; ( a -- a )\n  dup ; [a]\n  pop ret",
        "exit\nf: ; ( a b -- .. )\n  push 9 ; [a b]\n  copy a ret",
        "exit\nf: ; ( n -- )\n  push 0 dup jz .skip add 5 ; [.. n]\n.skip: copy n pop pop pop ret",
        "reserve count 1 exit\nf: ; ( count b -- )\n  copy count pop pop pop ret",
    ];
    insta::assert_snapshot!(mistakes.map(report).concat());
}

#[test]
fn other_comments_in_brackets_say_nothing() {
    let texts = [
        "push 1 ; [a b]\npnum exit",
        "exit\nf: ; ( a -- a )\n  dup ; [a] -> [a a]\n  pop ; [see here](there)\n  ret\n; [1 2]\n",
        "exit\nf: ; ( a -- a )\n  ret\nreserve ROW 2 ; [first second]",
        "macro FIVE: 5 ; [a b]\n$$ exit\nf: ; ( -- a )\n  push ; [a]\n  FIVE ret",
        "exit\nf: ; ( a -- ) trusted\n  pop ; [a]\n  ret",
    ];
    assert_eq!(texts.map(report), [""; 5]);
}

#[test]
fn too_many_searches_are_refused() {
    let text = format!("f: ; ( a b -- )\n{}{}", "dup ".repeat(9000), "copy a pop ".repeat(9000));
    let long = text.replace(" a ", &format!(" {} ", "a".repeat(640)));
    let errors = check(&source("a.wsa", long), &Options::default()).diagnostics;
    assert!(errors[0].message().starts_with("too many items"), "{}", errors[0].message());
}

#[test]
fn an_editor_is_told_the_names() {
    let text = "exit\nf: ; ( a b -- )\nswap push 1 call print push 2 ; [.. two]\ninclude std/text";
    let stack = Analysis::new(&source("a.wsa", text), &Options::default()).stack;
    let hints = [1, 2, 3, 4, 5].map(|index| stack.after(index).unwrap_or_default());
    assert_eq!(hints, ["depth 2 [a b]", "depth 2 [b a]", "depth 3 [b a _]", "", "[.. two]"]);
}

#[test]
fn an_editor_is_told_of_a_comment_that_nearly_declares() {
    let is_marked = |subroutine: &str| {
        let text = format!("push 1 call f exit ; ( -- )\n{subroutine}\nret\n; ( -- )\ng: ret");
        let stack = Analysis::new(&source("a.wsa", text), &Options::default()).stack;
        let gaps = Vec::from_iter((0..9).filter_map(|index| Some((index, stack.gap(index)?))));
        assert!(gaps.iter().all(|&(index, gap)| index == 3 && gap.contains("it needs `; (")));
        !gaps.is_empty()
    };
    let near_misses = [
        "f: ; ( n - n )",
        "f: dup pop ; ( n -> n )",
        "f: ; ( n -- n",
        "f: ; n -- n",
        "f: ; keeps it ( n -- n )",
        "; ( n -- n )\n\nf:",
        "; ( n -- n )\n; Keeps it.\nf:",
        "f:\n; ( n -- n )",
    ];
    for subroutine in near_misses {
        assert!(is_marked(subroutine), "{subroutine}");
    }
    for subroutine in ["f:", "f: ; Keeps it (as it is).", "f: ; ( n -- n )", "f:\nh: ; n -> n"] {
        assert!(!is_marked(subroutine), "{subroutine}");
    }
}
