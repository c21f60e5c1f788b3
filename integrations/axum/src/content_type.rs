//! Tells whether a request says that its body is JSON.

use axum::http::HeaderValue;
use mime::Mime;

/// Whether it is `application/json` or `application/…+json`, in any case and with any parameters.
pub(crate) fn is_json(content_type: &HeaderValue) -> bool {
    // Nearly every client sends just this, and a comparison is much quicker than a parse.
    content_type == "application/json" || parse(content_type).is_some_and(names_json)
}

/// axum has the same parser, so the two agree on what is malformed.
fn parse(content_type: &HeaderValue) -> Option<Mime> {
    content_type.to_str().ok()?.parse().ok()
}

fn names_json(media: Mime) -> bool {
    matches!(
        (media.type_(), media.subtype(), media.suffix()),
        (mime::APPLICATION, mime::JSON, _) | (mime::APPLICATION, _, Some(mime::JSON))
    )
}
