//! Numbers and sizes as people type them.

/// A whole number, which may have `_` between its digits.
pub fn count(text: &str) -> Result<u64, String> {
    text.replace('_', "").parse().map_err(|_| format!("expected a number from 0 to {}", u64::MAX))
}

/// A number of bytes, with an optional unit: `MB` is decimal, `MiB` and `M` are binary.
pub fn bytes(text: &str) -> Result<u64, String> {
    let digits = text.trim_end_matches(|unit: char| unit.is_ascii_alphabetic());
    let unit = text[digits.len()..].to_ascii_uppercase();
    let scale =
        ["", "K", "M", "G", "T"].into_iter().zip(0..).find_map(|(prefix, power)| {
            match unit.strip_prefix(prefix)? {
                "B" => Some(1000_u64.pow(power)),
                "" | "IB" => Some(1024_u64.pow(power)),
                _ => None,
            }
        });
    let size = scale.and_then(|scale| count(digits.trim_end()).ok()?.checked_mul(scale));
    size.ok_or_else(|| "expected a size such as 65536, 100MB or 64MiB".to_owned())
}
