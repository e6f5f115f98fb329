//! What the assembly reader says, and what it costs.

use std::fs;
use std::path::Path;

use ws_build::Syntax;
use ws_syntax::{Options, Source};
use ws_tests::support::cases;

use crate::report;

fn report_on(path: &Path, options: &Options, root: &Path) -> String {
    let source = Source::open(path, options.max_source).unwrap();
    let mut diagnostics = ws_syntax::convert(&source, options, Syntax::Ws).diagnostics;
    if diagnostics.is_empty() {
        diagnostics = ws_syntax::check(&source, options).diagnostics;
        diagnostics.retain(|one| one.is_error());
    }
    let text: String = diagnostics.iter().map(|one| one.render(false) + "\n\n").collect();
    text.replace(&format!("{}/", root.display()), "")
}

#[test]
fn each_case_says_what_it_should_and_no_more() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    let mut all = String::new();
    for case in cases::assembly() {
        let said = report_on(&case.write_below(&root), &case.translation(), &root);
        assert_eq!(said.contains("error"), !case.compiles(), "{}: {said}", case.name);
        match &case.says {
            Some(word) => assert!(said.replace(&case.name, "").contains(word), "{word}: {said}"),
            None => assert!(said.is_empty() || !case.compiles(), "{said}"),
        }
        all += &said;
    }
    insta::assert_snapshot!(all);
}

#[test]
fn an_error_points_into_its_own_file_and_says_how_it_was_reached() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    fs::write(root.join("main.wsa"), "include library\npush 1\nleave\n").unwrap();
    fs::write(root.join("library.wsa"), "macro leave:\n    jmp nowhere\n$$\npsuh 2\n").unwrap();
    let misspelt = report_on(&root.join("main.wsa"), &Options::default(), &root);
    fs::write(root.join("library.wsa"), "macro leave:\n    jmp nowhere\n$$\n").unwrap();
    insta::assert_snapshot!(
        misspelt + &report_on(&root.join("main.wsa"), &Options::default(), &root)
    );
}

#[test]
fn a_hint_never_offers_another_meaning() {
    for (word, wrong) in
        [("jumpe", "`jump`"), ("jnz", "`jz`"), ("readn", "`readc`"), ("printn", "`printc`")]
    {
        let said = report("a.wsa", &format!("a: {word} a"), &Options::default());
        assert!(said.contains("error") && !said.contains(&format!("mean {wrong}")), "{said}");
    }
}

/// Bytes in all, and at the peak.
fn allocated(path: &Path) -> (u64, u64, bool) {
    let mut is_accepted = false;
    let counts = allocation_counter::measure(|| {
        let source = Source::open(path, u64::MAX).unwrap();
        is_accepted = ws_syntax::check(&source, &Options::default()).value.is_some();
    });
    (counts.bytes_total, counts.bytes_max, is_accepted)
}

#[test]
fn memory_grows_in_proportion_to_text_macros_and_includes() {
    let folder = tempfile::tempdir().unwrap();
    let lines: [&dyn Fn(usize) -> String; 3] = [
        &|n| format!("a{n}: push \"ab\" .x: jz .x add 1 pnum\n"),
        &|n| format!("macro m{n}: push $number jz $1 $1: $$ m{n} 7\n"),
        &|n| {
            fs::write(folder.path().join(format!("f{n}.wsa")), format!("f{n}: ret")).unwrap();
            format!("include f{n} call f{n}\n")
        },
    ];
    for line in lines {
        let [small, large] = [200, 2000].map(|count| {
            let path = folder.path().join("main.wsa");
            fs::write(&path, (0..count).map(line).collect::<String>() + "exit").unwrap();
            allocated(&path)
        });
        assert!(small.2 && large.2);
        // A vector's capacity may be up to twice its length.
        assert!(large.0 <= 20 * small.0 && large.1 <= 20 * small.1, "{small:?} {large:?}");
    }
}

#[test]
fn text_that_multiplies_itself_is_refused_in_little_memory() {
    let folder = tempfile::tempdir().unwrap();
    let doubling = |first: &str| {
        let levels = (1..60).map(|n| format!("macro m{n}: m{0} m{0} $$\n", n - 1));
        format!("macro m0: {first} $$\n{}m59", levels.collect::<String>())
    };
    let long_string = format!("storestr \"{}\"", "a".repeat(5000));
    for text in [doubling("dup"), doubling(""), doubling(&long_string), "macro m: m m $$ m".into()]
    {
        fs::write(folder.path().join("main.wsa"), &text).unwrap();
        let (_, peak, is_accepted) = allocated(&folder.path().join("main.wsa"));
        assert!(!is_accepted && peak < 400 << 20, "{peak} bytes for {}", &text[..17]);
    }
}
