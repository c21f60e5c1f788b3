//! Runs statements, and prints what they give.

use std::sync::Arc;

use datafusion::arrow::array::{AsArray, RecordBatch};
use datafusion::arrow::datatypes::UInt64Type;
use datafusion::dataframe::DataFrame;
use datafusion::datasource::MemTable;
use datafusion::execution::SessionStateBuilder;
use datafusion::logical_expr::{DdlStatement, LogicalPlan};
use datafusion::physical_plan::{ExecutionPlan, collect, execute_stream};
use datafusion::prelude::{SessionConfig, SessionContext};
use datafusion::sql::parser::{DFParser, Statement};
use futures::TryStreamExt;
use jsonrill_datafusion::{SKIPPED_ROWS, notices, with_repairs};

use crate::address::Address;
use crate::advice::Adviser;

use crate::output::{self, Output};
use crate::progress::{Progress, total_of};
use crate::wildcards::Wildcards;
use crate::{cluster, file_tables, statements, stores, tell};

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
        None => with_repairs(SessionStateBuilder::new_with_default_features())
            .with_config(SessionConfig::new().with_information_schema(true))
            .with_runtime_env(stores::runtime().build_arc()?)
            .build()
            .into(),
    };
    jsonrill_datafusion::register(&context);
    file_tables::register(&context);
    let (adviser, mut wildcards) = (Adviser::register(&context)?, Wildcards::new());
    for statement in statements {
        let row_use = Arc::new(wildcards.row_use(&statement));
        context.state_ref().write().config_mut().set_extension(row_use);
        adviser.begin(&statement);
        let progress = Progress::start(arguments.cluster.is_none());
        match plan(statement.clone(), &context, &progress).await {
            Ok(Some(planned)) => execute(planned, &arguments, progress).await?,
            Ok(None) => {}
            Err(error) => return Err(adviser.explain(error, &statement, &context).await),
        }
    }
    Ok(())
}

struct Planned {
    frame: DataFrame,
    plan: Arc<dyn ExecutionPlan>,
}

/// A statement such as CREATE or SET takes effect here, and leaves nothing to run.
async fn plan(
    statement: Statement,
    context: &SessionContext,
    progress: &Progress,
) -> anyhow::Result<Option<Planned>> {
    let mut plan = context.state().statement_to_plan(statements::checked(statement)?).await?;
    if let LogicalPlan::Ddl(DdlStatement::CreateMemoryTable(table)) = &mut plan
        && (table.or_replace || !context.table_exist(table.name.clone())?)
    {
        table.input = Arc::new(read_into_memory(context, &table.input, progress).await?);
    }
    let frame = context.execute_logical_plan(plan).await?;
    if matches!(frame.logical_plan(), LogicalPlan::EmptyRelation(it) if it.schema.fields().is_empty())
    {
        return Ok(None);
    }
    Ok(Some(Planned { plan: frame.create_physical_plan().await?, frame }))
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
    progress.hidden(|| report_losses(plan.as_ref()));
    let table = MemTable::try_new(plan.schema(), vec![batches])?;
    Ok(context.read_table(Arc::new(table))?.into_unoptimized_plan())
}

async fn execute(
    Planned { frame, plan }: Planned,
    arguments: &Arguments,
    progress: Progress,
) -> anyhow::Result<()> {
    let writes_rows = matches!(frame.logical_plan(), LogicalPlan::Copy(_) | LogicalPlan::Dml(_));
    progress.follow(&plan);
    let mut batches = execute_stream(plan.clone(), Arc::new(frame.task_ctx()))?;
    if writes_rows {
        let counts: Vec<RecordBatch> = batches.try_collect().await?;
        drop(progress);
        tell(format_args!("wrote {}", rows(written_count(&counts), "")));
    } else if batches.schema().fields().is_empty() {
        let count = batches.try_fold(0, async |sum, batch| Ok(sum + batch.num_rows())).await?;
        drop(progress);
        arguments.output.write_rows_without_columns(count)?;
        let question = if count == 0 { "; is the file empty, or the selector wrong?" } else { "" };
        tell(format_args!("found {} and no columns{question}", rows(count as u64, "")));
    } else {
        let mut output = Output::new(&arguments.output, batches.schema(), frame.schema());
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
    report_losses(plan.as_ref());
    Ok(())
}

fn written_count(counts: &[RecordBatch]) -> u64 {
    let columns = counts.iter().flat_map(RecordBatch::columns);
    columns.filter_map(|it| it.as_primitive_opt::<UInt64Type>()).flatten().flatten().sum()
}

fn report_losses(plan: &dyn ExecutionPlan) {
    if let count @ 1.. = total_of(SKIPPED_ROWS, plan) {
        tell(format_args!("skipped {}", rows(count, "bad ")));
    }
    for notice in notices(plan) {
        tell(format_args!("notice: {}", output::printable_lines(&notice.to_string())));
    }
}

fn rows(count: u64, adjective: &str) -> String {
    format!("{count} {adjective}row{}", if count == 1 { "" } else { "s" })
}
