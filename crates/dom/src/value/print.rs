//! Writes values as JSON, through the SAX writer.

use alloc::vec;
use core::fmt;

use jsonrill_sax::__private::write_scalar;
use jsonrill_sax::{FmtSink, Handler, Writer};

use super::deep::{Children, Parent};
use super::{Array, Object, Value};

type Out<'a, 'f> = Writer<FmtSink<&'a mut fmt::Formatter<'f>>>;

fn writer<'a, 'f>(f: &'a mut fmt::Formatter<'f>) -> Out<'a, 'f> {
    if f.alternate() { Writer::to_fmt(f).indent(2) } else { Writer::to_fmt(f) }
}

/// Writes a scalar, or opens a container.
fn start<'v>(out: &mut Out<'_, '_>, value: &'v Value) -> Result<Option<Children<'v>>, fmt::Error> {
    match value {
        Value::Null => out.null(),
        Value::Bool(value) => out.bool(*value),
        Value::Number(number) => number.with_text(|text| write_scalar(out, text)),
        Value::String(text) => out.string(text.as_str().into()),
        Value::Array(_) => out.start_array(),
        Value::Object(_) => out.start_object(),
    }?;
    Ok(Parent::of(value).map(Parent::children))
}

/// Writes the rest of a container that has been opened.
fn finish(out: &mut Out<'_, '_>, children: Children<'_>) -> fmt::Result {
    let mut open = vec![children];
    while let Some(children) = open.last_mut() {
        let Some(child) = children.next() else {
            if matches!(open.pop(), Some(Children::Elements(_))) {
                out.end_array()
            } else {
                out.end_object()
            }?;
            continue;
        };
        if let Some(key) = child.key {
            out.key(key.into())?;
        }
        open.extend(start(out, child.value)?);
    }
    Ok(())
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = writer(f);
        start(&mut out, self)?.map_or(Ok(()), |children| finish(&mut out, children))
    }
}

impl fmt::Display for Array {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = writer(f);
        out.start_array()?;
        finish(&mut out, Parent::Array(self).children())
    }
}

impl fmt::Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut out = writer(f);
        out.start_object()?;
        finish(&mut out, Parent::Object(self).children())
    }
}

macro_rules! debug_as_json {
    ($($type:ty)*) => {$(
        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

debug_as_json!(Value Array Object);
