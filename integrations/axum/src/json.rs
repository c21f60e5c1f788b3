//! The extractor and response.

use std::ops::{Deref, DerefMut};

use axum::extract::rejection::MissingJsonContentType;
use axum::extract::{FromRequest, OptionalFromRequest, Request};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::rejection::JsonRejection;
use crate::upload::Upload;
use crate::{content_type, decode};

/// A JSON body, in place of [`axum::Json`]. The [crate's page](crate) says how they differ.
///
/// As an extractor it takes the body, so it must be a handler's last argument. It obeys
/// [`DefaultBodyLimit`](axum::extract::DefaultBodyLimit), and fails with a [`JsonRejection`].
/// `Option<Json<T>>` is `None` for a request that has no `Content-Type`.
///
/// As a response it is axum's own, written by serde_json.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Json<T>(pub T);

impl<T: DeserializeOwned> Json<T> {
    /// Decodes a body that is already in memory, on the caller's thread.
    ///
    /// ```
    /// let jsonrill_axum::Json(ports) = jsonrill_axum::Json::<Vec<u16>>::from_bytes(b"[80, 443]")?;
    /// assert_eq!(ports, [80, 443]);
    /// # Ok::<(), jsonrill_axum::JsonRejection>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the bytes are not one JSON document, or do not fit `T`.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, JsonRejection> {
        decode::whole(bytes).map(Self)
    }
}

impl<T: DeserializeOwned + Send + 'static, S: Send + Sync> FromRequest<S> for Json<T> {
    type Rejection = JsonRejection;

    // An `async fn` would carry the whole request in its future, which axum moves and boxes.
    fn from_request(request: Request, _: &S) -> impl Future<Output = Result<Self, JsonRejection>> {
        let offer = Offer::new(request);
        async move { offer.take().await.map(Self) }
    }
}

impl<T: DeserializeOwned + Send + 'static, S: Send + Sync> OptionalFromRequest<S> for Json<T> {
    type Rejection = JsonRejection;

    fn from_request(
        request: Request,
        _: &S,
    ) -> impl Future<Output = Result<Option<Self>, JsonRejection>> {
        let offer = request.headers().contains_key(CONTENT_TYPE).then(|| Offer::new(request));
        async move {
            let Some(offer) = offer else { return Ok(None) };
            offer.take().await.map(|value| Some(Self(value)))
        }
    }
}

/// A body, by what its request says that it is.
enum Offer {
    Json(Upload),
    Other(Upload),
}

impl Offer {
    fn new(request: Request) -> Self {
        if request.headers().get(CONTENT_TYPE).is_some_and(content_type::is_json) {
            Self::Json(Upload::new(request))
        } else {
            Self::Other(Upload::unasked(request))
        }
    }

    async fn take<T: DeserializeOwned + Send + 'static>(self) -> Result<T, JsonRejection> {
        match self {
            Self::Json(upload) => decode::arriving(upload).await,
            Self::Other(mut upload) => {
                // axum does not read this body, so it gives 415 even if that fails or is too long.
                _ = upload.drain().await;
                Err(MissingJsonContentType::default().into())
            }
        }
    }
}

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

impl<T> From<T> for Json<T> {
    fn from(value: T) -> Self {
        Self(value)
    }
}

impl<T> Deref for Json<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Json<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
