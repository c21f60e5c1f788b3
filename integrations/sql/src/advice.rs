//! Adds to an error of DataFusion's planner what only the tables of JSON can explain.

use std::collections::BTreeSet;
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
        let adviser = Arc::new(Self { read_json, sampled: Mutex::default() });
        context.register_udtf("read_json", adviser.clone());
        Ok(adviser)
    }

    pub fn begin_statement(&self) {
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
        let has_sampled = !tables.is_empty();
        for name in context.state().resolve_table_references(statement).unwrap_or_default() {
            tables.extend(context.table_provider(name).await.ok().map(|table| table.schema()));
        }
        let lacks_column =
            words.contains("No field named") || words.contains("not found in struct");
        let advice = if lacks_column && tables.iter().any(|table| table.fields().is_empty()) {
            Some(
                "A table has no columns: its files are empty, or its selector matches nothing."
                    .into(),
            )
        } else if lacks_column {
            has_sampled.then(|| "A key that is not in the sample has no column; 'sample_rows=all' finds each key.".into())
        } else {
            words
                .contains("Utf8")
                .then(|| on_json_columns(&tables, &statement.to_string()))
                .flatten()
        };
        let Some(advice) = advice else { return error };
        // The list of a function's signatures would bury the advice.
        let first_line =
            words.lines().next().unwrap_or_default().trim_start_matches("Internal error: ");
        let gist = first_line.split(", errors: ").next().unwrap_or(first_line);
        anyhow::anyhow!("{gist}\n{advice}")
    }
}

/// DataFusion has refused some text, perhaps that of a JSON column, and does not say which.
fn on_json_columns(tables: &[SchemaRef], sql: &str) -> Option<String> {
    let mut names = BTreeSet::new();
    tables
        .iter()
        .flat_map(|table| table.fields())
        .for_each(|field| add_json_names(field, field.name(), &mut names));
    let sql = sql.to_lowercase();
    let is_in_name = |next: Option<char>| next.is_some_and(|it| it.is_alphanumeric() || it == '_');
    let is_named = |name: &&str| {
        let mut places = sql
            .match_indices(&name.to_lowercase())
            .map(|(at, it)| at..at + it.len())
            .collect::<Vec<_>>()
            .into_iter();
        places.any(|at| {
            !is_in_name(sql[..at.start].chars().last()) && !is_in_name(sql[at.end..].chars().next())
        })
    };
    let named: Vec<_> = names.into_iter().filter(is_named).collect();
    let first = named.first()?;
    Some(format!(
        "JSON, of mixed kinds or only nulls, is in `{}`. Give it a type, as with CAST({first} AS DOUBLE), \
         or with TRY_CAST to make other values null.",
        named.join("`, `")
    ))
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
