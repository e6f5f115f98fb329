//! Exports are public functions, and calls of the host are methods of a trait.

use ws_codegen::Integers::{Big, I64};
use ws_syntax::Options;
use ws_tests::support::{assemble, generator};

use crate::batch::Batch;
use crate::port;

const DICE: &str = "
        push 6 call twice pnum exit
; Two rolls, which it counts.
twice:  ; ( sides -- sum )
        get 0 add 2 set 0
        dup call roll swap call roll add ret
rolls:  get 0 ret
gcd:    ; ( a b -- divisor )
        dup jz .done swap copy 1 mod jmp gcd
.done:  pop ret
count:  dup jz .done dup sub 1 jmp count
.done:  ret
quit:   push 'q' pchr push 9 call stop push 8 ret
stop:   exit";

/// It takes the place of the port's `main`.
const CALLER: &str = r#"
struct Loaded;

impl Host for Loaded {
    fn roll(&mut self, sides: Int) -> Int {
        sides
    }
}

fn main() {
    let mut cells = Cells::default();
    let sum = twice(&mut Loaded, &mut cells, Int::from(6));
    let divisor = gcd(Int::from(12), Int::from(18));
    println!("{sum} {} {divisor}", rolls(&cells));

    let (mut stack, mut printed) = (Stack(vec![Int::from(2)]), Vec::new());
    count(&mut stack);
    quit(&mut Io::new(&b""[..], &mut printed), &mut stack);
    let items: Vec<String> = stack.0.iter().map(Int::to_string).collect();
    println!("{} {printed:?}", items.join(","));
    ported_main();
}
"#;

#[test]
fn rust_calls_the_exports_and_answers_the_imports() {
    let options = Options {
        exports: ["twice", "rolls", "gcd", "count", "quit"].map(str::to_owned).into(),
        imports: vec!["roll:1:1".parse().unwrap()],
        ..Options::default()
    };
    let ports = [Big, I64].map(|integers| {
        port("dice.wsa", DICE, &options, integers).replacen("\nfn main()", "\nfn ported_main()", 1)
            + CALLER
    });
    let batch = Batch::build(&ports.each_ref().map(String::as_str), &["--edition=2021"]);
    for ran in [0, 1].map(|index| batch.run(index, b"")) {
        assert_eq!(String::from_utf8_lossy(&ran.stdout), "12 2 6\n2,1,0,9 [113]\n");
        assert_eq!(String::from_utf8_lossy(&ran.stderr), "error: no host answers `roll`\n");
    }
}

#[test]
fn generated_programs_with_a_host_build() {
    let import = |(label, takes, leaves)| format!("@{label}:{takes}:{leaves}").parse().unwrap();
    let options = Options {
        imports: generator::IMPORTS.map(import).into(),
        lenient: true,
        ..Options::default()
    };
    let hosted = |seed| {
        let text = assemble(&generator::with_host_calls(generator::program(seed), seed));
        port("a.ws", text, &options, Big)
    };
    let ports = [1, 2, 3, 5].map(hosted);
    assert!(ports.iter().any(|port| port.contains("host.")));
    Batch::build(&ports.each_ref().map(String::as_str), &["--edition=2024", "--emit=metadata"]);
}

#[test]
fn exports_build_without_a_warning_where_nothing_reads_or_prints() {
    let options = Options { exports: vec!["f".to_owned()], ..Options::default() };
    let ported = port("a.wsa", "exit f: add 1 ret", &options, I64);
    Batch::build(&[&ported], &["--edition=2024", "--emit=metadata"]);
}

#[test]
fn an_import_is_not_named_like_a_conversion() {
    let imports = ["into_iter:1:1", "fromHex:1:1"].map(|import| import.parse().unwrap());
    let options = Options { imports: imports.into(), ..Options::default() };
    let ported = port("a.wsa", "push 1 call into_iter call fromHex pnum exit", &options, I64);
    assert!(ported.contains("fn call_into_iter(") && ported.contains("fn call_from_hex("));
    Batch::build(&[&ported], &["--edition=2024", "--emit=metadata"]);
}
