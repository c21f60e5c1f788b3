//! Runs the tape under the SAX driver, for pushed chunks or a whole input.

use jsonrill_pull::__private::{ChunkCursor, Cursor, fatal, settings};
use jsonrill_pull::{Error, Options, Source};
use jsonrill_sax::__private::{Driver, call};

use super::Document;
use super::node::MAX_DOCUMENT_LEN;
use super::tape::Tape;
use crate::builder::Status;

/// Builds one [`Document`] from chunks as they arrive.
///
/// ```
/// use jsonrill_dom::{DocumentBuilder, Options};
///
/// let mut builder = DocumentBuilder::new(Options::new());
/// builder.feed(br#"{"ids": [1, 2"#)?;
/// builder.feed(b"3]}")?;
/// let document = builder.finish()?;
/// assert_eq!(document.root().pointer("/ids/1").and_then(|id| id.as_u64()), Some(23));
/// # Ok::<(), jsonrill_dom::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DocumentBuilder {
    cursor: ChunkCursor<'static>,
    building: Building,
}

#[derive(Clone, Debug)]
struct Building {
    driver: Driver,
    tape: Tape,
    is_whole: bool,
}

pub(super) fn addressable(options: &Options) -> Options {
    settings(options).addressing(MAX_DOCUMENT_LEN)
}

impl Default for DocumentBuilder {
    fn default() -> Self {
        Self::new(Options::new())
    }
}

impl DocumentBuilder {
    /// A builder for one document. The modes with many documents need [`Values`](crate::Values),
    /// and fail the first call.
    pub fn new(options: Options) -> Self {
        let mut cursor = ChunkCursor::new(&addressable(&options));
        if let Err(error) = cursor.settings().one_document_only("Values") {
            cursor.hold(error);
        }
        Self { building: Building::new(&cursor), cursor }
    }

    /// Builds as far as this chunk allows. It may be cut anywhere, and reused afterwards.
    ///
    /// # Errors
    ///
    /// Every error is fatal, and each later call returns it again. Text after the value does not
    /// keep this call from saying `Complete`, but fails the next.
    pub fn feed(&mut self, chunk: &[u8]) -> Result<Status, Error> {
        self.building.tape.expect_size(chunk.len());
        let cursor = &mut *self.cursor.feed(chunk);
        if self.building.go_on(cursor)? {
            // An error here stays held for the next call.
            let _ = cursor.end_document();
        }
        Ok(if self.building.is_whole { Status::Complete } else { Status::NeedMore })
    }

    /// Says that the input has ended, and gives the document.
    ///
    /// # Errors
    ///
    /// If the value is not whole, other text follows it, or an earlier feed has failed.
    pub fn finish(mut self) -> Result<Document, Error> {
        self.cursor.close();
        self.building.finish(&mut self.cursor)
    }

    /// How many bytes of input have been parsed. With
    /// [`Documents::First`](crate::Documents::First), after `Complete`, whatever lies from here on
    /// is the caller's.
    pub fn offset(&self) -> u64 {
        self.cursor.offset()
    }
}

pub(super) fn whole_input<'a, S: Source<'a>>(
    cursor: &mut Cursor<'a, S>,
    known_len: usize,
) -> Result<Document, Error> {
    cursor.settings().one_document_only("Values")?;
    let mut building = Building::new(cursor);
    building.tape.expect_size(known_len);
    building.finish(cursor).map_err(fatal)
}

impl Building {
    fn new<S>(cursor: &Cursor<'_, S>) -> Self {
        let tape = Tape::new(cursor.settings().arbitrary_precision);
        Self { driver: Driver::default(), tape, is_whole: false }
    }

    /// Answers whether the value has just become whole.
    fn go_on<'a, S: Source<'a>>(&mut self, cursor: &mut Cursor<'a, S>) -> Result<bool, Error> {
        let status = match cursor.settings().arbitrary_precision {
            true => self.driver.run(cursor, &mut self.tape),
            false => self.driver.run_by(cursor, &mut self.tape, |cursor, depth, tape| {
                Ok(call(cursor.pour(depth, tape)?, tape))
            }),
        };
        let has_ended = match status {
            Ok(status) => status == jsonrill_sax::Status::Paused,
            Err(jsonrill_sax::Error::Parse(error)) => return Err(error),
        };
        self.is_whole |= has_ended;
        Ok(has_ended)
    }

    fn finish<'a, S: Source<'a>>(mut self, cursor: &mut Cursor<'a, S>) -> Result<Document, Error> {
        while self.go_on(cursor)? {}
        Ok(self.tape.take_document())
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn a_document_past_what_can_be_addressed_is_refused() {
        let read = |input: &str, options: Options| {
            let options = settings(&options).addressing(8);
            whole_input(&mut Cursor::over_slice(input.as_bytes(), &options), 0)
                .map_err(|it| it.to_string())
        };
        assert_eq!(read("[1, 2,3] ", Options::new()).unwrap().to_string(), "[1,2,3]");
        let error = read("[1, 2, 3]", Options::new().max_document_len(99)).unwrap_err();
        assert!(error.contains("longer than the 8 bytes that this tree can address"), "{error}");
        let error = read("[1, 2, 3]", Options::new().max_document_len(4)).unwrap_err();
        assert!(error.contains("`max_document_len` (4 bytes)"), "{error}");
    }
}
