//! A `Document` reads what a `Value` reads.

use jsonrill_dom::{Document, Value, ValueRef};
use serde::Deserialize;

use crate::harness::{ChunkReader, document};
use crate::job::Job;
use crate::rules::ensure_same;
use crate::typed::Sample;

/// However it is built, and by whichever method it is read.
pub fn document_reads_as_value(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<()> {
    anyhow::ensure!(job.is_single(), "a `Document` cannot do this job");
    let (whole, options) = (chunks.concat(), || job.options.clone());
    let value = jsonrill_dom::from_slice_with(&whole, options());
    let documents = [
        document(job, chunks),
        Document::from_slice_with(&whole, options()),
        Document::from_reader_with(ChunkReader::new(chunks), options()),
    ];
    for document in &documents {
        ensure_same!(format!("{document:#?}"), format!("{value:#?}"), "as text");
        let (Ok(document), Ok(value)) = (document, &value) else { continue };
        let root = document.root();
        ensure_same!(&root.to_value(), value, "converted");
        ensure_same!(
            serde_json::to_string(document).ok(),
            serde_json::to_string(value).ok(),
            "serialized"
        );
        ensure_same!(Value::deserialize(root), Value::deserialize(value), "as any value");
        ensure_same!(
            format!("{:?}", Sample::deserialize(root)),
            format!("{:?}", Sample::deserialize(value)),
            "as a type"
        );
        compare(root, value)?;
    }
    Ok(())
}

/// The two have these methods alike, but no trait for them.
macro_rules! answers {
    ($value:expr) => {{
        let value = $value;
        let kinds = [value.is_null(), value.is_boolean(), value.is_number(), value.is_string()];
        let more =
            [value.is_array(), value.is_object(), value.is_u64(), value.is_i64(), value.is_f64()];
        let numbers = (value.as_number(), value.as_u64(), value.as_i64(), value.as_f64());
        let lens = [value.as_array().map(|it| it.len()), value.as_object().map(|it| it.len())];
        let parts = [value.get("a"), value.get(1), value.pointer("/a/0"), value.pointer("/0/b")];
        format!(
            "{:?}",
            (value.kind(), kinds, more, value.as_bool(), value.as_str(), numbers, lens, parts)
        )
    }};
}

fn compare(view: ValueRef<'_>, value: &Value) -> anyhow::Result<()> {
    ensure_same!(answers!(view), answers!(value), "the answers for {value}");
    let serialized = serde_json::to_string(&(view.as_array(), view.as_object())).ok();
    let expected = serde_json::to_string(&(value.as_array(), value.as_object())).ok();
    ensure_same!(serialized, expected, "serialized as a container");
    let elements = view.as_array().into_iter().flatten();
    for (index, element) in elements.enumerate() {
        compare(element, &value[index])?;
    }
    for (key, member) in view.as_object().into_iter().flatten() {
        compare(member, &value[key])?;
    }
    Ok(())
}
