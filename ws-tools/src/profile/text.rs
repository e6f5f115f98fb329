//! A profile for people to read.

use std::fmt;

use super::{Ending, Profile, Share};

const HOTTEST: usize = 10;

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let until = match self.ending {
            Ending::Finished => "",
            Ending::Failed(_) => ", until the error",
            Ending::Interrupted => ", until interrupted",
        };
        writeln!(f, "Instructions   {}{until}", grouped(self.instructions))?;
        writeln!(f, "Deepest stack  {}", grouped(self.deepest_stack as u64))?;
        writeln!(f, "Deepest calls  {}", grouped(self.deepest_calls as u64))?;
        let more = if self.has_more_cells { "more than " } else { "" };
        writeln!(f, "Cells written  {more}{}", grouped(self.cells))?;

        let percent = |count: u64| 100.0 * count as f64 / self.instructions as f64;
        let shares =
            |Share { own, total }: Share| format!("{:5.1}% {:5.1}%", percent(own), percent(total));
        writeln!(f, "\n   own  total {:>13}  subroutine", "calls")?;
        for one in self.subroutines.iter().take(HOTTEST) {
            writeln!(f, "{} {:>13}  {}", shares(one.share), grouped(one.calls), one.name)?;
        }
        writeln!(f, "\n   own  total {:>13}  line", "instructions")?;
        for line in self.lines.iter().take(HOTTEST) {
            let place = format!("{}:{}", line.file, line.number);
            writeln!(
                f,
                "{} {:>13}  {place:<20} {}",
                shares(line.share),
                grouped(line.share.own),
                line.words
            )?;
        }
        Ok(())
    }
}

fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
