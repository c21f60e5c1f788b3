//! Casts JSON values to another type.

use datafusion::arrow::array::{Array, ArrayRef, LargeStringArray, new_empty_array};
use datafusion::arrow::compute::{cast, concat};
use datafusion::arrow::datatypes::{DataType, Field, Schema};
use datafusion::arrow::error::ArrowError;
use datafusion::common::Result;
use jsonrill_arrow::__private::{Watch, any_text, watch};
use jsonrill_arrow::{BadRows, Batches, Documents, Selector, WHOLE_ROW};

use super::marks::map_texts;
use super::{order, value};

/// A value that cannot be cast gives null.
pub(super) fn cast_or_null(json: &LargeStringArray, target: &DataType) -> Result<ArrayRef> {
    if target.is_nested() {
        return Ok(decoded(json, target)?);
    }
    // As `100`, both `1e2` and `100.0` are integers to arrow.
    let texts = map_texts(json, |text| order::canonical_value(text).map(value::into_plain_text))?;
    Ok(cast(&texts, target)?)
}

/// Reads them as a declared column would. Arrow would make a list of one element, the whole text.
fn decoded(json: &LargeStringArray, target: &DataType) -> Result<ArrayRef, ArrowError> {
    let field = Field::new("value", target.clone(), true)
        .with_metadata([(WHOLE_ROW.into(), String::new())].into());
    let batches = Batches::new(
        Schema::new(vec![field]),
        Selector::root(),
        any_text().documents(Documents::Lines),
    )?;
    let (mut batches, mut parts) = (batches.bad_rows(BadRows::Skip), vec![new_empty_array(target)]);
    watch(&mut batches, Watch { is_declared: true, ..Watch::default() });
    let mut feed = |batches: &mut Batches, line: &str| {
        batches
            .feed(line.as_bytes())
            .try_for_each(|batch| batch.map(|it| parts.push(it.column(0).clone())))
    };
    for text in json {
        let skipped_before = batches.skipped_rows();
        feed(&mut batches, &format!("{}\n", value::read(text.unwrap_or("null"))))?;
        if batches.skipped_rows() > skipped_before {
            feed(&mut batches, "null\n")?;
        }
    }
    batches.finish().try_for_each(|batch| batch.map(|it| parts.push(it.column(0).clone())))?;
    concat(&parts.iter().map(AsRef::as_ref).collect::<Vec<&dyn Array>>())
}
