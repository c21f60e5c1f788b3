//! Ballista's record of the jobs, which puts the supervisor between each job and its client.

use std::collections::HashSet;
use std::sync::Arc;

use async_trait::async_trait;
use ballista_core::error::Result;
use ballista_core::serde::protobuf::JobStatus;
use ballista_core::{JobId, JobStatusSubscriber};
use ballista_scheduler::cluster::{JobState, JobStateEventStream};
use ballista_scheduler::state::execution_graph::ExecutionGraphBox;
use datafusion::prelude::{SessionConfig, SessionContext};

use super::supervisor::Supervisor;

pub struct SupervisedJobs {
    pub ballistas: Arc<dyn JobState>,
    pub supervisor: Arc<Supervisor>,
}

#[async_trait]
impl JobState for SupervisedJobs {
    async fn submit_job(
        &self,
        id: JobId,
        graph: &ExecutionGraphBox,
        client: Option<JobStatusSubscriber>,
    ) -> Result<()> {
        let supervisor = self.supervisor.watch(graph, client);
        self.ballistas.submit_job(id, graph, Some(supervisor)).await
    }

    fn accept_job(&self, id: &JobId, name: &str, queued_at: u64) -> Result<()> {
        self.ballistas.accept_job(id, name, queued_at)
    }

    fn pending_job_number(&self) -> usize {
        self.ballistas.pending_job_number()
    }

    async fn get_jobs(&self) -> Result<HashSet<JobId>> {
        self.ballistas.get_jobs().await
    }

    async fn get_all_jobs(&self) -> Result<HashSet<JobId>> {
        self.ballistas.get_all_jobs().await
    }

    async fn get_job_status(&self, id: &JobId) -> Result<Option<JobStatus>> {
        self.ballistas.get_job_status(id).await
    }

    async fn get_execution_graph(&self, id: &JobId) -> Result<Option<ExecutionGraphBox>> {
        self.ballistas.get_execution_graph(id).await
    }

    async fn save_job(&self, id: &JobId, graph: &ExecutionGraphBox) -> Result<()> {
        self.ballistas.save_job(id, graph).await
    }

    async fn fail_unscheduled_job(&self, id: &JobId, reason: String) -> Result<()> {
        self.ballistas.fail_unscheduled_job(id, reason).await
    }

    async fn remove_job(&self, id: &JobId) -> Result<()> {
        self.ballistas.remove_job(id).await
    }

    async fn try_acquire_job(&self, id: &JobId) -> Result<Option<ExecutionGraphBox>> {
        self.ballistas.try_acquire_job(id).await
    }

    async fn job_state_events(&self) -> Result<JobStateEventStream> {
        self.ballistas.job_state_events().await
    }

    async fn create_or_update_session(
        &self,
        id: &str,
        config: &SessionConfig,
    ) -> Result<Arc<SessionContext>> {
        self.ballistas.create_or_update_session(id, config).await
    }

    async fn remove_session(&self, id: &str) -> Result<()> {
        self.ballistas.remove_session(id).await
    }

    fn produce_config(&self) -> SessionConfig {
        self.ballistas.produce_config()
    }
}
