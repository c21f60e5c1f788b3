//! Columns of floats.

use arrow_array::types::Float16Type;
use arrow_array::{ArrayRef, ArrowPrimitiveType, Float64Array};
use arrow_buffer::NullBuffer;
use arrow_schema::{ArrowError, DataType};

use super::scalar::{Scalars, narrow};
use super::take_with_room;
use crate::number::checked_float;

type Half = <Float16Type as ArrowPrimitiveType>::Native;

pub(super) struct Floats {
    /// Each has been rounded to the column's own width.
    pub(super) values: Vec<f64>,
    /// It is as wide as the parser's floats, and has needed no number's text.
    pub(super) is_plain: bool,
    width: Width,
}

#[derive(Clone, Copy)]
enum Width {
    Half,
    Single,
    Double,
}

impl Width {
    #[inline]
    fn parse(self, number: &str) -> Option<f64> {
        match self {
            Self::Half => number.parse().ok().map(|value| Half::from_f32(value).to_f64()),
            Self::Single => number.parse::<f32>().ok().map(f64::from),
            Self::Double => number.parse().ok(),
        }
    }

    /// It holds every integer that is smaller than this.
    #[inline]
    fn exact_limit(self) -> u64 {
        match self {
            Self::Half => 1 << Half::MANTISSA_DIGITS,
            Self::Single => 1 << f32::MANTISSA_DIGITS,
            Self::Double => 1 << f64::MANTISSA_DIGITS,
        }
    }
}

impl Floats {
    pub(super) fn new(data_type: &DataType) -> Option<Self> {
        let width = match data_type {
            DataType::Float16 => Width::Half,
            DataType::Float32 => Width::Single,
            DataType::Float64 => Width::Double,
            _ => return None,
        };
        Some(Self { values: Vec::new(), is_plain: matches!(width, Width::Double), width })
    }

    pub(super) fn take_array(
        &mut self,
        data_type: &DataType,
        nulls: Option<NullBuffer>,
    ) -> Result<ArrayRef, ArrowError> {
        narrow(&Float64Array::try_new(take_with_room(&mut self.values).into(), nulls)?, data_type)
    }
}

impl Scalars for Floats {
    #[inline]
    fn push_integer(&mut self, value: i128) -> Option<()> {
        if value.unsigned_abs() >= self.width.exact_limit().into() {
            return self.push_number(&value.to_string());
        }
        self.values.push(value as i64 as f64);
        Some(())
    }

    #[inline(never)]
    fn push_number(&mut self, number: &str) -> Option<()> {
        let value = checked_float(number, self.width.parse(number)?, self.width.exact_limit())?;
        self.values.push(value);
        Some(())
    }

    /// An integer past 64 bits comes as a float too, and may have been rounded.
    #[inline(always)]
    fn push_converted(&mut self, value: f64) -> Option<()> {
        if value.is_finite() && value.abs() >= i64::MAX as f64 {
            self.is_plain = false;
            return None;
        }
        self.values.push(value);
        Some(())
    }

    fn push_non_finite(&mut self, value: f64) -> Option<()> {
        self.values.push(value);
        Some(())
    }
}
