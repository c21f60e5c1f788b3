//! The public `Deserializer`.

#[cfg(not(target_os = "none"))]
use std::io::{self, Read};

use jsonrill_pull::__private::{Cursor, Typed};
#[cfg(not(target_os = "none"))]
use jsonrill_pull::IoSource;
use jsonrill_pull::{Encoding, ErrorKind, Options, SliceSource, Source};
use serde::de::{self, Visitor};

use crate::de::NextValue;
use crate::error::Error;
use crate::lookout::Lookout;

/// Deserializes one document from a slice or a reader. For many, use [`Items`](crate::Items).
///
/// Use it with a `DeserializeSeed`, with crates that wrap a deserializer, or to keep what follows
/// the first document:
///
/// ```
/// use std::io::Read;
/// use jsonrill_serde_stream::{Deserializer, Documents, Options};
/// use serde::Deserialize;
///
/// let first = Options::new().documents(Documents::First);
/// let mut deserializer = Deserializer::from_reader_with(&b"[1, 2]payload"[..], first);
/// assert_eq!(Vec::<u8>::deserialize(&mut deserializer)?, [1, 2]);
///
/// let mut rest = String::new();
/// deserializer.into_rest().read_to_string(&mut rest)?;
/// assert_eq!(rest, "payload");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Deserializer<'de, S>(Cursor<'de, S>);

impl<'de> Deserializer<'de, SliceSource<'de>> {
    /// Reads strict JSON from bytes. Strings without escapes can be borrowed from them.
    #[inline]
    pub fn from_slice(input: &'de [u8]) -> Self {
        Self::from_slice_with(input, Options::new())
    }

    /// As [`from_slice`](Self::from_slice), with options.
    #[inline]
    pub fn from_slice_with(input: &'de [u8], options: Options) -> Self {
        Self::new(Cursor::over_slice(input, &options))
    }

    /// Reads strict JSON from a string.
    #[allow(clippy::should_implement_trait, reason = "`FromStr` cannot borrow")]
    pub fn from_str(input: &'de str) -> Self {
        Self::from_str_with(input, Options::new())
    }

    /// As [`from_str`](Self::from_str), with options. A string is UTF-8, whatever encoding they
    /// name.
    pub fn from_str_with(input: &'de str, options: Options) -> Self {
        Self::from_slice_with(input.as_bytes(), options.encoding(Encoding::Utf8))
    }
}

#[cfg(not(target_os = "none"))]
impl<R: Read> Deserializer<'_, IoSource<R>> {
    /// Reads strict JSON in large blocks, so no `BufReader` is needed.
    pub fn from_reader(reader: R) -> Self {
        Self::from_reader_with(reader, Options::new())
    }

    /// As [`from_reader`](Self::from_reader), with options.
    pub fn from_reader_with(reader: R, options: Options) -> Self {
        Self::new(Cursor::over_reader(reader, &options))
    }

    /// Hands back all input that has not been parsed: the bytes read ahead, then the reader.
    pub fn into_rest(self) -> io::Chain<io::Cursor<Vec<u8>>, R> {
        self.0.into_rest()
    }
}

impl<'de, S: Source<'de>> Deserializer<'de, S> {
    #[inline]
    fn new(mut cursor: Cursor<'de, S>) -> Self {
        if let Err(error) = cursor.settings().one_document_only("Items") {
            cursor.hold(error);
        }
        Self(cursor)
    }

    /// Fails unless only whitespace follows the value. With
    /// [`Documents::First`](crate::Documents::First), anything may.
    pub fn end(&mut self) -> Result<(), Error> {
        self.0.steps().check_end().map(drop).map_err(|error| self.0.escalate(error).into())
    }

    /// How many bytes of input have been parsed.
    pub fn offset(&self) -> u64 {
        self.0.offset()
    }

    #[inline]
    fn run<T>(
        &mut self,
        step: impl FnOnce(NextValue<'_, '_, '_, 'de>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut typed = Typed::new(&mut self.0);
        let mut result = Lookout::over(|| match typed.kind() {
            Ok(_) => step(NextValue(&mut typed)),
            Err(_) => Err(Error::new(
                ErrorKind::Data,
                "a `Deserializer` gives one value; for many, use `Items`",
            )),
        });
        typed.conclude(result.as_mut().err().map(|error| &mut error.0))?;
        drop(typed);
        result.inspect_err(|error| self.0.hold(error.0.clone()))
    }
}

macro_rules! delegate {
    ($($method:ident($($argument:ident: $type:ty),*))*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Error> {
            self.run(|value| value.$method($($argument,)* visitor))
        }
    )*};
}

impl<'de, S: Source<'de>> de::Deserializer<'de> for &mut Deserializer<'de, S> {
    type Error = Error;

    delegate! {
        deserialize_any() deserialize_bool() deserialize_f32() deserialize_f64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_char() deserialize_str() deserialize_string() deserialize_identifier()
        deserialize_bytes() deserialize_byte_buf() deserialize_option() deserialize_unit()
        deserialize_seq() deserialize_map() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_newtype_struct(name: &'static str)
        deserialize_tuple(len: usize)
        deserialize_tuple_struct(name: &'static str, len: usize)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }
}
