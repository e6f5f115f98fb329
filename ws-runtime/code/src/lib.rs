//! An inner crate of ws2rs, which promises nothing: any release may change it.
//!
//! What the translator and the runtime both know of a program.
//!
//! ```
//! assert_eq!(2007 / ws_code::sizes::POINTS_PER_PART, 2);
//! ```

#![forbid(unsafe_code)]
#![no_std]

pub mod sizes;
