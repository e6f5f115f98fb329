use proptest::prelude::*;
use ws_build::Syntax;
use ws_syntax::Options;
use ws_tests::seeded;
use ws_tests::support::{Op, assemble, cases, corpus, generator, saved, spelled};

use crate::{convert, instructions, source, written_in};

pub const NOTATIONS: [Syntax; 6] =
    [Syntax::Ws, Syntax::Asm, Syntax::Letters, Syntax::Brackets, Syntax::Glyphs, Syntax::Escapes];

fn assert_survives_each_notation(bytes: &[u8]) {
    let original = instructions(&String::from_utf8_lossy(bytes));
    for notation in NOTATIONS {
        let back = convert(convert(bytes, Syntax::Ws, notation), notation, Syntax::Ws);
        assert!(instructions(&back) == original, "through {notation:?}");
    }
}

#[test]
fn the_corpus_survives_each_notation() {
    for published in corpus::programs_for("converting the corpus").into_iter().flatten() {
        assert_survives_each_notation(&published.file("ws"));
    }
}

/// Bytes that are likely to get far into one of the readers.
fn junk() -> impl Strategy<Value = Vec<u8>> {
    const WORDS: &[&str] = &[
        "push ",
        "copy ",
        "slide ",
        "call ",
        "jz ",
        "jmp ",
        "label ",
        "a",
        "b",
        ":",
        "@",
        "S",
        "T",
        "L",
        "\n",
        "\n",
        "\n",
        " ",
        "\t",
        "\r",
        "ret\n",
        "mul\n",
        "dup\n",
        "pnum\n",
        "'",
        "\\",
        "-",
        "0x",
        "9",
        "99999999999999999999",
        ";",
        "#",
        "[",
        "]",
        "[Tab]",
        "[LF]",
        "[Space]",
        "é",
        "\u{a0}",
        "\u{feff}",
        "\u{202e}",
        "\u{1b}",
        "漢",
        "\u{301}",
    ];
    let from = |words: &'static [&str]| {
        prop::collection::vec(prop::sample::select(words), 0..150)
            .prop_map(|all| all.concat().into())
    };
    let utf16 = any::<Vec<u8>>().prop_map(|rest| [&[0xFF, 0xFE], &rest[..]].concat());
    prop_oneof![any::<Vec<u8>>(), utf16, from(WORDS), from(&[" ", " ", "\t", "\n"])]
}

/// Any instructions at all, over a few labels.
fn soup() -> impl Strategy<Value = Vec<Op>> {
    let label = prop::sample::select(&["", "S", "SS", "T", "STTSSSST"]).prop_map(String::from);
    let jumps = [Op::Label, Op::Label, Op::Call, Op::Jump, Op::JumpIfZero, Op::JumpIfNegative];
    let number = prop_oneof![-2..5_i128, any::<i128>(), (0..70).prop_map(|bits| 1_i128 << bits)];
    let plain =
        vec![Op::Dup, Op::Swap, Op::Pop, Op::Add, Op::Mul, Op::Div, Op::Mod, Op::Get, Op::Return];
    let op = prop_oneof![
        (prop::sample::select(jumps.to_vec()), label).prop_map(|(op, label)| op(label)),
        (prop::sample::select(vec![Op::Push, Op::Push, Op::Copy, Op::Slide]), number)
            .prop_map(|(op, number)| op(number.into())),
        prop::sample::select(plain),
    ];
    prop::collection::vec(op, 1..50)
}

fn do_everything(bytes: &[u8], options: &Options) {
    let source = source("junk", bytes);
    let outcome = ws_codegen::translate(&source, options, None);
    assert_eq!(outcome.value.is_none(), outcome.diagnostics.iter().any(|one| one.is_error()));
    for text in outcome.diagnostics.iter().map(|diagnostic| diagnostic.render(false)) {
        assert!(!text.contains(['\u{1b}', '\u{202e}', '\r']), "{text:?}");
    }
    outcome.value.map(|rust| rust.into_file(None));
    ws_syntax::check(&source, options)
        .map(|program| (ws_tools::draw(&program), program.listing().lines.len()));
    ws_syntax::convert(&source, options, Syntax::Asm);
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn no_bytes_make_the_translator_panic(bytes in junk(), lenient: bool, optimize: bool) {
        for syntax in NOTATIONS.into_iter().chain([Syntax::Hodin]) {
            do_everything(&bytes, &Options { lenient, optimize, ..written_in(syntax) });
        }
    }

    #[test]
    fn no_instructions_make_the_optimiser_panic(ops in soup()) {
        do_everything(assemble(&ops).as_bytes(), &Options { lenient: true, ..Options::default() });
    }

    #[test]
    fn any_instructions_survive_each_notation(ops in soup()) {
        assert_survives_each_notation(assemble(&ops).as_bytes());
    }

    #[test]
    fn any_label_survives_each_notation(name in "[a-z@:;#. \\x00-\\x7f]{0,3}|push|label|ret") {
        let label = spelled(&name);
        assert_survives_each_notation(assemble(&[Op::Label(label.clone()), Op::Jump(label)]).as_bytes());
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn generated_programs_survive_each_notation(seed: u64) {
        assert_survives_each_notation(assemble(&generator::program(seed)).as_bytes());
    }

    #[test]
    fn comments_and_encodings_never_change_a_program(seed: u64, comments: Vec<(usize, u8)>) {
        let text = assemble(&generator::program(seed));
        let mut commented = text.clone().into_bytes();
        for (place, byte) in comments.into_iter().filter(|(_, byte)| !b" \t\n".contains(byte)) {
            commented.insert(place % commented.len(), byte);
        }
        for (form, bytes) in saved::encodings(&text).into_iter().chain([("comments", commented)]) {
            prop_assert!(convert(bytes, Syntax::Ws, Syntax::Ws) == text, "{}", form);
        }
    }
}

/// Cuts, repeats and splices.
fn mutated(texts: &[String], dice: &mut fastrand::Rng) -> Vec<u8> {
    const WORDS: &str = "macro |$$|$number|$string|$label|$1|$redef |include |valueinteger |[|]|:|\"|'|\\|\
                         /*|*/|{-|-}|;|\n|.x|@|0x|-|_|99999999999999999999|é|\u{1b}|\r|\u{202e}| m ";
    let words: Vec<&str> = WORDS.split('|').collect();
    let mut bytes = dice.choice(texts).unwrap().clone().into_bytes();
    for _ in 0..dice.u32(1..6) {
        let other = dice.choice(texts).unwrap().as_bytes();
        let mut range = |length: usize| {
            let start = dice.usize(..=length);
            start..length.min(start + dice.usize(..40))
        };
        let (place, own, foreign) = (range(bytes.len()), range(bytes.len()), range(other.len()));
        let (place, patch) = match dice.u32(..5) {
            0 => (place, Vec::new()),
            1 => (place.start..place.start, bytes[own].to_vec()),
            2 => (place, other[foreign].to_vec()),
            _ => (place.start..place.start, dice.choice(&words).unwrap().as_bytes().to_vec()),
        };
        bytes.splice(place, patch);
    }
    bytes
}

/// `WS_MUTANTS` asks for more, to fuzz the readers.
#[test]
fn no_mutated_text_makes_a_reader_panic() {
    let assembly: Vec<String> = cases::assembly().iter().map(cases::Case::source).collect();
    let raw = (0..8).map(|seed| assemble(&generator::program(seed)[..25]));
    let raw: Vec<String> = raw.collect();
    let spelled = NOTATIONS
        .map(|to| raw.iter().map(|text| convert(text, Syntax::Ws, to)).collect::<Vec<_>>());
    for seed in 0..std::env::var("WS_MUTANTS").map_or(1000, |count| count.parse().unwrap()) {
        let dice = &mut fastrand::Rng::with_seed(seed);
        let index = dice.usize(..NOTATIONS.len());
        let (texts, syntax) = if seed % 4 == 0 {
            (&spelled[index], NOTATIONS[index])
        } else {
            (&assembly, Syntax::Asm)
        };
        let bytes = mutated(texts, dice);
        let options = Options { lenient: dice.bool(), max_source: 100_000, ..written_in(syntax) };
        let survived = std::panic::catch_unwind(|| do_everything(&bytes, &options));
        assert!(survived.is_ok(), "seed {seed}: {:?}", String::from_utf8_lossy(&bytes));
    }
}
