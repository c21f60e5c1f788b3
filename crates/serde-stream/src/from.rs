//! One value from a slice, a string or a reader.

#[cfg(not(target_os = "none"))]
use std::io::Read;

use jsonrill_pull::__private::{AnyCursor, Cursor};
use jsonrill_pull::{Encoding, Options};
use serde::de::Deserialize;
#[cfg(not(target_os = "none"))]
use serde::de::DeserializeOwned;

use crate::de::{self, with_read};
use crate::error::Result;

/// Decodes one document of strict JSON. Strings without escapes can be borrowed from UTF-8 input.
///
/// ```
/// let names: Vec<&str> = jsonrill_serde_stream::from_slice(br#"["Ada", "Grace"]"#)?;
/// assert_eq!(names, ["Ada", "Grace"]);
/// # Ok::<(), jsonrill_serde_stream::Error>(())
/// ```
///
/// # Errors
///
/// If the input is not one JSON document, passes a limit, or does not fit `T`.
#[inline]
pub fn from_slice<'de, T: Deserialize<'de>>(input: &'de [u8]) -> Result<T> {
    with_read(|value| T::deserialize(value), |read| strict_slice(input, read))
}

/// With options that are known, setting up is a few stores. A small message notices that.
fn strict_slice<'de>(input: &'de [u8], read: &mut de::Read<'_, 'de>) -> Result<()> {
    read_slice(input, &Options::new(), read)
}

/// Reads and fails as [`from_slice`] does, with options. The modes with many documents are an
/// error: they need [`Items`](crate::Items).
pub fn from_slice_with<'de, T: Deserialize<'de>>(input: &'de [u8], options: Options) -> Result<T> {
    with_read(|value| T::deserialize(value), |read| whole_slice(input, &options, read))
}

fn whole_slice<'de>(
    input: &'de [u8],
    options: &Options,
    read: &mut de::Read<'_, 'de>,
) -> Result<()> {
    read_slice(input, options, read)
}

#[inline(always)]
fn read_slice<'de>(
    input: &'de [u8],
    options: &Options,
    read: &mut de::Read<'_, 'de>,
) -> Result<()> {
    let mut cursor = Cursor::over_slice(input, options);
    cursor.start();
    whole_input(&mut cursor, read)
}

/// Reads and fails as [`from_slice`] does, from a string.
#[inline]
pub fn from_str<'de, T: Deserialize<'de>>(input: &'de str) -> Result<T> {
    with_read(|value| T::deserialize(value), |read| strict_str(input, read))
}

fn strict_str<'de>(input: &'de str, read: &mut de::Read<'_, 'de>) -> Result<()> {
    read_slice(input.as_bytes(), &Options::new().encoding(Encoding::Utf8), read)
}

/// Reads and fails as [`from_slice_with`] does. A string is UTF-8, whatever the options say.
#[inline]
pub fn from_str_with<'de, T: Deserialize<'de>>(input: &'de str, options: Options) -> Result<T> {
    from_slice_with(input.as_bytes(), options.encoding(Encoding::Utf8))
}

/// Decodes one document of strict JSON, reading in large blocks: no `BufReader` is needed.
///
/// ```
/// let ports: Vec<u16> = jsonrill_serde_stream::from_reader(&b"[80, 443]"[..])?;
/// assert_eq!(ports, [80, 443]);
/// # Ok::<(), jsonrill_serde_stream::Error>(())
/// ```
///
/// # Errors
///
/// As for [`from_slice`], and if reading fails. `Interrupted` is retried. `WouldBlock` is a
/// failure like any other here; feed a [`Decoder`](crate::Decoder) from a reader that does not
/// block.
#[cfg(not(target_os = "none"))]
pub fn from_reader<R: Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    from_reader_with(reader, Options::new())
}

/// Reads and fails as [`from_reader`] does, with options.
///
/// With [`Documents::First`](crate::Documents::First) this drops the bytes that were read ahead. To
/// have them handed back, use [`Deserializer::into_rest`](crate::Deserializer::into_rest).
#[cfg(not(target_os = "none"))]
pub fn from_reader_with<R: Read, T: DeserializeOwned>(
    mut reader: R,
    options: Options,
) -> Result<T> {
    with_read(|value| T::deserialize(value), |read| whole_reader(&mut reader, &options, read))
}

#[cfg(not(target_os = "none"))]
fn whole_reader(
    reader: &mut dyn Read,
    options: &Options,
    read: &mut de::Read<'_, '_>,
) -> Result<()> {
    whole_input(&mut Cursor::over_reader(reader, options), read)
}

/// Decodes the one document, and checks what follows it.
pub(crate) fn whole_input<'c, 'de>(
    cursor: &'c mut AnyCursor<'c, 'de>,
    read: &mut de::Read<'_, 'de>,
) -> Result<()> {
    cursor.settings().one_document_only("Items")?;
    de::decode(cursor, read)?;
    cursor.end_document().map_err(|halt| cursor.stuck(halt).into())
}
