//! What was added to version 2 next: fast loops, values of two words, and a bridge with texts, slices
//! and loading. Also assembly with named items. The files under `v2/further` must never change.

use ws_runtime::__private::v2::{Cpu, Double, Small, Word};
use ws_runtime::{ErrorKind, Heap, HostError, whitespace};
use ws_tests::run_both_ways;

#[path = "v2/further/desk.rs"]
mod desk;
#[path = "v2/further/loops.rs"]
mod loops;
#[path = "v2/further/nowhere.rs"]
mod nowhere;
#[path = "v2/further/plain_dialect.rs"]
mod plain_dialect;

// Only stored programs that are too large or too rare to keep here use these.
const _: fn(&mut Cpu) -> [Double; 2] = Cpu::resume_double;
const _: fn(Double, u32) -> Word = Double::piece;
const _: fn(Small) -> Double = Small::double;
const _: fn(bool, Double, Small) -> Double = Double::select;
const _: [fn(Double, Small) -> Double; 2] = [Double::div_floor, Double::mod_floor];
const _: fn(&mut Cpu, Small, i32, &[i64]) -> Word = Cpu::try_get;
const _: fn(&mut Cpu, Small, i32, Word, &[i64]) -> Small = Cpu::try_set;
const _: fn(&mut Cpu) -> bool = |m| m.lend().has_items(1) && m.lend().allows_doubles();
const _: fn(&mut Cpu, Word) -> Double = |m, word| m.lend().unbox(word);

const PRINTED: &str = "Fast copies\nof loops and stretches\n-21853\n2456066368643830974\n\
                       11036489286861809118\n236486038597942400\n813\n\
                       919243178995254884449497875279681605614165607056315071\n";

#[test]
fn fast_loops_and_their_assembly_still_do_the_same() {
    let written = whitespace!(include_str!("v2/further/loops.wsa"), optimize = false);
    let annotated = whitespace!(include_str!("v2/further/annotated.wsa"), optimize = false);
    for program in [loops::PROGRAM, written, annotated] {
        assert_eq!(program.run_str("41\n").unwrap(), PRINTED);
    }
    assert_eq!(run_both_ways(loops::PROGRAM, b"3000\n"), ws_tests::run(written, b"3000\n"));
}

struct Clerk(Vec<String>);

impl desk::Host for Clerk {
    fn log(&mut self, text: &str) -> Result<(), HostError> {
        self.0.push(text.to_owned());
        Ok(())
    }

    fn rename(&mut self, mut heap: Heap<'_>, address: u32) -> Result<(), HostError> {
        Ok(heap.write_str(address, "Grace")?)
    }

    fn sum(&mut self, row: &[i64]) -> Result<i64, HostError> {
        Ok(row.iter().sum())
    }
}

#[test]
fn a_stored_bridge_still_carries_texts_and_slices_and_loads() {
    let loaded = desk::Instance::load_str(include_str!("v2/further/desk.wsa"), Clerk(Vec::new()));
    for mut desk in [desk::Instance::new(Clerk(Vec::new())), loaded.unwrap()] {
        assert_eq!(desk.tail(&[1, 2, 3]).unwrap(), [2, 3]);
        assert_eq!(desk.greet("Ada").unwrap(), "Grace");
        assert_eq!(desk.total(&[i64::MAX, -5]).unwrap(), i64::MAX - 5);
        assert_eq!(desk.spread(1).unwrap(), (1, 0));
        assert_eq!(desk.spread(2).unwrap_err().kind(), ErrorKind::WrongCount);
        assert_eq!(desk.tail(&[0; desk::MOST + 1]).unwrap_err().kind(), ErrorKind::OutOfRange);
        assert_eq!(desk.into_host().0, ["Ada"]);
    }
}

#[test]
fn plain_code_of_the_dialect_and_with_undefined_labels_still_does_the_same() {
    // `,>+++[-]<[->++<]>[.>+<-<]<.`
    assert_eq!(plain_dialect::PROGRAM.run_str("!").unwrap(), "B\u{1}");
    assert_eq!(nowhere::PROGRAM.run_str("0").unwrap(), "7");
    for input in ["1", "2"] {
        assert_eq!(nowhere::PROGRAM.run_str(input).unwrap_err().kind(), ErrorKind::UndefinedLabel);
    }
}

#[test]
fn the_mnemonics_of_other_assemblers_keep_their_meaning() {
    let program = whitespace!(include_str!("v2/further/mnemonics.wsa"));
    assert_eq!(program.run_str("3\n").unwrap(), "3 02 11 ");
}
