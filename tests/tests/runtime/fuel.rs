use std::io::{self, Write};
use std::sync::mpsc;
use std::thread;

use ws_runtime::{BigInt, ErrorKind, Limits, Program, whitespace};
use ws_tests::both;

/// Each prints a line and flushes it by a read, then never ends.
fn endless() -> impl Iterator<Item = Program> {
    let tight = both!("push 10 \n pchr \n push 0 \n ichr \n a: jmp a", eof = 0);
    let tail = both!("push 10 \n pchr \n push 0 \n ichr \n call a \n a: call a \n ret", eof = 0);
    let tangled = both!(
        "push 10 \n pchr \n push 0 \n ichr \n push 0 \n get \n jz b \n a: jmp b \n b: jmp a",
        eof = 0,
    );
    // `.,[]`
    let hodin = whitespace!("     .      .       .        ", syntax = "hodin");
    [tight, tangled].into_iter().flatten().chain([tail[0], hodin])
}

#[test]
fn every_endless_run_uses_its_fuel_up() {
    for program in endless() {
        let mut machine = program.machine(io::empty(), io::sink());
        assert_eq!(machine.fuel(), None);
        machine.set_fuel(1_000_000);
        assert_eq!(machine.run().unwrap_err().kind(), ErrorKind::OutOfFuel);
        assert_eq!(machine.fuel(), Some(0));
    }
}

#[test]
fn fuel_ends_at_the_same_point_and_is_about_one_unit_an_instruction() {
    for program in both!("push 0 \n a: dup \n pnum \n push 10 \n pchr \n push 1 \n add \n jmp a") {
        let [first, second] = [(); 2].map(|()| {
            let limits = Limits::default().fuel(700_000);
            program.machine(io::empty(), io::sink()).limits(limits).run_str("").unwrap_err()
        });
        assert!(first.output() == second.output() && first.position() == second.position());
        let rounds = first.output().split(|&byte| byte == b'\n').count();
        assert!((50_000..=100_001).contains(&rounds), "{rounds}");
    }
}

#[test]
fn large_operands_cost_fuel_by_their_size() {
    let [program, _] = both!("exit \n square: dup \n mul \n ret", exports = ["square"]);
    let [short, long] = [1000, 1_000_000].map(|bits| {
        let mut machine = program.machine(io::empty(), io::sink());
        machine.set_fuel(10_000);
        machine.call("square", [BigInt::from(3) << bits]).map(drop).map_err(|error| error.kind())
    });
    assert_eq!((short, long), (Ok(()), Err(ErrorKind::OutOfFuel)));
}

struct Announcer(mpsc::Sender<()>);

impl Write for Announcer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.send(()).unwrap();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn another_thread_can_cancel_a_run() {
    for program in endless() {
        let (sender, has_started) = mpsc::channel();
        let mut machine = program.machine(io::empty(), Announcer(sender));
        let handle = machine.cancel_handle();
        let run = thread::spawn(move || machine.run());
        has_started.recv().unwrap();
        handle.cancel();
        assert_eq!(run.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn a_cancel_ends_one_run_only() {
    let mut machine = both!("push 1 \n pnum")[0].machine(io::empty(), io::sink());
    machine.cancel_handle().cancel();
    assert_eq!(machine.run_str("").unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(machine.run_str("").unwrap(), "1");
}
