//! Adds to an error of DataFusion's planner what only the tables of JSON can explain.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use datafusion::arrow::datatypes::{DataType, Field, SchemaRef};
use datafusion::catalog::{TableFunctionArgs, TableFunctionImpl, TableProvider};
use datafusion::common::Result;
use datafusion::prelude::SessionContext;
use datafusion::sql::parser::Statement;
use jsonrill_datafusion::__private::{has_json, is_json};

use crate::describe;

/// `read_json`, which notes the columns that it has found.
#[derive(Debug)]
pub struct Adviser {
    read_json: Arc<dyn TableFunctionImpl>,
    sampled: Mutex<Vec<SchemaRef>>,
    /// Whether the session has a table with inferred columns.
    has_inferred_table: AtomicBool,
}

impl TableFunctionImpl for Adviser {
    fn call_with_args(&self, call: TableFunctionArgs) -> Result<Arc<dyn TableProvider>> {
        let table = self.read_json.call_with_args(call)?;
        self.sampled.lock().unwrap_or_else(PoisonError::into_inner).push(table.schema());
        Ok(table)
    }
}

impl Adviser {
    pub fn register(context: &SessionContext) -> Result<Arc<Self>> {
        let read_json = context.table_function("read_json")?.function().clone();
        let adviser = Arc::new(Self {
            read_json,
            sampled: Mutex::default(),
            has_inferred_table: false.into(),
        });
        context.register_udtf("read_json", adviser.clone());
        Ok(adviser)
    }

    pub fn begin(&self, statement: &Statement) {
        if let Statement::CreateExternalTable(table) = statement
            && table.file_type == "JSONRILL"
            && table.columns.is_empty()
        {
            self.has_inferred_table.store(true, Ordering::Relaxed);
        }
        self.take_sampled();
    }

    fn take_sampled(&self) -> Vec<SchemaRef> {
        std::mem::take(&mut self.sampled.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub async fn explain(
        &self,
        error: anyhow::Error,
        statement: &Statement,
        context: &SessionContext,
    ) -> anyhow::Error {
        let (words, mut tables) = (describe(&error), self.take_sampled());
        let has_sampled = !tables.is_empty() || self.has_inferred_table.load(Ordering::Relaxed);
        for name in context.state().resolve_table_references(statement).unwrap_or_default() {
            tables.extend(context.table_provider(name).await.ok().map(|table| table.schema()));
        }
        let json = json_columns_in(&statement.to_string(), &tables);
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| words.contains(phrase));
        let lacks_column = says(&["No field named", "not found in struct"]);
        let are_json =
            format!("JSON, of mixed kinds or only nulls, is in `{}`.", json.join("`, `"));
        let advice = match json.first() {
            _ if lacks_column && tables.iter().any(|table| table.fields().is_empty()) => {
                "A table has no columns: its files are empty, or its selector matches nothing."
                    .into()
            }
            _ if lacks_column && has_sampled => {
                "A key that is not in the sample has no column; 'sample_rows=all' finds each key."
                    .into()
            }
            Some(first) if says(&["unnest()", "'array_", "'cardinality'"]) => {
                format!("{are_json} Make a list of it with CAST({first} AS JSON[]).")
            }
            // DataFusion has refused some text, and does not say which column's.
            Some(first) if says(&["Utf8", "Unary operator"]) => format!(
                "{are_json} Give it a type, as with CAST({first} AS DOUBLE), or with TRY_CAST to make other values null."
            ),
            _ => return error,
        };
        // The list of a function's signatures would bury the advice.
        let first_line =
            words.lines().next().unwrap_or_default().trim_start_matches("Internal error: ");
        let gist = first_line.split(", errors: ").next().unwrap_or(first_line);
        anyhow::anyhow!("{gist}\nhint: {advice}")
    }
}

/// The tables' JSON columns and fields whose names stand in the statement.
fn json_columns_in<'a>(sql: &str, tables: &'a [SchemaRef]) -> Vec<&'a str> {
    let mut names = BTreeSet::new();
    for field in tables.iter().flat_map(|table| table.fields()) {
        add_json_names(field, field.name(), &mut names);
    }
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    let stands_alone = |(at, name): (usize, &str)| {
        !sql[..at].ends_with(is_in_name) && !sql[at + name.len()..].starts_with(is_in_name)
    };
    let mut named: Vec<_> =
        names.into_iter().filter(|name| sql.match_indices(name).any(stands_alone)).collect();
    // One in single quotes may be a key, but also any other text.
    named.sort_by_key(|name| sql.contains(&format!("'{name}'")));
    named
}

/// `name` is that of the nearest field that SQL can name, so not a list's element.
fn add_json_names<'a>(field: &'a Field, name: &'a str, names: &mut BTreeSet<&'a str>) {
    match field.data_type() {
        DataType::Struct(members) => {
            members.iter().for_each(|it| add_json_names(it, it.name(), names))
        }
        DataType::List(element) if !is_json(element) => add_json_names(element, name, names),
        _ if has_json(field) => _ = names.insert(name),
        _ => {}
    }
}
