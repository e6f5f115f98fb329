//! The verifiers refuse mistakes that the compiler once made.

use ws_codegen::Ir;
use ws_syntax::{Options, check};

use crate::source;

fn optimised(assembly: &str) -> Ir {
    let source = source("p.wsa", assembly);
    let mut ir = Ir::of(&check(&source, &Options::default()).value.unwrap());
    Ir::order().for_each(|name| _ = ir.apply(name));
    ir
}

#[test]
fn a_wrapped_value_may_not_reach_a_checked_operation() {
    let mut ir =
        optimised("ichr 0 get 0 add 4611686018427387903 sub 4611686018427387904 pnum exit");
    assert_eq!(ir.verify(), Ok(()));
    assert!(ir.wrap_first_sum());
    assert!(ir.verify().unwrap_err().contains("= sub v"));
}

#[test]
fn a_part_may_not_have_more_points_than_numbers() {
    let mut tree = optimised("ichr 0 ichr 1 ichr 2 exit").arrange();
    assert_eq!(tree.verify(), Ok(()));
    tree.ration_points(3);
    assert_eq!(tree.verify(), Err("a part has too many points".to_owned()));
}
