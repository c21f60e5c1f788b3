//! Stands in for the usual runner, which is mute here: a run of no tests would look like a pass.

extern crate test;

use jsonrill_wasm::{print, print_panics};
use test::{TestDescAndFn, TestFn};

/// It exists only if the build has simd128, and passes only if the lexer then chooses it.
const PROOF: &str = "scan::tests::simd128_is_the_baseline";

pub fn run(tests: &[&TestDescAndFn]) {
    print_panics();
    assert!(tests.iter().any(|test| test.desc.name.as_slice() == PROOF), "{PROOF} was not built");
    for test in tests {
        print(&format!("test {}", test.desc.name));
        let TestFn::StaticTestFn(body) = test.testfn else { panic!("not a plain test") };
        body().unwrap();
    }
    print(&format!("{} passed", tests.len()));
}
