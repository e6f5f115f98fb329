//! A line on the terminal that counts the seconds of a long build, and then disappears.

use std::io::{self, Write};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::leash;
use crate::report;

const TICK: Duration = Duration::from_millis(500);
const CLEAR_LINE: &str = "\r\x1b[K";

pub struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

impl Progress {
    pub fn start(task: String) -> Self {
        Self((report::is_terminal() && !leash::is_on()).then(|| {
            let (stop, stopped) = mpsc::channel();
            let painter = thread::spawn(move || {
                let (start, mut eraser) = (Instant::now(), "");
                while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    let seconds = start.elapsed().as_secs();
                    let _ = write!(io::stderr(), "{CLEAR_LINE}{task} ({seconds} s)");
                    eraser = CLEAR_LINE;
                }
                let _ = write!(io::stderr(), "{eraser}");
            });
            (stop, painter)
        }))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.0.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}
