//! Finds the JSON columns of a table of Parquet or Arrow files.

use std::sync::Arc;

use datafusion::arrow::datatypes::{DataType, Field, FieldRef, Fields, Schema};
use datafusion::catalog::{Session, TableProvider};
use datafusion::common::Result;
use datafusion::datasource::listing::{ListingTable, ListingTableConfig};
use futures::TryStreamExt;
use jsonrill_datafusion::__private::{has_json, is_json};

type Table = Arc<dyn TableProvider>;

pub fn has_json_column(table: &Table) -> bool {
    table.schema().fields().iter().any(|field| has_json(field))
}

/// Keeps the mark of JSON only where every file has it. A column of nulls in one day's file is JSON,
/// and DataFusion would pass that mark on to the next day's plain text.
pub async fn with_agreed_marks(table: Table, session: &dyn Session) -> Result<Table> {
    let Some(listing) = table.downcast_ref::<ListingTable>().filter(|_| has_json_column(&table))
    else {
        return Ok(table);
    };
    let (options, schema) = (listing.options(), table.schema());
    let mut fields = schema.fields().clone();
    for path in listing.table_paths() {
        let store = session.runtime_env().object_store(path)?;
        let mut files =
            path.list_all_files(session, store.as_ref(), &options.file_extension).await?;
        while let Some(file) = files.try_next().await? {
            if file.size > 0 {
                fields = agreed_fields(
                    &fields,
                    options.format.infer_schema(session, &store, &[file]).await?.fields(),
                );
            }
        }
    }
    if fields == *schema.fields() {
        return Ok(table);
    }
    let is_in_files = |field: &&FieldRef| {
        options.table_partition_cols.iter().all(|(name, _)| name != field.name())
    };
    let schema = Schema::new(fields.iter().filter(is_in_files).cloned().collect::<Fields>());
    let config = ListingTableConfig::new_with_multi_paths(listing.table_paths().clone());
    Ok(Arc::new(ListingTable::try_new(
        config.with_listing_options(options.clone()).with_schema(schema.into()),
    )?))
}

fn agreed_fields(fields: &Fields, others: &Fields) -> Fields {
    let agreed = |field: &FieldRef| match others.find(field.name()) {
        Some((_, other)) => agreed(field, other).into(),
        None => field.clone(),
    };
    fields.iter().map(agreed).collect()
}

fn agreed(field: &Field, other: &Field) -> Field {
    let data_type = match (field.data_type(), other.data_type()) {
        (DataType::Struct(fields), DataType::Struct(others)) => {
            DataType::Struct(agreed_fields(fields, others))
        }
        (DataType::List(element), DataType::List(other)) => {
            DataType::List(agreed(element, other).into())
        }
        _ if is_json(field) && !is_json(other) => {
            return field.clone().with_metadata(Default::default());
        }
        (same, _) => same.clone(),
    };
    field.clone().with_data_type(data_type)
}
