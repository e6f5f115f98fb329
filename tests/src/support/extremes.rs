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

/// A sparse search of so many cases, each of which calls a subroutine that pauses, and then enters
/// one of two tables. Given `100 * K`, it prints `K A7` for an even K, and `K B7` for an odd one.
pub fn many_points(cases: usize) -> String {
    fn search(low: usize, high: usize) -> String {
        if high - low == 1 {
            return format!("push {low} call slow jmp {}\n", ["A", "B"][low % 2]);
        }
        let (middle, below) = (low.midpoint(high), format!("below_{low}_{high}"));
        let (upper, lower) = (search(middle, high), search(low, middle));
        format!("get 0 sub {} jn {below}\n{upper}{below}:\n{lower}", middle * 100)
    }
    let switch = |name: char| {
        let test = |key| format!("get 1 sub {key} jz {name}{key}\n");
        let arm =
            |key| format!("{name}{key}: push ' ' pchr push '{name}' pchr push {key} pnum exit\n");
        let (tests, arms): (String, String) = (0..40).map(|key| (test(key), arm(key))).unzip();
        format!("{name}:\n{tests}exit\n{arms}")
    };
    let slow = "slow: pnum push 1 push 0 set
        again: push 1 push 1 get add 1 set
        get 1 sub 1000007 jn again
        push 1 push 1 get mod 1000 set
        ret";
    format!("inum 0\n{}{}{}{slow}", search(0, cases), switch('A'), switch('B'))
}

/// Programs with large frames, by name. Each reads 0 and prints 0.
pub fn frames() -> Vec<(&'static str, String)> {
    let many_live = |steps: usize| {
        let sums: String = (0..steps).map(|step| format!("copy {} add\n", 1 + step % 20)).collect();
        format!("{}{sums}{}set 1\n", "get 0 get\n".repeat(24), "add ".repeat(23))
    };
    let repeated =
        |steps: usize, piece: &dyn Fn(usize) -> String| (2..steps).map(piece).collect::<String>();
    let cheap = |steps| {
        repeated(steps, &|n| {
            format!("push 1 get 0 mod 64 dup mul add {n} mod 64 get 1 mod 64 add set\n")
        })
    };
    let prints =
        |steps| repeated(steps, &|n| format!("get {n} get 0 get mul get 0 get {n} mul swap set\n"));
    let descent = |work: &str| {
        format!("inum 0 push 3000 call f pnum exit\nf: dup jz e sub 1 call f\n{work}e: ret\n")
    };
    // The calls at the bottom of a recursion pass no poll of their own.
    let chain = format!(
        "inum 0 push 300 call f pnum exit\nf: dup jz e call a sub 1 call f call a e: ret
         a: {} call b call b ret\nb: {} call c call c ret\nc: {} ret",
        many_live(60),
        many_live(60),
        many_live(600),
    );
    let large = format!("push 3 {} dup dup mul swap div set 5\n", "dup mul ".repeat(15));
    vec![
        ("many_live", descent(&many_live(300))),
        ("cheap", descent(&cheap(400))),
        ("checked", descent(&prints(300))),
        ("chain", chain),
        ("straight", format!("inum 0 {}{}{large} get 0 pnum exit", many_live(1500), prints(600))),
    ]
}
