//! Reads each type with a `Decoder`.

mod shared;

use std::hint::black_box;

use jsonrill_serde_stream::Decoder;
use shared::{Model, Outcome};

fn read<T: Model>(input: &[u8]) -> Outcome {
    let mut decoder = Decoder::<T>::new();
    for chunk in input.chunks(64 << 10) {
        decoder.feed(chunk)?;
    }
    black_box(decoder.finish()?);
    Ok(())
}

fn main() -> Outcome {
    shared::run()
}
