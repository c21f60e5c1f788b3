//! Makes a `COPY` write to the name that it was given, in the format that the name stands for.

use std::collections::HashMap;
use std::sync::Arc;

use datafusion::catalog::Session;
use datafusion::common::tree_node::{Transformed, TreeNode};
use datafusion::common::{GetExt, Result, plan_err};
use datafusion::config::ConfigOptions;
use datafusion::datasource::file_format::csv::CsvFormatFactory;
use datafusion::datasource::file_format::json::JsonFormatFactory;
use datafusion::datasource::file_format::{
    FileFormat, FileFormatFactory, file_type_to_format, format_as_file_type,
};
use datafusion::logical_expr::dml::CopyTo;
use datafusion::logical_expr::{Expr, LogicalPlan, LogicalPlanBuilder};
use datafusion::optimizer::AnalyzerRule;

use crate::compression::Compression;
use crate::file::LINES_ENDINGS;
use crate::json::encode::distinct_names;
use crate::json::has_json;
use crate::location::{literal_url, local_path, refuse_secrets};

/// An ending that DataFusion would refuse. [`CopyRule`] puts a real format in its place.
#[derive(Debug)]
struct Ending(&'static str);

pub(crate) fn formats() -> impl Iterator<Item = Arc<dyn FileFormatFactory>> {
    LINES_ENDINGS
        .into_iter()
        .chain(Compression::ALL.map(Compression::ending))
        .map(|ending| Arc::new(Ending(ending)) as _)
}

impl GetExt for Ending {
    fn get_ext(&self) -> String {
        self.0.into()
    }
}

impl FileFormatFactory for Ending {
    fn create(&self, _: &dyn Session, _: &HashMap<String, String>) -> Result<Arc<dyn FileFormat>> {
        plan_err!("the ending .{} does not tell the format here; add STORED AS", self.0)
    }

    fn default(&self) -> Arc<dyn FileFormat> {
        FileFormatFactory::default(&JsonFormatFactory::new())
    }
}

/// The variants say whether the session has the rule that puts in our writer of JSON.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum CopyRule {
    WithOwnWriter,
    WithoutOwnWriter,
}

impl AnalyzerRule for CopyRule {
    fn name(&self) -> &str {
        "jsonrill_copy"
    }

    fn analyze(&self, statement: LogicalPlan, _: &ConfigOptions) -> Result<LogicalPlan> {
        let rewrite = |node| match node {
            LogicalPlan::Copy(copy) => {
                self.rewrite(copy).map(LogicalPlan::Copy).map(Transformed::yes)
            }
            other => Ok(Transformed::no(other)),
        };
        Ok(statement.transform_down(rewrite)?.data)
    }
}

impl CopyRule {
    fn rewrite(&self, mut copy: CopyTo) -> Result<CopyTo> {
        copy.output_url = destination(&copy.output_url)?;
        resolve_format(&mut copy);
        if *self == Self::WithoutOwnWriter && writes_json_column_as_json(&copy) {
            return plan_err!(
                "to COPY a JSON column, call jsonrill_datafusion::register before any PREPARE"
            );
        }
        // A header may repeat a name, but a key or a field that does would hide a column.
        let (schema, names) = (copy.input.schema().clone(), distinct_names(copy.input.schema()));
        if copy.file_type.get_ext() != "csv"
            && !schema.fields().iter().map(|it| it.name()).eq(&names)
        {
            let columns = schema
                .columns()
                .into_iter()
                .zip(names)
                .map(|(it, name)| Expr::from(it).alias(name));
            copy.input = LogicalPlanBuilder::from(copy.input).project(columns)?.build()?.into();
        }
        Ok(copy)
    }
}

pub(crate) fn writes_json_column_as_json(copy: &CopyTo) -> bool {
    copy.file_type.get_ext() == "json" && copy.input.schema().fields().iter().any(|it| has_json(it))
}

/// DataFusion would take a name with `[`, `*` or `?` for a glob, and write to its folder.
fn destination(text: &str) -> Result<String> {
    refuse_secrets(text)?;
    // DataFusion takes `file:/tmp/a.csv` for a URL too.
    let url = if text.starts_with("file:") {
        text.into()
    } else {
        literal_url(text)?.replace('?', "%3F")
    };
    let is_special = |path: &std::path::Path| {
        path.starts_with("/dev/fd")
            || path == "/dev/stdout"
            || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
    };
    match local_path(&url).is_some_and(|path| is_special(&path)) {
        true => plan_err!(
            "COPY would replace {text}, which is no regular file; to print rows, use SELECT"
        ),
        false => Ok(url),
    }
}

fn resolve_format(copy: &mut CopyTo) {
    let format = file_type_to_format(&copy.file_type).ok();
    let Some(&Ending(mut ending)) = format.as_ref().and_then(|it| it.downcast_ref()) else {
        return;
    };
    let name = copy.output_url.to_lowercase();
    if Compression::ALL.map(Compression::ending).contains(&ending) {
        copy.options.entry("format.compression".into()).or_insert_with(|| ending.into());
        ending = name.rsplit('.').nth(1).unwrap_or("");
    }
    copy.file_type = format_as_file_type(match ending {
        _ if ending == "json" || LINES_ENDINGS.contains(&ending) => {
            Arc::new(JsonFormatFactory::new())
        }
        "csv" => Arc::new(CsvFormatFactory::new()),
        _ => return,
    });
}
