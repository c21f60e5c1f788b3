//! A request's body, read up to axum's limit.

use axum::body::{Body, Bytes};
use axum::extract::rejection::BytesRejection;
use axum::extract::{DefaultBodyLimit, FromRequest, Request};
use axum::http::header::EXPECT;
use axum::{BoxError, RequestExt};
use futures_util::{FutureExt, stream};
use http_body::Frame;
use http_body_util::{BodyExt, StreamBody};

/// What is left of a body. That is `None` once it has ended or failed, since a stream may panic if
/// it is polled again then.
pub(crate) struct Upload(Option<Body>);

impl Upload {
    pub(crate) fn new(request: Request) -> Self {
        Self(Some(request.into_limited_body()))
    }

    /// What the client will send without being asked. Under `Expect: 100-continue` that is
    /// nothing, and the first read would have hyper ask for the body.
    pub(crate) fn unasked(request: Request) -> Self {
        let expectation = request.headers().get(EXPECT);
        let waits = expectation.is_some_and(|e| e.as_bytes().eq_ignore_ascii_case(b"100-continue"));
        if waits { Self(None) } else { Self::new(request) }
    }

    /// Gives `None` only at a clean end. Neither a length nor `is_end_stream` is trusted for that,
    /// since a body can still fail after its last byte.
    pub(crate) async fn next_chunk(&mut self) -> Result<Option<Bytes>, BytesRejection> {
        while let Some(body) = &mut self.0 {
            match body.frame().await.map(|frame| frame.map(Frame::into_data)) {
                Some(Ok(Ok(chunk))) => return Ok(Some(chunk)),
                Some(Ok(Err(_trailers))) => {}
                Some(Err(cause)) => {
                    self.0 = None;
                    return Err(rejection_for(cause));
                }
                None => self.0 = None,
            }
        }
        Ok(None)
    }

    /// Reads the rest and keeps none of it. hyper closes an HTTP/1 connection whose body is left
    /// unread, and a client that is still sending would then see a broken pipe, not the status.
    pub(crate) async fn drain(&mut self) -> Result<(), BytesRejection> {
        while self.next_chunk().await?.is_some() {}
        Ok(())
    }
}

/// Only axum can make a `BytesRejection`, so its own extractor is given a body that fails in the
/// same way. That also leaves the choice between 413 and 400 to axum.
#[cold]
fn rejection_for(cause: axum::Error) -> BytesRejection {
    // `Body::new` puts back the wrapper that is taken off here. axum looks through only two of
    // them for a passed limit, so a limit on this request must not add a third.
    let failure: Result<Frame<Bytes>, BoxError> = Err(cause.into_inner());
    let mut request = Request::new(Body::new(StreamBody::new(stream::iter([failure]))));
    DefaultBodyLimit::disable().apply(&mut request);
    let outcome = Bytes::from_request(request, &()).now_or_never();
    outcome.and_then(Result::err).expect("the body fails at its first poll")
}
