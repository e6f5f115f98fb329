//! A run that has failed or was abandoned leaves only its heap, its fuel, and what waits.

use ws_runtime::{BigInt, ErrorKind, Limits, Program, Run, Status, whitespace};

static READS: [Program; 2] = [
    whitespace!(include_str!("../../data/host/abandoned_read.wsa"), exports = ["num", "chr"]),
    whitespace!(
        include_str!("../../data/host/abandoned_read.wsa"),
        exports = ["num", "chr"],
        optimize = false
    ),
];

fn call(run: &mut Run, name: &str) -> Status {
    run.begin(name, [0; 0]);
    run.resume(1000).unwrap()
}

#[test]
fn a_read_that_was_abandoned_is_forgotten() {
    for program in READS {
        let mut run = program.start();
        run.feed(b"12");
        let statuses = ["num", "chr", "num"].map(|name| call(&mut run, name));
        assert_eq!(statuses, [Status::NeedsInput, Status::Finished, Status::NeedsInput]);

        let mut run = program.start();
        run.feed(b"123");
        ["num", "chr", "chr", "chr"].iter().for_each(|name| _ = call(&mut run, name));
        run.feed(b"+7\n8\n");
        assert_eq!(call(&mut run, "num"), Status::Finished);
        assert_eq!(run.results().unwrap(), [BigInt::from(7)]);
    }
}

#[test]
fn a_run_that_has_failed_stays_where_it_was() {
    for program in [
        whitespace!(include_str!("../../data/host/dead_run.wsa"), exports = ["f"]),
        whitespace!(
            include_str!("../../data/host/dead_run.wsa"),
            exports = ["f"],
            optimize = false
        ),
    ] {
        let mut run = program.start().limits(Limits::default().memory(1 << 20));
        run.begin("f", [(BigInt::from(1) << 20_000) + 1]);
        assert_eq!(run.resume(100).unwrap(), Status::Paused);
        run.feed(&vec![b' '; 2 << 20]);
        assert_eq!(run.resume(100).unwrap_err().kind(), ErrorKind::OutOfMemory);
        run.set(9, 1).unwrap();
        assert_eq!((run.get(5), run.take_output()), (BigInt::ZERO, Vec::new()));
    }
}
