//! A table in a logical plan.

use std::collections::BTreeMap;
use std::sync::Arc;

use ballista_core::serde::BallistaLogicalExtensionCodec;
use datafusion::arrow::datatypes::SchemaRef;
use datafusion::catalog::TableProvider;
use datafusion::common::{Result, TableReference, plan_err};
use datafusion::datasource::file_format::FileFormatFactory;
use datafusion::execution::TaskContext;
use datafusion::logical_expr::{Extension, LogicalPlan};
use datafusion_proto::logical_plan::LogicalExtensionCodec;
use prost::Message;

use super::damaged;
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
        let Some(JsonTable { location, options, cluster_fault, .. }) = table.downcast_ref() else {
            return self.0.try_encode_table_provider(name, table, bytes);
        };
        if let Some(fault) = cluster_fault {
            return plan_err!(
                "a cluster gets {fault} wrong; to run that in the client, call \
                 jsonrill_datafusion::register on the remote context"
            );
        }
        let message = TableMessage {
            url: location.base.as_str().into(),
            glob: location.glob.as_ref().map(ToString::to_string),
            options: options.given.clone(),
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
        let TableMessage { url, glob, options } = TableMessage::decode(bytes).map_err(damaged)?;
        let location = Location::new(&url, glob.as_deref())?;
        Ok(Arc::new(JsonTable::new(location, TableOptions::parse(options)?, schema)))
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
