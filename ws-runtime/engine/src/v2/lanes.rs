//! Types that let rustc compile a program's parts in parallel.
//!
//! rustc splits its work by module, but a macro's modules stand inside an expression and count as
//! one. A method goes with the module of its type, so each part is a method of one of these.

macro_rules! lanes {
    ($($name:ident)*) => {$(
        /// One unit of rustc's work.
        pub mod $name {
            /// Its type.
            pub struct Lane;
        }
    )*};
}

lanes!(l0 l1 l2 l3 l4 l5 l6 l7 l8 l9 l10 l11 l12 l13 l14 l15);
const _: () = assert!(ws_code::sizes::LANES == 16);
