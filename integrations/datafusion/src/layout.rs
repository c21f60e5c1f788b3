//! Where one file's rows are, as far as the options leave that open.

use datafusion::error::Result;
use futures::TryStreamExt;
use jsonrill_arrow::{Documents, Options, Selector};
use jsonrill_serde_stream::pull::{Kind, Parser, Step};

use crate::file::File;
use crate::options::TableOptions;

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) selector: Selector,
    pub(crate) documents: Documents,
    pub(crate) options: Options,
}

impl Layout {
    pub(crate) async fn of(file: &File, table: &TableOptions) -> Result<Self> {
        let options = table.parsing.clone().encoding(table.encoding);
        let named = table.documents.or(file.is_named_as_lines().then_some(Documents::Lines));
        // A first line proves nothing of the others: it may be `[INFO] started`.
        let has_records = matches!(named, Some(Documents::Lines | Documents::Sequence));
        let is_array =
            table.selector.is_none() && !has_records && starts_with_array(file, &options).await?;
        let (selector, usual) = match is_array {
            // A second document need not be an array, so by default it is an error.
            true => ("$[*]".parse().map_err(|cause| file.error(cause))?, Documents::One),
            false => (table.selector.clone().unwrap_or_else(Selector::root), Documents::Many),
        };
        let documents = named.unwrap_or(usual);
        Ok(Self { selector, documents, options: options.documents(documents) })
    }
}

/// Bad JSON is left to the read to report.
async fn starts_with_array(file: &File, options: &Options) -> Result<bool> {
    let (mut chunks, mut parser) = (file.chunks().await?, Parser::new(options.clone()));
    while let Some(chunk) = chunks.try_next().await.map_err(|cause| file.io_error(cause))? {
        // The parser keeps a copy of what it is fed and does not read.
        for part in chunk.chunks(256) {
            match parser.feed(part).peek() {
                Ok(Step::NeedMore) => {}
                first => return Ok(matches!(first, Ok(Step::Ready(Kind::Array)))),
            }
        }
    }
    Ok(false)
}
