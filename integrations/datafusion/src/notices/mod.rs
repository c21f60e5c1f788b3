//! Tells what a query has passed over, though it has ended well.
//!
//! A scan records what it meets as metrics, since those come back from a cluster too.

mod arrays;
mod events;
mod selector;
mod texts;
mod wanted;

use std::collections::HashSet;
use std::fmt;

use datafusion::datasource::source::DataSourceExec;
use datafusion::physical_plan::ExecutionPlan;

pub(crate) use self::arrays::ArrayCheck;
use self::events::Tally;
pub(crate) use self::events::{Event, Recorder};
pub(crate) use self::selector::misses_file;
pub(crate) use self::texts::of_listing;
pub use self::wanted::RowUse;
pub(crate) use self::wanted::watch_for;
use crate::source::JsonSource;
use crate::write::CommitExec;

/// One line that names what a query has passed over or what may surprise, and the remedy.
///
/// It is for people, and its words may change.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Notice(String);

impl Notice {
    /// Names come from the input, and may hold line breaks or what a terminal would act on.
    pub(crate) fn new(words: &str) -> Self {
        let mut line = String::new();
        for character in words.chars() {
            match character.is_control() {
                true => line.extend(character.escape_debug()),
                false => line.push(character),
            }
        }
        Self(line)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// The notices of a plan that has run, locally or on a cluster. A query that loses nothing has none.
///
/// ```
/// use datafusion::physical_plan::collect;
/// use datafusion::prelude::SessionContext;
///
/// # #[tokio::main]
/// # async fn main() -> datafusion::error::Result<()> {
/// let context = SessionContext::new();
/// jsonrill_datafusion::register(&context);
/// let query = "SELECT count(*) FROM read_json('../sql/quakes.json', '$.feature[*]')";
/// let plan = context.sql(query).await?.create_physical_plan().await?;
/// collect(plan.clone(), context.task_ctx()).await?;
///
/// let notices = jsonrill_datafusion::notices(plan.as_ref());
/// assert!(notices[0].to_string().contains("matches nothing"));
/// # Ok(())
/// # }
/// ```
pub fn notices(plan: &dyn ExecutionPlan) -> Vec<Notice> {
    let (mut notices, mut known) = (Vec::new(), HashSet::new());
    add_notices(plan, &Tally::of(plan), &mut notices);
    notices.retain(|notice| known.insert(notice.clone()));
    notices
}

fn add_notices(node: &dyn ExecutionPlan, tally: &Tally, notices: &mut Vec<Notice>) {
    #[cfg(feature = "ballista")]
    if let Some(job) = node.downcast_ref::<crate::cluster::ClusterExec>() {
        notices.extend(job.notice());
        return add_notices(job.sent_plan(), tally, notices);
    }
    let leaf = node.downcast_ref::<DataSourceExec>();
    if let Some((scan, source)) = leaf.and_then(|it| it.downcast_to_file_source::<JsonSource>()) {
        notices.extend(source.planning.notices.iter().cloned());
        notices.extend(texts::of_scan(scan, source, &tally.of_scan(source.settings.id)));
    }
    node.children().into_iter().for_each(|child| add_notices(child.as_ref(), tally, notices));
    notices.extend(node.downcast_ref().and_then(CommitExec::notice));
}
