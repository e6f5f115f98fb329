//! Output that was meant as bytes, and that UTF-8 has changed without a word.

/// What a run has printed as UTF-8, as far as it tells whether that is text.
#[derive(Clone, Copy, Default)]
pub struct BinaryWatch {
    /// A character from 128 to 255, which takes two bytes.
    has_high: bool,
    /// A control code that text has no use for.
    has_control: bool,
    /// A character above 255, which is no byte.
    has_wide: bool,
    last: u8,
}

impl BinaryWatch {
    /// Looks at the next bytes of the output.
    pub fn see(&mut self, bytes: &[u8]) {
        // Without a branch, these loops take many bytes at a time.
        let highest = bytes.iter().fold(0, |highest, &byte| byte.max(highest));
        let is_odd = |byte: u8| (byte < 7) | ((14..32).contains(&byte) & (byte != 27));
        self.has_wide |= highest > 0xC3;
        self.has_high |= highest >= 0x80;
        self.has_control |= bytes.iter().fold(false, |found, &byte| found | is_odd(byte));
        if highest >= 0x80 && !self.has_control && !self.has_wide {
            // Those from 128 to 159 are control codes too.
            let before = core::iter::once(&self.last).chain(bytes);
            self.has_control = before.zip(bytes).any(|(&lead, &byte)| lead == 0xC2 && byte < 0xA0);
        }
        self.last = bytes.last().copied().unwrap_or(self.last);
    }

    /// The lines to show at the end of the run, if the output looks binary.
    pub fn warning(self) -> Option<&'static str> {
        (self.has_high && self.has_control && !self.has_wide).then_some(
            "warning: this output looks binary, but each value from 128 to 255 took two bytes of UTF-8\n  \
             = help: pass `--io bytes` to write one byte for each, or `--io utf8` if it is text\n",
        )
    }
}
