//! Reads each type through four of our entry points.

mod shared;

use std::hint::black_box;

use jsonrill_serde_stream::{Decoder, Items, Options, Selector, from_reader, from_slice};
use shared::{Model, Outcome};

fn read<T: Model>(input: &[u8]) -> Outcome {
    black_box(from_slice::<T>(input)?);
    black_box(from_reader::<_, T>(input)?);
    let mut items = Items::<T>::new(Selector::root(), Options::new());
    let mut decoder = Decoder::<T>::new();
    for chunk in input.chunks(64 << 10) {
        for item in items.feed(chunk) {
            black_box(item?);
        }
        decoder.feed(chunk)?;
    }
    for item in items.finish() {
        black_box(item?);
    }
    black_box(decoder.finish()?);
    Ok(())
}

fn main() -> Outcome {
    shared::run()
}
