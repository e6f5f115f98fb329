use ws_runtime::{BigInt, ErrorKind, Limits, Run, Status};

use crate::{Loaded, dice};

#[test]
fn a_host_can_answer_later() {
    let mut run = dice::PROGRAM.start().call("total", [2]);
    assert!(run.host_call().is_none());
    assert_eq!([run.resume(1000).unwrap(), run.resume(1000).unwrap()], [Status::NeedsHost; 2]);
    let call = run.host_call().unwrap();
    assert_eq!((call.name(), call.arguments::<Vec<BigInt>>().unwrap()), ("roll", vec![6.into()]));
    assert_eq!(call.arguments::<(u8, u8)>().unwrap_err().kind(), ErrorKind::WrongCount);
    run.host_call().unwrap().answer(BigInt::from(1) << 70);

    assert_eq!(run.resume(1000).unwrap(), Status::NeedsHost);
    dice::answer(&mut Loaded::default(), run.host_call().unwrap());
    assert_eq!(run.resume(1000).unwrap(), Status::Finished);
    assert_eq!(run.results().unwrap(), [(BigInt::from(1) << 70) + 6]);
}

#[test]
fn a_wrong_answer_or_a_cancel_ends_the_run() {
    let mut run = dice::PROGRAM.start();
    run.resume(1000).unwrap();
    let mut cancelled = run.clone();
    run.host_call().unwrap().answer((1, 2));
    let error = run.resume(1000).unwrap_err().to_string();
    assert!(error.starts_with("the host answered with 2 items, and \"roll\" leaves 1"), "{error}");

    cancelled.cancel_handle().cancel();
    assert_eq!(cancelled.resume(1000).unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(cancelled.host_call().is_none());
}

#[test]
fn twins_share_nothing() {
    let mut run = dice::PROGRAM.start().limits(Limits::default().fuel(10_000));
    run.heap().write_str(50, "one").unwrap();
    run.resume(1000).unwrap();
    let mut twin = run.clone();
    twin.heap().write_str(50, "two").unwrap();
    run.cancel_handle().cancel();
    twin.host_call().unwrap().answer(9);
    assert_eq!((twin.resume(1000).unwrap(), twin.take_output()), (Status::Finished, b"9".to_vec()));
    twin.set_fuel(5);
    assert!(run.fuel() > Some(9_000));
    assert_eq!(run.heap().read_str(50).unwrap(), "one");
    assert_eq!(run.resume(1000).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(run.clone().resume(1000).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn input_between_two_calls_goes_to_the_next() {
    struct Game {
        run: Run,
    }
    let game = &mut Game { run: dice::PROGRAM.start().limits(Limits::default().memory(1 << 16)) };
    game.run.begin("same", [1]);
    assert_eq!(game.run.resume(1000).unwrap(), Status::Finished);
    game.run.feed(b"42\n");
    assert_eq!(game.run.results().unwrap(), [1.into()]);
    game.run.begin("echo", [0; 0]);
    assert_eq!(game.run.resume(1000).unwrap(), Status::Finished);
    assert_eq!(game.run.results().unwrap(), [42.into()]);

    game.run.feed(&[b'1'; 1 << 17]);
    assert_eq!(game.run.results().unwrap(), [42.into()]);
    game.run.begin("echo", [0; 0]);
    assert_eq!(game.run.resume(1000).unwrap_err().kind(), ErrorKind::OutOfMemory);
}
