//! Which parts of its rows a query wants whole, so that a key without a column is a loss.

use std::sync::Arc;

use datafusion::arrow::datatypes::{DataType, Schema};
use datafusion::common::Result;
use datafusion::common::tree_node::{TreeNode, TreeNodeRecursion};
use datafusion::physical_expr::expressions::{Column, Literal};
use datafusion::physical_expr::projection::ProjectionExprs;
use datafusion::physical_expr::{PhysicalExpr, ScalarFunctionExpr};
use datafusion::prelude::SessionConfig;
use jsonrill_arrow::__private::{KeyPath, Watch};
use jsonrill_arrow::BadRows;

use crate::sample::Origin;
use crate::source::ScanSettings;

/// How a statement asks for columns. A plan does not show that, since `*` has become their names.
/// Whoever has the statement's text may put this into the session, as an extension.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum RowUse {
    /// It names each one.
    Names,
    /// It may have a `*`, and has if it reads them all.
    #[default]
    Unknown,
    /// It has a `*` with exceptions.
    AllBut,
}

impl RowUse {
    pub(crate) fn in_session(config: &SessionConfig) -> Self {
        config.get_extension().map_or_else(Self::default, |given: Arc<Self>| *given)
    }
}

/// `schema` has the columns that are in the files.
pub(crate) fn watch_for(
    projection: &ProjectionExprs,
    schema: &Schema,
    scan: &ScanSettings,
) -> Result<Watch> {
    let Origin::Inferred { added, .. } = &scan.origin else {
        return Ok(Watch { is_declared: true, ..Watch::default() });
    };
    let mut whole = Vec::new();
    for column in projection {
        column.expr.apply(|expr| {
            let Some(part) = part_of_row(expr, schema) else {
                return Ok(TreeNodeRecursion::Continue);
            };
            whole.push(part.path);
            Ok(TreeNodeRecursion::Jump)
        })?;
    }
    let is_wanted =
        |path: &KeyPath| whole.iter().any(|it| path.starts_with(it) || it.starts_with(path));
    let unwanted =
        added.iter().filter(|path| path.len() > 1 && !is_wanted(path)).cloned().collect();
    // So few rows have chosen their types that they must not cost a row which is otherwise good.
    let optional = if scan.options.bad_rows == BadRows::Skip { added.clone() } else { Vec::new() };
    let mut columns: Vec<_> = whole.iter().filter(|path| path.len() == 1).collect();
    columns.sort();
    columns.dedup();
    let wants_row = match scan.row_use {
        RowUse::Names => false,
        RowUse::Unknown => columns.len() == schema.fields().len(),
        RowUse::AllBut => true,
    };
    Ok(Watch {
        whole: if wants_row { vec![KeyPath::new()] } else { whole },
        unwanted,
        optional,
        is_declared: false,
    })
}

struct Part<'a> {
    path: KeyPath,
    data_type: &'a DataType,
}

/// For a column, or a field of one as in `user['name']`.
fn part_of_row<'a>(expr: &Arc<dyn PhysicalExpr>, schema: &'a Schema) -> Option<Part<'a>> {
    if let Some(column) = expr.downcast_ref::<Column>() {
        let field = schema.fields().get(column.index())?;
        return Some(Part { path: vec![field.name().clone()], data_type: field.data_type() });
    }
    let call = expr.downcast_ref::<ScalarFunctionExpr>().filter(|it| it.name() == "get_field")?;
    let (record, keys) = call.args().split_first()?;
    keys.iter().try_fold(part_of_row(record, schema)?, |Part { mut path, data_type }, key| {
        let DataType::Struct(fields) = data_type else { return None };
        let (_, field) = fields.find(key.downcast_ref::<Literal>()?.value().try_as_str()??)?;
        path.push(field.name().clone());
        Some(Part { path, data_type: field.data_type() })
    })
}
