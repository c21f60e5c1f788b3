//! One router with both extractors, and the means to ask each the same.

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::http::header::CONTENT_TYPE;
use axum::routing::post;
use jsonrill_axum::Json;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tower::ServiceExt;

use crate::bodies::Delivery;

pub const JSON: &str = "application/json";

/// Each route answers with the value that it was given.
pub fn echo<T: DeserializeOwned + Serialize + Send + 'static>() -> Router {
    Router::new()
        .route("/ours", post(async |json: Json<T>| json))
        .route("/axum", post(async |json: axum::Json<T>| json))
        .route("/ours/optional", post(async |json: Option<Json<T>>| Json(json.map(|json| json.0))))
        .route(
            "/axum/optional",
            post(async |json: Option<axum::Json<T>>| axum::Json(json.map(|json| json.0))),
        )
}

#[derive(Debug, PartialEq, Eq)]
pub struct Answer {
    pub status: u16,
    pub content_type: String,
    pub text: String,
}

pub async fn ask(router: &Router, path: &str, content_types: &[&[u8]], body: Body) -> Answer {
    let mut request = Request::post(path);
    for &content_type in content_types {
        request = request.header(CONTENT_TYPE, content_type);
    }
    let response = router.clone().oneshot(request.body(body).unwrap()).await.unwrap();
    let status = response.status().as_u16();
    let content_type = response.headers()[CONTENT_TYPE].to_str().unwrap().to_owned();
    let text = to_bytes(response.into_body(), usize::MAX).await.unwrap();
    Answer { status, content_type, text: String::from_utf8(text.into()).unwrap() }
}

pub struct Answers {
    pub ours: Answer,
    pub axum: Answer,
}

impl Answers {
    pub async fn to(router: &Router, text: &[u8], delivery: Delivery) -> Self {
        let ask = |path| ask(router, path, const { &[JSON.as_bytes()] }, delivery.body(text));
        Self { ours: ask("/ours").await, axum: ask("/axum").await }
    }

    /// Only the words for an error in the JSON itself may differ.
    pub fn agree(&self) -> bool {
        let Self { ours, axum } = self;
        let has_own_words = ours.text.starts_with("The ") && axum.text.contains("JSON");
        ours == axum
            || has_own_words && ours.status == axum.status && ours.content_type == axum.content_type
    }
}

/// Asserts that both give this status and agree, and that chunking does not change our answer.
pub async fn assert_both_give(status: u16, router: &Router, text: &[u8]) -> Answer {
    let whole = Answers::to(router, text, Delivery::WHOLE).await.ours;
    let case = describe(text);
    for delivery in Delivery::several(text.len()) {
        let answers = Answers::to(router, text, delivery).await;
        let Answers { ours, axum } = &answers;
        assert!(answers.agree(), "{case}, {delivery:?}: {ours:?}, but axum: {axum:?}");
        assert_eq!(*ours, whole, "{case}, {delivery:?}");
    }
    assert_eq!(whole.status, status, "{case}: {whole:?}");
    whole
}

pub fn describe(text: &[u8]) -> String {
    let content = text.trim_ascii();
    format!("`{}` in {} bytes", content[..content.len().min(400)].escape_ascii(), text.len())
}
