//! Runs statements, and prints what they give.

use std::sync::Arc;

use datafusion::arrow::array::{AsArray, RecordBatch};
use datafusion::arrow::datatypes::UInt64Type;
use datafusion::dataframe::DataFrame;
use datafusion::datasource::MemTable;
use datafusion::execution::SessionStateBuilder;
use datafusion::logical_expr::{DdlStatement, LogicalPlan};
use datafusion::physical_plan::{collect, execute_stream};
use datafusion::prelude::{SessionConfig, SessionContext};
use datafusion::sql::parser::DFParser;
use futures::TryStreamExt;
use jsonrill_datafusion::{SKIPPED_ROWS, with_repairs};

use crate::address::Address;
use crate::output::{self, Output};
use crate::progress::{Progress, total_of};
use crate::{cluster, file_tables, tell};

pub const EXAMPLES: &str = "\
Examples:
  jsonrill-sql query \"SELECT * FROM read_json('rows.json') LIMIT 5\"
  jsonrill-sql query \"SELECT count(*) FROM read_json('quakes.json', '\\$.features[*]')\"
  jsonrill-sql query \"COPY (SELECT * FROM read_json('logs/', 'bad_rows=skip')) TO 'logs.parquet'\"";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    output: output::Arguments,
    /// Run on the cluster whose scheduler listens here
    #[arg(long, value_name = "HOST:PORT")]
    cluster: Option<Address>,
    /// One or more statements, with `;` between them
    #[arg(allow_hyphen_values = true)]
    sql: String,
}

pub async fn run(arguments: Arguments) -> anyhow::Result<()> {
    let statements = DFParser::parse_sql(&arguments.sql)?;
    anyhow::ensure!(!statements.is_empty(), "there is no statement to run");
    let context = match &arguments.cluster {
        Some(scheduler) => cluster::connect(scheduler).await?,
        None => {
            let session = with_repairs(SessionStateBuilder::new_with_default_features());
            session.with_config(SessionConfig::new().with_information_schema(true)).build().into()
        }
    };
    jsonrill_datafusion::register(&context);
    file_tables::register(&context);
    for statement in statements {
        let progress = Progress::start(arguments.cluster.is_none());
        let mut plan = context.state().statement_to_plan(statement).await?;
        if let LogicalPlan::Ddl(DdlStatement::CreateMemoryTable(table)) = &mut plan
            && (table.or_replace || !context.table_exist(table.name.clone())?)
        {
            table.input = Arc::new(read_into_memory(&context, &table.input, &progress).await?);
        }
        let frame = context.execute_logical_plan(plan).await?;
        // A statement such as CREATE or SET has taken effect by now, and has nothing to show.
        let is_over = matches!(frame.logical_plan(), LogicalPlan::EmptyRelation(it) if it.schema.fields().is_empty());
        if !is_over {
            execute(frame, &arguments, progress).await?;
        }
    }
    Ok(())
}

/// DataFusion would fill the table of `CREATE TABLE AS` by a plan that it does not hand out, so
/// that neither progress nor skipped rows could be shown.
async fn read_into_memory(
    context: &SessionContext,
    query: &LogicalPlan,
    progress: &Progress,
) -> anyhow::Result<LogicalPlan> {
    let plan = context.state().create_physical_plan(query).await?;
    progress.follow(&plan);
    let batches = collect(plan.clone(), context.task_ctx()).await?;
    progress.hidden(|| report_skipped_rows(total_of(SKIPPED_ROWS, plan.as_ref())));
    let table = MemTable::try_new(plan.schema(), vec![batches])?;
    Ok(context.read_table(Arc::new(table))?.into_unoptimized_plan())
}

async fn execute(
    frame: DataFrame,
    arguments: &Arguments,
    progress: Progress,
) -> anyhow::Result<()> {
    let writes_rows = matches!(frame.logical_plan(), LogicalPlan::Copy(_) | LogicalPlan::Dml(_));
    let plan = frame.create_physical_plan().await?;
    progress.follow(&plan);
    let mut batches = execute_stream(plan.clone(), Arc::new(frame.task_ctx()))?;
    if writes_rows {
        let counts: Vec<RecordBatch> = batches.try_collect().await?;
        drop(progress);
        tell(format_args!("wrote {}", rows(written_count(&counts), "")));
    } else if batches.schema().fields().is_empty() {
        let count = batches.try_fold(0, async |sum, batch| Ok(sum + batch.num_rows())).await?;
        drop(progress);
        let found = rows(count as u64, "");
        tell(format_args!(
            "found {found} and no columns; is the file empty, or the selector wrong?"
        ));
    } else {
        let mut output = Output::new(&arguments.output, batches.schema());
        let failure = loop {
            match batches.try_next().await {
                Ok(Some(batch)) => progress.hidden(|| output.write(&batch))?,
                end => break end.err(),
            }
        };
        drop(progress);
        // The rows before an error are printed too.
        output.flush()?;
        failure.map_or(Ok(()), Err)?;
        output.write_header_if_empty()?;
    }
    report_skipped_rows(total_of(SKIPPED_ROWS, plan.as_ref()));
    Ok(())
}

fn written_count(counts: &[RecordBatch]) -> u64 {
    let columns = counts.iter().flat_map(RecordBatch::columns);
    columns.filter_map(|it| it.as_primitive_opt::<UInt64Type>()).flatten().flatten().sum()
}

fn report_skipped_rows(count: u64) {
    if count > 0 {
        tell(format_args!("skipped {}", rows(count, "bad ")));
    }
}

fn rows(count: u64, adjective: &str) -> String {
    format!("{count} {adjective}row{}", if count == 1 { "" } else { "s" })
}
