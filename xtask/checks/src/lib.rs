//! Runs one input through every layer and compares the results. The conformance run, the property
//! tests and the fuzz targets all stand on this.

pub mod around;
pub mod borrowing;
pub mod checker;
pub mod flat;
pub mod fragments;
pub mod generate;
pub mod growing;
pub mod harness;
pub mod job;
pub mod pace;
pub mod plain;
pub mod property;
pub mod reference;
pub mod replies;
pub mod rules;
pub mod seeds;
pub mod steps;
pub mod structs;
pub mod tagged;
pub mod thresholds;
pub mod trial;
pub mod typed;
pub mod wayward;

/// Has the Rust in the manual run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/architecture.md")]
#[doc = include_str!("../../../docs/checkpoints.md")]
#[doc = include_str!("../../../docs/contributing.md")]
#[doc = include_str!("../../../docs/input.md")]
#[doc = include_str!("../../../docs/performance.md")]
#[doc = include_str!("../../../docs/recipes.md")]
#[doc = include_str!("../../../docs/replies.md")]
#[doc = include_str!("../../../docs/serde-json.md")]
pub struct Manual;
