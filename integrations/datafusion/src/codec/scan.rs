//! A scan in a physical plan.

use std::collections::BTreeMap;
use std::sync::Arc;

use datafusion::common::{Result, not_impl_err};
use datafusion::datasource::listing::PartitionedFile;
use datafusion::datasource::physical_plan::FileGroup;
use datafusion::datasource::source::DataSourceExec;
use datafusion::execution::TaskContext;
use datafusion::physical_plan::ExecutionPlan;
use datafusion_proto::physical_plan::from_proto::{
    parse_protobuf_file_scan_config, parse_table_schema_from_proto,
};
use datafusion_proto::physical_plan::to_proto::serialize_file_scan_config;
use datafusion_proto::physical_plan::{
    PhysicalExtensionCodec, PhysicalPlanDecodeContext, PhysicalProtoConverterExtension,
};
use datafusion_proto::protobuf::FileScanExecConf;
use jsonrill_arrow::Checkpoint;
use prost::Message;

use super::damaged;
use crate::options::TableOptions;
use crate::source::JsonSource;

/// DataFusion's message for a scan, and all that it leaves out.
#[derive(Message)]
struct ScanMessage {
    #[prost(message, required, tag = "1")]
    scan: FileScanExecConf,
    #[prost(btree_map = "string, string", tag = "2")]
    options: BTreeMap<String, String>,
    /// One for each split of each group in turn. It is empty unless the split has been planned.
    #[prost(bytes = "vec", repeated, tag = "3")]
    checkpoints: Vec<Vec<u8>>,
    /// DataFusion's message keeps only its lower 32 bits.
    #[prost(uint64, optional, tag = "4")]
    limit: Option<u64>,
}

#[derive(Debug)]
pub(super) struct ScanCodec;

impl PhysicalExtensionCodec for ScanCodec {
    fn try_encode(
        &self,
        node: Arc<dyn ExecutionPlan>,
        bytes: &mut Vec<u8>,
        converter: &dyn PhysicalProtoConverterExtension,
    ) -> Result<()> {
        let leaf = node.downcast_ref::<DataSourceExec>();
        let Some((scan, source)) = leaf.and_then(|it| it.downcast_to_file_source::<JsonSource>())
        else {
            return not_impl_err!("{} cannot be sent to a cluster", node.name());
        };
        let splits = scan.file_groups.iter().flat_map(FileGroup::iter);
        let checkpoint = |split: &PartitionedFile| split.extension().map(Checkpoint::to_bytes);
        let message = ScanMessage {
            scan: serialize_file_scan_config(scan, self, converter)?,
            options: source.options.given.clone(),
            checkpoints: splits.map(|split| checkpoint(split).unwrap_or_default()).collect(),
            limit: scan.limit.map(|limit| limit as u64),
        };
        bytes.extend(message.encode_to_vec());
        Ok(())
    }

    fn try_decode(
        &self,
        bytes: &[u8],
        _inputs: &[Arc<dyn ExecutionPlan>],
        context: &TaskContext,
        converter: &dyn PhysicalProtoConverterExtension,
    ) -> Result<Arc<dyn ExecutionPlan>> {
        let message = ScanMessage::decode(bytes).map_err(damaged)?;
        let schema = parse_table_schema_from_proto(&message.scan)?.file_schema().clone();
        let source = Arc::new(JsonSource::new(schema, TableOptions::parse(message.options)?));
        let context = PhysicalPlanDecodeContext::new(context, self);
        let mut scan = parse_protobuf_file_scan_config(&message.scan, &context, converter, source)?;
        scan.limit = message.limit.map(usize::try_from).transpose().map_err(damaged)?;
        let mut checkpoints = message.checkpoints.iter();
        let mut restore = |split: &PartitionedFile| match checkpoints.next().map(Vec::as_slice) {
            Some([]) => Ok(split.clone()),
            Some(bytes) => {
                Ok(split.clone().with_extension(Checkpoint::from_bytes(bytes).map_err(damaged)?))
            }
            None => Err(damaged("a split has no entry")),
        };
        for group in &mut scan.file_groups {
            *group = group.iter().map(&mut restore).collect::<Result<_>>()?;
        }
        Ok(DataSourceExec::from_data_source(scan))
    }
}
