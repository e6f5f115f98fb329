//! Generated programs in the Hodin dialect do exactly what a plain interpreter does.

use ws_build::Syntax;
use ws_syntax::Options;
use ws_tests::support::hodin;
use ws_tests::{Table, interpreted, run_both_ways, table};

static COMPILED: Table = table!("hodin");

#[test]
fn runs_agree_with_the_interpreter() {
    let (mut finished, mut failed) = (0, 0);
    for (seed, (_, programs)) in (0..).zip(COMPILED) {
        let signs = hodin::program(seed);
        let options = Options { syntax: Some(Syntax::Hodin), ..Options::default() };
        let interpreted = interpreted("dialect", hodin::source(&signs), &options);
        for input in [&b""[..], b"\0\0\0", b"\x03\x01\x02\xfe"] {
            let Some(expected) = hodin::interpret(&signs, input) else { continue };
            for program in [programs[0], programs[1], interpreted] {
                assert_eq!(run_both_ways(program, input), expected, "{signs} on {input:?}");
            }
            *(if expected.ending == "ok" { &mut finished } else { &mut failed }) += 1;
        }
    }
    let programs = COMPILED.len();
    assert!(
        finished > programs * 5 / 4 && failed > programs / 6,
        "{finished} finished and {failed} failed"
    );
}
