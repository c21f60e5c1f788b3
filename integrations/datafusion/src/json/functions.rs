//! The functions that stand in a plan for what a query does with JSON. SQL cannot call them by name.
//!
//! None looks at the mark of an argument while it runs, since a cluster drops that on the way.

use std::sync::{Arc, LazyLock};

use datafusion::arrow::array::{Array, ArrayRef, AsArray, Int8Array, LargeStringArray};
use datafusion::arrow::compute::cast;
use datafusion::arrow::datatypes::{DataType, Field, FieldRef, Int64Type};
use datafusion::common::{Result, ScalarValue, exec_err, internal_err, plan_err};
use datafusion::logical_expr::{
    ColumnarValue, Expr, ReturnFieldArgs, ScalarFunctionArgs, ScalarUDF, ScalarUDFImpl, Signature,
    Volatility,
};
use jsonrill_dom::Value;

use super::convert::cast_or_null;
use super::marks::{json_field, map_json, unmarked};
use super::value::{self, Step};
use super::{encode, order};
use crate::wording::shortened;

/// Those from `Text` to `FromSortKey` also take a list, struct or map, and work on the JSON in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    /// `json -> key`
    Member,
    /// `json ->> key`
    MemberText,
    /// Gives back the mark to text that is JSON.
    Mark,
    /// `CAST(text AS JSON)`
    Parse,
    /// `TRY_CAST(text AS JSON)`
    TryParse,
    /// Any other value as JSON.
    Encode,
    /// A string's content, and any other value's text.
    Text,
    /// The JSON text itself, without its mark.
    Unmark,
    /// `(json, column's name)`: a string's content. Any other value is an error.
    OnlyString,
    Canonical,
    SortKey,
    FromSortKey,
    /// `(json, a null of the type, column's name)`. Without the name, a failure gives null.
    Convert,
    /// `(json, json, column's name)`: -1, 0 or 1. Values of two kinds are an error.
    Compare,
}

use Function::*;

const NAMES: [(Function, &str); 14] = [
    (TryParse, "jsonrill_try_parse"),
    (Unmark, "jsonrill_unmark"),
    (Member, "jsonrill_member"),
    (MemberText, "jsonrill_member_text"),
    (Mark, "jsonrill_mark"),
    (Parse, "jsonrill_parse"),
    (Encode, "jsonrill_encode"),
    (Text, "jsonrill_text"),
    (OnlyString, "jsonrill_only_string"),
    (Canonical, "jsonrill_canonical"),
    (SortKey, "jsonrill_sort_key"),
    (FromSortKey, "jsonrill_from_sort_key"),
    (Convert, "jsonrill_convert"),
    (Compare, "jsonrill_compare"),
];

impl Function {
    #[cfg(feature = "ballista")]
    pub(crate) fn all() -> impl Iterator<Item = Arc<ScalarUDF>> {
        NAMES.into_iter().map(|(function, _)| Arc::new(function.into()))
    }

    pub(super) fn of(expr: &Expr) -> Option<Self> {
        let Expr::ScalarFunction(call) = expr else { return None };
        call.func.inner().downcast_ref().copied()
    }

    pub(super) fn call(self, arguments: impl Into<Vec<Expr>>) -> Expr {
        ScalarUDF::from(self).call(arguments.into())
    }

    fn parsed(self, texts: &ArrayRef) -> Result<LargeStringArray> {
        let parse = |text| match value::parse(text) {
            Err(_) if self == TryParse => Ok(None),
            parsed => parsed.map(|it| (!it.is_null()).then(|| it.to_string())),
        };
        strings(texts)?.iter().map(|text| text.map_or(Ok(None), parse)).collect()
    }

    fn run(self, arguments: &[ArrayRef], target: &DataType) -> Result<ArrayRef> {
        let result: ArrayRef = match (self, arguments) {
            (Member, [json, keys]) => Arc::new(members(json, keys, |value| value.to_string())?),
            (MemberText, [json, keys]) => Arc::new(members(json, keys, value::into_plain_text)?),
            (Mark | Unmark, [text]) => text.clone(),
            (Parse | TryParse, [text]) => Arc::new(self.parsed(text)?),
            (Encode, [values]) => Arc::new(encoded(values)?),
            (Text, [json]) => map_json(json, target, &value::plain_text)?,
            (OnlyString, [json, name]) => map_json(json, target, &|text| only_string(text, name))?,
            (Canonical, [json]) => map_json(json, target, &order::canonical)?,
            (SortKey, [json]) => map_json(json, target, &order::sort_key)?,
            (FromSortKey, [keys]) => map_json(keys, target, &order::from_sort_key)?,
            (Convert, [json, _, name]) => converted(json, target, name)?,
            (Compare, [left, right, name]) => Arc::new(compared(left, right, name)?),
            _ => return internal_err!("{} has the wrong number of arguments", self.name()),
        };
        Ok(cast(&result, target)?)
    }
}

impl ScalarUDFImpl for Function {
    fn name(&self) -> &str {
        NAMES.iter().find(|(function, _)| function == self).map_or("", |(_, name)| name)
    }

    fn schema_name(&self, arguments: &[Expr]) -> Result<String> {
        let shown = |argument: &Expr| match argument.as_literal() {
            Some(key) if key.data_type().is_string() && !key.is_null() => format!("'{key}'"),
            Some(index) => index.to_string(),
            None => argument.schema_name().to_string(),
        };
        let arguments: Vec<_> = arguments.iter().map(shown).collect();
        Ok(match self {
            Member => arguments.join(" -> "),
            MemberText => arguments.join(" ->> "),
            _ => format!("{}({})", self.name(), arguments.join(",")),
        })
    }

    fn signature(&self) -> &Signature {
        static ANY: LazyLock<Signature> =
            LazyLock::new(|| Signature::variadic_any(Volatility::Immutable));
        &ANY
    }

    fn return_type(&self, _: &[DataType]) -> Result<DataType> {
        internal_err!("{} gives a field, not only a type", self.name())
    }

    fn return_field_from_args(&self, call: ReturnFieldArgs) -> Result<FieldRef> {
        let plain = |data_type: &DataType| Field::new("", data_type.clone(), true);
        let field = match (self, call.arg_fields) {
            (Member | MemberText, [_, key]) if !is_step(key.data_type()) => {
                return plan_err!(
                    "`->` and `->>` take a key or an index, not {}; try parentheses, as in (msg->>'code')",
                    key.data_type()
                );
            }
            (MemberText, _) => plain(&DataType::Utf8),
            (Compare, _) => plain(&DataType::Int8),
            (Convert, [_, sample, _]) => plain(sample.data_type()),
            (Text | Unmark | OnlyString | SortKey, [json, ..]) => plain(unmarked(json).data_type()),
            (Canonical | FromSortKey, [json]) if json.data_type().is_nested() => {
                plain(json.data_type())
            }
            _ => json_field(""),
        };
        Ok(Arc::new(field.with_name(self.name())))
    }

    fn invoke_with_args(&self, call: ScalarFunctionArgs) -> Result<ColumnarValue> {
        let arguments = ColumnarValue::values_to_arrays(&call.args)?;
        let result = self.run(&arguments, call.return_field.data_type())?;
        Ok(match call.args.iter().all(|it| matches!(it, ColumnarValue::Scalar(_))) {
            true => ScalarValue::try_from_array(&result, 0)?.into(),
            false => result.into(),
        })
    }
}

fn is_step(data_type: &DataType) -> bool {
    is_text(data_type) || data_type.is_integer() || data_type.is_null()
}

pub(super) fn is_text(data_type: &DataType) -> bool {
    match data_type {
        DataType::Dictionary(_, values) => values.is_string(),
        other => other.is_string(),
    }
}

fn strings(array: &ArrayRef) -> Result<LargeStringArray> {
    Ok(cast(array, &DataType::LargeUtf8)?.as_string().clone())
}

fn encoded(values: &ArrayRef) -> Result<LargeStringArray> {
    encode::texts(&Arc::new(Field::new("", values.data_type().clone(), true)), values)
}

fn members(
    json: &ArrayRef,
    keys: &ArrayRef,
    show: fn(Value) -> String,
) -> Result<LargeStringArray> {
    let json = if is_text(json.data_type()) { strings(json)? } else { encoded(json)? };
    let member = |(text, step)| match (text, step) {
        (Some(text), Some(step)) => Ok(value::member(text, step)?.map(show)),
        _ => Ok(None),
    };
    if keys.data_type().is_integer() {
        let indexes = cast(keys, &DataType::Int64)?;
        let steps = indexes.as_primitive::<Int64Type>().iter().map(|it| it.map(Step::Index));
        return json.iter().zip(steps).map(member).collect();
    }
    let keys = strings(keys)?;
    json.iter().zip(keys.iter().map(|it| it.map(Step::Key))).map(member).collect()
}

/// The start of an error about one value. `name` has the column's name in each row.
fn blame(name: &ArrayRef, json: &str) -> Result<String> {
    let name = ScalarValue::try_from_array(name, 0)?;
    Ok(format!("the JSON column `{name}` has the value {}", shortened(json)))
}

fn only_string(json: &str, name: &ArrayRef) -> Result<String> {
    if let Value::String(content) = value::read(json) {
        return Ok(content);
    }
    exec_err!(
        "{}, which this function would turn into a string; CAST it first, as a list to VARCHAR[]",
        blame(name, json)?
    )
}

fn converted(json: &ArrayRef, target: &DataType, name: &ArrayRef) -> Result<ArrayRef> {
    let values = cast_or_null(&strings(json)?, target)?;
    let has_failed = |&row: &usize| json.is_valid(row) && values.is_null(row) && name.is_valid(row);
    match (0..json.len()).find(has_failed) {
        Some(row) => exec_err!(
            "{}, which is no {target}; TRY_CAST gives null for such values",
            blame(name, strings(json)?.value(row))?
        ),
        None => Ok(values),
    }
}

fn compared(left: &ArrayRef, right: &ArrayRef, name: &ArrayRef) -> Result<Int8Array> {
    let compare = |(left, right): (&str, &str)| {
        let [first, second] = [order::sort_key(left)?, order::sort_key(right)?];
        if order::are_comparable(&first, &second) {
            return Ok(first.cmp(&second) as i8);
        }
        exec_err!(
            "{}, which is neither less nor more than {}; compare TRY_CAST(… AS DOUBLE) or CAST(… AS VARCHAR)",
            blame(name, left)?,
            shortened(right)
        )
    };
    let (left, right) = (strings(left)?, strings(right)?);
    left.iter().zip(&right).map(|(left, right)| left.zip(right).map(compare).transpose()).collect()
}
