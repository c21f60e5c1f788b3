//! A table in a logical plan.

use std::collections::BTreeMap;
use std::sync::Arc;

use ballista_core::serde::BallistaLogicalExtensionCodec;
use datafusion::arrow::datatypes::SchemaRef;
use datafusion::catalog::TableProvider;
use datafusion::common::{Result, TableReference, plan_err};
use datafusion::datasource::file_format::FileFormatFactory;
use datafusion::execution::TaskContext;
use datafusion::logical_expr::{Extension, LogicalPlan, ScalarUDF};
use datafusion_proto::logical_plan::LogicalExtensionCodec;
use prost::Message;

use super::origin::{self, InferredMessage};
use super::{damaged, functions};
use crate::location::Location;
use crate::options::TableOptions;
use crate::table::JsonTable;

/// The schema travels beside it.
#[derive(Message)]
struct TableMessage {
    #[prost(string, tag = "1")]
    url: String,
    #[prost(string, optional, tag = "2")]
    glob: Option<String>,
    #[prost(btree_map = "string, string", tag = "3")]
    options: BTreeMap<String, String>,
    #[prost(message, optional, tag = "4")]
    inferred: Option<InferredMessage>,
    #[prost(string, repeated, tag = "5")]
    folder_columns: Vec<String>,
}

/// Ballista's codec knows no tables, so every one that is decoded here is ours.
#[derive(Debug, Default)]
pub(super) struct TableCodec(BallistaLogicalExtensionCodec);

impl LogicalExtensionCodec for TableCodec {
    fn try_encode_table_provider(
        &self,
        name: &TableReference,
        table: Arc<dyn TableProvider>,
        bytes: &mut Vec<u8>,
    ) -> Result<()> {
        let Some(JsonTable { location, options, origin, folder_columns, cluster_fault, .. }) =
            table.downcast_ref()
        else {
            return self.0.try_encode_table_provider(name, table, bytes);
        };
        let own_input = location.is_only_in_this_process().then_some("a pipe or standard input");
        if let Some(fault) = cluster_fault.or(own_input) {
            return plan_err!(
                "a cluster gets {fault} wrong; to run that in the client, call \
                 jsonrill_datafusion::register on the remote context"
            );
        }
        let message = TableMessage {
            url: location.base.as_str().into(),
            glob: location.glob.as_ref().map(ToString::to_string),
            options: options.given.clone(),
            inferred: origin::encode(origin),
            folder_columns: folder_columns.0.iter().map(|field| field.name().clone()).collect(),
        };
        bytes.extend(message.encode_to_vec());
        Ok(())
    }

    fn try_decode_table_provider(
        &self,
        bytes: &[u8],
        _name: &TableReference,
        schema: SchemaRef,
        _context: &TaskContext,
    ) -> Result<Arc<dyn TableProvider>> {
        let message = TableMessage::decode(bytes).map_err(damaged)?;
        let location = Location::new(&message.url, message.glob.as_deref())?;
        let field = |name: &String| schema.fields().find(name).map(|(_, field)| field.clone());
        let folder_columns = message.folder_columns.iter().filter_map(field).collect();
        let (options, origin) =
            (TableOptions::parse(message.options)?, origin::decode(message.inferred));
        Ok(Arc::new(
            JsonTable::new(location, options, schema, origin).partitioned_by(folder_columns),
        ))
    }

    fn try_decode_udf(&self, name: &str, _: &[u8]) -> Result<Arc<ScalarUDF>> {
        functions::decode(name)
    }

    fn try_encode(&self, node: &Extension, bytes: &mut Vec<u8>) -> Result<()> {
        self.0.try_encode(node, bytes)
    }

    fn try_decode(
        &self,
        bytes: &[u8],
        inputs: &[LogicalPlan],
        context: &TaskContext,
    ) -> Result<Extension> {
        self.0.try_decode(bytes, inputs, context)
    }

    fn try_encode_file_format(
        &self,
        bytes: &mut Vec<u8>,
        format: Arc<dyn FileFormatFactory>,
    ) -> Result<()> {
        self.0.try_encode_file_format(bytes, format)
    }

    fn try_decode_file_format(
        &self,
        bytes: &[u8],
        context: &TaskContext,
    ) -> Result<Arc<dyn FileFormatFactory>> {
        self.0.try_decode_file_format(bytes, context)
    }
}
