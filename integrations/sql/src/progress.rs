//! Shows on a terminal how far a long local read has got.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use datafusion::common::runtime::SpawnedTask;
use datafusion::datasource::physical_plan::{FileGroup, FileScanConfig};
use datafusion::datasource::source::DataSourceExec;
use datafusion::physical_plan::ExecutionPlan;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use jsonrill_datafusion::BYTES_READ;

/// A statement that ends sooner shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);

/// Dropping it clears the line.
pub struct Progress {
    bar: ProgressBar,
    plan: Arc<OnceLock<Arc<dyn ExecutionPlan>>>,
    _drawer: Option<SpawnedTask<()>>,
}

impl Progress {
    /// The bar hides itself unless standard error is a terminal.
    pub fn start(is_wanted: bool) -> Self {
        let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        let plan = Arc::new(OnceLock::new());
        let drawer = (is_wanted && !bar.is_hidden())
            .then(|| SpawnedTask::spawn(draw(bar.clone(), plan.clone())));
        Self { bar, plan, _drawer: drawer }
    }

    pub fn follow(&self, plan: &Arc<dyn ExecutionPlan>) {
        self.plan.get_or_init(|| plan.clone());
    }

    /// Takes the bar away while rows are printed.
    pub fn hidden<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.bar.length().is_some() { self.bar.suspend(print) } else { print() }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

async fn draw(bar: ProgressBar, plan: Arc<OnceLock<Arc<dyn ExecutionPlan>>>) {
    let style = |template| ProgressStyle::with_template(template).expect("the template is valid");
    let planning = style("{spinner} planning, {elapsed}");
    let reading = style("{wide_bar} {bytes} of {total_bytes}, {elapsed}");
    tokio::time::sleep(DELAY).await;
    while !bar.is_finished() {
        let plan = plan.get().map(Arc::as_ref);
        let total = plan.map_or(0, input_len);
        bar.set_style(if plan.is_some() { reading.clone() } else { planning.clone() });
        bar.set_length(total);
        // A split is read a little past its end.
        bar.set_position(plan.map_or(0, |plan| total_of(BYTES_READ, plan).min(total)));
        bar.tick();
        tokio::time::sleep(INTERVAL).await;
    }
}

/// The sum of one metric over a whole plan.
pub fn total_of(metric: &str, plan: &dyn ExecutionPlan) -> u64 {
    let own = plan.metrics().and_then(|metrics| metrics.sum_by_name(metric));
    let children = plan.children().into_iter().map(|child| total_of(metric, child.as_ref()));
    own.map_or(0, |sum| sum.as_usize() as u64) + children.sum::<u64>()
}

fn input_len(plan: &dyn ExecutionPlan) -> u64 {
    let source = plan.downcast_ref::<DataSourceExec>().map(DataSourceExec::data_source);
    let scan = source.and_then(|source| source.downcast_ref::<FileScanConfig>());
    let splits = scan.into_iter().flat_map(|scan| &scan.file_groups).flat_map(FileGroup::iter);
    let children = plan.children().into_iter().map(|child| input_len(child.as_ref()));
    splits.map(|split| split.effective_size()).chain(children).sum()
}
