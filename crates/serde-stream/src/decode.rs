//! Decodes the next value of a caller-driven read into a type.

use core::marker::PhantomData;

use jsonrill_pull::__private::{cursor_of_events, cursor_of_value};
use jsonrill_pull::{Events, Source, Step, ValueReader};
use serde::de::{Deserialize, DeserializeOwned, DeserializeSeed};

use crate::de::{decode, next_item, with_read};
use crate::error::Error;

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
    /// # Errors
    ///
    /// If the input is bad. A value that does not fit is passed, and its error is not fatal.
    fn decode<T: DeserializeOwned>(&mut self) -> Result<Step<T>, Error>;
}

impl DecodeNext for Events<'_> {
    fn decode<T: DeserializeOwned>(&mut self) -> Result<Step<T>, Error> {
        next_item(cursor_of_events(self), |value| T::deserialize(value))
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
    /// # Errors
    ///
    /// If the input is bad. A value that does not fit is passed, and its error is not fatal.
    fn decode<T: Deserialize<'de>>(self) -> Result<T, Error> {
        self.decode_seed(PhantomData)
    }

    /// As [`decode`](Self::decode), with a seed.
    fn decode_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<D::Value, Error>;
}

impl<'de, S: Source<'de>> DecodeValue<'de> for ValueReader<'_, 'de, S> {
    fn decode_seed<D: DeserializeSeed<'de>>(self, seed: D) -> Result<D::Value, Error> {
        let cursor = cursor_of_value(self);
        let depth = cursor.depth();
        with_read(|value| seed.deserialize(value), |read| decode(cursor, read))
            .map_err(|error| cursor.skipping().after_error(error.0, depth).into())
    }
}
