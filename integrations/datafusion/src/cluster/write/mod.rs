//! Writes the files of a `COPY` or an `INSERT` so that each row is there once, or none is.
//!
//! Upstream: a task that fails, or is lost with its executor, leaves its files, and the next try
//! adds its own. So each try writes into a hidden folder ([`WriteExec`]), and the client moves the
//! files of the one that ended well into place ([`CommitExec`]).

mod commit;
mod exec;
mod recipe;
mod staging;

use datafusion::common::Result;
use datafusion::datasource::listing::{ListingTable, ListingTableUrl};
use datafusion::datasource::source_as_provider;
use datafusion::execution::SessionState;
use datafusion::logical_expr::LogicalPlan;

pub(super) use self::commit::CommitExec;
pub(crate) use self::exec::{WriteExec, Writer};
pub(crate) use self::recipe::Recipe;
pub(crate) use self::staging::Staging;

/// The files that a statement writes.
#[derive(Debug)]
pub(super) struct Output {
    pub(super) destination: ListingTableUrl,
    /// Without one, the client writes them.
    pub(super) recipe: Option<Recipe>,
}

impl Output {
    pub(super) fn of(statement: &LogicalPlan, state: &SessionState) -> Result<Option<Self>> {
        Ok(match statement {
            LogicalPlan::Explain(explain) => Self::of(&explain.plan, state)?,
            LogicalPlan::Analyze(analyze) => Self::of(&analyze.input, state)?,
            LogicalPlan::Copy(copy) => {
                let destination = ListingTableUrl::parse(&copy.output_url)?;
                Some(Self { recipe: Recipe::of(copy, &destination, state), destination })
            }
            LogicalPlan::Dml(change) => {
                let table = source_as_provider(&change.target)?;
                let folder =
                    table.downcast_ref::<ListingTable>().and_then(|it| it.table_paths().first());
                folder.map(|folder| Self { destination: folder.clone(), recipe: None })
            }
            _ => None,
        })
    }
}
