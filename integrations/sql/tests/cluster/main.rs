//! A real scheduler and two real executors, as processes on loopback.

mod answers;
#[path = "../common/mod.rs"]
mod common;
mod faults;
mod folders;
mod generated;
mod json_columns;
mod notices;
mod placement;
mod programs;
mod repairs;
mod servers;
mod stores;
mod writing;
