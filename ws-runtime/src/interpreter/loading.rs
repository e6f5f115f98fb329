//! An image for a program that was read at run time.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use crate::v2::{Fallback, Image};

impl Image {
    /// An image with no compiled code, which lives as long as the process. The arguments are the
    /// fields of those names.
    #[doc(hidden)]
    pub fn interpreting(
        file: String,
        origins: Vec<(String, String, u32)>,
        bytes: bool,
        eof: Option<i64>,
        listing: String,
    ) -> &'static Self {
        let origins =
            origins.into_iter().map(|(file, how, outer)| (&*file.leak(), &*how.leak(), outer));
        let fallback = Some(Fallback { bounds: (0, 0), listing: listing.leak(), frames: "" });
        let (file, origins) = (file.leak(), Vec::from_iter(origins).leak());
        Box::leak(Box::new(Self { file, origins, bytes, eof, fallback, ..Self::EMPTY }))
    }
}
