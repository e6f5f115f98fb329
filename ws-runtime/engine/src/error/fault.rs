//! The wording of each failure.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};

use ws_code::Failure;

use super::ErrorKind;
use crate::limits::{Exceeded, Limits};

/// How many characters of an offending value are kept.
const VALUE_CHARS: usize = 60;

/// A failure, before it is given a place in the program.
pub(crate) struct Fault {
    pub kind: ErrorKind,
    pub message: String,
    pub value: Option<String>,
    pub cause: Option<Box<dyn core::error::Error + Send + Sync>>,
}

/// Why an operation was not done. It is small, as fast paths return it too.
pub(crate) enum Refusal {
    Limit(Exceeded),
    Kind(ErrorKind),
    Fault(Box<Fault>),
}

/// What an operation that may be refused returns.
pub(crate) type Attempt<T = ()> = Result<T, Refusal>;

impl From<Exceeded> for Refusal {
    fn from(exceeded: Exceeded) -> Self {
        Self::Limit(exceeded)
    }
}

impl From<ErrorKind> for Refusal {
    fn from(kind: ErrorKind) -> Self {
        Self::Kind(kind)
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        Self::Kind(match failure {
            Failure::MissingEnd => ErrorKind::MissingEnd,
            Failure::Malformed => ErrorKind::Malformed,
            Failure::UndefinedLabel => ErrorKind::UndefinedLabel,
            Failure::ReturnWithoutCall => ErrorKind::ReturnWithoutCall,
        })
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Fault(Box::new(fault))
    }
}

impl Refusal {
    pub fn into_fault(self, limits: &Limits) -> Fault {
        match self {
            Self::Limit(exceeded) => Fault::limit(exceeded, limits),
            Self::Kind(kind) => Fault::of_kind(kind),
            Self::Fault(fault) => *fault,
        }
    }
}

impl Fault {
    fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), value: None, cause: None }
    }

    fn about(kind: ErrorKind, message: String, value: String) -> Self {
        Self { value: Some(value), ..Self::new(kind, message) }
    }

    pub fn without_cause(&self) -> Self {
        Self { value: self.value.clone(), ..Self::new(self.kind, self.message.clone()) }
    }

    /// A failure that its kind describes in full.
    fn of_kind(kind: ErrorKind) -> Self {
        let message = match kind {
            ErrorKind::StackUnderflow => "stack underflow",
            ErrorKind::DivisionByZero => "division by zero",
            ErrorKind::ReturnWithoutCall => "return without a call",
            ErrorKind::EndOfInput => {
                "end of input; to read a value there instead, set `eof = -1` or `--eof -1`; \
 to leave the cell as it is, `eof = \"keep\"` or `--eof keep`"
            }
            ErrorKind::MissingEnd => "the program ran off its end without `exit`",
            ErrorKind::UndefinedLabel => "undefined label",
            ErrorKind::Malformed => "malformed instruction",
            ErrorKind::EmptyTape => "moved left of cell 0 on an empty tape",
            ErrorKind::Host => "the program calls its host, and there is none",
            ErrorKind::Cancelled => "the run was cancelled through its `CancelHandle`",
            other => return Self::new(other, format!("{other:?}")),
        };
        Self::new(kind, message)
    }

    fn limit(exceeded: Exceeded, limits: &Limits) -> Self {
        let (kind, what, limit, name) = match exceeded {
            Exceeded::Cancelled => return Self::of_kind(ErrorKind::Cancelled),
            Exceeded::SystemMemory => {
                let message = format!(
                    "out of memory: the system refused an allocation below the limit of {}",
                    bytes_in_words(limits.memory)
                );
                return Self::new(ErrorKind::OutOfMemory, message);
            }
            Exceeded::Fuel => return Self::out_of_fuel(limits),
            Exceeded::Memory => {
                (ErrorKind::OutOfMemory, "out of memory", bytes_in_words(limits.memory), "memory")
            }
            Exceeded::IntegerBits => {
                let bits = format!("{} bits", limits.integer_bits);
                (ErrorKind::IntegerTooLarge, "integer too large", bits, "integer_bits")
            }
        };
        let flag = name.replace('_', "-");
        let remedy = format!("raise it with `Limits::{name}` or `--{flag}`");
        Self::new(kind, format!("{what}: the limit is {limit}; {remedy}"))
    }

    fn out_of_fuel(limits: &Limits) -> Self {
        let limit = match (limits.fuel_per_call, limits.fuel) {
            (Some(each), None) => {
                format!("{each} units for a call; raise it with `Limits::fuel_per_call`")
            }
            (Some(each), Some(all)) => format!(
                "{each} units for a call, and {all} in all; raise it with `Limits::fuel_per_call` or `Limits::fuel`"
            ),
            (None, all) => {
                format!(
                    "{} units; raise it with `Limits::fuel` or `--fuel`",
                    all.unwrap_or(u64::MAX)
                )
            }
        };
        Self::new(ErrorKind::OutOfFuel, format!("out of fuel: the limit is {limit}"))
    }

    /// `line` is the first that cannot be read, or empty if the ending is missing.
    pub fn damaged_listing(line: &str) -> Self {
        let message = format!("the listing in this generated Rust is damaged at {line:?}");
        Self::new(ErrorKind::Malformed, message + "; translate the program again")
    }

    pub fn invalid_character(number: String, bytes: bool) -> Self {
        let expected = if bytes { "a byte (0 to 255)" } else { "a Unicode character" };
        let remedy = "to print its low byte, set `io = \"low-bytes\"` or `--io low-bytes`";
        let message = format!("cannot print {number}: it is not {expected}; {remedy}");
        Self::about(ErrorKind::InvalidCharacter, message, number)
    }

    pub fn invalid_number(line: &[u8]) -> Self {
        let line = line.trim_ascii();
        let start = &line[..line.len().min(4 * (VALUE_CHARS + 1))];
        let text = shorten(&String::from_utf8_lossy(start));
        let message = format!("expected a line with one integer, but read {text:?}");
        Self::about(ErrorKind::InvalidNumber, message, text)
    }

    pub fn input_not_utf8(bytes: &[u8]) -> Self {
        let text = bytes.escape_ascii().to_string();
        let remedy = "to read bytes, set `io = \"bytes\"` or `--io bytes`";
        let message = format!("the input is not UTF-8 at \"{text}\"; {remedy}");
        Self::about(ErrorKind::InvalidUtf8, message, text)
    }

    pub fn strict_heap(address: String, problem: &str) -> Self {
        let message = format!("the strict heap refuses address {address}: it is {problem}");
        Self::about(ErrorKind::InvalidAddress, message, address)
    }

    #[cfg(feature = "std")]
    pub fn cannot_pause() -> Self {
        let message = "this program was generated by an earlier ws2rs, and cannot pause; \
                       generate it again, or run it on a `Machine`";
        Self::new(ErrorKind::Unsupported, message)
    }

    #[cfg(feature = "std")]
    pub fn output_not_utf8() -> Self {
        let message = "the output is not UTF-8; use `run` with a `Vec<u8>` to collect bytes";
        Self::new(ErrorKind::InvalidUtf8, message)
    }

    pub fn unknown_export(name: &str, exports: &[&str]) -> Self {
        let name = shorten(name);
        let message = if exports.is_empty() {
            format!("{name:?} is not exported; list it in `exports` or pass `--export`")
        } else {
            format!("{name:?} is not exported; the exports are {exports:?}")
        };
        Self::about(ErrorKind::UnknownExport, message, name)
    }

    pub fn out_of_range(number: String, type_name: &str) -> Self {
        Self::about(ErrorKind::OutOfRange, format!("{number} does not fit `{type_name}`"), number)
    }

    /// `what` ends with its verb.
    pub fn too_long(what: &str, needed: u64, buffer: &str, count: u64) -> Self {
        let message =
            format!("{what} {needed} cells, and the program reserves {count} as {buffer:?}");
        Self::new(ErrorKind::OutOfRange, message)
    }

    pub fn zero_in_text(buffer: &str) -> Self {
        let message = format!("the text for {buffer:?} holds a 0, which would end it early");
        Self::new(ErrorKind::OutOfRange, message)
    }

    #[cfg(feature = "load")]
    pub fn load(diagnostics: String) -> Self {
        Self::new(ErrorKind::Load, diagnostics)
    }

    pub fn wrong_results(export: &str, declared: usize, left: usize) -> Self {
        let message = format!(
            "{export:?} left {} on the stack, and is declared to leave {declared}",
            items(left)
        );
        Self::new(ErrorKind::WrongCount, message)
    }

    pub fn wrong_arguments(import: &str, asked: usize, declared: usize) -> Self {
        let message =
            format!("the host asked for {}, and {import:?} takes {declared}", items(asked));
        Self::new(ErrorKind::WrongCount, message)
    }

    pub fn wrong_answer(import: &str, declared: usize, given: usize) -> Self {
        let message =
            format!("the host answered with {}, and {import:?} leaves {declared}", items(given));
        Self::new(ErrorKind::WrongCount, message)
    }

    pub fn needs_host(import: &str) -> Self {
        let remedy = "run it on the `Instance` of a `#[bridge]`, or on a `Run`";
        Self::new(
            ErrorKind::Host,
            format!("the program needs a host to answer {import:?}; {remedy}"),
        )
    }

    pub fn of_host(import: &str, cause: Box<dyn core::error::Error + Send + Sync>) -> Self {
        let fault = Self::new(ErrorKind::Host, format!("the host failed in {import:?}: {cause}"));
        Self { cause: Some(cause), ..fault }
    }

    /// `action` completes "cannot …".
    #[cfg(feature = "std")]
    pub fn io(action: &str, cause: std::io::Error) -> Self {
        let fault = Self::new(ErrorKind::Io, format!("cannot {action}: {cause}"));
        Self { cause: Some(Box::new(cause)), ..fault }
    }
}

fn items(count: usize) -> String {
    format!("{count} item{}", if count == 1 { "" } else { "s" })
}

fn shorten(text: &str) -> String {
    match text.char_indices().nth(VALUE_CHARS) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

fn bytes_in_words(bytes: u64) -> String {
    [(30, "GiB"), (20, "MiB"), (10, "KiB")]
        .into_iter()
        .find(|&(shift, _)| bytes != 0 && bytes.trailing_zeros() >= shift)
        .map_or_else(
            || format!("{bytes} bytes"),
            |(shift, unit)| format!("{} {unit}", bytes >> shift),
        )
}
