//! A string that goes to a sink, fragment by fragment.

use std::marker::PhantomData;
use std::{fmt, io};

use serde::de::{self, Deserialize, DeserializeSeed, SeqAccess, Visitor};

use crate::lookout::{Way, report};

/// Tells our deserializer that fragments are wanted. It answers with a sequence of them.
pub(crate) const NAME: &str = "$jsonrill::Streamed";

/// Takes one string in fragments, such as a temporary file or a hasher. See [`Streamed`].
///
/// # Errors
///
/// Any of its methods may fail. The error is then of the kind [`Io`](crate::ErrorKind::Io), and has
/// the string's place and the sink's error as its [source](crate::Error::io_error).
///
/// In [`Items`](crate::Items) the error is not fatal, so stop at that kind rather than blame the item.
/// A checkpoint that is taken then lies past the item; to read it again, resume from an earlier one.
///
/// [Where serde buffers](crate#where-serde-buffers):
///
/// - The error comes later, and has the place where it is found out.
/// - No type can catch it, or an untagged enum would take a full disk for a string that belongs to
///   its next variant. To allow that, fail with [`InvalidData`](io::ErrorKind::InvalidData), which
///   says that the string is at fault.
/// - An untagged enum that you yourself hand a [`Deserializer`](crate::Deserializer) tries its
///   variants after that has returned, and so does drop the error. Give such a type to
///   [`from_reader`](crate::from_reader).
pub trait StringSink: Sized {
    /// Makes the sink for one string. [May fail](Self#errors).
    fn open() -> io::Result<Self>;

    /// Takes the next fragment, unescaped. It may end at any character. [May fail](Self#errors).
    fn write(&mut self, fragment: &str) -> io::Result<()>;

    /// Is called once the string has ended well. [May fail](Self#errors).
    fn close(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A field whose string goes to a sink as it arrives, and which then holds that sink.
///
/// ```
/// use jsonrill_serde_stream::{Streamed, StringSink, from_reader};
///
/// struct Length(usize);
///
/// impl StringSink for Length {
///     fn open() -> std::io::Result<Self> {
///         Ok(Self(0))
///     }
///
///     fn write(&mut self, fragment: &str) -> std::io::Result<()> {
///         self.0 += fragment.len();
///         Ok(())
///     }
/// }
///
/// #[derive(serde::Deserialize)]
/// struct Upload {
///     data: Streamed<Length>,
/// }
///
/// let Upload { data: Streamed(length) } = from_reader(&br#"{"data": "aGVsbG8="}"#[..])?;
/// assert_eq!(length.0, 8);
/// # Ok::<(), jsonrill_serde_stream::Error>(())
/// ```
///
/// A string of any length takes constant memory, and is not held to `max_token_len`, under
/// [`Decoder`](crate::Decoder), [`AsyncDecoder`](crate::AsyncDecoder),
/// [`from_reader`](crate::from_reader) and [`DecodeValue`](crate::DecodeValue). Under `AsyncDecoder`
/// the sink may run on another thread, without the caller's thread-locals.
///
/// Everywhere else it works too, but the text is held first: in [`Items`](crate::Items), in a
/// decoder that has no stack or thread of its own, [where serde buffers](crate#where-serde-buffers),
/// and under other deserializers. Where an item is decoded twice, as after any error in it, its
/// first sink is dropped and another is opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Streamed<S>(pub S);

impl<'de, S: StringSink> Deserialize<'de> for Streamed<S> {
    fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(NAME, Fragments(PhantomData)).map(Self)
    }
}

/// Opens a sink, has `fill` write to it, and closes it.
fn filled<S: StringSink, E: de::Error>(
    way: Way,
    fill: impl FnOnce(WriteTo<'_, S>) -> Result<(), E>,
) -> Result<S, E> {
    let mut sink = S::open().map_err(|cause| report(cause, way))?;
    fill(WriteTo { sink: &mut sink, way })?;
    sink.close().map(|()| sink).map_err(|cause| report(cause, way))
}

struct Fragments<S>(PhantomData<S>);

impl<'de, S: StringSink> Visitor<'de> for Fragments<S> {
    type Value = S;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fragments: A) -> Result<S, A::Error> {
        filled(Way::InFragments, |WriteTo { sink, way }| {
            while fragments.next_element_seed(WriteTo { sink, way })?.is_some() {}
            Ok(())
        })
    }

    /// Another deserializer has the string whole.
    fn visit_newtype_struct<D: de::Deserializer<'de>>(self, string: D) -> Result<S, D::Error> {
        filled(Way::Whole, |writer| writer.deserialize(string))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<S, E> {
        filled(Way::Whole, |writer| writer.visit_str(text))
    }
}

struct WriteTo<'s, S> {
    sink: &'s mut S,
    way: Way,
}

impl<'de, S: StringSink> DeserializeSeed<'de> for WriteTo<'_, S> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, fragment: D) -> Result<(), D::Error> {
        fragment.deserialize_str(self)
    }
}

impl<S: StringSink> Visitor<'_> for WriteTo<'_, S> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_str<E: de::Error>(self, fragment: &str) -> Result<(), E> {
        self.sink.write(fragment).map_err(|cause| report(cause, self.way))
    }
}
