//! The profiler, against a debugger that takes one step at a time.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::sync::Arc;

use ws_code::Instruction;
use ws_engine::{Halt, Stepper, Stops};
use ws_runtime::Limits;
use ws_syntax::{Options, check};
use ws_tools::Terminal;
use ws_tools::profile::{Share, profile};

use crate::source;

struct Typed(Vec<u8>);

impl Terminal for Typed {
    type Error = Infallible;

    fn take_interrupt(&mut self) -> bool {
        false
    }

    fn read_input(&mut self) -> Result<Option<Vec<u8>>, Infallible> {
        Ok(Some(std::mem::take(&mut self.0)))
    }

    fn write(&mut self, _: &[u8]) -> Result<(), Infallible> {
        Ok(())
    }
}

const PROGRAMS: [(&str, &str); 4] = [
    (
        include_str!("../../../examples/programs/calculator.wsa"),
        "x = 2^(3+(4*5))\nfactor x + 1\ngcd(30!, x)\n1/0\nvars\nquit\n",
    ),
    (
        "push 12 call fib pnum\nfib: dup sub 2 jn .a dup sub 1 call fib swap sub 2 call fib add\n.a: ret",
        "",
    ),
    (
        "push 9 call even\nexit\neven: dup jz a sub 1 call odd\na: ret\nodd: push 1 copy 1 div pop sub 1 call even ret",
        "",
    ),
    (
        "push 0x10000000000000000 dup set push -1 dup set push 40\na: dup dup set sub 1 dup dup jn b jmp a\nb:",
        "",
    ),
];

#[test]
fn every_count_is_exact() {
    for (text, input) in PROGRAMS {
        let (source, options) = (source("a.wsa", text), Options::default());
        let unit = check(&source, &options).value.unwrap();
        let Ok(found) = profile(&unit, Limits::default(), &mut Typed(input.into()));

        let listing = Arc::new(unit.listing());
        let line_of = |index: usize| {
            let line = &listing.lines[index];
            (&**listing.file_of(line.origin), line.position.0 as usize)
        };
        let callee = |call: usize| match listing.code.instructions[call] {
            Instruction::Call(target) => target,
            _ => panic!("not a call"),
        };
        let mut run = Stepper::new(Arc::clone(&listing), Limits::default());
        run.feed(input.as_bytes()).unwrap();
        let (mut lines, mut subroutines) =
            (BTreeMap::<_, Share>::new(), BTreeMap::<_, Share>::new());
        let (mut steps, mut deepest, mut cells) = (0, 0, BTreeSet::new());
        while !run.has_ended() && run.index() + 1 < listing.lines.len() {
            let (index, written) = (run.index(), run.written_address());
            let calls: Vec<usize> = (0..).map_while(|outward| run.open_call(outward)).collect();
            if let Halt::Failed(_) = run.run(Stops { marked: &[], depth_below: 0, last_step: 0 }) {
                break;
            }
            (steps, deepest) = (steps + 1, run.height().max(deepest));
            cells.extend(written);
            lines.entry(line_of(index)).or_default().own += 1;
            for line in calls.iter().chain([&index]).map(|&at| line_of(at)).collect::<BTreeSet<_>>()
            {
                lines.entry(line).or_default().total += 1;
            }
            subroutines.entry(calls.first().and_then(|&call| callee(call))).or_default().own += 1;
            for open in
                calls.iter().map(|&call| callee(call)).chain([None]).collect::<BTreeSet<_>>()
            {
                subroutines.entry(open).or_default().total += 1;
            }
        }

        assert_eq!(
            (found.instructions, found.deepest_stack, found.cells),
            (steps, deepest, cells.len() as u64)
        );
        assert_eq!(
            found
                .lines
                .iter()
                .map(|line| ((&*line.file, line.number), line.share))
                .collect::<BTreeMap<_, _>>(),
            lines
        );
        let pairs = |shares: Vec<Share>| {
            shares.iter().map(|share| (share.own, share.total)).collect::<BTreeSet<_>>()
        };
        assert_eq!(
            pairs(found.subroutines.iter().map(|one| one.share).collect()),
            pairs(subroutines.into_values().collect())
        );
        assert_eq!(found.stacks.iter().map(|(_, count)| count).sum::<u64>(), steps);
    }
}

#[test]
fn cells_are_told_apart_only_within_the_memory_limit() {
    let text = "push 0 l: dup push 0 set add 1000003 dup sub 5000015000 jn l exit";
    let (source, options) = (source("a.wsa", text), Options::default());
    let unit = check(&source, &options).value.unwrap();
    let Ok(roomy) = profile(&unit, Limits::default().memory(1 << 20), &mut Typed(Vec::new()));
    assert_eq!((roomy.cells, roomy.has_more_cells), (5000, false));
    let Ok(tight) = profile(&unit, Limits::default().memory(1 << 17), &mut Typed(Vec::new()));
    assert_eq!(tight.instructions, roomy.instructions);
    assert!(
        tight.cells < 5000 && tight.to_string().contains("Cells written  more than 2,"),
        "{tight}"
    );
}
