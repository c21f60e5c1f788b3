//! Writes values as JSON, through the SAX writer.

use core::fmt;

use jsonrill_sax::__private::write_scalar;
use jsonrill_sax::{Sink, Writer};

use crate::document::{ArrayRef, Document, ObjectRef, ValueRef};
use crate::tree::{Shape, Tree, TreeHandler, replay};
use crate::value::{Array, Number, Object, Value};

impl<S: Sink> TreeHandler for Writer<S> {
    fn converted(&mut self, number: &Number) -> Result<(), S::Error> {
        number.with_text(|text| write_scalar(self, text)).map(drop)
    }
}

fn print<'a, T: Tree<'a>>(shape: Shape<'a, T>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut writer = if f.alternate() { Writer::to_fmt(f).indent(2) } else { Writer::to_fmt(f) };
    replay(shape, &mut writer)
}

/// Both `Display` and `Debug` write compact JSON, and with `{:#}` indent it.
macro_rules! print_as_json {
    ($($type:ty => |$this:ident| $shape:expr;)*) => {$(
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let $this = self;
                print($shape, f)
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

print_as_json! {
    Value => |value| value.shape();
    Array => |array| Shape::<&Value>::Array(array.iter());
    Object => |object| Shape::<&Value>::Object(object.iter());
    Document => |document| document.root().shape();
    ValueRef<'_> => |value| value.shape();
    ArrayRef<'_> => |array| Shape::<ValueRef>::Array(array.iter());
    ObjectRef<'_> => |object| Shape::<ValueRef>::Object(object.iter());
}
