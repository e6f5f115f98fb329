//! A program with its input, and a check of its output.

use std::path::PathBuf;

use sha2::{Digest, Sha256};

pub struct Workload {
    pub name: String,
    pub program: PathBuf,
    pub input: Vec<u8>,
    pub output_sha256: String,
}

impl Workload {
    pub fn accepts(&self, output: &[u8]) -> bool {
        sha256(output) == self.output_sha256
    }
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
