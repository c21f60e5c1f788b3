//! Columns of integers, and of dates and timestamps, which are counts of their unit.

use std::ops::RangeInclusive;
use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, UInt64Array};
use arrow_buffer::{Buffer, NullBuffer};
use arrow_schema::{ArrowError, DataType};

use super::scalar::{Scalars, narrow};
use super::take_with_room;
use super::time::Calendar;
use crate::number::scaled_integer;

pub(super) struct Integers {
    /// A `u64` is kept by its bits.
    pub(super) values: Vec<i64>,
    /// It has had only plain integers, and can do without their text.
    pub(super) is_plain: bool,
    range: RangeInclusive<i128>,
    calendar: Option<Calendar>,
}

impl Integers {
    pub(super) fn new(data_type: &DataType) -> Option<Self> {
        let calendar = if data_type.is_integer() { None } else { Some(Calendar::of(data_type)?) };
        let count: i128 = 1 << (8 * data_type.primitive_width()?);
        let min = if data_type.is_unsigned_integer() { 0 } else { -count / 2 };
        let is_plain = calendar.is_none();
        Some(Self { values: Vec::new(), is_plain, range: min..=min + count - 1, calendar })
    }

    pub(super) fn take_array(
        &mut self,
        data_type: &DataType,
        nulls: Option<NullBuffer>,
    ) -> Result<ArrayRef, ArrowError> {
        let bits = Buffer::from_vec(take_with_room(&mut self.values));
        match data_type {
            DataType::UInt64 => Ok(Arc::new(UInt64Array::try_new(bits.into(), nulls)?)),
            _ => narrow(&Int64Array::try_new(bits.into(), nulls)?, data_type),
        }
    }
}

impl Scalars for Integers {
    #[inline(always)]
    fn push_integer(&mut self, value: i128) -> Option<()> {
        let fits = self.range.contains(&value)
            && self.calendar.as_ref().is_none_or(|calendar| calendar.has(value as i64));
        fits.then(|| self.values.push(value as i64))
    }

    fn push_number(&mut self, number: &str) -> Option<()> {
        self.push_integer(scaled_integer(number, 0)?.parse().ok()?)
    }

    /// `1.0` and `1.00000000000000000001` are the same float.
    fn push_converted(&mut self, _: f64) -> Option<()> {
        self.is_plain = false;
        None
    }

    fn push_string(&mut self, text: &str) -> Option<()> {
        self.push_integer(self.calendar.as_ref()?.parse(text)?)
    }
}
