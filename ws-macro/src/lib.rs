//! Compiles a Whitespace program into your Rust binary.
//!
//! ```
//! use ws_macro::whitespace;
//! use ws_runtime::Program;
//!
//! static ANSWER: Program = whitespace!("push 6\npush 7\nmul\npnum\nexit", syntax = "asm");
//!
//! assert_eq!(ANSWER.run_str("")?, "42");
//! # Ok::<(), ws_runtime::Error>(())
//! ```

#![forbid(unsafe_code)]

mod arguments;
mod bridge;
mod expand;
mod locate;
mod text;

use proc_macro::TokenStream;

/// Compiles a program to a `ws_runtime::Program`, for a `static`, a `const` or an expression.
///
/// The first argument is `include_str!(path)`, `include_bytes!(path)`, or the program itself as a
/// string or a byte string. A path is relative to the calling file, and may use `concat!`,
/// `env!` and `stringify!`. Inside a `macro_rules` that other folders call, start it with
/// `env!("CARGO_MANIFEST_DIR")`: where it could mean two files, the build stops. Options follow:
///
/// | Option | Meaning | Default |
/// |---|---|---|
/// | `syntax = "asm"` | `"ws"`, `"asm"`, `"letters"`, `"brackets"`, `"glyphs"`, `"escapes"` or `"hodin"` | by extension |
/// | `spelling = ["0", "1", "2"]` | the texts that stand for space, tab and line feed | none |
/// | `from_line = 6` | the program starts on this line, after other text | 1 |
/// | `include = ["lib"]` | more folders to `include` from, by their path from the package's root | none |
/// | `io = "bytes"` | characters are bytes; with `"low-bytes"`, any value prints as its low byte | `"utf8"` |
/// | `eof = -1` | what a read at the end of the input stores; `"keep"` leaves the cell as it is | an error |
/// | `lenient = true` | a malformed instruction or undefined label fails only when run | off |
/// | `implicit_end = false` | running off the end is an error | a clean exit |
/// | `optimize = false` | no optimiser; every label is a state | on |
/// | `strict_heap = true` | a negative address, or a read above every write, is an error | off |
/// | `deny_warnings = true` | each warning is an error | off |
/// | `exports = ["gcd"]` | labels that Rust can call | none |
/// | `imports = [("roll", 1, 1)]` | labels that the host answers for, with the items that each takes and leaves | none |
/// | `max_source = 100_000_000` | the largest source, in bytes | 64 MiB |
/// | `crate = path` | where `ws-runtime` is, if renamed or re-exported | `::ws_runtime` |
///
/// A macro can only give errors. To see warnings too, deny them, or run `ws2rs check`.
#[proc_macro]
pub fn whitespace(input: TokenStream) -> TokenStream {
    let expansion = syn::parse(input).and_then(expand::expand).unwrap_or_else(|errors| {
        let errors = errors.into_compile_error();
        quote::quote!({ #errors })
    });
    expansion.into()
}

/// Gives a program typed calls in both directions. It takes the arguments of [`whitespace!`].
///
/// ```
/// # use ws_macro::bridge;
/// #[bridge("exit \n twice: dup call roll swap call roll add ret", syntax = "asm")]
/// mod dice {
///     extern "Whitespace" {
///         /// The sum of two throws.
///         fn twice(sides: u8) -> u16;
///     }
///     extern "Rust" {
///         fn roll(sides: u8) -> u8;
///     }
/// }
///
/// struct Loaded;
///
/// impl dice::Host for Loaded {
///     fn roll(&mut self, sides: u8) -> Result<u8, ws_runtime::HostError> {
///         Ok(sides)
///     }
/// }
///
/// assert_eq!(dice::Instance::new(Loaded).twice(6)?, 12);
/// # Ok::<(), ws_runtime::Error>(())
/// ```
///
/// The module gets `Instance`, with a method for each function of `extern "Whitespace"`, and
/// `PROGRAM`. With an `extern "Rust"` it also gets the trait `Host`, and `answer` for a `Run`.
///
/// A value is any of Rust's integers, `bool`, `char` or `BigInt`, and a tuple stands for several
/// results. The first lies lowest on the stack. `#[label = "math.gcd"]` names a label that differs
/// from its function's name.
///
/// A parameter may also be a `&str` or a `&[T]`, and the result of an export a `String` or a
/// `Vec<T>`. For an export, `#[at(NAME)]` before such a parameter names the `reserve` that it is
/// copied into. A host's function may take a `Heap<'_>` first. `static NAME: T;` in
/// `extern "Whitespace"` becomes a `const`, with the value that the program gives that name.
///
/// With the feature `load` of `ws-runtime`, `Instance::load` and `load_str` read another program
/// at run time, and hold it against the same declarations.
#[proc_macro_attribute]
pub fn bridge(arguments: TokenStream, module: TokenStream) -> TokenStream {
    let expansion =
        syn::parse(arguments).and_then(|arguments| bridge::expand(arguments, module.into()));
    expansion.unwrap_or_else(syn::Error::into_compile_error).into()
}
