//! A build script: draws the Mandelbrot set, from a program that is kept as assembly.
//!
//! ```text
//! cargo run -p mandelbrot
//! ```

#![forbid(unsafe_code)]

use ws_runtime::{Error, Program, include_program};

static MANDELBROT: Program = include_program!("mandelbrot");

fn main() -> Result<(), Error> {
    MANDELBROT.run_stdio()
}

#[test]
fn the_real_axis_is_inside_from_minus_two_to_a_quarter() {
    let picture = MANDELBROT.run_str("").unwrap();
    let axis = picture.lines().nth(11).unwrap();
    let column = |x: f64| ((x * 4096.0 + 8600.0) / 160.0) as usize;
    assert_eq!(axis.find('@'), Some(column(-2.0) + 1));
    assert_eq!(axis.rfind('@'), Some(column(0.25)));
}
