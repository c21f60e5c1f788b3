//! The columns of `PARTITIONED BY`, whose values stand in the names of folders such as `day=2`.

use std::sync::Arc;

use datafusion::arrow::array::{AsArray, RecordBatch};
use datafusion::arrow::datatypes::{DataType, Field, FieldRef, Schema};
use datafusion::catalog::Session;
use datafusion::common::tree_node::TreeNode;
use datafusion::common::{DFSchema, Result, ScalarValue, exec_datafusion_err};
use datafusion::logical_expr::Expr;
use datafusion::logical_expr::expr_rewriter::unnormalize_col;
use datafusion::object_store::path::Path;
use datafusion::physical_expr::PhysicalExpr;
use jsonrill_arrow::{Batches, Options, Selector, WHOLE_ROW};
use percent_encoding::percent_decode_str;

use crate::file::File;

/// What Hive and Spark write for a null.
const NULL: &str = "__HIVE_DEFAULT_PARTITION__";

#[derive(Clone, Debug, Default)]
pub(crate) struct FolderColumns(pub(crate) Vec<FieldRef>);

/// The value in the innermost folder that has this name. SQL may have lowered its case.
fn text_in(path: &Path, column: &str) -> Option<String> {
    let folders = path.as_ref().rsplit('/').skip(1).filter_map(|folder| folder.split_once('='));
    let mut values = folders.filter(|(name, _)| name.eq_ignore_ascii_case(column));
    values.next().map(|(_, value)| percent_decode_str(value).decode_utf8_lossy().into())
}

/// For a column without a declared type: integers if each folder has just one, so not `month=03`.
pub(crate) fn inferred_field(column: &str, files: &[File]) -> Field {
    let mut texts = files.iter().filter_map(|file| text_in(&file.meta.location, column));
    let is_integer =
        texts.all(|it| it == NULL || it.parse::<i64>().is_ok_and(|n| n.to_string() == it));
    Field::new(column, if is_integer { DataType::Int64 } else { DataType::Utf8 }, true)
}

/// `None` if the type does not hold it unchanged.
fn value_of(text: &str, field: &Field) -> Option<ScalarValue> {
    let data_type = field.data_type();
    if text == NULL || (text.is_empty() && !data_type.is_string()) {
        return ScalarValue::try_from(data_type).ok().filter(|_| field.is_nullable());
    }
    if !(data_type.is_decimal() || matches!(data_type, DataType::Date32 | DataType::Timestamp(..)))
    {
        return ScalarValue::try_from_string(text.into(), data_type).ok();
    }
    // A cast would round these, or let a malformed one through.
    let whole_row = field.clone().with_metadata([(WHOLE_ROW.into(), String::new())].into());
    let batches = Batches::new(Schema::new(vec![whole_row]), Selector::root(), Options::new());
    let json = jsonrill_dom::Value::from(text).to_string();
    let batch = batches.ok()?.read(json.as_bytes()).next()?.ok()?;
    ScalarValue::try_from_array(batch.column(0), 0).ok()
}

impl FolderColumns {
    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.iter().any(|field| field.name() == name)
    }

    /// The error does not name the file.
    pub(crate) fn values(&self, path: &Path) -> Result<Vec<ScalarValue>, String> {
        let value = |field: &FieldRef| {
            let name = field.name();
            let text = text_in(path, name).ok_or_else(|| {
                format!("it is in no folder `{name}=…`; to leave it out, give a glob such as '{name}=*/*'")
            })?;
            value_of(&text, field).ok_or_else(|| {
                format!("its folder's `{name}`, {text:?}, is no {}", field.data_type())
            })
        };
        self.0.iter().map(value).collect()
    }

    /// Whether a condition has one value for all the rows of a file.
    pub(crate) fn can_decide(&self, condition: &Expr) -> bool {
        let is_foreign = |expr: &Expr| {
            Ok(match expr {
                Expr::Column(column) => !self.has(&column.name),
                Expr::ScalarSubquery(_)
                | Expr::InSubquery(_)
                | Expr::Exists(_)
                | Expr::SetComparison(_) => true,
                other => {
                    other.is_volatile_node() || matches!(other, Expr::OuterReferenceColumn(..))
                }
            })
        };
        condition.any_column_refs() && condition.exists(is_foreign).is_ok_and(|is| !is)
    }

    pub(crate) fn filter(
        &self,
        conditions: &[Expr],
        session: &dyn Session,
    ) -> Result<FolderFilter<'_>> {
        let schema = DFSchema::try_from(Schema::new(self.0.clone()))?;
        let planned =
            |it: &Expr| session.create_physical_expr(unnormalize_col(it.clone()), &schema);
        let conditions = conditions.iter().filter(|it| self.can_decide(it)).map(planned);
        Ok(FolderFilter { columns: self, conditions: conditions.collect::<Result<_>>()?, schema })
    }
}

pub(crate) struct FolderFilter<'a> {
    columns: &'a FolderColumns,
    conditions: Vec<Arc<dyn PhysicalExpr>>,
    schema: DFSchema,
}

impl FolderFilter<'_> {
    /// The query tests the rows too, so a file is kept in any doubt.
    pub(crate) fn may_keep(&self, path: &Path) -> bool {
        self.conditions.is_empty() || self.keeps(path).unwrap_or(true)
    }

    fn keeps(&self, path: &Path) -> Result<bool> {
        let values = self.columns.values(path).map_err(|cause| exec_datafusion_err!("{cause}"))?;
        let columns = values.iter().map(ScalarValue::to_array).collect::<Result<_>>()?;
        let row = RecordBatch::try_new(self.schema.inner().clone(), columns)?;
        for condition in &self.conditions {
            let answer = condition.evaluate(&row)?.into_array(1)?;
            if answer.as_boolean_opt().is_some_and(|answer| answer.true_count() == 0) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
