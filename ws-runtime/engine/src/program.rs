//! A compiled program, and the short ways to run it.

#[cfg(feature = "tools")]
use alloc::sync::Arc;
use core::fmt;

#[cfg(feature = "tools")]
use ws_code::Listing;

use crate::Run;
use crate::engine::Engine;
use crate::v2::{Blueprint, Compiled};

/// A compiled Whitespace program.
///
/// It holds no state: copy it freely, and run it on many threads at once.
#[derive(Clone, Copy)]
pub struct Program(pub(crate) Form);

/// Generated code, by the version of the interface that it uses.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    #[cfg(feature = "std")]
    V1(&'static crate::v1::Image),
    V2(Compiled),
    #[cfg(feature = "tools")]
    Interpreted(&'static Arc<Listing>),
}

#[cfg(feature = "std")]
impl crate::v1::Image {
    /// The public face of this image.
    pub const fn program(&'static self) -> Program {
        Program(Form::V1(self))
    }
}

impl Blueprint {
    /// The public face of this program.
    pub const fn program(&'static self) -> Program {
        Program(Form::V2(self.compiled()))
    }
}

/// A program that the interpreter runs. It lives as long as the process.
#[cfg(feature = "tools")]
pub fn interpreted(listing: Listing) -> Program {
    Program(Form::Interpreted(alloc::boxed::Box::leak(Arc::new(listing).into())))
}

impl Program {
    /// A run that pauses, with an empty heap and the default limits. It does no work until it is
    /// [resumed](Run::resume).
    pub fn start(&self) -> Run {
        match self.0 {
            #[cfg(feature = "std")]
            Form::V1(_) => {
                let error = crate::Error::unplaced(crate::error::Fault::cannot_pause());
                Run::new(Engine::new(Compiled::of(&crate::v2::Image::EMPTY))).failed(error)
            }
            Form::V2(compiled) => Run::new(Engine::new(compiled)),
            #[cfg(feature = "tools")]
            Form::Interpreted(listing) => Run::new(Engine::interpreting(Arc::clone(listing))),
        }
    }

    pub(crate) fn file(&self) -> &'static str {
        match self.0 {
            #[cfg(feature = "std")]
            Form::V1(image) => image.file,
            Form::V2(compiled) => compiled.image.file,
            #[cfg(feature = "tools")]
            Form::Interpreted(listing) => &listing.file,
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Program").field(&self.file()).finish()
    }
}
