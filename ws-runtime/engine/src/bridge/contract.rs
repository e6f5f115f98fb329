//! What a bridge's module knows of its program, so that another can be loaded in its place.

use super::{Answer, Instance};
use crate::engine::Engine;
use crate::v2::Blueprint;

/// The name of a `reserve` that arguments are copied into, its first address and its length.
pub type Buffer = (&'static str, i64, u64);

/// A bridge's declarations. Like a [`Blueprint`], it can grow.
#[cfg_attr(not(feature = "load"), allow(dead_code, reason = "only loading reads them all"))]
pub struct Contract {
    pub(crate) blueprint: &'static Blueprint,
    pub(crate) options: &'static [(&'static str, &'static str)],
    pub(crate) signatures: &'static [(&'static str, &'static str, usize, usize)],
    pub(crate) constants: &'static [(&'static str, &'static str)],
    pub(crate) buffers: &'static [Buffer],
}

impl Contract {
    /// The exports and the imports of this program, and nothing else yet.
    pub const fn new(blueprint: &'static Blueprint) -> Self {
        Self { blueprint, options: &[], signatures: &[], constants: &[], buffers: &[] }
    }

    /// Sets how programs are read, as `ws-syntax` writes its settings.
    pub const fn options(self, options: &'static [(&'static str, &'static str)]) -> Self {
        Self { options, ..self }
    }

    /// Sets each method's name and label, and how many items it passes and expects.
    pub const fn signatures(
        self,
        signatures: &'static [(&'static str, &'static str, usize, usize)],
    ) -> Self {
        Self { signatures, ..self }
    }

    /// Sets the name of each constant that Rust uses, and its value in decimal.
    pub const fn constants(self, constants: &'static [(&'static str, &'static str)]) -> Self {
        Self { constants, ..self }
    }

    /// Sets the buffers, which the methods know by their indices.
    pub const fn buffers(self, buffers: &'static [Buffer]) -> Self {
        Self { buffers, ..self }
    }

    /// An instance of the compiled program.
    pub fn instantiate<H>(&self, host: H, answer: Answer<H>) -> Instance<H> {
        Instance::of(Engine::new(self.blueprint.compiled()), self.buffers.into(), host, answer)
    }
}

/// Keeps its items only if the runtime has its feature `load`, which a bridge cannot know.
#[cfg(feature = "load")]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_load {
    ($($items:tt)*) => { $($items)* };
}

/// Keeps its items only if the runtime has its feature `load`, which a bridge cannot know.
#[cfg(not(feature = "load"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __if_load {
    ($($items:tt)*) => {};
}
