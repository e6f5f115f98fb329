//! A compiled program, and the short ways to run it.

use core::fmt;

use crate::Run;
use crate::v2::Image;

/// A compiled Whitespace program.
///
/// It holds no state: copy it freely, and run it on many threads at once.
#[derive(Clone, Copy)]
pub struct Program(pub(crate) Code);

/// Generated code, by the version of the interface that it uses.
#[derive(Clone, Copy)]
pub(crate) enum Code {
    #[cfg(feature = "std")]
    V1(&'static crate::v1::Image),
    V2(&'static Image),
}

#[cfg(feature = "std")]
impl crate::v1::Image {
    /// The public face of this image.
    pub const fn program(&'static self) -> Program {
        Program(Code::V1(self))
    }
}

impl Image {
    /// The public face of this image.
    pub const fn program(&'static self) -> Program {
        Program(Code::V2(self))
    }
}

impl Program {
    /// A run that pauses, with an empty heap and the default limits. It does no work until it is
    /// [resumed](Run::resume).
    pub fn start(&self) -> Run {
        match self.0 {
            #[cfg(feature = "std")]
            Code::V1(_) => {
                let error = crate::Error::unplaced(crate::error::Fault::cannot_pause());
                Run::new(&Image::EMPTY).failed(error)
            }
            Code::V2(image) => Run::new(image),
        }
    }

    pub(crate) fn file(&self) -> &'static str {
        match self.0 {
            #[cfg(feature = "std")]
            Code::V1(image) => image.file,
            Code::V2(image) => image.file,
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Program").field(&self.file()).finish()
    }
}
