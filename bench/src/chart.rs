//! The speed-ups as a bar chart.

use crate::report::times;
use crate::speed::Row;

const WIDTH: usize = 720;
const TOP: usize = 44;
const ROW_HEIGHT: usize = 22;
/// Where a speed-up of 1 stands, and how far right ten times as much does.
const ORIGIN: f64 = 130.0;
const DECADE: f64 = 200.0;

pub fn svg(rows: &[Row]) -> String {
    let speed_up = |row: &Row| row.whitespacers.seconds / row.ours.seconds;
    let x = |ratio: f64| ORIGIN + DECADE * ratio.log10();
    let mut rows: Vec<&Row> = rows.iter().collect();
    rows.sort_by(|left, right| speed_up(right).total_cmp(&speed_up(left)));

    let bottom = TOP + rows.len() * ROW_HEIGHT;
    let height = bottom + 28;
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" font-family="sans-serif" font-size="13">"#
        ),
        format!(r#"<rect width="{WIDTH}" height="{height}" rx="6" fill="white"/>"#),
        r#"<text x="16" y="26" font-weight="bold">How many times as fast as the whitespacers JIT (log scale)</text>"#.into(),
    ];
    for tick in [1.0, 3.0, 10.0, 30.0, 100.0, 300.0] {
        let (x, y) = (x(tick), bottom + 18);
        lines.push(format!(r#"<path d="M{x:.0} {TOP}V{bottom}" stroke="gainsboro"/>"#));
        lines.push(format!(r#"<text x="{x:.0}" y="{y}" text-anchor="middle">{tick}×</text>"#));
    }
    for (row, top) in rows.iter().zip((TOP + 3..).step_by(ROW_HEIGHT)) {
        let (end, y, name) = (x(speed_up(row)), top + 13, &row.name);
        let (label_x, label) = (end.max(ORIGIN) + 6.0, times(row.whitespacers, row.ours));
        lines.push(format!(r#"<text x="16" y="{y}">{name}</text>"#));
        lines.push(format!(r#"<path d="M{ORIGIN} {top}H{end:.0}v16H{ORIGIN}" fill="steelblue"/>"#));
        lines.push(format!(r#"<text x="{label_x:.0}" y="{y}">{label}</text>"#));
    }
    lines.join("\n") + "\n</svg>\n"
}
