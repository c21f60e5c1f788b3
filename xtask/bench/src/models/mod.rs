//! Full models of the documents, as a user would derive them.

/// Declares structs that can be decoded, and written again to compare the results.
macro_rules! models {
    ($($(#[$attribute:meta])* $name:ident { $($(#[$renaming:meta])? $field:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(serde::Deserialize, serde::Serialize)]
        $(#[$attribute])*
        pub struct $name {
            $($(#[$renaming])? pub $field: $type,)*
        }
    )*};
}

pub mod buffered;
pub mod corpus;
pub mod flat;
pub mod generated;
pub mod messages;
pub mod twitter;
