//! The 29 structs of the corpus.

use super::Outcome;
use crate::read;

/// As the benchmark's macro, but without `Serialize`, which would add to the build time.
macro_rules! models {
    ($($(#[$attribute:meta])* $name:ident { $($fields:tt)* })*) => {$(
        #[derive(serde::Deserialize)]
        $(#[$attribute])*
        pub struct $name { $($fields)* }
    )*};
}

#[path = "../../../../src/models/corpus.rs"]
mod corpus;
#[path = "../../../../src/models/twitter.rs"]
mod twitter;

pub fn read_as(name: &str, input: &[u8]) -> Outcome {
    match name {
        "twitter" => read::<twitter::Page>(input),
        "few-fields" => read::<twitter::FewFields>(input),
        "citm_catalog" => read::<corpus::Catalog>(input),
        "canada" => read::<corpus::Features>(input),
        "gsoc-2018" => read::<corpus::Projects>(input),
        _ => Err("no such model".into()),
    }
}
