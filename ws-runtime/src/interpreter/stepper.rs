//! The interpreter, as a debugger drives it.
pub struct Halt;
pub struct Stepper;
pub struct Watch;
