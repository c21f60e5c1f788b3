//! Numbers as they were written, and their conversion.

use core::fmt;

use crate::decimal::Numeric;
use crate::lexeme::{Dialect, Lexeme, Outcome};
use crate::token::TokenKind;

/// How a number is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Notation {
    Integer,
    Float,
}

/// The text of a number. Nothing is converted until you ask.
///
/// ```
/// use jsonrill_lexer::{Number, NumberError};
///
/// let number = Number::from_bytes(b"300")?;
/// assert_eq!(number.parse::<u16>(), Ok(300));
/// assert_eq!(number.parse::<u8>(), Err(NumberError::OutOfRange));
/// # Ok::<(), NumberError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Number<'a> {
    text: &'a str,
    notation: Notation,
}

/// Why a number could not be converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// The text is not a JSON number.
    #[error("not a JSON number")]
    Invalid,
    /// An integer type was asked for, but the number has a fraction or an exponent.
    #[error("the number is not written as an integer")]
    NotAnInteger,
    /// The type cannot hold the number.
    #[error("number out of range")]
    OutOfRange,
}

impl<'a> Number<'a> {
    /// Checks that `text` is one JSON number, or `NaN`, `Infinity` or `-Infinity`.
    ///
    /// # Errors
    ///
    /// [`NumberError::Invalid`] for any other text.
    pub fn from_bytes(text: &'a [u8]) -> Result<Self, NumberError> {
        let dialect = Dialect { non_finite: true, ..Dialect::STRICT };
        let (&first, rest) = text.split_first().ok_or(NumberError::Invalid)?;
        let mut lexeme = Lexeme::start(first, dialect).ok_or(NumberError::Invalid)?;
        let progress = lexeme.resume(rest, dialect);
        let is_whole = progress.outcome == Outcome::Done || lexeme.may_end();
        let notation = match lexeme.kind() {
            _ if !is_whole || progress.used < rest.len() => return Err(NumberError::Invalid),
            TokenKind::Integer => Notation::Integer,
            TokenKind::Float => Notation::Float,
            _ => return Err(NumberError::Invalid),
        };
        let text = core::str::from_utf8(text).map_err(|_| NumberError::Invalid)?;
        Ok(Self { text, notation })
    }

    /// The number as it was written.
    #[inline]
    pub fn as_str(self) -> &'a str {
        self.text
    }

    /// Whether it is written with neither a fraction nor an exponent.
    #[inline]
    pub fn is_integer(self) -> bool {
        self.notation == Notation::Integer
    }

    /// Converts to any integer type, `f32` or `f64`. Floats are correctly rounded, once.
    ///
    /// # Errors
    ///
    /// If the type cannot hold the number: one that is too large never becomes infinity, and one
    /// with a fraction or an exponent never an integer.
    #[inline]
    pub fn parse<T: FromNumber>(self) -> Result<T, NumberError> {
        T::convert(self)
    }

    /// Whether it is written in digits, unlike `NaN` and the infinities.
    #[inline]
    fn has_digits(self) -> bool {
        self.text.as_bytes().last().is_some_and(u8::is_ascii_digit)
    }
}

impl fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text)
    }
}

impl fmt::Debug for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text)
    }
}

/// Wraps text that has been scanned as a number already.
#[inline(always)]
pub fn checked_number(text: &str, notation: Notation) -> Number<'_> {
    Number { text, notation }
}

/// Converts as serde_json does: `-0` and integers beyond 64 bits become floats.
pub fn numeric(number: Number<'_>) -> Result<Numeric, NumberError> {
    let integer = match number.text.as_bytes() {
        b"-0" => None,
        [b'-', ..] => number.parse().map(Numeric::Negative).ok(),
        _ => number.parse().map(Numeric::Unsigned).ok(),
    };
    integer.map_or_else(|| number.parse().map(Numeric::Float), Ok)
}

/// The types that [`Number::parse`] gives: every integer type, `f32` and `f64`. Sealed.
pub trait FromNumber: sealed::Convert {}

mod sealed {
    pub trait Convert: Sized {
        fn convert(number: super::Number<'_>) -> Result<Self, super::NumberError>;
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl FromNumber for $integer {}

        impl sealed::Convert for $integer {
            #[inline]
            fn convert(number: Number<'_>) -> Result<Self, NumberError> {
                match number.text {
                    _ if !number.is_integer() => Err(NumberError::NotAnInteger),
                    "-0" => Ok(0),
                    text => text.parse().map_err(|_| NumberError::OutOfRange),
                }
            }
        }
    )*};
}

macro_rules! floats {
    ($($float:ty)*) => {$(
        impl FromNumber for $float {}

        impl sealed::Convert for $float {
            #[inline]
            fn convert(number: Number<'_>) -> Result<Self, NumberError> {
                let value: Self = fast_float2::parse(number.text).map_err(|_| NumberError::Invalid)?;
                let overflowed = value.is_infinite() && number.has_digits();
                if overflowed { Err(NumberError::OutOfRange) } else { Ok(value) }
            }
        }
    )*};
}

integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
floats!(f32 f64);
