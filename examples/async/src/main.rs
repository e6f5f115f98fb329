//! Many interactive runs on one thread. One of them never ends, and starves none of the others.

#![forbid(unsafe_code)]

use tokio::io::{self, AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::io::{BufReader, BufStream, DuplexStream};
use tokio::{runtime, task};
use ws_runtime::{Limits, Program, Status, whitespace};

static STEPS: Program = whitespace!(include_str!("steps.wsa"), eof = -1);

const SLICE: u64 = 100_000;
const CLIENTS: u32 = 1000;

/// Runs the program on any stream, such as a socket.
async fn serve(mut stream: impl AsyncRead + AsyncWrite + Unpin) -> io::Result<()> {
    let mut run = STEPS.start().limits(Limits::default().memory(1 << 20));
    let mut buffer = [0; 256];
    loop {
        let status = run.resume(SLICE);
        stream.write_all(&run.take_output()).await?;
        // A buffered stream would otherwise hold back a prompt, and lose the last output.
        stream.flush().await?;
        match status? {
            Status::Finished => return Ok(()),
            Status::NeedsInput => match stream.read(&mut buffer).await? {
                0 => run.close_input(),
                length => run.feed(&buffer[..length]),
            },
            _ => task::yield_now().await,
        }
    }
}

fn connect() -> BufReader<DuplexStream> {
    let (client, server) = io::duplex(256);
    task::spawn(serve(BufStream::new(server)));
    BufReader::new(client)
}

/// Asks about a number, and then about the answer.
async fn converse(number: u32) -> io::Result<String> {
    let mut stream = connect();
    let (mut first, mut second) = (String::new(), String::new());
    stream.write_all(format!("{number}\n").as_bytes()).await?;
    stream.read_line(&mut first).await?;
    stream.write_all(first.as_bytes()).await?;
    stream.read_line(&mut second).await?;
    Ok(format!("{number} takes {} steps, which takes {}", first.trim(), second.trim()))
}

fn all_answers() -> io::Result<Vec<String>> {
    runtime::Builder::new_current_thread().build()?.block_on(async {
        let mut endless = connect();
        endless.write_all(b"0\n").await?;
        let clients: Vec<_> =
            (2..2 + CLIENTS).map(|number| task::spawn(converse(number))).collect();
        let mut answers = Vec::new();
        for client in clients {
            answers.push(client.await??);
        }
        Ok(answers)
    })
}

fn main() -> io::Result<()> {
    let answers = all_answers()?;
    println!("{}", answers[25]);
    println!("{} runs have answered, and the endless one was still going", answers.len());
    Ok(())
}

#[test]
fn the_endless_run_starves_none() {
    let answers = all_answers().unwrap();
    assert_eq!((answers.len(), &answers[25][..]), (1000, "27 takes 111 steps, which takes 69"));
}
