//! The scheduler and the executors of a cluster.
//!
//! Each comment that starts with "Upstream:" names a fault of Ballista 55, and stands at the code
//! that can go once the fault is mended.

mod connections;
mod cores;
mod jobs;
mod supervisor;
mod tasks;

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use ballista_core::RuntimeProducer;
use ballista_core::utils::default_session_builder;
use ballista_executor::executor_process::{ExecutorProcessConfig, start_executor_process};
use ballista_scheduler::cluster::BallistaCluster;
use ballista_scheduler::config::{SchedulerConfig, TaskDistributionPolicy};
use ballista_scheduler::scheduler_process::{create_scheduler, start_grpc_service};
use clap::value_parser;
use datafusion::execution::{SessionState, SessionStateBuilder};
use datafusion::prelude::SessionConfig;
use jsonrill_datafusion::{logical_codec, physical_codec};

use self::cores::CountedCores;
use self::jobs::SupervisedJobs;
use self::supervisor::Supervisor;
use self::tasks::StoppingEngine;
use crate::address::Address;
use crate::stores;

pub const WARNING: &str = "\
Ballista has no authentication: whoever reaches these ports can read and write files as this user.
Every process of a cluster, and the client, must see the data under the same path.
For s3://, the client and each executor take the AWS variables from their own environment.
RUST_LOG sets what is logged.";

const HEARTBEAT_SECONDS: u64 = 1;

/// A plan lists all the files that it reads, and a task's report all that it wrote.
const MAX_MESSAGE_LEN: u32 = 1 << 30;

#[derive(clap::Args)]
struct Listening {
    /// The address to listen on
    #[arg(long, value_name = "IP", default_value_t = Ipv4Addr::LOCALHOST.into())]
    bind: IpAddr,
    /// The host name under which the others reach this process [default: that address]
    #[arg(long, value_name = "HOST")]
    advertise: Option<String>,
}

impl Listening {
    /// As it stands before a colon and a port.
    fn bound_host(&self) -> String {
        if self.bind.is_ipv6() { format!("[{}]", self.bind) } else { self.bind.to_string() }
    }

    fn advertised_host(&self) -> anyhow::Result<String> {
        let own = (!self.bind.is_unspecified()).then(|| self.bound_host());
        self.advertise.clone().or(own).with_context(|| {
            format!("the others cannot connect to {}, so give --advertise too", self.bind)
        })
    }
}

#[derive(clap::Args)]
pub struct SchedulerArguments {
    /// The port to listen on
    #[arg(long, default_value_t = 50050, value_parser = value_parser!(u16).range(1..))]
    port: u16,
    #[command(flatten)]
    listening: Listening,
    /// How long an executor may be silent before its queries start again without it, and a query may wait for any
    #[arg(long, value_name = "SECONDS", default_value_t = 20)]
    #[arg(value_parser = value_parser!(u64).range(3 * HEARTBEAT_SECONDS..))]
    executor_timeout: u64,
}

#[derive(clap::Args)]
pub struct ExecutorArguments {
    /// Where the scheduler listens
    #[arg(long, value_name = "HOST:PORT")]
    scheduler: Address,
    /// The first of two ports to listen on; the next is taken too
    #[arg(long, default_value_t = 50051, value_parser = value_parser!(u16).range(1..65535))]
    port: u16,
    #[command(flatten)]
    listening: Listening,
    /// How many cores to use [default: all]
    #[arg(long, value_parser = value_parser!(u16).range(1..))]
    cores: Option<u16>,
    /// Where to keep the results of tasks [default: a temporary folder]
    #[arg(long, value_name = "DIR")]
    work_dir: Option<PathBuf>,
}

fn start_logging() {
    env_logger::init_from_env(env_logger::Env::new().default_filter_or("info"));
}

/// The scheduler reads nothing, but a scan of Parquet cannot be decoded without its store.
fn session_with_stores(config: SessionConfig) -> datafusion::error::Result<SessionState> {
    let session = SessionStateBuilder::new_from_existing(default_session_builder(config)?);
    Ok(session.with_runtime_env(stores::runtime().build_arc()?).build())
}

fn runtime_with_stores(work_dir: Option<PathBuf>) -> RuntimeProducer {
    Arc::new(move |_| match &work_dir {
        Some(folder) => stores::runtime().with_temp_file_path(folder).build_arc(),
        None => stores::runtime().build_arc(),
    })
}

pub async fn run_scheduler(arguments: SchedulerArguments) -> anyhow::Result<()> {
    start_logging();
    let config = SchedulerConfig {
        bind_host: arguments.listening.bound_host(),
        bind_port: arguments.port,
        external_host: arguments.listening.advertised_host()?,
        // Ballista's default fills one executor before it turns to the next.
        task_distribution: TaskDistributionPolicy::RoundRobin,
        executor_timeout_seconds: arguments.executor_timeout,
        // The supervisor says it first, and in plainer words.
        no_executors_grace_period_seconds: arguments.executor_timeout.saturating_mul(2),
        // The supervisor starts the job again, rather than Ballista some of its tasks.
        stage_max_failures: 1,
        grpc_server_max_decoding_message_size: MAX_MESSAGE_LEN,
        grpc_server_max_encoding_message_size: MAX_MESSAGE_LEN,
        grpc_client_max_message_size: MAX_MESSAGE_LEN,
        expire_dead_executor_interval_seconds: HEARTBEAT_SECONDS,
        override_logical_codec: Some(logical_codec()),
        override_physical_codec: Some(physical_codec()),
        override_session_builder: Some(Arc::new(session_with_stores)),
        ..SchedulerConfig::default()
    };
    let address = SocketAddr::new(arguments.listening.bind, arguments.port);
    let supervisor = Arc::new(Supervisor::new(Duration::from_secs(arguments.executor_timeout)));
    let ballistas = BallistaCluster::new_from_config(&config).await?;
    let cluster = BallistaCluster::new(
        Arc::new(CountedCores::new(ballistas.cluster_state(), supervisor.clone())),
        Arc::new(SupervisedJobs {
            ballistas: ballistas.job_state(),
            supervisor: supervisor.clone(),
        }),
    );
    let server = create_scheduler(cluster, Arc::new(config)).await?;
    supervisor.attach(&server);
    let served = start_grpc_service(address, server).await;
    served.with_context(|| format!("the scheduler at {address} has failed"))
}

pub async fn run_executor(arguments: ExecutorArguments) -> anyhow::Result<()> {
    start_logging();
    let ports = [arguments.port, arguments.port + 1];
    // Ballista would register first, and fail only then.
    for address in ports.map(|port| SocketAddr::new(arguments.listening.bind, port)) {
        std::net::TcpListener::bind(address)
            .with_context(|| format!("cannot listen on {address}"))?;
    }
    let defaults = ExecutorProcessConfig::default();
    let config = ExecutorProcessConfig {
        bind_host: arguments.listening.bound_host(),
        external_host: Some(arguments.listening.advertised_host()?),
        port: ports[0],
        grpc_port: ports[1],
        scheduler_host: arguments.scheduler.host,
        scheduler_port: arguments.scheduler.port,
        // With any but zero it tries again, so the processes can be started in any order.
        scheduler_connect_timeout_seconds: 60,
        vcores: arguments.cores.map_or(defaults.vcores, usize::from),
        override_runtime_producer: Some(runtime_with_stores(arguments.work_dir.clone())),
        work_dir: arguments.work_dir.map(|path| path.to_string_lossy().into()),
        executor_heartbeat_interval_seconds: HEARTBEAT_SECONDS,
        grpc_max_decoding_message_size: MAX_MESSAGE_LEN,
        override_execution_engine: Some(Arc::new(StoppingEngine::default())),
        override_logical_codec: Some(logical_codec()),
        override_physical_codec: Some(physical_codec()),
        ..defaults
    };
    Ok(start_executor_process(Arc::new(config)).await?)
}
