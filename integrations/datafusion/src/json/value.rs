//! One JSON value, as the text that a column holds.

use datafusion::common::{Result, exec_datafusion_err};
use jsonrill_arrow::__private::any_text;
use jsonrill_dom::Value;

use crate::wording::shortened;

pub(super) fn parse(text: &str) -> Result<Value> {
    jsonrill_dom::from_str_with(text, any_text()).map_err(|cause| {
        // The hint after the fault is about options, which SQL cannot give here.
        let message = cause.message();
        let fault = message.split("; ").next().unwrap_or(&message);
        exec_datafusion_err!("{:?} is not JSON: {fault}", shortened(text))
    })
}

/// A column's value. Text that is no JSON counts as a string: a literal in `INSERT` or another
/// Parquet file may have put it beside values that are.
pub(super) fn read(text: &str) -> Value {
    jsonrill_dom::from_str_with(text, any_text()).unwrap_or_else(|_| text.into())
}

pub(super) fn quoted(text: &str) -> String {
    Value::from(text).to_string()
}

/// A string's content, and any other value's text.
pub(super) fn plain_text(text: &str) -> Result<String> {
    Ok(if text.starts_with('"') { into_plain_text(read(text)) } else { text.into() })
}

pub(super) fn into_plain_text(value: Value) -> String {
    if let Value::String(content) = value { content } else { value.to_string() }
}

/// Standard JSON on one line, with each key once. Numbers keep their digits.
pub(super) fn strict(text: &str) -> Result<String> {
    let mut value = read(text);
    for_each_value(&mut value, &mut |value| {
        // Only `NaN` and the infinities end in a letter.
        if let Value::Number(number) = value
            && let name = number.to_string()
            && name.ends_with(char::is_alphabetic)
        {
            *value = name.into();
        }
        Ok(())
    })?;
    Ok(value.to_string())
}

/// Goes from the inside out.
pub(super) fn for_each_value(
    value: &mut Value,
    change: &mut impl FnMut(&mut Value) -> Result<()>,
) -> Result<()> {
    match value {
        Value::Array(array) => array.iter_mut().try_for_each(|it| for_each_value(it, change))?,
        Value::Object(object) => {
            object.iter_mut().try_for_each(|(_, it)| for_each_value(it, change))?;
        }
        _ => {}
    }
    change(value)
}

/// What stands after `->`.
#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    Key(&'a str),
    /// From zero, or if it is negative from the end.
    Index(i64),
}

/// `None` for a member that is missing or null. The text may be that of a plain column, and is
/// parsed only if it starts as a container that could have the member.
pub(super) fn member(text: &str, step: Step<'_>) -> Result<Option<Value>> {
    let start = text.trim_start().bytes().next();
    let found = match (step, start) {
        (Step::Key(key), Some(b'{')) => parse(text)?.get_mut(key).map(Value::take),
        (Step::Index(index), Some(b'[')) => {
            let mut array = parse(text)?;
            let len = array.as_array().map_or(0, |elements| elements.len() as i64);
            let index = usize::try_from(if index < 0 { len + index } else { index });
            index.ok().and_then(|index| array.get_mut(index)).map(Value::take)
        }
        _ => None,
    };
    Ok(found.filter(|value| !value.is_null()))
}
