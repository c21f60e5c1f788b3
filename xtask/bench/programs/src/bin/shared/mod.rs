//! What the programs have in common. Each has a `read` of its own, which is called for every type.

#[cfg(feature = "structs")]
#[expect(dead_code, reason = "the results only go to `black_box`")]
mod models;

use std::io::{self, Read};

use serde::de::DeserializeOwned;

use crate::read;

pub type Outcome = Result<(), Box<dyn std::error::Error>>;

pub trait Model: DeserializeOwned + Send + 'static {}

impl<T: DeserializeOwned + Send + 'static> Model for T {}

/// Reads standard input as the type that the argument names, so the compiler can rule out none.
pub fn run() -> Outcome {
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    match std::env::args().nth(1).as_deref() {
        #[cfg(feature = "structs")]
        Some(name) => models::read_as(name, &input),
        _ => read::<bool>(&input),
    }
}
