//! What comes after the last instruction.

use super::{Checker, Reach};
use crate::options::Syntax;
use crate::report::{Diagnostic, Severity};
use crate::syntax::{self, Ending, spelled_out};

impl Checker<'_> {
    pub(super) fn reachable_ending(&self) -> Option<Diagnostic> {
        self.reach.reaches_ending().then(|| match self.parsed.ending {
            Ending::Clean => self.runs_off_the_end(),
            _ => self.malformed(self.strictness()),
        })
    }

    /// The part of the file that a conversion leaves out.
    pub(super) fn unread_rest(&self) -> Option<Diagnostic> {
        match self.parsed.ending {
            Ending::Clean => None,
            _ if self.reach.reaches_ending() => Some(self.malformed(self.strictness())),
            _ => Some(
                self.malformed(Severity::Warning)
                    .note("no run can get here; the rest of the file is left out"),
            ),
        }
    }

    pub(super) fn malformed(&self, severity: Severity) -> Diagnostic {
        let diagnostic = match &self.parsed.ending {
            Ending::UnknownOpcode(letters) => {
                let message = format!("unknown opcode {}", spelled_out(letters));
                Diagnostic::new(severity, "unknown-opcode", message)
            }
            Ending::CutOff(Some(opcode)) => {
                let message = format!("`{}` is cut off by the end of the file", opcode.name());
                Diagnostic::new(severity, "cut-off", message)
                    .help("a number or a label ends with a line feed")
            }
            _ => {
                let message = "an instruction is cut off by the end of the file";
                Diagnostic::new(severity, "cut-off", message)
            }
        };
        let diagnostic = self.lost_line_feed().into_iter().fold(diagnostic, Diagnostic::help);
        self.at(diagnostic, self.parsed.instructions.len()).label("reading stops here")
    }

    /// The remedy, if one more line feed would end the program as programs do end.
    fn lost_line_feed(&self) -> Option<String> {
        if self.parsed.syntax != Syntax::Ws || !matches!(self.parsed.ending, Ending::CutOff(_)) {
            return None;
        }
        let mended = syntax::read(&format!("{}\n", self.text()), Syntax::Ws)?;
        let last = mended.instructions.get(self.parsed.instructions.len())?;
        let is_likely = (!last.opcode.continues() || last.label().is_some())
            && !Reach::new(&mended, &self.options.exports).lacks_target(last);
        is_likely.then(|| {
            let words = last.words(&mended.labels);
            format!("an editor may have removed the last line feed; with it, this is `{words}`")
        })
    }

    fn runs_off_the_end(&self) -> Diagnostic {
        let warning = Diagnostic::warning("missing-end", "the program can run off its end");
        let last = self.parsed.instructions.len() - 1;
        self.at(warning, last).help("end it with `exit`, which is three line feeds")
    }
}
