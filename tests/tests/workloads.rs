//! The benchmark's programs give the right results, however their assembly was saved.

use ws_tests::{Table, table};

static COMPILED: Table = table!("workloads");

const RUNS: [(&str, &str, &str); 14] = [
    ("queens", "6\n", "4\n"),
    ("knapsack", "3\n80\n", "184\n"),
    ("collatz", "100\n", "97 119\n"),
    ("sieve", "100\n2\n", "25\n"),
    ("fib", "15\n", "610\n"),
    ("matmul", "4\n", "953990167\n"),
    ("onebig", "100\n", "1267650600228229401496703205376\n197\n"),
    ("lcg64", "10\n", "3660572683296592931\n"),
    ("fermat", "100\n", "4\n"),
    ("split_heap", "100\n", "910048\n"),
    ("pidigits", "20\n", "31415926535897932384\n"),
    ("sparse", "1000\n", "500500\n"),
    ("prefix_sums", "3\n5\n-7\n1\n", "5\n-2\n-1\n"),
    ("rot13", "Hello, world\n\0", "Hryyb, jbeyq\n"),
];

#[test]
fn each_form_of_each_workload_prints_its_result() {
    for (workload, input, output) in RUNS {
        let forms: Vec<_> =
            COMPILED.iter().filter(|(name, _)| name.starts_with(workload)).collect();
        assert_eq!(forms.len(), 10, "{workload}");
        for (name, programs) in forms {
            assert_eq!(programs.map(|one| one.run_str(input).unwrap()), [output; 2], "{name}");
        }
    }
}
