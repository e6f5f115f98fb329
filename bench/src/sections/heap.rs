//! How time and memory depend on the size and the place of the data.

use anyhow::Result;

use crate::lab::{Lab, RELEASE};
use crate::report::{seconds, table, times};
use crate::workload::Workload;
use crate::workloads;

pub fn growth(lab: &Lab) -> Result<String> {
    type OfSize = fn(i64, &Lab) -> Workload;
    let cases: [(OfSize, i64, Option<&str>); 4] = [
        (workloads::sieve, 200_000, Some("a dense cell")),
        (workloads::sparse, 300_000, Some("a sparse cell")),
        (workloads::pile, 1_000_000, Some("a stack item")),
        (workloads::prefix_sums, 500_000, None),
    ];
    let mut rows = Vec::new();
    for (workload, size, unit) in cases {
        let (smaller, larger) = (workload(size, lab), workload(size * 10, lab));
        eprintln!("Measuring the growth of {}", smaller.name);
        let ours = lab.ours(&smaller.program, "", RELEASE)?.command;
        let (before, after) = (lab.race(&smaller, &[&ours])?[0], lab.race(&larger, &[&ours])?[0]);
        let each = (after.peak_bytes - before.peak_bytes) / (size * 9) as f64;
        rows.push([
            smaller.name,
            format!("{size} to {}", size * 10),
            times(after, before),
            format!("{:.1}×", after.peak_bytes / before.peak_bytes),
            unit.map(|unit| format!("{each:.1} bytes {unit}")).unwrap_or_default(),
        ]);
    }
    Ok(table("Ten times the input", ["Workload", "Input", "Time", "Memory", "Growth"], rows))
}

pub fn far_array(lab: &Lab) -> Result<String> {
    eprintln!("Measuring far_array");
    let at = |address: i64| workloads::own("far_array", &format!("{address}\n"), "175000\n", lab);
    let ours = lab.ours(&at(0).program, "", RELEASE)?.command;
    let near = lab.race(&at(0), &[&ours])?[0];
    let mut rows = Vec::new();
    for address in [100_000, -10_000, 16_000_000, 1 << 40] {
        let far = lab.race(&at(address), &[&ours])?[0];
        rows.push([address.to_string(), seconds(far), times(far, near)]);
    }
    Ok(table("An array far from address 0", ["Address", "Time", "Over address 0"], rows))
}
