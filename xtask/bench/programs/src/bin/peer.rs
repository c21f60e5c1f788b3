//! Reads each type with `serde_json::from_slice`.

mod shared;

use std::hint::black_box;

use shared::{Model, Outcome};

fn read<T: Model>(input: &[u8]) -> Outcome {
    black_box(serde_json::from_slice::<T>(input)?);
    Ok(())
}

fn main() -> Outcome {
    shared::run()
}
