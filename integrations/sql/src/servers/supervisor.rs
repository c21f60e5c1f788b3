//! Sees to it that each job ends: when its client goes, when it loses an executor, and when it is stuck.
//!
//! Upstream: Ballista lets a job run on without its client, and wait for ever without an executor or
//! after an error in planning a stage. After a loss it runs some tasks again, whose rows may then
//! differ from those that other tasks have used. So here the whole job starts again.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use ballista_core::serde::protobuf::job_status::Status;
use ballista_core::serde::protobuf::{FailedJob, JobStatus};
use ballista_core::{JobId, JobStatusSubscriber};
use ballista_scheduler::scheduler_server::SchedulerServer;
use ballista_scheduler::state::execution_graph::ExecutionGraphBox;
use datafusion::physical_plan::ExecutionPlan;
use datafusion::prelude::SessionConfig;
use datafusion_proto::protobuf::{LogicalPlanNode, PhysicalPlanNode};
use tokio::sync::{Notify, mpsc};
use tokio::time::Instant;

pub type Server = SchedulerServer<LogicalPlanNode, PhysicalPlanNode>;

/// A query that kills each executor that runs it must not go on to kill them all.
const MAX_TRIES: u32 = 3;

const CHECK_INTERVAL: Duration = Duration::from_secs(1);

/// How Ballista words a failure to fetch from another executor, with `stage_max_failures` at 1.
const FETCH_FAILURE: &str = " has failed 1 times, most recent failure reason";

pub struct Supervisor {
    server: OnceLock<Server>,
    /// How long a job may wait with nothing to run it.
    patience: Duration,
    jobs: Mutex<HashMap<JobId, Dependence>>,
}

/// The executors that have been given a job's tasks.
#[derive(Default)]
struct Dependence {
    executors: HashSet<String>,
    loss: Arc<Notify>,
}

/// Which try at a query a job is. It is kept in the job's settings.
struct Try(u32);

struct Job {
    id: JobId,
    name: String,
    session_id: String,
    config: Arc<SessionConfig>,
    /// Only a job that came as a physical plan can be started again from that.
    plan: Option<Arc<dyn ExecutionPlan>>,
    /// A client that asks for the status now and then has none.
    client: Option<JobStatusSubscriber>,
}

enum Trouble {
    ClientGone,
    ExecutorLost,
    /// One executor cannot get rows from another, which is often the first sign of a loss.
    FetchFailed(String),
    NoExecutor,
    Stuck,
}

impl Supervisor {
    pub fn new(patience: Duration) -> Self {
        Self { server: OnceLock::new(), patience, jobs: Mutex::default() }
    }

    pub fn attach(&self, server: &Server) {
        self.server.get_or_init(|| server.clone());
    }

    fn server(&self) -> &Server {
        self.server.get().expect("the server is attached before it takes jobs")
    }

    fn jobs(&self) -> MutexGuard<'_, HashMap<JobId, Dependence>> {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note_task(&self, job: &JobId, executor: &str) {
        if let Some(job) = self.jobs().get_mut(job) {
            job.executors.insert(executor.into());
        }
    }

    pub fn note_loss(&self, executor: &str) {
        for job in self.jobs().values().filter(|job| job.executors.contains(executor)) {
            job.loss.notify_one();
        }
    }

    /// Gives the channel to which the job's statuses are to go.
    pub fn watch(
        self: &Arc<Self>,
        graph: &ExecutionGraphBox,
        client: Option<JobStatusSubscriber>,
    ) -> JobStatusSubscriber {
        let job = Job {
            id: graph.job_id().clone(),
            name: graph.job_name().into(),
            session_id: graph.session_id().into(),
            config: graph.session_config(),
            plan: graph.logical_plan().is_none().then(|| graph.physical_plan()),
            client,
        };
        let loss = self.jobs().entry(job.id.clone()).or_default().loss.clone();
        // Ballista drops a status that does not fit, even the last.
        let (sender, statuses) = mpsc::channel(1 << 16);
        let supervisor = self.clone();
        tokio::spawn(async move {
            let trouble = supervisor.follow(&job, statuses, &loss).await;
            supervisor.jobs().remove(&job.id);
            if let Some(trouble) = trouble {
                supervisor.end(job, trouble).await;
            }
        });
        sender
    }

    /// Passes statuses on until the job ends, or is in trouble.
    async fn follow(
        &self,
        job: &Job,
        mut statuses: mpsc::Receiver<JobStatus>,
        loss: &Notify,
    ) -> Option<Trouble> {
        let mut checks = tokio::time::interval_at(Instant::now() + CHECK_INTERVAL, CHECK_INTERVAL);
        let mut last_well = Instant::now();
        loop {
            tokio::select! {
                biased;
                () = job.client_gone() => return Some(Trouble::ClientGone),
                () = loss.notified() => return Some(Trouble::ExecutorLost),
                // The channel closes after the job's last status.
                status = statuses.recv() => match status? {
                    JobStatus { status: Some(Status::Failed(failure)), .. }
                        if failure.error.contains(FETCH_FAILURE) =>
                    {
                        return Some(Trouble::FetchFailed(failure.error));
                    }
                    status => job.tell(status),
                },
                _ = checks.tick() => match self.why_idle(&job.id).await {
                    None => last_well = Instant::now(),
                    Some(trouble) if last_well.elapsed() >= self.patience => return Some(trouble),
                    Some(_) => {}
                },
            }
        }
    }

    /// A job that only waits its turn is not idle.
    async fn why_idle(&self, id: &JobId) -> Option<Trouble> {
        let state = &self.server().state;
        if state.executor_manager.get_executors_state().await.is_ok_and(|all| all.is_empty()) {
            return Some(Trouble::NoExecutor);
        }
        let jobs = state.task_manager.get_running_job_cache();
        let graph = jobs.get(id)?.execution_graph.read().await;
        (graph.running_tasks().is_empty() && graph.available_tasks() == 0).then_some(Trouble::Stuck)
    }

    async fn end(&self, job: Job, trouble: Trouble) {
        self.cancel(&job.id).await;
        let seconds = self.patience.as_secs();
        let mut error = match &trouble {
            Trouble::ClientGone => return log::info!("Job {} has lost its client", job.id),
            Trouble::ExecutorLost => "the query has lost an executor".into(),
            Trouble::FetchFailed(cause) => {
                format!("one executor cannot get rows from another: {cause}")
            }
            Trouble::NoExecutor => format!("the cluster has had no executor for {seconds} seconds"),
            Trouble::Stuck => format!(
                "the query has been stuck for {seconds} seconds; the scheduler's log says why"
            ),
        };
        if let Trouble::ExecutorLost | Trouble::FetchFailed(_) = trouble {
            match self.start_again(&job).await {
                Ok(next) => return log::warn!("Job {} starts again as {next}: {error}", job.id),
                Err(why_not) => error = format!("{error}; {why_not}"),
            }
        }
        log::error!("Job {}: {error}", job.id);
        let status = Some(Status::Failed(FailedJob { error, ..FailedJob::default() }));
        job.tell(JobStatus { job_id: job.id.to_string(), job_name: job.name.clone(), status });
    }

    async fn cancel(&self, id: &JobId) {
        let tasks = &self.server().state.task_manager;
        // A job that has only just been submitted would miss it, so this goes on until it is over.
        while let Ok(Some(JobStatus {
            status: Some(Status::Queued(_) | Status::Running(_)), ..
        })) = tasks.get_job_status(id).await
            && self.server().cancel_job(id.clone()).await.is_ok()
        {
            tokio::time::sleep(CHECK_INTERVAL / 10).await;
        }
    }

    async fn start_again(&self, job: &Job) -> anyhow::Result<JobId> {
        let (Some(plan), Some(client)) = (&job.plan, &job.client) else {
            anyhow::bail!("run it again");
        };
        let tries = job.config.get_extension().map_or(1, |it: Arc<Try>| it.0);
        anyhow::ensure!(tries < MAX_TRIES, "it has been tried {tries} times");
        let config = job.config.as_ref().clone().with_extension(Arc::new(Try(tries + 1)));
        let sessions = &self.server().state.session_manager;
        let session = sessions.create_or_update_session(&job.session_id, &config).await?;
        Ok(self
            .server()
            .submit_physical_plan(&job.name, session, plan.clone(), Some(client.clone()))
            .await?)
    }
}

impl Job {
    async fn client_gone(&self) {
        match &self.client {
            Some(client) => client.closed().await,
            None => std::future::pending().await,
        }
    }

    /// It does not wait for a client that has stopped reading, and yet the last status gets there.
    fn tell(&self, status: JobStatus) {
        let Some(client) = self.client.clone() else { return };
        match status.status {
            Some(Status::Successful(_) | Status::Failed(_)) => {
                drop(tokio::spawn(async move { client.send(status).await }))
            }
            _ => drop(client.try_send(status)),
        }
    }
}
