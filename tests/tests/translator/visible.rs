//! Programs as people publish them, in `tests/data/visible`.

use std::fs;
use std::path::Path;

use ws_build::Syntax;
use ws_syntax::Options;
use ws_tests::{interpreted, run};

use crate::{report, written_in};

fn text(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("data/visible").join(name))
        .unwrap()
}

fn output(name: &str, options: &Options) -> (String, String) {
    let ended = run(interpreted(name, text(name), options), b"");
    (String::from_utf8(ended.output).unwrap().trim_end().into(), ended.ending)
}

#[test]
fn each_spelling_runs_with_its_flag_and_names_the_flag_without() {
    for (name, syntax, printed) in [
        ("glyphs.ws", "glyphs", "42"),
        ("angle.ws", "brackets", "42"),
        ("brackets-short.ws", "brackets", "42!"),
        ("brackets-newline.ws", "brackets", "42!"),
        ("letters-one-line.ws", "letters", "42!"),
        ("letters-lines.ws", "letters", "42!"),
        ("escapes.ws", "escapes", "42!"),
        ("golf-tabs-lost.ws", "letters", "42!"),
    ] {
        let options = written_in(syntax.parse().unwrap());
        assert_eq!(output(name, &options), (printed.into(), "ok".into()), "{name}");
        // With no raw instruction at all, there is nothing for `lenient` to run.
        let leniently = if name == "letters-one-line.ws" { "error" } else { "warning" };
        for (lenient, severity) in [(false, "error"), (true, leniently)] {
            let said = report(name, &text(name), &Options { lenient, ..Options::default() });
            assert!(said.starts_with(severity), "{name}: {said}");
            assert!(said.contains(&format!("--syntax {syntax}")), "{name}: {said}");
        }
    }
}

#[test]
fn markdown_and_a_key_are_named() {
    let cases = [
        ("markdown-indent.ws", Syntax::Ws),
        ("markdown-fence.ws", Syntax::Ws),
        ("brackets-legend.ws", Syntax::Ws),
        ("brackets-legend.ws", Syntax::Brackets),
    ];
    let said = cases.map(|(name, syntax)| report(name, &text(name), &written_in(syntax)));
    assert!(said.iter().all(|one| one.starts_with("error")), "{said:?}");
    insta::assert_snapshot!(said.concat());
}

#[test]
fn assembly_goes_by_its_extension_unless_it_is_a_raw_program() {
    let (name, options) = ("other-extension.asm", Options::default());
    assert_eq!(output(name, &options).0.matches("42").count(), 2);
    let said = report("other.txt", &text(name), &options);
    assert!(said.contains("--syntax asm") && !said.contains("tabs"), "{said}");
    assert_eq!(run(interpreted("raw.asm", "   \t\n\t\n \t\n\n\n", &options), b"").output, b"1");
}

#[test]
fn a_golfed_program_ends_under_the_strict_heap() {
    let options = Options { strict_heap: true, ..Options::default() };
    assert_eq!(output("negative-cell.wsa", &options), ("!".into(), "InvalidAddress".into()));
}
