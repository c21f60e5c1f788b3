//! A scan in a physical plan.

use std::collections::BTreeMap;
use std::sync::Arc;

use datafusion::common::{Result, not_impl_err};
use datafusion::datasource::listing::PartitionedFile;
use datafusion::datasource::physical_plan::FileGroup;
use datafusion::datasource::source::DataSourceExec;
use datafusion::execution::TaskContext;
use datafusion::logical_expr::ScalarUDF;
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

use super::origin::{self, InferredMessage};
use super::{damaged, functions};
use crate::notices::RowUse;
use crate::options::TableOptions;
use crate::source::{JsonSource, Planning, ScanSettings};
use crate::version::Fingerprint;

/// DataFusion's message for a scan, and all that it leaves out.
#[derive(Message)]
struct ScanMessage {
    #[prost(message, required, tag = "1")]
    scan: FileScanExecConf,
    #[prost(btree_map = "string, string", tag = "2")]
    options: BTreeMap<String, String>,
    /// One for each split of each group in turn.
    #[prost(message, repeated, tag = "3")]
    splits: Vec<SplitMessage>,
    /// DataFusion's message keeps only its lower 32 bits.
    #[prost(uint64, optional, tag = "4")]
    limit: Option<u64>,
    #[prost(uint64, tag = "5")]
    id: u64,
    #[prost(message, optional, tag = "6")]
    inferred: Option<InferredMessage>,
    /// Its place in [`ROW_USES`].
    #[prost(uint32, tag = "7")]
    row_use: u32,
}

const ROW_USES: [RowUse; 3] = [RowUse::Names, RowUse::Unknown, RowUse::AllBut];

/// What DataFusion's message for a split leaves out.
#[derive(Message)]
struct SplitMessage {
    #[prost(bytes = "vec", optional, tag = "1")]
    checkpoint: Option<Vec<u8>>,
    #[prost(fixed32, optional, tag = "2")]
    fingerprint: Option<u32>,
    #[prost(string, optional, tag = "3")]
    e_tag: Option<String>,
}

impl SplitMessage {
    fn of(split: &PartitionedFile) -> Self {
        Self {
            checkpoint: split.extension().map(Checkpoint::to_bytes),
            fingerprint: split.extension().map(|Fingerprint(sum)| *sum),
            e_tag: split.object_meta.e_tag.clone(),
        }
    }

    fn restore(self, mut split: PartitionedFile) -> Result<PartitionedFile> {
        split.object_meta.e_tag = self.e_tag;
        if let Some(bytes) = self.checkpoint {
            split = split.with_extension(Checkpoint::from_bytes(&bytes).map_err(damaged)?);
        }
        if let Some(sum) = self.fingerprint {
            split = split.with_extension(Fingerprint(sum));
        }
        Ok(split)
    }
}

#[derive(Debug)]
pub(super) struct ScanCodec;

impl PhysicalExtensionCodec for ScanCodec {
    /// For the expressions that a scan works out itself.
    fn try_decode_udf(&self, name: &str, _: &[u8]) -> Result<Arc<ScalarUDF>> {
        functions::decode(name)
    }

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
        let message = ScanMessage {
            scan: serialize_file_scan_config(scan, self, converter)?,
            options: source.settings.options.given.clone(),
            id: source.settings.id,
            inferred: origin::encode(&source.settings.origin),
            row_use: source.settings.row_use as u32,
            splits: splits.map(SplitMessage::of).collect(),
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
        let settings = ScanSettings {
            id: message.id,
            options: TableOptions::parse(message.options)?,
            origin: origin::decode(message.inferred),
            row_use: *ROW_USES
                .get(message.row_use as usize)
                .ok_or_else(|| damaged("a use of rows is unknown"))?,
        };
        let schema = parse_table_schema_from_proto(&message.scan)?;
        let source = Arc::new(JsonSource::new(schema, settings, Planning::default()));
        let context = PhysicalPlanDecodeContext::new(context, self);
        let mut scan = parse_protobuf_file_scan_config(&message.scan, &context, converter, source)?;
        scan.limit = message.limit.map(usize::try_from).transpose().map_err(damaged)?;
        let mut entries = message.splits.into_iter();
        let mut restore = |split: &PartitionedFile| {
            entries.next().ok_or_else(|| damaged("a split has no entry"))?.restore(split.clone())
        };
        for group in &mut scan.file_groups {
            *group = group.iter().map(&mut restore).collect::<Result<_>>()?;
        }
        Ok(DataSourceExec::from_data_source(scan))
    }
}
