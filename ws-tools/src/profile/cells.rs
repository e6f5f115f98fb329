//! The set of cells that have been written.

use std::collections::HashSet;

use ws_engine::BigInt;

/// The addresses from 0 up to this have a bit each.
const NEAR: usize = 1 << 28;

#[derive(Default)]
pub struct Cells {
    near: Vec<u64>,
    small: HashSet<i64>,
    large: HashSet<BigInt>,
}

impl Cells {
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
            Ok(index @ ..NEAR) => {
                self.near.resize(index / 64 + 1, 0);
                self.near[index / 64] |= 1 << (index % 64);
            }
            _ => _ = self.small.insert(address),
        }
    }

    pub fn add_large(&mut self, address: BigInt) {
        self.large.insert(address);
    }

    pub fn count(&self) -> u64 {
        let near: u64 = self.near.iter().map(|bits| u64::from(bits.count_ones())).sum();
        near + (self.small.len() + self.large.len()) as u64
    }
}
