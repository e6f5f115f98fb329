//! What a run has read and written so far.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use std::io::{self, Read};

const MAGIC: &[u8; 16] = b"ws2rs transcript";

/// As a file it is `MAGIC`, the length of the output, and then each read after its length.
#[derive(Default)]
pub struct Transcript {
    pub(super) output_bytes: u64,
    /// An empty one is an end of the input, after which a terminal may give more.
    pub(super) reads: VecDeque<Vec<u8>>,
}

impl Transcript {
    /// Writes it for the executable to read.
    #[cfg(feature = "tools")]
    pub fn write_to(&self, mut file: impl io::Write) -> io::Result<()> {
        file.write_all(MAGIC)?;
        file.write_all(&self.output_bytes.to_le_bytes())?;
        for read in &self.reads {
            file.write_all(&(read.len() as u64).to_le_bytes())?;
            file.write_all(read)?;
        }
        file.flush()
    }

    pub(super) fn read_from(mut file: impl io::BufRead) -> io::Result<Self> {
        if field(&mut file)? != *MAGIC {
            return Err(io::Error::other("it is not a transcript"));
        }
        let output_bytes = u64::from_le_bytes(field(&mut file)?);
        let mut reads = VecDeque::new();
        while !file.fill_buf()?.is_empty() {
            let (length, mut read) = (u64::from_le_bytes(field(&mut file)?), Vec::new());
            if (&mut file).take(length).read_to_end(&mut read)? as u64 != length {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
            reads.push_back(read);
        }
        Ok(Self { output_bytes, reads })
    }
}

fn field<const N: usize>(file: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes).map(|()| bytes)
}
