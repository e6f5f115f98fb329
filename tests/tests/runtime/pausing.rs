use ws_runtime::{BigInt, ErrorKind, Limits, Program, Run, Status};
use ws_tests::both;

static COUNTER: [Program; 2] =
    both!("a: push 0 \n push 0 \n get \n push 1 \n add \n set \n push 1 \n get \n jz a \n exit");

#[test]
fn a_slice_is_about_that_much_work_and_the_host_shares_the_heap() {
    for program in COUNTER {
        let mut run = program.start();
        for round in 1..=50 {
            assert_eq!(run.resume(1).unwrap(), Status::Paused);
            assert_eq!(run.get(0), round.into());
        }
        assert_eq!(run.resume(1_000_000).unwrap(), Status::Paused);
        assert!((BigInt::from(80_000)..120_000.into()).contains(&run.get(0)), "{}", run.get(0));
        run.set(1, 1).unwrap();
        assert_eq!([run.resume(100).unwrap(), run.resume(0).unwrap()], [Status::Finished; 2]);
    }
}

#[test]
fn a_run_can_move_to_another_thread_and_be_cancelled() {
    fn sent<T: Send + 'static>(value: T) -> T {
        value
    }
    let mut run: Run = sent(COUNTER[0].start());
    let handle = run.cancel_handle();
    let thread = std::thread::spawn(move || run.resume(u64::MAX));
    handle.cancel();
    assert_eq!(thread.join().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn an_error_keeps_its_output_and_comes_again() {
    for program in both!("push 7 \n pnum \n call f \n exit \n f: push 0 \n inum \n pop \n ret") {
        let mut run = program.start();
        assert_eq!([run.resume(99).unwrap(), run.resume(99).unwrap()], [Status::NeedsInput; 2]);
        run.feed(b"1");
        run.close_input();
        let [first, second] = [(); 2].map(|()| run.resume(99).unwrap_err().to_string());
        assert!(
            first == second && first.contains("underflow") && first.contains("in `f`"),
            "{first}"
        );
        assert_eq!(
            (run.take_output(), run.take_output(), run.get(0)),
            (b"7".into(), vec![], 1.into())
        );
    }
}

#[test]
fn a_full_buffer_pauses_and_what_is_not_taken_counts() {
    for program in both!("a: push 65 \n pchr \n jmp a") {
        let limits = Limits::default().memory(1 << 20);
        let mut run = program.start().limits(limits);
        for _ in 0..100 {
            assert_eq!(run.resume(u64::MAX).unwrap(), Status::Paused);
            assert!((1..100_000).contains(&run.take_output().len()));
        }
        let error = (0..100).find_map(|_| run.resume(u64::MAX).err()).unwrap();
        assert_eq!(error.kind(), ErrorKind::OutOfMemory);
        assert!(run.take_output().len() > 1 << 19);

        let mut run = program.start().limits(limits);
        (0..200).for_each(|_| run.feed(&[0; 10_000]));
        assert_eq!(run.resume(1).unwrap_err().kind(), ErrorKind::OutOfMemory);
    }
}

#[test]
fn a_run_starts_at_an_export_and_can_be_called_again() {
    for program in both!("exit \n sum: push 0 \n get \n add \n add \n ret", exports = ["sum"]) {
        let mut run = program.start().call("sum", [1, 2, 3]);
        run.set(0, 10).unwrap();
        assert_eq!(
            (run.resume(99).unwrap(), run.results().unwrap()),
            (Status::Finished, vec![1.into(), 15.into()])
        );
        let mut run = run.call("other", [0; 0]);
        assert_eq!(run.resume(99).unwrap_err().kind(), ErrorKind::UnknownExport);
        let mut run = run.call("sum", [4, 5]);
        assert_eq!(
            (run.resume(99).unwrap(), run.results().unwrap()),
            (Status::Finished, vec![19.into()])
        );
    }
}

#[test]
fn returns_from_deep_recursion_pause_too() {
    let [program, _] = both!(
        "push 300000 \n call a \n pnum \n exit \n a: dup \n jz b \n push 1 \n sub \n call a \n push 2 \n add \n b: ret"
    );
    let mut run = program.start().limits(Limits::default().fuel(1 << 30));
    let mut left = 1 << 30;
    while run.resume(1000).unwrap() == Status::Paused {
        assert!(std::mem::replace(&mut left, run.fuel().unwrap()) - left < 5000);
    }
    assert_eq!(run.take_output(), b"600000");
}
