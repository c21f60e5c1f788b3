//! Columns of decimals.

use arrow_array::types::{
    Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type,
    validate_decimal_precision_and_scale as validate,
};
use arrow_array::{ArrayRef, Decimal256Array};
use arrow_buffer::{NullBuffer, i256};
use arrow_cast::parse::parse_decimal;
use arrow_schema::{ArrowError, DataType};

use super::scalar::{Scalars, narrow};
use super::take_with_room;
use crate::number::{is_number, scaled_integer};

pub(super) struct Decimals {
    pub(super) values: Vec<i256>,
    precision: u8,
    scale: i8,
}

impl Decimals {
    pub(super) fn new(data_type: &DataType) -> Option<Self> {
        let checked = |precision, scale, validate: fn(u8, i8) -> Result<(), ArrowError>| {
            validate(precision, scale).ok().map(|()| Self { values: Vec::new(), precision, scale })
        };
        match *data_type {
            DataType::Decimal32(digits, scale) => checked(digits, scale, validate::<Decimal32Type>),
            DataType::Decimal64(digits, scale) => checked(digits, scale, validate::<Decimal64Type>),
            DataType::Decimal128(digits, scale) => {
                checked(digits, scale, validate::<Decimal128Type>)
            }
            DataType::Decimal256(digits, scale) => {
                checked(digits, scale, validate::<Decimal256Type>)
            }
            _ => None,
        }
    }

    pub(super) fn take_array(
        &mut self,
        data_type: &DataType,
        nulls: Option<NullBuffer>,
    ) -> Result<ArrayRef, ArrowError> {
        let wide = Decimal256Array::try_new(take_with_room(&mut self.values).into(), nulls)?;
        narrow(&wide.with_precision_and_scale(self.precision, self.scale)?, data_type)
    }
}

impl Scalars for Decimals {
    fn push_integer(&mut self, value: i128) -> Option<()> {
        self.push_number(&value.to_string())
    }

    /// Arrow's parser gets a plain integer. It would drop digits past the scale, and its counters
    /// overflow on a long exponent.
    fn push_number(&mut self, number: &str) -> Option<()> {
        let digits = scaled_integer(number, self.scale)?;
        self.values.push(parse_decimal::<Decimal256Type>(&digits, self.precision, 0).ok()?);
        Some(())
    }

    fn push_string(&mut self, text: &str) -> Option<()> {
        is_number(text).then(|| self.push_number(text))?
    }
}
