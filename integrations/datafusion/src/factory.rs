//! `CREATE EXTERNAL TABLE … STORED AS JSONRILL`.

use std::collections::BTreeMap;
use std::sync::Arc;

use async_trait::async_trait;
use datafusion::arrow::datatypes::Schema;
use datafusion::catalog::{Session, TableProvider, TableProviderFactory};
use datafusion::common::{Result, not_impl_err, plan_datafusion_err, plan_err};
use datafusion::logical_expr::{CreateExternalTable, Expr};
use jsonrill_arrow::{Batches, Options, Selector};

use crate::folder_columns::inferred_field;
use crate::location::Location;
use crate::options::TableOptions;
use crate::pipe::Pipes;
use crate::sample::Origin;
use crate::table::JsonTable;

#[derive(Debug)]
pub(crate) struct JsonTableFactory(pub(crate) Arc<Pipes>);

#[async_trait]
impl TableProviderFactory for JsonTableFactory {
    async fn create(
        &self,
        session: &dyn Session,
        command: &CreateExternalTable,
    ) -> Result<Arc<dyn TableProvider>> {
        let [location] = &command.locations[..] else {
            return plan_err!("a JSONRILL table has one location: a file, a folder or a glob");
        };
        refuse_what_would_be_ignored(command)?;
        // DataFusion puts this before a name that has no dot.
        let bare = |name: &str| name.strip_prefix("format.").unwrap_or(name).to_owned();
        let given: BTreeMap<_, _> =
            command.options.iter().map(|(name, value)| (bare(name), value.clone())).collect();
        let (location, options) =
            (Location::parse(location, &self.0)?, TableOptions::parse(given)?);

        let declared = command.schema.inner();
        let from_folders: Vec<_> =
            command.table_partition_cols.iter().map(|it| column_name(it, declared)).collect();
        let in_files: Vec<_> = declared
            .fields()
            .iter()
            .filter(|it| !from_folders.contains(it.name()))
            .cloned()
            .collect();
        let is_inferred = in_files.is_empty();
        if !is_inferred {
            // A type that cannot be read is refused now, and not by the first query that reads it.
            Batches::new(Schema::new(in_files), Selector::root(), Options::new())
                .map_err(|cause| plan_datafusion_err!("{cause}"))?;
        }
        let declared_field =
            |name: &str| declared.fields().find(name).map(|(_, field)| field.clone());
        // If all its columns are declared, a table need not have any files yet.
        let files =
            match is_inferred || from_folders.iter().any(|name| declared_field(name).is_none()) {
                true => location.list(session.runtime_env()).await?.files,
                false => Vec::new(),
            };
        let table = match is_inferred {
            true => JsonTable::inferred_from(&files, location, options).await?,
            false => JsonTable::new(location, options, declared.clone(), Origin::Declared),
        };
        let column = |name: &String| {
            declared_field(name).unwrap_or_else(|| inferred_field(name, &files).into())
        };
        let columns = from_folders.iter().map(column).collect();
        Ok(Arc::new(table.partitioned_by(columns)))
    }
}

/// Upstream: the names of `PARTITIONED BY` come as they were typed, with their quotes and their case.
fn column_name(typed: &str, declared: &Schema) -> String {
    let quoted = ['"', '`'].into_iter().find_map(|it| typed.strip_prefix(it)?.strip_suffix(it));
    match quoted {
        Some(name) => name.into(),
        None if declared.fields().find(typed).is_some() => typed.into(),
        None => typed.to_ascii_lowercase(),
    }
}

fn refuse_what_would_be_ignored(command: &CreateExternalTable) -> Result<()> {
    if command.unbounded {
        return not_impl_err!("a JSONRILL table cannot be UNBOUNDED");
    }
    let is_null = |value: &Expr| value.as_literal().is_some_and(|it| it.is_null());
    match command
        .column_defaults
        .iter()
        .filter(|(_, value)| !is_null(value))
        .map(|(name, _)| name)
        .min()
    {
        Some(name) => plan_err!(
            "`{name}` cannot have a DEFAULT, since a missing key is read as null; write coalesce({name}, …) \
             in the query, or in a view"
        ),
        None => Ok(()),
    }
}
