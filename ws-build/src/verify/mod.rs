//! The invariants of the IR and of the layout, each stated once. Every translation checks both, so
//! a mistake of the compiler's is an error and not a wrong result.

mod ir;
mod layout;

pub use ir::module;
pub use layout::layout;

/// What is wrong, if anything.
pub type Verdict = Result<(), String>;

fn ensure(holds: bool, complaint: &str) -> Verdict {
    if holds { Ok(()) } else { Err(complaint.to_owned()) }
}

#[cfg(test)]
mod tests {
    //! No program can show a verifier at work, so these put the compiler's old mistakes back.

    use crate::ir::{Mode, Module, Op, Operator};
    use crate::options::Options;
    use crate::source::Source;
    use crate::{check, layout, lower, passes};

    fn optimised(assembly: &str) -> Module {
        let (source, options) =
            (Source::read("p.wsa".as_ref(), assembly.as_bytes(), 1000), Options::default());
        let program = check::program(&source.ok().unwrap(), &options).value.unwrap();
        let mut module = lower::lower(&program, &options);
        passes::ORDER.iter().for_each(|pass| _ = pass.run(&mut module));
        module
    }

    #[test]
    fn a_wrapped_value_may_not_reach_a_checked_operation() {
        let mut module =
            optimised("ichr 0 get 0 add 4611686018427387903 sub 4611686018427387904 pnum exit");
        assert_eq!(super::module(&module), Ok(()));
        let mut insts = module
            .functions
            .iter_mut()
            .flat_map(|function| &mut function.blocks)
            .flat_map(|block| &mut block.insts);
        let sum = insts.find(|inst| matches!(inst.op, Op::Arithmetic(Operator::Add, _))).unwrap();
        (sum.op, sum.args[0]) = (Op::Arithmetic(Operator::Add, Mode::Wrapping), sum.args[1]);
        assert!(super::module(&module).unwrap_err().contains("= sub v"));
    }

    #[test]
    fn a_part_may_not_have_more_points_than_numbers() {
        let mut layout = layout::arrange(optimised("ichr 0 ichr 1 ichr 2 exit"), true);
        assert_eq!(super::layout(&layout), Ok(()));
        layout.points_per_part = 3;
        assert_eq!(super::layout(&layout), Err("a part has too many points".to_owned()));
    }
}
