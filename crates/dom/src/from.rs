//! One value from a slice, a string or a reader.

use jsonrill_pull::__private::{Cursor, fatal};
use jsonrill_pull::{Encoding, Error, Options, Source};
use jsonrill_sax::__private::Driver;

use crate::assembly::Assembly;
use crate::value::Value;

/// Parses one document of strict JSON. A repeated key keeps its last value.
///
/// ```
/// let value = jsonrill_dom::from_slice(b"[1e400, 123456789012345678901234567890]")?;
/// assert_eq!(value.to_string(), "[1e400,123456789012345678901234567890]");
/// # Ok::<(), jsonrill_dom::Error>(())
/// ```
///
/// # Errors
///
/// If the input is not one JSON document, or passes a limit.
pub fn from_slice(input: &[u8]) -> Result<Value, Error> {
    from_slice_with(input, Options::new())
}

/// Reads and fails as [`from_slice`] does, with options. The modes with many documents are an
/// error: they need [`Values`](crate::Values).
pub fn from_slice_with(input: &[u8], options: Options) -> Result<Value, Error> {
    whole_input(&mut Cursor::over_slice(input, &options))
}

/// Reads and fails as [`from_slice`] does, from a string.
pub fn from_str(input: &str) -> Result<Value, Error> {
    from_str_with(input, Options::new())
}

/// Reads and fails as [`from_slice_with`] does. A string is UTF-8, whatever the options say.
pub fn from_str_with(input: &str, options: Options) -> Result<Value, Error> {
    from_slice_with(input.as_bytes(), options.encoding(Encoding::Utf8))
}

/// As [`from_slice`], reading in large blocks: no `BufReader` is needed.
///
/// # Errors
///
/// As for [`from_slice`], and if reading fails.
#[cfg(feature = "std")]
pub fn from_reader(reader: impl std::io::Read) -> Result<Value, Error> {
    from_reader_with(reader, Options::new())
}

/// Reads and fails as [`from_reader`] does, with options.
///
/// With [`Documents::First`](crate::Documents::First) this drops the bytes that were read ahead. To
/// keep them, feed a [`Builder`](crate::Builder) and ask it for its `offset`.
#[cfg(feature = "std")]
pub fn from_reader_with(reader: impl std::io::Read, options: Options) -> Result<Value, Error> {
    whole_input(&mut Cursor::over_reader(reader, &options))
}

fn whole_input<'a, S: Source<'a>>(cursor: &mut Cursor<'a, S>) -> Result<Value, Error> {
    cursor.settings().one_document_only("Values")?;
    let mut assembly = Assembly::new(Driver::default());
    let value = assembly.next(cursor).map_err(fatal)?;
    assembly.next(cursor).map_err(fatal)?;
    Ok(value.ready().unwrap_or_default())
}
