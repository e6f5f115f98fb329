use std::error::Error;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::thread;

use ws_runtime::{ErrorKind, Program};
use ws_tests::both;

/// Echoes a number, then characters until the end.
static ECHO: [Program; 2] = both!(
    "push 0 \n inum \n push 0 \n get \n pnum
    next: push 0 \n ichr \n push 0 \n get \n dup \n jn end \n pchr \n jmp next
    end: exit",
    eof = -1,
);

/// Moves at most `width` bytes, and is interrupted before each move.
struct Awkward<T> {
    inner: T,
    width: usize,
    was_interrupted: bool,
}

impl<T> Awkward<T> {
    fn new(inner: T, width: usize) -> Self {
        Self { inner, width, was_interrupted: false }
    }

    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        self.was_interrupted ^= true;
        if self.was_interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(wanted.min(self.width))
    }
}

impl Read for Awkward<&[u8]> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(buffer.len())?;
        self.inner.read(&mut buffer[..count])
    }
}

impl Write for Awkward<Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.inner.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allowance(0).map(drop)
    }
}

#[test]
fn awkward_readers_and_writers_give_the_same_result() {
    let text = "aé€😀\r\n".repeat(4000);
    let input = format!("\u{feff} -123456789012345678901234567890 \r\n{text}");
    for (program, width) in ECHO.into_iter().flat_map(|one| [1, 2, 3, 9000].map(|n| (one, n))) {
        let reader = BufReader::with_capacity(width, Awkward::new(input.as_bytes(), width));
        let mut writer = Awkward::new(Vec::new(), width);
        program.run(reader, &mut writer).unwrap();
        assert!(writer.inner == format!("-123456789012345678901234567890{text}").as_bytes());
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("unplugged"))
    }
}

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::Error::other("unplugged"))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_failing_reader_or_writer_is_the_source_of_the_error() {
    let [endless, _] = both!("a: push 65 \n pchr \n jmp a");
    let runs = [
        ECHO[0].run(BufReader::new(Broken), io::sink()),
        ECHO[0].run(&b"1\n"[..], Broken),
        endless.run(io::empty(), Broken),
    ];
    for error in runs.map(Result::unwrap_err) {
        assert_eq!(error.kind(), ErrorKind::Io);
        assert_eq!(
            error.source().unwrap().downcast_ref::<io::Error>().unwrap().to_string(),
            "unplugged"
        );
    }
}

#[test]
fn unread_input_stays_in_the_reader() {
    for program in both!("push 0 \n inum \n push 0 \n ichr \n exit") {
        let mut input = "12\nérest".as_bytes();
        program.run(&mut input, io::sink()).unwrap();
        assert_eq!(input, b"rest");
    }
}

#[test]
fn a_prompt_arrives_through_a_pipe_before_the_program_waits() {
    let (input, mut keyboard) = io::pipe().unwrap();
    let (screen, output) = io::pipe().unwrap();
    let [program, _] = both!("push '?' \n pchr \n push 0 \n inum \n push 0 \n get \n pnum \n exit");
    let run = thread::spawn(move || program.run(BufReader::new(input), output));
    let mut screen = BufReader::new(screen);
    assert_eq!(screen.fill_buf().unwrap(), b"?");
    keyboard.write_all(b"42\r\n").unwrap();
    assert_eq!(io::read_to_string(screen).unwrap(), "?42");
    run.join().unwrap().unwrap();
}

#[test]
fn output_that_is_not_text_is_kept_in_the_error() {
    for program in both!("push 255 \n pchr \n exit", io = "bytes") {
        let error = program.run_str("").unwrap_err();
        assert_eq!((error.kind(), error.output()), (ErrorKind::InvalidUtf8, &[255][..]));
    }
}

#[test]
fn input_that_is_not_utf8_is_refused_after_what_came_before() {
    for input in [&b"1\na\xff"[..], b"1\na\xe2\x82", b"1\na\xed\xa0\x80", b"1\na\xc0\x80"] {
        let run = ws_tests::run(ECHO[0], input);
        assert_eq!((&run.output[..], &run.ending[..]), (&b"1a"[..], "InvalidUtf8"));
    }
}
