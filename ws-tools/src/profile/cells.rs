//! The set of cells that have been written.

use std::collections::HashSet;

use ws_engine::BigInt;

/// The addresses from 0 have a bit each, in at most this many words.
const MOST_WORDS: u64 = 1 << 22;
/// What an address takes in each set, at the moment when that grows.
const SMALL_BYTES: u64 = 32;
const LARGE_BYTES: u64 = 144;

/// A run need not keep a cell that holds 0, so its memory limit would not bound this by itself.
pub struct Cells {
    near: Vec<u64>,
    most_words: usize,
    small: HashSet<i64>,
    large: HashSet<BigInt>,
    bytes_left: u64,
    is_exact: bool,
}

impl Cells {
    /// The bits may take an eighth of the run's memory limit, and the sets a half.
    pub fn new(memory: u64) -> Self {
        Self {
            near: Vec::new(),
            most_words: 1 << (memory / 64).clamp(1 << 10, MOST_WORDS).ilog2(),
            small: HashSet::new(),
            large: HashSet::new(),
            bytes_left: memory / 2,
            is_exact: true,
        }
    }

    #[inline(always)]
    pub fn add(&mut self, address: i64) {
        match usize::try_from(address / 64).ok().and_then(|index| self.near.get_mut(index)) {
            Some(bits) if address >= 0 => *bits |= 1 << (address % 64),
            _ => self.add_further(address),
        }
    }

    #[inline(never)]
    fn add_further(&mut self, address: i64) {
        match usize::try_from(address) {
            Ok(index) if index / 64 < self.most_words => {
                self.near.resize((index / 64 + 1).next_power_of_two(), 0);
                self.near[index / 64] |= 1 << (index % 64);
            }
            _ if self.is_exact && !self.small.contains(&address) && self.make_room(SMALL_BYTES) => {
                self.small.insert(address);
            }
            _ => {}
        }
    }

    pub fn add_large(&mut self, address: BigInt) {
        let bytes = LARGE_BYTES + address.bits() / 8;
        if self.is_exact && !self.large.contains(&address) && self.make_room(bytes) {
            self.large.insert(address);
        }
    }

    fn make_room(&mut self, bytes: u64) -> bool {
        let left = self.bytes_left.checked_sub(bytes);
        self.is_exact &= left.is_some();
        self.bytes_left = left.unwrap_or(self.bytes_left);
        left.is_some()
    }

    pub fn count(&self) -> u64 {
        let near: u64 = self.near.iter().map(|bits| u64::from(bits.count_ones())).sum();
        near + (self.small.len() + self.large.len()) as u64
    }

    /// Whether there has been room for every address.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }
}
