//! The tests that run under Node.js.

#![cfg_attr(target_arch = "wasm32", feature(custom_test_frameworks, test))]
#![cfg_attr(target_arch = "wasm32", test_runner(runner::run))]

mod decode;
#[cfg(target_arch = "wasm32")]
mod runner;
// The lexer's own test build has dev-dependencies that this target lacks.
#[path = "../../../../crates/lexer/src/scan/mod.rs"]
#[allow(unused_imports, reason = "its exports are for the rest of the lexer")]
mod scan;
