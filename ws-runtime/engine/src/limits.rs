//! How much one machine may use.

/// Bounds on the work and memory of a machine or a [`Run`](crate::Run).
///
/// ```
/// let limits = ws_runtime::Limits::default().fuel(1_000_000).memory(64 << 20);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) fuel: Option<u64>,
    pub(crate) fuel_per_call: Option<u64>,
    pub(crate) memory: u64,
    pub(crate) integer_bits: u64,
}

impl Default for Limits {
    /// Unlimited fuel, 2 GiB of memory, and integers of up to 2<sup>25</sup> bits.
    fn default() -> Self {
        Self { fuel: None, fuel_per_call: None, memory: 2 << 30, integer_bits: 1 << 25 }
    }
}

impl Limits {
    /// Bounds the work. A unit is about one instruction on word-sized values; large integers
    /// cost more, by their length.
    pub fn fuel(mut self, units: u64) -> Self {
        self.fuel = Some(units);
        self
    }

    /// Bounds the work of each run or call, which starts with this much whatever the last one left.
    /// It holds beside [`Self::fuel`], which bounds them all together.
    pub fn fuel_per_call(mut self, units: u64) -> Self {
        self.fuel_per_call = Some(units);
        self
    }

    /// Bounds the bytes held by the stack, calls, the heap, large integers, input that waits to be
    /// read, and output that is collected.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = bytes;
        self
    }

    /// Bounds the length of an integer that is computed or read. Up to 62 bits are always allowed.
    pub fn integer_bits(mut self, bits: u64) -> Self {
        self.integer_bits = bits;
        self
    }
}

/// The limit that a piece of work would pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exceeded {
    Fuel,
    Memory,
    /// The allocator said no before the limit did.
    SystemMemory,
    IntegerBits,
    Cancelled,
}
