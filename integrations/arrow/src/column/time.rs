//! Reads dates and timestamps with arrow's parsers, and refuses what those would drop.

use arrow_array::timezone::Tz;
use arrow_array::types::Date32Type;
use arrow_cast::parse::{Parser, string_to_datetime};
use arrow_schema::{DataType, TimeUnit};

const MILLISECONDS_IN_DAY: i64 = 86_400_000;
const NANOSECONDS_IN_SECOND: u32 = 1_000_000_000;

/// What a column's integers count.
pub(super) enum Calendar {
    Days { units_in_day: i64 },
    Instants { nanoseconds_in_unit: u32, zone: Tz },
}

impl Calendar {
    pub(super) fn of(data_type: &DataType) -> Option<Self> {
        Some(match data_type {
            DataType::Date32 => Self::Days { units_in_day: 1 },
            DataType::Date64 => Self::Days { units_in_day: MILLISECONDS_IN_DAY },
            DataType::Timestamp(unit, zone) => Self::Instants {
                nanoseconds_in_unit: match unit {
                    TimeUnit::Second => NANOSECONDS_IN_SECOND,
                    TimeUnit::Millisecond => 1_000_000,
                    TimeUnit::Microsecond => 1_000,
                    TimeUnit::Nanosecond => 1,
                },
                zone: zone.as_deref().unwrap_or("+00:00").parse().ok()?,
            },
            _ => return None,
        })
    }

    /// Whether this count is one of its values. A date has no time of day.
    pub(super) fn has(&self, count: i64) -> bool {
        if let Self::Days { units_in_day } = self { count % units_in_day == 0 } else { true }
    }

    pub(super) fn parse(&self, text: &str) -> Option<i128> {
        match *self {
            Self::Days { units_in_day } => {
                let is_only_date =
                    text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'-' | b'+'));
                let days = is_only_date.then(|| Date32Type::parse(text))??;
                Some(i128::from(days) * i128::from(units_in_day))
            }
            Self::Instants { nanoseconds_in_unit, ref zone } => {
                let instant = string_to_datetime(zone, text).ok()?;
                let nanoseconds = instant.timestamp_subsec_nanos();
                // A leap second has more, and no count of its own.
                let is_exact = nanoseconds < NANOSECONDS_IN_SECOND
                    && nanoseconds % nanoseconds_in_unit == 0
                    && !is_finer_than_nanoseconds(text);
                let units_in_second = i128::from(NANOSECONDS_IN_SECOND / nanoseconds_in_unit);
                let whole = i128::from(instant.timestamp()) * units_in_second;
                is_exact.then_some(whole + i128::from(nanoseconds / nanoseconds_in_unit))
            }
        }
    }
}

fn is_finer_than_nanoseconds(timestamp: &str) -> bool {
    let fraction = timestamp.split_once('.').map_or("", |(_, fraction)| fraction);
    fraction.bytes().take_while(u8::is_ascii_digit).skip(9).any(|digit| digit != b'0')
}
