//! Columns of integers, and of dates and timestamps, which are counts of their unit.

use std::ops::RangeInclusive;
use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, UInt64Array};
use arrow_buffer::{Buffer, NullBuffer};
use arrow_schema::{ArrowError, DataType};

use super::scalar::{Scalars, narrow};
use super::take_with_room;
use super::time::{Calendar, Likelihood};
use crate::number::scaled_integer;

pub(super) struct Integers {
    /// A `u64` is kept by its bits.
    pub(super) values: Vec<i64>,
    /// It has had only plain integers, and can do without their text.
    pub(super) is_plain: bool,
    range: RangeInclusive<i128>,
    calendar: Option<Calendar>,
    /// The least integer that has given an unlikely time.
    pub(super) doubtful_count: Option<i64>,
}

impl Integers {
    pub(super) fn new(data_type: &DataType) -> Option<Self> {
        let calendar = if data_type.is_integer() { None } else { Some(Calendar::of(data_type)?) };
        let count: i128 = 1 << (8 * data_type.primitive_width()?);
        let min = if data_type.is_unsigned_integer() { 0 } else { -count / 2 };
        let is_plain = calendar.is_none();
        let range = min..=min + count - 1;
        Some(Self { values: Vec::new(), is_plain, range, calendar, doubtful_count: None })
    }

    /// For a count of the calendar's unit, which is in range.
    #[inline(never)]
    fn push_count(&mut self, count: i64) -> Option<()> {
        if self.calendar.as_ref()?.judge(count)? == Likelihood::Doubtful {
            self.doubtful_count = Some(self.doubtful_count.map_or(count, |least| least.min(count)));
        }
        self.values.push(count);
        Some(())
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
        if !self.range.contains(&value) {
            return None;
        }
        if self.calendar.is_some() {
            return self.push_count(value as i64);
        }
        self.values.push(value as i64);
        Some(())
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
        let calendar = self.calendar.as_ref()?;
        let count = calendar.parse(text).filter(|count| self.range.contains(count))? as i64;
        calendar.has(count).then(|| self.values.push(count))
    }

    fn limits(&self) -> &'static str {
        self.calendar.as_ref().map_or("", Calendar::limits)
    }
}
