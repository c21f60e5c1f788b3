//! Each row of the README's table of statuses that differ.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::bodies::{Batch, Delivery, at_each_size};
use crate::router::{Answers, describe, echo};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Statuses {
    axum: u16,
    ours: u16,
}

async fn assert_statuses<T>(expected: Statuses, text: impl AsRef<[u8]>)
where
    T: DeserializeOwned + Serialize + Send + 'static,
{
    for text in at_each_size(text) {
        let Answers { ours, axum } = Answers::to(&echo::<T>(), &text, Delivery::WHOLE).await;
        let found = Statuses { axum: axum.status, ours: ours.status };
        assert_eq!(found, expected, "{}: {ours:?}, axum: {axum:?}", describe(&text));
    }
}

#[derive(Deserialize, Serialize)]
enum Level {
    Low,
}

/// Asks for a string as bytes.
type AsBytes = std::ffi::CString;

#[tokio::test]
async fn text_that_serde_json_does_not_check_is_checked() {
    let statuses = Statuses { axum: 200, ours: 400 };
    let deep = "[".repeat(128) + &"]".repeat(128);
    for unknown in [deep.as_bytes(), b"\"caf\xe9\"", b"\"\\ud800\""] {
        let text = [br#"{"id": 1, "unknown": "#, unknown, b"}"].concat();
        assert_statuses::<Batch>(statuses, text).await;
    }
    assert_statuses::<Box<RawValue>>(statuses, &deep).await;
    assert_statuses::<Box<RawValue>>(statuses, r#""\ud800""#).await;
    for text in [&b"\"caf\xe9\""[..], b"\"\\ud800\"", b"\"a\tb\""] {
        assert_statuses::<AsBytes>(statuses, text).await;
    }
}

#[tokio::test]
async fn valid_json_that_does_not_fit_is_always_422() {
    let statuses = Statuses { axum: 400, ours: 422 };
    assert_statuses::<f64>(statuses, "1e999").await;
    assert_statuses::<u128>(statuses, "9".repeat(40)).await;
    assert_statuses::<i128>(statuses, "\"1\"").await;
    assert_statuses::<BTreeMap<u8, u8>>(statuses, r#"{"x": 1}"#).await;
    assert_statuses::<BTreeMap<bool, u8>>(statuses, r#"{"tx": 1}"#).await;
    assert_statuses::<[u8; 2]>(statuses, "[1, 2, 3]").await;
    assert_statuses::<Batch>(statuses, "[1, [], {}, 4]").await;
    assert_statuses::<Level>(statuses, "1").await;
    assert_statuses::<Level>(statuses, "{}").await;
    assert_statuses::<Level>(statuses, r#"{"Low": null, "High": null}"#).await;
}

#[tokio::test]
async fn a_bare_value_must_end_before_its_type_is_judged() {
    for text in ["truex", "1-2"] {
        assert_statuses::<Batch>(Statuses { axum: 422, ours: 400 }, text).await;
    }
}

#[tokio::test]
async fn a_float_too_large_for_f32_is_422() {
    // Another crate in the build may turn on serde_json's `float_roundtrip`, which refuses it.
    let axum = if serde_json::from_str::<f32>("1e39").is_ok() { 200 } else { 400 };
    assert_statuses::<f32>(Statuses { axum, ours: 422 }, "1e39").await;
}

#[tokio::test]
async fn some_valid_json_is_read_only_here() {
    let statuses = Statuses { axum: 400, ours: 200 };
    assert_statuses::<BTreeMap<u8, u8>>(statuses, r#"{"\u0031": 1}"#).await;
    assert_statuses::<BTreeMap<bool, u8>>(statuses, r#"{"tru\u0065": 1}"#).await;
    assert_statuses::<u128>(statuses, "-0").await;
}
