//! Reads dates and timestamps with arrow's parsers, and refuses what those would drop or let through.

use arrow_array::timezone::Tz;
use arrow_array::types::Date32Type;
use arrow_cast::parse::{Parser, string_to_datetime};
use arrow_schema::{DataType, TimeUnit};
use chrono::{DateTime, Datelike, Utc};

const SECONDS_IN_DAY: i64 = 86_400;
const MILLISECONDS_IN_DAY: i64 = 86_400_000;
const NANOSECONDS_IN_SECOND: u32 = 1_000_000_000;

/// What a column's integers count.
pub(super) enum Calendar {
    Days { units_in_day: i64 },
    Instants { nanoseconds_in_unit: u32, zone: Tz },
}

#[derive(PartialEq, Eq)]
pub(super) enum Likelihood {
    Likely,
    Doubtful,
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

    /// The whole second that a count falls in. `None` past the calendar's ends, where nothing could
    /// print it, and for a date with a time of day.
    fn second_of(&self, count: i64) -> Option<DateTime<Utc>> {
        let seconds = match *self {
            Self::Days { units_in_day } if count % units_in_day != 0 => return None,
            Self::Days { units_in_day } => (count / units_in_day).checked_mul(SECONDS_IN_DAY)?,
            Self::Instants { nanoseconds_in_unit, .. } => {
                count.div_euclid((NANOSECONDS_IN_SECOND / nanoseconds_in_unit).into())
            }
        };
        // The calendar's outermost years are left out, since a time zone could move them past its ends.
        let years = DateTime::<Utc>::MIN_UTC.year() + 1..DateTime::<Utc>::MAX_UTC.year();
        DateTime::from_timestamp(seconds, 0).filter(|second| years.contains(&second.year()))
    }

    /// Whether this count is one of its values.
    pub(super) fn has(&self, count: i64) -> bool {
        self.second_of(count).is_some()
    }

    /// As [`Self::has`], for an integer of the input, which may count another unit.
    ///
    /// Units differ by a factor of a thousand. So a recent time in too large a unit, such as seconds
    /// for nanoseconds, comes out in 1970, and one in too small a unit long after 9999.
    pub(super) fn judge(&self, count: i64) -> Option<Likelihood> {
        let year = self.second_of(count)?.year();
        let is_likely = count == 0 || matches!(year, 1..1969 | 1971..=9999);
        Some(if is_likely { Likelihood::Likely } else { Likelihood::Doubtful })
    }

    pub(super) fn limits(&self) -> &'static str {
        match self {
            Self::Days { .. } => {
                ": a date such as 2024-03-15 or a count since 1970, within the calendar's range"
            }
            Self::Instants { nanoseconds_in_unit: 1, .. } => {
                ": a time such as 2024-03-15T10:00:00Z, in the range from 1677 to 2262; microseconds, as in TIMESTAMP(6), reach further"
            }
            Self::Instants { .. } => {
                ": a time such as 2024-03-15T10:00:00Z or a count since 1970, within the calendar's range"
            }
        }
    }

    pub(super) fn parse(&self, text: &str) -> Option<i128> {
        match *self {
            Self::Days { units_in_day } => {
                let days = is_only_a_date(text).then(|| Date32Type::parse(text))??;
                Some(i128::from(days) * i128::from(units_in_day))
            }
            Self::Instants { nanoseconds_in_unit, ref zone } => {
                let instant = string_to_datetime(zone, text).ok()?;
                let nanoseconds = instant.timestamp_subsec_nanos();
                // A leap second has more, and no count of its own.
                let is_exact = nanoseconds < NANOSECONDS_IN_SECOND
                    && nanoseconds % nanoseconds_in_unit == 0
                    && !is_finer_than_nanoseconds(text)
                    && !has_too_many_offset_minutes(text);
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

/// `20240315`, or three numbers as in `2024-3-15` and `+10999-12-31`. Arrow would also take a time
/// after them, `2024-03-1-` and `+2024-+3-15`.
fn is_only_a_date(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let mut parts = text.strip_prefix(['+', '-']).unwrap_or(text).split('-');
    let is_short_number = |part: &str| is_digits(part) && part.len() <= 2;
    parts.next().is_some_and(is_digits) && parts.all(is_short_number)
}

/// Arrow would read `+01:75` as `+02:15`.
fn has_too_many_offset_minutes(timestamp: &str) -> bool {
    let time = timestamp.get("2024-03-15".len()..).unwrap_or("");
    let offset = time.rsplit_once(['+', '-']).map_or("", |(_, offset)| offset);
    matches!(offset.as_bytes(), [_, _, b':', b'6'..=b'9', _] | [_, _, b'6'..=b'9', _])
}
