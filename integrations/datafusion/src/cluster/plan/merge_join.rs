//! Turns a large hash join into a merge of sorted sides.
//!
//! Upstream: a hash join cannot spill, so one side's partition must fit an executor's memory.

use std::sync::Arc;

use ballista_core::config::BallistaConfig;
use datafusion::arrow::compute::SortOptions;
use datafusion::arrow::datatypes::DataType;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{JoinSide, Result};
use datafusion::config::ConfigOptions;
use datafusion::physical_expr::expressions::Column;
use datafusion::physical_expr::projection::ProjectionExpr;
use datafusion::physical_expr::{LexOrdering, PhysicalExpr, PhysicalSortExpr};
use datafusion::physical_plan::joins::utils::JoinFilter;
use datafusion::physical_plan::joins::{HashJoinExec, SortMergeJoinExec};
use datafusion::physical_plan::projection::ProjectionExec;
use datafusion::physical_plan::{ExecutionPlan, ExecutionPlanProperties};

use super::{Plan, nodes, order};
use crate::repairs::join_order;

/// Any other node is given back as it is.
pub(super) fn if_large(node: Plan, config: &ConfigOptions) -> Result<Plan> {
    let Some(join) = node.downcast_ref::<HashJoinExec>() else { return Ok(node) };
    let ballista = config.extensions.get::<BallistaConfig>().cloned().unwrap_or_default();
    let max_len = ballista.hash_join_max_build_partition_bytes() as u64;
    // The scheduler builds the table from whichever side turns out smaller.
    let smaller_len = input_len(join.left()).min(input_len(join.right()));
    let share = smaller_len / node.output_partitioning().partition_count().max(1) as u64;
    let schema = join.left().schema();
    // Upstream: a merge does not apply a filter that has no columns.
    let can_merge = join.fetch().is_none()
        && join.filter().is_none_or(|filter| !filter.column_indices().is_empty())
        && join
            .on()
            .iter()
            .all(|(key, _)| key.data_type(&schema).is_ok_and(|it| is_mergeable(&it)));
    if max_len > 0 && share > max_len && can_merge { merged(join, config) } else { Ok(node) }
}

/// The size of the files below it, which is all that is known before they are read.
fn input_len(node: &Plan) -> u64 {
    let groups = nodes::file_scan(node).into_iter().flat_map(|scan| &scan.file_groups);
    let splits = groups.flat_map(|group| group.iter()).map(|split| split.effective_size());
    splits.chain(node.children().into_iter().map(input_len)).sum()
}

fn is_mergeable(key: &DataType) -> bool {
    key.is_integer()
        || key.is_string()
        || matches!(key, DataType::Date32 | DataType::Decimal128(..))
}

fn merged(join: &HashJoinExec, config: &ConfigOptions) -> Result<Plan> {
    let (left_keys, right_keys) = join.on().iter().cloned().unzip();
    let merge = SortMergeJoinExec::try_new(
        sorted(join.left(), left_keys),
        sorted(join.right(), right_keys),
        join.on().to_vec(),
        join.filter().map(with_left_columns_first).transpose()?,
        *join.join_type(),
        vec![SortOptions::default(); join.on().len()],
        join.null_equality(),
    )?;
    let merge = join_order::repair(Arc::new(merge), config)?.data;
    let Some(indexes) = &join.projection else { return Ok(merge) };
    let schema = merge.schema();
    let columns = indexes.iter().map(|&index| {
        let name = schema.field(index).name();
        ProjectionExpr::new(Arc::new(Column::new(name, index)), name)
    });
    Ok(Arc::new(ProjectionExec::try_new(columns, merge)?))
}

/// Upstream: a merge hands its filter the left side's columns first, wherever the filter expects them.
/// In a join whose sides have been swapped, `a.n < b.n` would then be taken for `b.n < a.n`.
fn with_left_columns_first(filter: &JoinFilter) -> Result<JoinFilter> {
    let columns = filter.column_indices();
    let mut old_places: Vec<usize> = (0..columns.len()).collect();
    old_places.sort_by_key(|&place| columns[place].side != JoinSide::Left);
    let condition = filter.expression().clone().transform_up(|expr| {
        let moved = expr.downcast_ref::<Column>().and_then(|column| {
            let place = old_places.iter().position(|&old| old == column.index())?;
            Some(Arc::new(Column::new(column.name(), place)) as Arc<dyn PhysicalExpr>)
        });
        Ok(moved.map_or(Transformed::no(expr), Transformed::yes))
    })?;
    Ok(JoinFilter::new(
        condition.data,
        old_places.iter().map(|&place| columns[place].clone()).collect(),
        Arc::new(filter.schema().project(&old_places)?),
    ))
}

fn sorted(side: &Plan, keys: Vec<Arc<dyn PhysicalExpr>>) -> Plan {
    order::sorted(
        side.clone(),
        LexOrdering::new(keys.into_iter().map(PhysicalSortExpr::new_default)),
    )
}
