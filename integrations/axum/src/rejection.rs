//! Why a request was refused, and what its client is told.

use std::any::type_name;

use axum::BoxError;
use axum::extract::rejection::{BytesRejection, MissingJsonContentType};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use jsonrill_serde_stream::{Error, ErrorKind};

/// Why [`Json`](crate::Json) refused a request. It has the variants of
/// [axum's](axum::extract::rejection::JsonRejection), and the last two hold axum's own types.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum JsonRejection {
    /// 422: the JSON does not fit the type.
    #[error(transparent)]
    JsonDataError(#[from] JsonDataError),
    /// 400: the body is not one JSON document, or is nested too deeply.
    #[error(transparent)]
    JsonSyntaxError(#[from] JsonSyntaxError),
    /// 415: the `Content-Type` is missing, or does not name JSON.
    #[error(transparent)]
    MissingJsonContentType(#[from] MissingJsonContentType),
    /// 413 for a body that is over the limit, and 400 for one that could not be read.
    #[error(transparent)]
    BytesRejection(#[from] BytesRejection),
}

impl JsonRejection {
    /// The status of the response.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        match self {
            Self::JsonDataError(reason) => reason.status(),
            Self::JsonSyntaxError(reason) => reason.status(),
            Self::MissingJsonContentType(reason) => reason.status(),
            Self::BytesRejection(reason) => reason.status(),
        }
    }

    /// The body of the response, which is also what `Display` writes.
    #[must_use]
    pub fn body_text(&self) -> String {
        self.to_string()
    }

    #[cold]
    pub(crate) fn of_decoding(error: Error) -> Self {
        // A client can do nothing about our options, so it is not told of them.
        let error = error.without_hint();
        match error.kind() {
            // `Io` comes from a `Streamed` field's sink. serde_json takes that for a data error.
            ErrorKind::Data | ErrorKind::Io => JsonDataError(error.into()).into(),
            _ => JsonSyntaxError(error.into()).into(),
        }
    }

    #[cold]
    pub(crate) fn of_byte_order_mark() -> Self {
        let message = "expected a value, found a byte-order mark at line 1 column 1";
        JsonSyntaxError(message.into()).into()
    }
}

impl IntoResponse for JsonRejection {
    fn into_response(self) -> Response {
        match self {
            Self::JsonDataError(reason) => reason.into_response(),
            Self::JsonSyntaxError(reason) => reason.into_response(),
            Self::MissingJsonContentType(reason) => reason.into_response(),
            Self::BytesRejection(reason) => reason.into_response(),
        }
    }
}

/// The JSON does not fit the type.
///
/// Its `source` is a [`jsonrill_serde_stream::Error`], which has the path, line and column.
#[derive(Debug, thiserror::Error)]
#[error("The JSON body does not fit the expected type: {0}")]
pub struct JsonDataError(#[source] BoxError);

impl JsonDataError {
    /// 422, Unprocessable Entity.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        StatusCode::UNPROCESSABLE_ENTITY
    }

    /// The body of the response, which is also what `Display` writes.
    #[must_use]
    pub fn body_text(&self) -> String {
        self.to_string()
    }
}

impl IntoResponse for JsonDataError {
    fn into_response(self) -> Response {
        respond::<Self>(self.status(), self.body_text())
    }
}

/// The body is not one JSON document, or is nested too deeply.
///
/// Its `source` is a [`jsonrill_serde_stream::Error`], unless the body starts with a byte-order mark.
#[derive(Debug, thiserror::Error)]
#[error("The body cannot be read as JSON: {0}")]
pub struct JsonSyntaxError(#[source] BoxError);

impl JsonSyntaxError {
    /// 400, Bad Request.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        StatusCode::BAD_REQUEST
    }

    /// The body of the response, which is also what `Display` writes.
    #[must_use]
    pub fn body_text(&self) -> String {
        self.to_string()
    }
}

impl IntoResponse for JsonSyntaxError {
    fn into_response(self) -> Response {
        respond::<Self>(self.status(), self.body_text())
    }
}

/// Logs under axum's target and field names, so a filter for its rejections shows these too.
fn respond<Reason>(status: StatusCode, body: String) -> Response {
    tracing::trace!(
        target: "axum::rejection",
        status = status.as_u16(),
        body,
        rejection_type = type_name::<Reason>(),
        "refusing a JSON body",
    );
    (status, body).into_response()
}
