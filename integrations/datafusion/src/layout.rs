//! Where one file's rows are, as far as the options leave that open.

use std::io;

use bytes::Bytes;
use datafusion::error::Result;
use futures::{StreamExt, stream};
use jsonrill_arrow::{BadRows, Documents, Error, ErrorKind, Options, Selector};
use jsonrill_serde_stream::Items;
use jsonrill_serde_stream::pull::{Kind, Parser, Step};
use serde::de::IgnoredAny;

use crate::file::{Chunks, File};
use crate::options::TableOptions;
use crate::wording::in_sql;

/// A file that is named as JSON Lines is that, if it has no bad line within this length.
const GLANCE_LEN: usize = 4 << 10;

/// Otherwise so much of it tells whether its documents are indented.
const LOOK_LEN: usize = 64 << 10;

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) selector: Selector,
    pub(crate) documents: Documents,
    pub(crate) options: Options,
    /// No selector was given, and the file starts with an array.
    is_array: bool,
}

impl Layout {
    pub(crate) async fn of(file: &File, table: &TableOptions) -> Result<Self> {
        Self::at_start_of(&mut file.chunks().await?, file, table).await
    }

    pub(crate) fn lines(table: &TableOptions) -> Self {
        Self::new(table, Documents::Lines)
    }

    fn new(table: &TableOptions, documents: Documents) -> Self {
        let selector = table.selector.clone().unwrap_or_else(Selector::root);
        let options = table.parsing.clone().encoding(table.encoding).documents(documents);
        Self { selector, documents, options, is_array: false }
    }

    /// Looks at the start of the file's text, and leaves all of that in `chunks`. Bad JSON and a failure
    /// to read are left to the reader.
    pub(crate) async fn at_start_of(
        chunks: &mut Chunks,
        file: &File,
        table: &TableOptions,
    ) -> Result<Self> {
        let mut start = Start { chunks, taken: Vec::new() };
        let is_lines = table.documents.is_none()
            && file.is_named_as_lines()
            && !start.is_indented(table).await;
        let named = table.documents.or(is_lines.then_some(Documents::Lines));
        let usual = Self::new(table, named.unwrap_or(Documents::Many));
        // A first line proves nothing of the others: it may be `[INFO] started`.
        let has_records = matches!(named, Some(Documents::Lines | Documents::Sequence));
        if table.selector.is_some() || has_records || !start.is_array(&usual.options).await {
            return Ok(usual);
        }
        let selector = "$[*]".parse().map_err(|cause| file.error(cause))?;
        // A second document need not be an array, so by default it is an error.
        Ok(Self { selector, is_array: true, ..Self::new(table, named.unwrap_or(Documents::One)) })
    }

    pub(crate) fn expects_more_arrays(&self) -> bool {
        self.is_array && self.documents == Documents::Many
    }

    /// The error's message, with the option that would read a file of this layout.
    pub(crate) fn explain(&self, error: &Error, table: &TableOptions) -> String {
        let words = in_sql(error);
        if self.is_array
            && let Some((fault, _)) = words.split_once("; if this is a second document")
        {
            return format!(
                "{fault}; if only arrays follow, 'documents=many' reads the elements of all, and \
                 otherwise the selector '$' reads each document as a row"
            );
        }
        let is_bad_json = matches!(error, Error::Input(it) if matches!(it.kind(), ErrorKind::Syntax | ErrorKind::Eof));
        match table.bad_rows == BadRows::Skip && table.documents.is_none() && is_bad_json {
            true => format!(
                "{words}; if each row is one line, 'documents=lines' lets a bad one be skipped"
            ),
            false => words,
        }
    }
}

/// The chunks that have been looked at. Dropping it puts them back.
struct Start<'a> {
    chunks: &'a mut Chunks,
    taken: Vec<io::Result<Bytes>>,
}

impl Drop for Start<'_> {
    fn drop(&mut self) {
        let rest = std::mem::replace(self.chunks, stream::empty().boxed());
        *self.chunks = stream::iter(std::mem::take(&mut self.taken)).chain(rest).fuse().boxed();
    }
}

impl Start<'_> {
    /// The chunk at this place, which is at most one past those that have been taken.
    async fn chunk(&mut self, place: usize) -> Option<Bytes> {
        if place == self.taken.len() {
            match self.chunks.next().await {
                Some(chunk) => self.taken.push(chunk),
                // A stream that has ended must not be asked again.
                None => *self.chunks = stream::empty().boxed(),
            }
        }
        self.taken.get(place)?.as_ref().ok().cloned()
    }

    /// The first `len` bytes, however they have arrived.
    async fn first(&mut self, len: usize) -> Vec<u8> {
        let (mut text, mut place) = (Vec::new(), 0);
        while text.len() < len
            && let Some(chunk) = self.chunk(place).await
        {
            text.extend(&chunk[..chunk.len().min(len - text.len())]);
            place += 1;
        }
        text
    }

    async fn is_array(&mut self, options: &Options) -> bool {
        let (mut parser, mut place) = (Parser::new(options.clone()), 0);
        while let Some(chunk) = self.chunk(place).await {
            // The parser keeps a copy of what it is fed and does not read.
            for part in chunk.chunks(256) {
                match parser.feed(part).peek() {
                    Ok(Step::NeedMore) => {}
                    first => return matches!(first, Ok(Step::Ready(Kind::Array))),
                }
            }
            place += 1;
        }
        false
    }

    /// Whether documents span lines. Only lines can be skipped one by one, so where bad rows are
    /// skipped, most documents must.
    async fn is_indented(&mut self, table: &TableOptions) -> bool {
        let items = |documents| {
            Items::<IgnoredAny>::new(Selector::root(), Layout::new(table, documents).options)
        };
        let has_only_lines =
            items(Documents::Lines).feed(&self.first(GLANCE_LEN).await).all(|it| it.is_ok());
        if has_only_lines || table.given.contains_key("embedded") {
            return false;
        }
        let (text, mut documents) = (self.first(LOOK_LEN).await, items(Documents::Many));
        let line_breaks = |text: &[u8]| text.iter().filter(|&&byte| byte == b'\n').count();
        let (mut count, mut indented_count, mut feed) = (0, 0, documents.feed(&text));
        let is_valid = loop {
            match feed.next() {
                Some(Ok(_)) => {
                    let span = feed.span();
                    count += 1;
                    indented_count +=
                        usize::from(line_breaks(&text[span.start as usize..span.end as usize]) > 0);
                }
                end => break end.is_none(),
            }
        };
        match table.bad_rows {
            // One long document. A line that is cut short, and then a whole one, would look like it.
            _ if count == 0 => is_valid && text.len() == LOOK_LEN && line_breaks(&text) > 2,
            BadRows::Fail => indented_count > 0,
            // Before bad JSON, one or two may be lines that were broken in two.
            BadRows::Skip => 2 * indented_count > count && (is_valid || indented_count > 2),
        }
    }
}
