//! Hands numbers to visitors, whether they stood as values or in keys.

use jsonrill_lexer::__private::{Numeric, numeric};
use jsonrill_pull::{Number, NumberError};
use serde::de::{Error as _, Visitor};

use crate::error::{Error, Result};

/// The types that need a conversion of their own, straight from the text.
#[derive(Clone, Copy)]
pub(super) enum Target {
    /// Whichever of `u64`, `i64` and `f64` fits.
    Any,
    F32,
    I128,
    U128,
}

#[inline(always)]
pub(super) fn visit_numeric<'de, V: Visitor<'de>>(number: Numeric, visitor: V) -> Result<V::Value> {
    match number {
        Numeric::Unsigned(value) => visitor.visit_u64(value),
        Numeric::Negative(value) => visitor.visit_i64(value),
        Numeric::Float(value) => visitor.visit_f64(value),
    }
}

#[inline]
pub(super) fn visit_number<'de, V: Visitor<'de>>(
    number: Number<'_>,
    target: Target,
    visitor: V,
) -> Result<V::Value> {
    let refuse = |cause| unfit(number, cause);
    match target {
        Target::F32 => visitor.visit_f32(number.parse().map_err(refuse)?),
        Target::I128 if number.is_integer() => visitor.visit_i128(number.parse().map_err(refuse)?),
        Target::U128 if number.is_integer() => visitor.visit_u128(number.parse().map_err(refuse)?),
        _ => visit_numeric(numeric(number).map_err(refuse)?, visitor),
    }
}

#[cold]
pub(super) fn unfit(number: Number<'_>, cause: NumberError) -> Error {
    const MAX_QUOTED_CHARS: usize = 48;
    let quoted = jsonrill_pull::__private::shorten(number.as_str(), MAX_QUOTED_CHARS);
    Error::custom(format_args!("{cause}: `{quoted}`"))
}
