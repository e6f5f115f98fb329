//! The published programs as two bar charts, side by side.

use crate::published::Row;
use crate::report::times;

const WIDTH: usize = 760;
const TOP: usize = 44;
const ROW_HEIGHT: usize = 24;
/// Where each chart starts.
const LEFT: f64 = 160.0;
const RIGHT: f64 = 470.0;
/// How long a bar is for the time of C, and for ten times the speed of whitespacers.
const UNIT: f64 = 80.0;
const DECADE: f64 = 90.0;

pub fn svg(rows: &[Row]) -> String {
    let bottom = TOP + rows.len() * ROW_HEIGHT;
    let (height, level) = (bottom + 28, LEFT + UNIT);
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" font-family="sans-serif" font-size="13">"#
        ),
        format!(r#"<rect width="{WIDTH}" height="{height}" rx="6" fill="white"/>"#),
        format!(r#"<text x="{LEFT}" y="26" font-weight="bold">Our time over unchecked C</text>"#),
        format!(
            r#"<text x="{RIGHT}" y="26" font-weight="bold">Speed-up over whitespacers (log)</text>"#
        ),
        format!(r#"<path d="M{level} {TOP}V{bottom}" stroke="silver"/>"#),
        format!(
            r#"<text x="{level}" y="{}" text-anchor="middle">as fast as C</text>"#,
            bottom + 18
        ),
    ];
    for (row, top) in rows.iter().zip((TOP + 3..).step_by(ROW_HEIGHT)) {
        lines.push(format!(r#"<text x="16" y="{}">{}</text>"#, top + 13, escaped(&row.name)));
        lines.push(match row.unchecked {
            Some(c) => bar(LEFT, top, UNIT * row.ours.seconds / c.seconds, &times(row.ours, c)),
            None => bar(LEFT, top, 0.0, "needs more than 64 bits"),
        });
        lines.push(match row.whitespacers {
            Some(theirs) => {
                let length = DECADE * (theirs.seconds / row.ours.seconds).log10();
                bar(RIGHT, top, length.max(0.0), &times(theirs, row.ours))
            }
            None => bar(RIGHT, top, 0.0, "it fails"),
        });
    }
    lines.join("\n") + "\n</svg>\n"
}

fn bar(start: f64, top: usize, length: f64, label: &str) -> String {
    let (label_x, y) = (start + length + 6.0, top + 13);
    format!(
        r#"<path d="M{start} {top}h{length:.0}v16H{start}" fill="steelblue"/><text x="{label_x:.0}" y="{y}">{label}</text>"#
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
