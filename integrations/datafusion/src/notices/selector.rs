//! Tells a file whose list of rows is empty from one that the selector does not fit.

use futures::TryStreamExt;
use jsonrill_arrow::Options;
use jsonrill_serde_stream::Items;
use serde::de::IgnoredAny;

use crate::file::File;

/// For a file in which `selector` has no match. `$.rows[*]` fits `{"rows": []}`, since `$.rows` has a
/// match. It also fits a file with no document.
pub(crate) async fn misses_file(selector: &str, options: &Options, file: &File) -> bool {
    let container = selector.strip_suffix("[*]").or(selector.strip_suffix(".*"));
    let has_container = match container {
        Some(container) => has_match(container, options, file).await,
        None => false,
    };
    !has_container && has_match("$", options, file).await
}

/// A match that is too long to be an item is an error, and counts too.
async fn has_match(selector: &str, options: &Options, file: &File) -> bool {
    let (Ok(selector), Ok(mut chunks)) = (selector.parse(), file.chunks().await) else {
        return false;
    };
    let mut items = Items::<IgnoredAny>::new(selector, options.clone().max_item_len(1));
    while let Ok(Some(chunk)) = chunks.try_next().await {
        if items.feed(&chunk).next().is_some() {
            return true;
        }
    }
    items.finish().next().is_some()
}
