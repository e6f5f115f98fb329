//! What the tools of ws2rs share. It is not for use by other crates, and any release may change it.
//!
//! ```
//! use ws_build::__private::{Options, Source, check};
//!
//! let source = Source::read("answer.wsa".as_ref(), &b"push 42 pnum exit"[..], 100).unwrap();
//! let options = Options::default();
//! let unit = check(&source, &options).value.unwrap();
//!
//! assert_eq!(ws_tools::load(&unit).program().run_str("").unwrap(), "42");
//! ```

#![forbid(unsafe_code)]

mod load;

pub use load::load;
