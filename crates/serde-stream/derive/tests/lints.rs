//! The written code trips no lint, and allows none that a user may have forbidden.

#![forbid(dead_code, non_snake_case, unreachable_code, private_bounds, private_interfaces)]
#![deny(warnings, missing_docs, missing_debug_implementations, unnameable_types, unreachable_pub)]
#![deny(unused_qualifications, unused_lifetimes, clippy::pedantic)]

use jsonrill_serde_stream::{DeserializeTagged, from_str};

/// Its name is near the twin's.
#[derive(Debug, PartialEq, serde::Deserialize)]
pub struct Public_(u8);

/// Documented.
#[derive(Debug, DeserializeTagged, PartialEq)]
#[serde(tag = "type")]
pub enum Public {
    /// Documented.
    Read {
        /// Documented.
        value: Public_,
    },
    /// It is never read.
    #[serde(skip)]
    Skipped(u8),
    /// Documented.
    #[deprecated]
    Old,
}

/// It has no variant to return.
#[derive(Debug, DeserializeTagged)]
#[serde(tag = "type")]
pub enum Never {}

#[forbid(deprecated)]
mod strict {
    #[derive(jsonrill_serde_stream::DeserializeTagged)]
    #[serde(tag = "type", content = "data")]
    #[allow(non_camel_case_types)]
    pub(super) enum Private {
        lower_case,
    }
}

#[test]
fn they_read_too() {
    assert_eq!(
        from_str::<Public>(r#"{"type": "Read", "value": 1}"#).unwrap(),
        Public::Read { value: Public_(1) }
    );
    assert!(matches!(from_str(r#"{"type": "lower_case"}"#), Ok(strict::Private::lower_case)));
}
