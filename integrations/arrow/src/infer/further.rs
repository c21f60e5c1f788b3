//! Adds to a first sample what further ones show, without spoiling a query that the first would serve.

use arrow_schema::Schema;

use super::shape::{MAX_COLUMN_COUNT, MAX_KEY_COUNT, Members, Shape};
use super::{Inference, VALUE};
use crate::batches::BadRows;
use crate::error::Error;
use crate::watch::{KeyPath, joined};

/// The columns of a table.
#[derive(Debug)]
pub struct Inferred {
    /// All of them.
    pub schema: Schema,
    /// The fields that only a further sample has.
    pub added: Vec<KeyPath>,
    /// The column that takes the rows that are no objects, if some are and some are not.
    pub other_rows: Option<String>,
}

/// The schema of all the samples. The errors of the further ones are left to the read.
///
/// The first sample chooses the kind of each of its keys: a stray value must cost its row, and not turn
/// a column of numbers into JSON. The further ones add keys, and unless bad rows are skipped, they
/// widen numbers.
pub fn combine(
    mut first: Inference,
    further: Vec<Inference>,
    bad_rows: BadRows,
) -> Result<Inferred, Error> {
    let (mut objects, mut others) = (Shape::Null, Shape::Null);
    for sample in further {
        objects.merge(sample.objects.unwrap_or_default());
        others.merge_as_column(sample.other_rows.unwrap_or_default());
    }
    let mut widening = Widening { bad_rows, added: Vec::new() };
    match (&mut first.objects, &mut first.other_rows, objects) {
        (Some(Shape::Object(members)), _, Shape::Object(more)) => {
            widening.members(members, more, &[]);
        }
        // The first sample has had only bad rows.
        (None, None, more @ Shape::Object(_)) if bad_rows == BadRows::Skip => {
            first.objects = Some(more);
        }
        _ => {}
    }
    if let (None, Some(rows)) = (&first.objects, &mut first.other_rows) {
        widening.value(rows, others, &[VALUE.into()]);
    }
    let other_rows = match bad_rows {
        BadRows::Fail => first.make_all_rows_fit(),
        BadRows::Skip => None,
    };
    Ok(Inferred { schema: first.into_schema()?, added: widening.added, other_rows })
}

impl Inference {
    /// Gives the name of the column that it has added, if any.
    fn make_all_rows_fit(&mut self) -> Option<String> {
        self.make_all_numbers_fit();
        let (Some(Shape::Object(members)), Some(others)) =
            (&mut self.objects, &mut self.other_rows)
        else {
            return None;
        };
        if members.is_empty() {
            (*others, self.objects) = (Shape::Mixed, None);
            return None;
        }
        let mut name = String::from(VALUE);
        while members.contains_key(&name) {
            name.push('_');
        }
        members.insert(name.clone(), Shape::Mixed);
        Some(name)
    }
}

struct Widening {
    bad_rows: BadRows,
    added: Vec<KeyPath>,
}

impl Widening {
    fn value(&mut self, known: &mut Shape, more: Shape, path: &[String]) {
        match (known, more) {
            (Shape::Object(members), Shape::Object(more)) if !members.is_empty() => {
                self.members(members, more, path);
            }
            (Shape::Array(element), Shape::Array(more)) => self.value(element, *more, path),
            (Shape::Number(numbers), Shape::Number(more)) if self.bad_rows == BadRows::Fail => {
                numbers.widen(more);
            }
            _ => {}
        }
    }

    fn members(&mut self, known: &mut Members, more: Members, path: &[String]) {
        let max_len = if path.is_empty() { MAX_COLUMN_COUNT } else { MAX_KEY_COUNT };
        for (key, mut shape) in more {
            let path = joined(path, &key);
            if let Some(known) = known.get_mut(&key) {
                self.value(known, shape, &path);
            } else if known.len() < max_len {
                shape.make_all_numbers_fit();
                known.insert(key, shape);
                self.added.push(path);
            }
        }
    }
}
