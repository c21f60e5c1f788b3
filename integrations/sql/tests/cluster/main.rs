//! A real scheduler and two real executors, as processes on loopback.

mod answers;
#[path = "../common/mod.rs"]
mod common;
mod faults;
mod generated;
mod placement;
mod programs;
mod repairs;
mod servers;
mod writing;
