//! The thresholds of the passes and of layout. Tests shrink them, so that a short program
//! crosses them all.

/// A size at which the compiler changes its method. Any value from `least` up must give right code.
#[derive(Clone, Copy)]
pub struct Threshold {
    usual: usize,
    least: usize,
}

impl Threshold {
    /// Users get `usual`.
    pub const fn new(usual: usize, least: usize) -> Self {
        assert!(least <= usual);
        Self { usual, least }
    }
}

/// Chooses the value of each threshold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tuning {
    /// What users get.
    #[default]
    Usual,
    /// The seed chooses two thresholds in three, and takes each to about its least value.
    Shrunk(u64),
}

impl Tuning {
    /// The value of a threshold.
    pub fn of(self, Threshold { usual, least }: Threshold) -> usize {
        let Self::Shrunk(seed) = self else { return usual };
        let mixed = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ (usual * 1021 + least) as u64;
        let roll = (mixed.wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 40) as usize;
        if roll.is_multiple_of(3) { usual } else { usual.min(least + roll / 3 % (least + 3)) }
    }
}
