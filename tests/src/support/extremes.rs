//! Programs that are far larger in one direction than any that people write.

use num_bigint::BigInt;

/// The name, the assembly and the output of each, for a `size` of 100 or more.
pub fn programs(size: usize) -> Vec<(&'static str, String, String)> {
    let repeated = |piece: &dyn Fn(usize) -> String| (0..size).map(piece).collect::<String>();
    let (digits, label) = ("1234567890".repeat(10_000), "label".repeat(20_000));
    let loops = repeated(&|n| format!("l{n}:\ndup\npop\n"))
        + &repeated(&|n| format!("dup\njn l{}\n", size - 1 - n));
    let calls = repeated(&|n| format!("f{n}:\ncall f{}\npush 1\nadd\nret\n", n + 1));
    let branches =
        repeated(&|n| format!("dup\njn e{n}\n")) + &repeated(&|n| format!("e{n}:\npush 1\nadd\n"));
    let (read, print) = ("push 0\nget\n", "pnum\nexit\n");
    vec![
        ("nested_loops", format!("{read}{loops}{print}"), "0".into()),
        ("nested_calls", format!("{read}call f0\n{print}{calls}f{size}:\nret"), size.to_string()),
        ("nested_branches", format!("{read}{branches}{print}"), size.to_string()),
        ("long_literal", format!("push {digits}\n{print}"), digits.clone()),
        ("long_label", format!("jmp {label}\nexit\n{label}:\npush 1\n{print}"), "1".into()),
        (
            "squarings",
            format!(
                "push 3\n{}dup\npnum\n{}{print}",
                "dup\nmul\n".repeat(10),
                "dup\nmul\n".repeat(90)
            ),
            BigInt::from(3).pow(1024).to_string(),
        ),
    ]
}

/// Assembly that reads 0, recurses 3,000 deep through a subroutine of so many steps, and prints 0.
/// What it reads keeps the optimiser from knowing the cells.
pub fn recursion(steps: usize) -> String {
    let work = "get dup dup mul get mul dup dup set\n".repeat(steps);
    format!("inum 0 push 3000 call f pnum exit\nf: dup jz e sub 1 call f\n{work}e: ret")
}
