//! Equality and order of JSON values, by what they mean and not by how they are written.

use datafusion::common::{Result, exec_datafusion_err, internal_datafusion_err};
use jsonrill_dom::Value;

use super::value::{for_each_value, parse, quoted, read};
use crate::wording::shortened;

/// The first character of a sort key, in the order of the kinds.
mod kind {
    pub const NULL: char = '0';
    pub const BOOLEAN: char = '1';
    pub const NUMBER: char = '2';
    pub const STRING: char = '3';
    pub const CONTAINER: char = '4';
}

/// Ends the part of a number's key that sorts, and comes before every digit.
const END: char = ' ';

/// The one text of all equal values: `{"b": 1.0, "a": "\u0078"}` is `{"a":"x","b":1}`.
pub(super) fn canonical(text: &str) -> Result<String> {
    canonical_value(text).map(|value| value.to_string())
}

pub(super) fn canonical_value(text: &str) -> Result<Value> {
    let mut value = read(text);
    for_each_value(&mut value, &mut |value| {
        match value {
            Value::Number(number) if number.as_i64().is_none() || !number.is_integer() => {
                if let Some(digits) = Digits::of(&number.to_string())? {
                    *value = parse(&digits.text())?;
                }
            }
            // This makes `-0` zero.
            Value::Number(number) => *value = number.as_i64().into(),
            Value::Object(object) => {
                let mut members: Vec<_> = std::mem::take(object).into_iter().collect();
                members.sort_by(|(a, _), (b, _)| a.cmp(b));
                *object = members.into_iter().collect();
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(value)
}

/// A text that sorts as the value does: booleans, then numbers, strings, arrays and objects. The
/// last two go by their canonical text.
pub(super) fn sort_key(text: &str) -> Result<String> {
    Ok(match canonical_value(text)? {
        Value::Null => format!("{}null", kind::NULL),
        Value::Bool(value) => format!("{}{value}", kind::BOOLEAN),
        Value::Number(number) => {
            let number = number.to_string();
            let rank = match Digits::of(&number)? {
                Some(digits) => digits.rank(),
                // `-` sorts before every rank, and `I` and `N` after.
                None => number.clone(),
            };
            format!("{}{rank}{END}{number}", kind::NUMBER)
        }
        Value::String(content) => format!("{}{content}", kind::STRING),
        container => format!("{}{container}", kind::CONTAINER),
    })
}

/// The canonical text of the value that has this key.
pub(super) fn from_sort_key(key: &str) -> Result<String> {
    let value = match key.split_at_checked(1) {
        Some((_, content)) if key.starts_with(kind::STRING) => Some(quoted(content)),
        Some(_) if key.starts_with(kind::NUMBER) => key.rsplit(END).next().map(Into::into),
        other => other.map(|(_, text)| text.into()),
    };
    value.ok_or_else(|| internal_datafusion_err!("a sort key is empty"))
}

/// Whether the values of two keys are both booleans, both numbers or both strings.
pub(super) fn are_comparable(a: &str, b: &str) -> bool {
    a.get(..1) == b.get(..1) && !a.starts_with(kind::CONTAINER)
}

/// A finite number as `0.digits` times ten to the power of `exponent`: 12.50 is `125` and 2.
struct Digits {
    is_negative: bool,
    /// With no zero at either end, so zero has none.
    digits: String,
    exponent: i64,
}

impl Digits {
    /// `None` for `NaN` and the infinities.
    fn of(number: &str) -> Result<Option<Self>> {
        if number.ends_with(char::is_alphabetic) {
            return Ok(None);
        }
        let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
        let unsigned = mantissa.trim_start_matches('-');
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = [whole, fraction].concat();
        let significant = all.trim_start_matches('0');
        let exponent: i32 = exponent.parse().map_err(|_| {
            exec_datafusion_err!("the exponent of {} is too long to compare", shortened(number))
        })?;
        Ok(Some(Self {
            is_negative: number.starts_with('-'),
            digits: significant.trim_end_matches('0').into(),
            exponent: i64::from(exponent) + significant.len() as i64 - fraction.len() as i64,
        }))
    }

    fn text(&self) -> String {
        /// An integer of up to so many digits is written out, since a decimal column could hold it.
        const MAX_PLAIN_LEN: i64 = 76;
        let Self { digits, exponent, .. } = self;
        let len = digits.len() as i64;
        let zeros = |count: i64| "0".repeat(count as usize);
        let unsigned = match *exponent {
            _ if digits.is_empty() => return "0".into(),
            -6..=0 => format!("0.{}{digits}", zeros(-exponent)),
            1.. if *exponent < len => {
                let (whole, fraction) = digits.split_at(*exponent as usize);
                format!("{whole}.{fraction}")
            }
            1..=MAX_PLAIN_LEN => format!("{digits}{}", zeros(exponent - len)),
            _ => format!("{digits}e{}", exponent - len),
        };
        if self.is_negative { format!("-{unsigned}") } else { unsigned }
    }

    /// Sorts as the number does: by its sign, its exponent and its digits. For a negative number the
    /// last two are turned round, and `~` puts -0.1 after -0.12.
    fn rank(&self) -> String {
        let exponent = self.exponent.cast_unsigned() ^ (1 << 63);
        let turned = |digit: u8| char::from(b'9' - digit + b'0');
        match (self.digits.as_str(), self.is_negative) {
            ("", _) => "2".into(),
            (digits, false) => format!("3{exponent:016x}{digits}"),
            (digits, true) => {
                format!("1{:016x}{}~", !exponent, digits.bytes().map(turned).collect::<String>())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_rise_with_the_values_and_are_equal_for_equal_ones() {
        let rising: [&[&str]; 19] = [
            &["false"],
            &["true"],
            &["-Infinity"],
            &["-1e400", "-10E399"],
            &["-10", "-1e1", "-10.0"],
            &["-0.12"],
            &["-0.1"],
            &["0", "-0", "0.0", "-0e5"],
            &["1e-9", "0.000000001"],
            &["0.1", "0.10", "1e-1"],
            &["0.12"],
            &["9007199254740992"],
            &["9007199254740993", "9007199254740993.0"],
            &["Infinity"],
            &[r#""""#],
            &[r#""10 a""#],
            &[r#""é""#, r#""\u00e9""#],
            &["[1]", "[ 1.0 ]"],
            &[r#"{"a":1,"b":2}"#, r#"{"b": 0, "a": 1, "b": 2}"#],
        ];
        let keys = rising.map(|equal| {
            let key = sort_key(equal[0]).unwrap();
            for text in equal {
                assert_eq!(sort_key(text).unwrap(), key, "{text}");
                assert_eq!(from_sort_key(&key).unwrap(), canonical(text).unwrap());
                assert_eq!(sort_key(&canonical(text).unwrap()).unwrap(), key, "{text}");
            }
            key
        });
        assert!(keys.is_sorted_by(|a, b| a < b), "{keys:#?}");
    }

    #[test]
    fn floats_sort_as_floats_do() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut float = || (random.f64() - 0.5) * 10f64.powi(random.i32(-12..12));
        for _ in 0..2000 {
            let (a, b) = (float(), float());
            let [first, second] =
                [format!("{a}"), format!("{b:e}")].map(|it| sort_key(&it).unwrap());
            assert_eq!(first.cmp(&second), a.total_cmp(&b), "{a} {b}");
            assert_eq!(from_sort_key(&second).unwrap().parse(), Ok(b));
        }
    }
}
