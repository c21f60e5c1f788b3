//! Files that change between the planning of a query and its end.

use std::fs;
use std::io::Write;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::object_store::ObjectStoreExt;
use datafusion::object_store::memory::InMemory;
use datafusion::physical_plan::{ExecutionPlan, collect};
use datafusion::prelude::{SessionConfig, SessionContext};
use futures::{StreamExt, TryStreamExt};

/// All of one length, so that another range of as many gives a file of the same size.
fn lines(ids: Range<u32>) -> String {
    ids.map(|id| format!("{{\"id\": {}}}\n", 100_000 + id)).collect()
}

fn array(ids: Range<u32>) -> String {
    format!("[{}]", lines(ids).trim_end().replace('\n', ","))
}

struct Planned {
    context: SessionContext,
    plan: Arc<dyn ExecutionPlan>,
}

impl Planned {
    async fn new(context: SessionContext, location: &str) -> Self {
        jsonrill_datafusion::register(&context);
        let sql = format!("SELECT id FROM read_json('{location}', 'sample_rows=1')");
        let plan = context.sql(&sql).await.unwrap().create_physical_plan().await.unwrap();
        Self { context, plan }
    }

    async fn count(self) -> Result<usize, String> {
        let batches =
            collect(self.plan, self.context.task_ctx()).await.map_err(|it| it.to_string())?;
        Ok(batches.iter().map(|it| it.num_rows()).sum())
    }
}

fn session(partitions: usize) -> SessionContext {
    let config = SessionConfig::new().with_target_partitions(partitions);
    SessionContext::new_with_config(config.with_repartition_file_min_size(1))
}

struct Local {
    path: PathBuf,
    _folder: tempfile::TempDir,
}

impl Local {
    async fn planned(name: &str, text: &str, partitions: usize) -> (Self, Planned) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::write(&path, text).unwrap();
        let planned = Planned::new(session(partitions), path.to_str().unwrap()).await;
        (Self { path, _folder: folder }, planned)
    }

    fn open(&self) -> fs::File {
        fs::File::options().append(true).open(&self.path).unwrap()
    }

    /// Its time is moved by `delay` from the one that it had.
    fn rewrite(&self, text: &str, delay: Duration) {
        let time = self.open().metadata().unwrap().modified().unwrap();
        fs::write(&self.path, text).unwrap();
        self.open().set_modified(time + delay).unwrap();
    }
}

#[tokio::test]
async fn a_file_that_is_replaced_or_cut_fails_and_is_named() {
    let second = Duration::from_secs(1);
    for partitions in [1, 4] {
        for (name, text) in [("a.jsonl", lines as fn(_) -> _), ("a.json", array)] {
            let changes = [
                (text(0..1999), second, "shrunk"),
                (text(0..10), second, "shrunk"),
                (String::new(), second, "shrunk"),
                (text(1..2001), Duration::ZERO, "changed"),
                (text(1..3000), second, "changed"),
                (text(0..2000).replace("101000", "999999"), second, "changed"),
                (text(0..3000).replace("101999", "999999"), second, "changed"),
            ];
            for (index, (changed, delay, word)) in changes.into_iter().enumerate() {
                let (file, planned) = Local::planned(name, &text(0..2000), partitions).await;
                file.rewrite(&changed, delay);
                let error = planned.count().await.unwrap_err();
                assert!(
                    error.contains(&format!("/{name}: the file has {word}")),
                    "{index}: {error}"
                );
            }
        }
    }
}

#[tokio::test]
async fn a_log_that_has_grown_is_read() {
    for partitions in [1, 4] {
        // The writer stands in the middle of a line, both before and after.
        let (file, planned) =
            Local::planned("a.jsonl", &(lines(0..2000) + "{\"id\""), partitions).await;
        write!(file.open(), ": 1}}\n{}{{\"i", lines(0..10)).unwrap();
        assert_eq!(planned.count().await, Ok(2001));

        let (file, planned) = Local::planned("a.json", &lines(0..2000), partitions).await;
        write!(file.open(), "{}", lines(0..10)).unwrap();
        assert_eq!(planned.count().await, Ok(2010));
    }
}

#[tokio::test]
async fn a_file_that_is_cut_while_it_is_read_fails() {
    // At the end of a line, and in the middle of one.
    for len in [lines(0..30_000).len(), lines(0..30_000).len() + 3] {
        let (file, planned) = Local::planned("a.jsonl", &lines(0..60_000), 1).await;
        let mut batches = planned.plan.execute(0, planned.context.task_ctx()).unwrap();
        batches.next().await.unwrap().unwrap();
        file.open().set_len(len as u64).unwrap();
        let error = batches.try_collect::<Vec<_>>().await.unwrap_err().to_string();
        assert!(error.contains("/a.jsonl: the file has shrunk"), "{error}");
    }
}

#[tokio::test]
async fn an_object_in_a_store_may_only_grow() {
    for partitions in [1, 4] {
        for (ids, count) in [(0..3000, Some(2000)), (1..3000, None), (1..2001, None), (0..9, None)]
        {
            let (store, context, path) =
                (Arc::new(InMemory::new()), session(partitions), "a.jsonl".into());
            context.register_object_store(
                ObjectStoreUrl::parse("memory://").unwrap().as_ref(),
                store.clone(),
            );
            store.put(&path, lines(0..2000).into()).await.unwrap();
            let planned = Planned::new(context, "memory:///a.jsonl").await;
            store.put(&path, lines(ids).into()).await.unwrap();
            let found = planned.count().await;
            assert!(
                found.as_ref().err().is_none_or(|it| it.contains("a.jsonl: the file has")),
                "{found:?}"
            );
            assert_eq!(found.ok(), count);
        }
    }
}
