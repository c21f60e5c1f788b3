//! What some numbers have in common, and the type that holds them.

use arrow_schema::{DECIMAL128_MAX_PRECISION, DataType};

use crate::number::{checked_float, is_written_as_integer};

#[derive(Clone, Copy, Debug)]
pub(super) struct Numbers {
    /// Of those that are written as integers. One that is too long counts as the nearest end.
    min: i128,
    max: i128,
    has_float: bool,
    /// A `Float64` column takes each of them.
    fits_float: bool,
}

impl Numbers {
    pub(super) const FLOAT: Self = Self { min: 0, max: 0, has_float: true, fits_float: true };
    const EXACT_LIMIT: u64 = 1 << f64::MANTISSA_DIGITS;

    pub(super) fn of_integer(value: i128) -> Self {
        let fits_float = value as f64 as i128 == value;
        Self { min: value, max: value, has_float: false, fits_float }
    }

    pub(super) fn of_text(number: &str) -> Self {
        let float = number.parse().ok().and_then(|it| checked_float(number, it, Self::EXACT_LIMIT));
        let kind = match is_written_as_integer(number) {
            true => Self::of_integer(number.parse().unwrap_or(i128::MAX)),
            false => Self::FLOAT,
        };
        Self { fits_float: float.is_some(), ..kind }
    }

    pub(super) fn merged(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            has_float: self.has_float || other.has_float,
            fits_float: self.fits_float && other.fits_float,
        }
    }

    /// Whether they would make a `Float64` column that refuses one of them.
    pub(super) fn has_misfit(self) -> bool {
        self.has_float && !self.fits_float
    }

    /// Takes the others in, if some type of number holds them all.
    pub(super) fn widen(&mut self, others: Self) {
        let all = self.merged(others);
        let has_type = |it: Self| it.data_type().is_some() && !it.has_misfit();
        if has_type(*self) && has_type(all) {
            *self = all;
        }
    }

    pub(super) fn data_type(self) -> Option<DataType> {
        let Self { min, max, .. } = self;
        let decimal_limit = 10i128.pow(DECIMAL128_MAX_PRECISION.into());
        if self.has_float {
            Some(DataType::Float64)
        } else if min >= i64::MIN.into() && max <= i64::MAX.into() {
            Some(DataType::Int64)
        } else if min >= 0 && max <= u64::MAX.into() {
            Some(DataType::UInt64)
        } else {
            let fits = min > -decimal_limit && max < decimal_limit;
            fits.then_some(DataType::Decimal128(DECIMAL128_MAX_PRECISION, 0))
        }
    }
}
