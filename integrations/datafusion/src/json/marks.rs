//! Where in a field or an array the JSON is.

use std::collections::BTreeSet;
use std::sync::Arc;

use datafusion::arrow::array::{Array, ArrayRef, AsArray, LargeStringArray, make_array};
use datafusion::arrow::compute::cast;
use datafusion::arrow::datatypes::{DataType, Field, FieldRef};
use datafusion::common::Result;
use jsonrill_arrow::__private::KeyPath;
use jsonrill_arrow::arrow_schema::extension::{ExtensionType, Json};

/// Whether its values are JSON text.
pub fn is_json(field: &Field) -> bool {
    field.data_type().is_string() && field.extension_type_name() == Some(Json::NAME)
}

/// Whether it is JSON, or has JSON at any depth.
pub fn has_json(field: &Field) -> bool {
    is_json(field) || children(field.data_type()).iter().any(|child| has_json(child))
}

pub(super) fn json_field(name: &str) -> Field {
    Field::new(name, DataType::Utf8, true).with_extension_type(Json::default())
}

pub(super) fn marked(field: &Field) -> Field {
    field.clone().with_extension_type(Json::default())
}

/// A map's only child is the struct of its entries.
pub(super) fn children(data_type: &DataType) -> &[FieldRef] {
    match data_type {
        DataType::List(child)
        | DataType::LargeList(child)
        | DataType::FixedSizeList(child, _)
        | DataType::Map(child, _) => std::slice::from_ref(child),
        DataType::Struct(fields) => fields,
        _ => &[],
    }
}

pub(super) fn with_children(
    data_type: &DataType,
    mut change: impl FnMut(&Field) -> Field,
) -> DataType {
    let mut changed = |child: &FieldRef| Arc::new(change(child));
    match data_type {
        DataType::List(child) => DataType::List(changed(child)),
        DataType::LargeList(child) => DataType::LargeList(changed(child)),
        DataType::FixedSizeList(child, len) => DataType::FixedSizeList(changed(child), *len),
        DataType::Map(child, is_sorted) => DataType::Map(changed(child), *is_sorted),
        DataType::Struct(fields) => DataType::Struct(fields.iter().map(changed).collect()),
        other => other.clone(),
    }
}

/// A list's elements or a map's values.
pub(super) fn element(field: &Field) -> Option<&Field> {
    match field.data_type() {
        DataType::Struct(_) => None,
        DataType::Map(entries, _) => children(entries.data_type()).last(),
        other => children(other).first(),
    }
    .map(AsRef::as_ref)
}

/// What lies inside all its lists and maps.
pub(super) fn innermost(field: &Field) -> &Field {
    element(field).map_or(field, innermost)
}

pub(super) fn with_innermost_marked(field: &Field) -> Field {
    let data_type = match field.data_type() {
        text if text.is_string() => return marked(field),
        DataType::Struct(_) => return field.clone(),
        DataType::Map(entries, is_sorted) => {
            let [key, value] = children(entries.data_type()) else { return field.clone() };
            let both = DataType::Struct([key.clone(), with_innermost_marked(value).into()].into());
            DataType::Map(entries.as_ref().clone().with_data_type(both).into(), *is_sorted)
        }
        list => with_children(list, with_innermost_marked),
    };
    field.clone().with_data_type(data_type)
}

/// The same field with plain text in place of all its JSON.
pub(super) fn unmarked(field: &Field) -> Field {
    let data_type = with_children(field.data_type(), unmarked);
    Field::new(field.name(), data_type, field.is_nullable())
}

/// Two fields have their JSON in the same places if these are equal.
pub(super) fn json_places(field: &Field) -> BTreeSet<KeyPath> {
    if is_json(field) {
        return [KeyPath::new()].into();
    }
    let is_struct = matches!(field.data_type(), DataType::Struct(_));
    let places_in = |child: &FieldRef| {
        let step = if is_struct { child.name().clone() } else { String::new() };
        json_places(child).into_iter().map(move |rest| [vec![step.clone()], rest].concat())
    };
    children(field.data_type()).iter().flat_map(places_in).collect()
}

/// Changes each text of an array of strings. Nulls stay.
pub(super) fn map_texts(
    texts: &dyn Array,
    change: impl Fn(&str) -> Result<String>,
) -> Result<LargeStringArray> {
    let texts = cast(texts, &DataType::LargeUtf8)?;
    texts.as_string::<i64>().iter().map(|text| text.map(&change).transpose()).collect()
}

/// Changes each JSON value in an array, which is JSON itself unless it is nested. The result has the
/// type `target`, which differs from the array's only in its marks.
pub(super) fn map_json(
    array: &ArrayRef,
    target: &DataType,
    change: &dyn Fn(&str) -> Result<String>,
) -> Result<ArrayRef> {
    if !array.data_type().is_nested() {
        return Ok(cast(&map_texts(array, change)?, target)?);
    }
    let data = array.to_data();
    let fields = children(array.data_type()).iter().zip(children(target));
    let parts = data.child_data().iter().zip(fields).map(|(part, (field, target))| {
        Ok(match has_json(field) {
            true => map_json(&make_array(part.clone()), target.data_type(), change)?.to_data(),
            false => cast(&make_array(part.clone()), target.data_type())?.to_data(),
        })
    });
    let parts = parts.collect::<Result<_>>()?;
    Ok(make_array(data.into_builder().data_type(target.clone()).child_data(parts).build()?))
}
