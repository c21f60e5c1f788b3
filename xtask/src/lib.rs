//! Runs one input through every layer and compares the results. The conformance run, the property
//! tests and the fuzz targets all stand on this.

pub mod checks;
pub mod harness;
pub mod job;
pub mod reference;
pub mod typed;
