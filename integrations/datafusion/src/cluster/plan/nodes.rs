//! The kinds of plan node that are right on a cluster. Any other stays in the client.
//!
//! A kind belongs here once the tests' generator of queries makes it, and finds no fault.
//!
//! Upstream: these are left out for known faults.
//! - `NestedLoopJoinExec`: each task joins a slice of the right side, and settles the left rows alone.
//! - Windows: their encoder drops `FILTER` and `IGNORE NULLS`.
//! - `DataSinkExec`: its encoder drops options, and a task that is tried again writes its rows again.
//! - Compressed CSV, and DataFusion's own JSON: their encoders drop how the files are to be read.

use datafusion::datasource::memory::MemorySourceConfig;
use datafusion::datasource::physical_plan::{CsvSource, FileScanConfig, ParquetSource};
use datafusion::datasource::source::{DataSource, DataSourceExec};
use datafusion::physical_plan::aggregates::AggregateExec;
use datafusion::physical_plan::coalesce_partitions::CoalescePartitionsExec;
use datafusion::physical_plan::empty::EmptyExec;
use datafusion::physical_plan::filter::FilterExec;
use datafusion::physical_plan::joins::{HashJoinExec, PartitionMode, SortMergeJoinExec};
use datafusion::physical_plan::limit::{GlobalLimitExec, LocalLimitExec};
use datafusion::physical_plan::placeholder_row::PlaceholderRowExec;
use datafusion::physical_plan::projection::ProjectionExec;
use datafusion::physical_plan::repartition::RepartitionExec;
use datafusion::physical_plan::sorts::sort::SortExec;
use datafusion::physical_plan::sorts::sort_preserving_merge::SortPreservingMergeExec;
use datafusion::physical_plan::union::UnionExec;
use datafusion::physical_plan::unnest::UnnestExec;
use datafusion::physical_plan::{ExecutionPlanProperties, Partitioning};

use super::{Plan, expressions};
use crate::source::JsonSource;
use crate::write::WriteExec;

/// The most rows in memory, such as those of `VALUES`, that travel inside a plan.
const MAX_MEMORY_BYTES: usize = 1 << 20;

pub(super) fn can_send(node: &Plan) -> bool {
    if let Some(exchange) = node.downcast_ref::<RepartitionExec>() {
        return matches!(exchange.partitioning(), Partitioning::Hash(..));
    }
    // Any other mode shares one table among all partitions, and so does `NOT IN`.
    if let Some(join) = node.downcast_ref::<HashJoinExec>() {
        return join.mode == PartitionMode::Partitioned && !join.null_aware;
    }
    if let Some(aggregate) = node.downcast_ref::<AggregateExec>() {
        return aggregate.aggr_expr().iter().all(|it| expressions::is_built_in_aggregate(it.fun()));
    }
    // Upstream: its encoder keeps only the lower 32 bits of an `OFFSET`.
    if let Some(limit) = node.downcast_ref::<GlobalLimitExec>() {
        return u32::try_from(limit.skip()).is_ok();
    }
    if let Some(leaf) = node.downcast_ref::<DataSourceExec>() {
        let source = leaf.data_source();
        return source.downcast_ref().is_some_and(can_send_scan)
            || source.downcast_ref().is_some_and(can_send_memory);
    }
    node.is::<ProjectionExec>()
        || node.is::<FilterExec>()
        || node.is::<SortExec>()
        || node.is::<SortPreservingMergeExec>()
        || node.is::<SortMergeJoinExec>()
        || node.is::<CoalescePartitionsExec>()
        || node.is::<LocalLimitExec>()
        || node.is::<UnionExec>()
        || node.is::<UnnestExec>()
        || node.is::<WriteExec>()
        || ((node.is::<EmptyExec>() || node.is::<PlaceholderRowExec>())
            && node.output_partitioning().partition_count() == 1)
}

pub(super) fn file_scan(node: &Plan) -> Option<&FileScanConfig> {
    node.downcast_ref::<DataSourceExec>()?.data_source().downcast_ref()
}

fn can_send_scan(scan: &FileScanConfig) -> bool {
    let source = scan.file_source();
    let is_plain_csv = source.downcast_ref::<CsvSource>().is_some_and(|csv| {
        csv.terminator().is_none() && !scan.file_compression_type.is_compressed()
    });
    let is_shared_json =
        source.downcast_ref::<JsonSource>().is_some_and(|it| !it.planning.is_only_in_this_process);
    (is_shared_json || source.is::<ParquetSource>() || is_plain_csv)
        && scan.expr_adapter_factory.is_none()
        && scan.output_partitioning.is_none()
}

/// Upstream: a task's share of such a source loses its limit and its order.
fn can_send_memory(source: &MemorySourceConfig) -> bool {
    let batches = source.partitions().iter().flatten();
    batches.map(|batch| batch.get_array_memory_size()).sum::<usize>() <= MAX_MEMORY_BYTES
        && source.fetch().is_none()
        && source.sort_information().is_empty()
}
