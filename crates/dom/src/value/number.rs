//! Numbers.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::fmt;

use jsonrill_lexer::__private::{Numeric, numeric};
use jsonrill_pull::FromNumber;

/// A number: an integer of any size, an `f64`, or a decimal that no `f64` comes near, like `1e400`.
///
/// An integer never equals a float, so `1` is not `1.0`. `-0` is a float, which keeps its sign.
/// `NaN` equals itself, and is written as Python writes it, as are the infinities.
///
/// Under [`Options::arbitrary_precision`](crate::Options::arbitrary_precision) a float keeps its
/// text, and is printed and compared by that: `19.90` stays `19.90`, and is not `19.9`.
///
/// ```
/// let value = jsonrill_dom::from_str("18446744073709551616")?;
/// let number = value.as_number().unwrap();
/// assert_eq!((number.as_u64(), number.as_u128()), (None, Some(1 << 64)));
/// # Ok::<(), jsonrill_dom::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Number(pub(crate) Repr);

#[derive(Clone)]
pub(crate) enum Repr {
    Unsigned(u64),
    Negative(i64),
    Float(f64),
    /// As it was written, since none of the others can hold it.
    Text(Box<str>),
    /// As it was written, since `arbitrary_precision` asks for that.
    Exact(Box<str>),
}

impl PartialEq for Repr {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Unsigned(a), Self::Unsigned(b)) => a == b,
            (Self::Negative(a), Self::Negative(b)) => a == b,
            (Self::Float(a), Self::Float(b)) => a == b || a.is_nan() && b.is_nan(),
            (Self::Text(a) | Self::Exact(a), Self::Text(b) | Self::Exact(b)) => a == b,
            (Self::Exact(text), Self::Float(value)) | (Self::Float(value), Self::Exact(text)) => {
                // The two zeros are equal as floats, so both must equal the same text.
                Number::from(value + 0.0).with_text(|written| written == &**text)
            }
            _ => false,
        }
    }
}

impl Eq for Repr {}

impl Number {
    #[inline(always)]
    pub(crate) fn from_numeric(numeric: Numeric) -> Self {
        Self(match numeric {
            Numeric::Unsigned(value) => Repr::Unsigned(value),
            Numeric::Negative(value) => Repr::Negative(value),
            Numeric::Float(value) => Repr::Float(value),
        })
    }

    #[inline(never)]
    pub(crate) fn from_token(token: jsonrill_pull::Number<'_>) -> Self {
        let is_faithful = |numeric: &Numeric| match *numeric {
            Numeric::Float(value) => {
                value != 0.0 && !token.is_integer() || spells_zero(token.as_str())
            }
            Numeric::Unsigned(_) | Numeric::Negative(_) => true,
        };
        numeric(token)
            .ok()
            .filter(is_faithful)
            .map_or_else(|| Self(Repr::Text(token.as_str().into())), Self::from_numeric)
    }

    /// As [`Self::from_token`], keeping the text of all but 64-bit integers and non-finite floats.
    pub(crate) fn exact(token: jsonrill_pull::Number<'_>) -> Self {
        match numeric(token) {
            Ok(Numeric::Float(value)) if !value.is_finite() => value.into(),
            Ok(integer @ (Numeric::Unsigned(_) | Numeric::Negative(_))) => {
                Self::from_numeric(integer)
            }
            _ => Self(Repr::Exact(token.as_str().into())),
        }
    }

    /// Whether it is an integer, of any size.
    pub fn is_integer(&self) -> bool {
        match &self.0 {
            Repr::Unsigned(_) | Repr::Negative(_) => true,
            Repr::Float(_) => false,
            Repr::Text(text) | Repr::Exact(text) => is_integer(text),
        }
    }

    pub(crate) fn is_f64(&self) -> bool {
        !self.is_integer() && self.as_f64().is_some()
    }

    /// The integer, if it is one that fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_integer()
    }

    /// The integer, if it is one that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_integer()
    }

    /// The integer, if it is one that fits.
    pub fn as_u128(&self) -> Option<u128> {
        self.as_integer()
    }

    /// The integer, if it is one that fits.
    pub fn as_i128(&self) -> Option<i128> {
        self.as_integer()
    }

    /// The nearest `f64`, unless the number is too large for one.
    pub fn as_f64(&self) -> Option<f64> {
        match &self.0 {
            Repr::Unsigned(value) => Some(*value as f64),
            Repr::Negative(value) => Some(*value as f64),
            Repr::Float(value) => Some(*value),
            Repr::Text(text) | Repr::Exact(text) => convert(text),
        }
    }

    fn as_integer<T: TryFrom<u64> + TryFrom<i64> + FromNumber>(&self) -> Option<T> {
        match &self.0 {
            Repr::Unsigned(value) => (*value).try_into().ok(),
            Repr::Negative(value) => (*value).try_into().ok(),
            Repr::Text(text) | Repr::Exact(text) if is_integer(text) => convert(text),
            _ => None,
        }
    }

    /// Lends the number's JSON text.
    pub(crate) fn with_text<T>(&self, lend: impl FnOnce(&str) -> T) -> T {
        match &self.0 {
            Repr::Unsigned(value) => lend(itoa::Buffer::new().format(*value)),
            Repr::Negative(value) => lend(itoa::Buffer::new().format(*value)),
            Repr::Float(value) if value.is_finite() => {
                lend(zmij::Buffer::new().format_finite(*value))
            }
            Repr::Float(value) if value.is_nan() => lend("NaN"),
            Repr::Float(value) => lend(if *value < 0.0 { "-Infinity" } else { "Infinity" }),
            Repr::Text(text) | Repr::Exact(text) => lend(text),
        }
    }
}

fn convert<T: FromNumber>(text: &str) -> Option<T> {
    jsonrill_pull::Number::from_bytes(text.as_bytes()).ok()?.parse().ok()
}

fn is_integer(text: &str) -> bool {
    !text.contains(['.', 'e', 'E']) && text != "-0"
}

fn spells_zero(text: &str) -> bool {
    text.bytes()
        .take_while(|byte| !matches!(byte, b'e' | b'E'))
        .all(|byte| !matches!(byte, b'1'..=b'9'))
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Number {
            fn from(value: $integer) -> Self {
                #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
                Self(match (u64::try_from(value), i64::try_from(value)) {
                    (Ok(value), _) => Repr::Unsigned(value),
                    (_, Ok(value)) => Repr::Negative(value),
                    _ => Repr::Text(value.to_string().into()),
                })
            }
        }
    )*};
}

from_integers!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Self(Repr::Float(value))
    }
}

/// Goes by the shortest decimal for the `f32`, so that `0.1_f32` is written `0.1`.
impl From<f32> for Number {
    fn from(value: f32) -> Self {
        Self::from(convert(zmij::Buffer::new().format(value)).unwrap_or(f64::from(value)))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with_text(|text| f.write_str(text))
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
