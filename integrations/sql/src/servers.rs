//! The scheduler and the executors of a cluster.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use ballista_executor::executor_process::{ExecutorProcessConfig, start_executor_process};
use ballista_scheduler::cluster::BallistaCluster;
use ballista_scheduler::config::{SchedulerConfig, TaskDistributionPolicy};
use ballista_scheduler::scheduler_process::start_server;
use clap::value_parser;
use jsonrill_datafusion::{logical_codec, physical_codec};

use crate::address::Address;

pub const WARNING: &str = "\
Ballista has no authentication: whoever reaches these ports can read and write files as this user.
Every process of a cluster, and the client, must see the data under the same path.
RUST_LOG sets what is logged.";

const HEARTBEAT_SECONDS: u64 = 1;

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
    /// How long an executor may be silent before its work goes to others, and a query may wait for any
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

pub async fn run_scheduler(arguments: SchedulerArguments) -> anyhow::Result<()> {
    start_logging();
    let config = SchedulerConfig {
        bind_host: arguments.listening.bound_host(),
        bind_port: arguments.port,
        external_host: arguments.listening.advertised_host()?,
        // Ballista's default fills one executor before it turns to the next.
        task_distribution: TaskDistributionPolicy::RoundRobin,
        executor_timeout_seconds: arguments.executor_timeout,
        no_executors_grace_period_seconds: arguments.executor_timeout,
        expire_dead_executor_interval_seconds: HEARTBEAT_SECONDS,
        override_logical_codec: Some(logical_codec()),
        override_physical_codec: Some(physical_codec()),
        ..SchedulerConfig::default()
    };
    let address = SocketAddr::new(arguments.listening.bind, arguments.port);
    let cluster = BallistaCluster::new_from_config(&config).await?;
    let served = start_server(cluster, address, Arc::new(config)).await;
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
        work_dir: arguments.work_dir.map(|path| path.to_string_lossy().into()),
        executor_heartbeat_interval_seconds: HEARTBEAT_SECONDS,
        override_logical_codec: Some(logical_codec()),
        override_physical_codec: Some(physical_codec()),
        ..defaults
    };
    Ok(start_executor_process(Arc::new(config)).await?)
}
