//! Decodes the next value of a caller-driven read into a type.

use std::marker::PhantomData;
use std::ops::Range;

use jsonrill_pull::__private::{Halt, events_cursor, survivable, value_cursor};
use jsonrill_pull::{Events, Source, Step, ValueReader};
use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed};

use crate::error::Error;
use crate::item::{ChunkCursor, Report, decode_item};

mod sealed {
    pub trait Sealed {}

    impl Sealed for jsonrill_pull::Events<'_> {}
    impl<S> Sealed for jsonrill_pull::ValueReader<'_, '_, S> {}
}

/// Adds typed values to the steps of [`Events`], for a read over chunks.
///
/// ```
/// use jsonrill_serde_stream::DecodeNext;
/// use jsonrill_serde_stream::pull::{Options, Parser, Step};
///
/// let mut parser = Parser::new(Options::new());
/// let mut events = parser.feed(br#"["points", [1, 2], [3, 4]]"#);
/// events.enter_array()?;
/// assert_eq!(events.decode::<String>()?, Step::Ready("points".into()));
/// while let Step::Ready([x, y]) = events.decode::<[i32; 2]>()? {
///     assert_eq!(x + 1, y);
/// }
/// # Ok::<(), jsonrill_serde_stream::Error>(())
/// ```
pub trait DecodeNext: sealed::Sealed {
    /// Takes the next value as a `T`, as [`Items`](crate::Items) takes an item.
    ///
    /// A value that does not fit is passed, and gives an error that is not fatal.
    fn decode<T: DeserializeOwned>(&mut self) -> Result<Step<T>, Error>;
}

impl DecodeNext for Events<'_> {
    fn decode<T: DeserializeOwned>(&mut self) -> Result<Step<T>, Error> {
        let cursor = events_cursor(self);
        match cursor.next_whole_value()? {
            Step::Ready(()) => decode_item(cursor, &mut OnlyErrors)
                .map_or(Ok(Step::NeedMore), |item| item.map(Step::Ready)),
            Step::End => Ok(Step::End),
            Step::NeedMore => Ok(Step::NeedMore),
        }
    }
}

struct OnlyErrors;

impl Report for OnlyErrors {
    fn passed(&mut self, _: Range<u64>) {}

    fn halted(&mut self, cursor: &mut ChunkCursor<'_>, halt: Halt) -> Option<Error> {
        cursor.halted::<()>(halt).err().map(Error)
    }
}

/// Adds typed values to the sub-readers of a [`Reader`](jsonrill_pull::Reader).
///
/// ```
/// use jsonrill_serde_stream::DecodeValue;
/// use jsonrill_serde_stream::pull::{Options, Reader};
///
/// let input = br#"{"columns": ["x", "y"], "rows": [[1, 2], [3, 4]]}"#;
/// let mut reader = Reader::from_reader(&input[..], Options::new());
/// let (mut columns, mut sum) = (Vec::<String>::new(), 0);
/// let mut envelope = reader.value()?.enter_object()?;
/// while let Some(member) = envelope.next_member()? {
///     if member.key() == "columns" {
///         columns = member.value()?.decode()?;
///     } else if member.key() == "rows" {
///         let mut rows = member.value()?.enter_array()?;
///         while let Some(row) = rows.next_element()? {
///             sum += row.decode::<[i32; 2]>()?[1];
///         }
///     }
/// }
/// assert_eq!((columns.len(), sum), (2, 6));
/// # Ok::<(), jsonrill_serde_stream::Error>(())
/// ```
pub trait DecodeValue<'de>: sealed::Sealed + Sized {
    /// Takes the value as a `T`, keeping none of its text.
    ///
    /// A value that does not fit is passed, and gives an error that is not fatal.
    fn decode<T: Deserialize<'de>>(self) -> Result<T, Error> {
        self.decode_seed(PhantomData)
    }

    /// As [`decode`](Self::decode), with a seed.
    fn decode_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<D::Value, Error>;
}

impl<'de, S: Source<'de>> DecodeValue<'de> for ValueReader<'_, 'de, S> {
    fn decode_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<D::Value, Error> {
        let cursor = value_cursor(self);
        let depth = cursor.depth();
        crate::de::decode(cursor, seed).map_err(|error| {
            if cursor.has_failed() {
                return Error(cursor.take_error());
            }
            if cursor.depth() == depth && cursor.is_value_due() {
                // The type failed without reading. Whatever halts the skip, the next step meets it.
                let _ = cursor.skip();
            }
            Error(survivable(error.0))
        })
    }
}
