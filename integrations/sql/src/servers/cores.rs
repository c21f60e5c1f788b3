//! Ballista's record of the executors, with a true count of their free cores.
//!
//! Upstream: a task gives its cores back only if its stage still knows it. One whose stage has been
//! rolled back keeps them for good, and once all are kept no query runs again.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use async_trait::async_trait;
use ballista_core::JobId;
use ballista_core::error::Result;
use ballista_core::serde::protobuf::ExecutorHeartbeat;
use ballista_core::serde::scheduler::{ExecutorData, ExecutorMetadata};
use ballista_scheduler::cluster::{BoundTask, ClusterState, ClusterStateEventStream, ExecutorSlot};
use ballista_scheduler::config::TaskDistributionPolicy;
use ballista_scheduler::state::task_manager::JobInfoCache;
use tokio::sync::Mutex;

use super::supervisor::Supervisor;

type Jobs = HashMap<JobId, JobInfoCache>;
type CoresByExecutor = HashMap<String, u32>;

pub struct CountedCores {
    ballistas: Arc<dyn ClusterState>,
    supervisor: Arc<Supervisor>,
    /// Those that Ballista takes to be busy.
    lent: Mutex<CoresByExecutor>,
}

impl CountedCores {
    pub fn new(ballistas: Arc<dyn ClusterState>, supervisor: Arc<Supervisor>) -> Self {
        Self { ballistas, supervisor, lent: Mutex::default() }
    }
}

async fn busy_cores(jobs: &Jobs) -> CoresByExecutor {
    let mut busy = CoresByExecutor::new();
    for job in jobs.values() {
        let graph = job.execution_graph.read().await;
        for task in graph.running_tasks() {
            let cores = graph.task_vcores(task.stage_id, task.task_id).unwrap_or(0);
            *busy.entry(task.executor_id).or_default() += cores;
        }
    }
    busy
}

#[async_trait]
impl ClusterState for CountedCores {
    async fn bind_schedulable_tasks(
        &self,
        distribution: TaskDistributionPolicy,
        jobs: Arc<Jobs>,
        executors: Option<HashSet<String>>,
    ) -> Result<Vec<BoundTask>> {
        let mut lent = self.lent.lock().await;
        let busy = busy_cores(&jobs).await;
        let freed = lent.iter_mut().map(|(executor, cores)| {
            let freed = cores.saturating_sub(busy.get(executor).copied().unwrap_or(0));
            *cores -= freed;
            (executor.clone(), freed)
        });
        self.ballistas.unbind_tasks(freed.collect()).await?;
        let tasks = self.ballistas.bind_schedulable_tasks(distribution, jobs, executors).await?;
        for (executor, task) in &tasks {
            *lent.entry(executor.clone()).or_default() += task.vcores_consumed;
            self.supervisor.note_task(&task.key.job_id, executor);
        }
        Ok(tasks)
    }

    /// Cores come back when they are next needed, by the count above.
    async fn unbind_tasks(&self, _: Vec<ExecutorSlot>) -> Result<()> {
        Ok(())
    }

    async fn remove_executor(&self, id: &str) -> Result<()> {
        let mut lent = self.lent.lock().await;
        lent.remove(id);
        let removed = self.ballistas.remove_executor(id).await;
        self.supervisor.note_loss(id);
        removed
    }

    async fn init(&self) -> Result<()> {
        self.ballistas.init().await
    }

    async fn register_executor(
        &self,
        metadata: ExecutorMetadata,
        data: ExecutorData,
    ) -> Result<()> {
        self.ballistas.register_executor(metadata, data).await
    }

    async fn save_executor_metadata(&self, metadata: ExecutorMetadata) -> Result<()> {
        self.ballistas.save_executor_metadata(metadata).await
    }

    async fn get_executor_metadata(&self, id: &str) -> Result<ExecutorMetadata> {
        self.ballistas.get_executor_metadata(id).await
    }

    async fn registered_executor_metadata(&self) -> Vec<ExecutorMetadata> {
        self.ballistas.registered_executor_metadata().await
    }

    async fn save_executor_heartbeat(&self, heartbeat: ExecutorHeartbeat) -> Result<()> {
        self.ballistas.save_executor_heartbeat(heartbeat).await
    }

    fn executor_heartbeats(&self) -> HashMap<String, ExecutorHeartbeat> {
        self.ballistas.executor_heartbeats()
    }

    fn get_executor_heartbeat(&self, id: &str) -> Option<ExecutorHeartbeat> {
        self.ballistas.get_executor_heartbeat(id)
    }

    async fn cluster_state_events(&self) -> Result<ClusterStateEventStream> {
        self.ballistas.cluster_state_events().await
    }
}
