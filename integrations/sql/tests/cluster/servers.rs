//! Starts a cluster, and its clients.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::sync::atomic::{AtomicU16, Ordering};
use std::time::{Duration, Instant};

use ballista::prelude::{SessionConfigExt, SessionContextExt};
use datafusion::execution::{SessionState, SessionStateBuilder};
use datafusion::prelude::{SessionConfig, SessionContext};
use jsonrill_datafusion::{logical_codec, physical_codec};

use crate::common::{Folder, Printed, names_in};

/// Has even small files split.
const SETTINGS: &str = "SET datafusion.optimizer.repartition_file_min_size = 1000;
    SET datafusion.execution.target_partitions = 6;";

/// Has even small joins merged.
pub const MERGING: &str = "SET ballista.optimizer.hash_join_max_build_partition_bytes = 1;";

/// It is killed when it is dropped, so also if the test fails.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Executor {
    work_dir: PathBuf,
    pub process: Process,
}

/// A stage of a job, both by their names.
#[derive(Clone, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Stage {
    pub job: String,
    pub number: String,
}

impl Executor {
    /// Those that it has begun to write results of. Of a job that has ended, only the last is kept.
    pub fn stages(&self) -> BTreeSet<Stage> {
        let stages_of = |job: String| {
            let numbers = names_in(&self.work_dir.join(&job));
            numbers.into_iter().map(move |number| Stage { job: job.clone(), number })
        };
        names_in(&self.work_dir).into_iter().flat_map(stages_of).collect()
    }

    /// Those that it has done a task of.
    pub fn jobs(&self) -> BTreeSet<String> {
        names_in(&self.work_dir).into_iter().collect()
    }
}

/// The first of two free ports in a row. They lie below those that the system hands out itself.
fn free_ports() -> u16 {
    static TAKEN: AtomicU16 = AtomicU16::new(0);
    let is_free = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port)).is_ok();
    let start = 20_000 + (std::process::id() % 40) as u16 * 250;
    let ports = std::iter::repeat_with(|| start + TAKEN.fetch_add(2, Ordering::Relaxed));
    ports.take(500).find(|&port| is_free(port) && is_free(port + 1)).unwrap()
}

#[track_caller]
pub fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(180);
    while !is_so() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub struct Cluster {
    pub executors: Vec<Executor>,
    _scheduler: Process,
    address: String,
    /// The servers run elsewhere, so a relative path means something only to the client.
    pub data: Folder,
    servers: Folder,
    /// For the clients and the executors.
    pub variables: Variables,
}

/// Of the environment, by their names.
pub type Variables = BTreeMap<&'static str, String>;

/// A client that has been left to run.
pub struct Query {
    pub process: Process,
    out: PathBuf,
    err: PathBuf,
}

impl Query {
    pub fn is_running(&mut self) -> bool {
        self.process.0.try_wait().unwrap().is_none()
    }

    pub fn wait(mut self) -> Printed {
        wait_until("the query ends", || !self.is_running());
        let [stdout, stderr] = [&self.out, &self.err].map(|path| std::fs::read(path).unwrap());
        Output { status: self.process.0.wait().unwrap(), stdout, stderr }.into()
    }
}

impl Cluster {
    /// Its executors are not to be lost, however busy the machine is.
    pub fn start() -> Self {
        Self::with_timeout(Duration::from_secs(120))
    }

    pub fn with_timeout(timeout: Duration) -> Self {
        Self::new(timeout, Variables::new())
    }

    pub fn new(timeout: Duration, variables: Variables) -> Self {
        let (servers, port) = (Folder::new(), free_ports());
        let (port_text, seconds) = (port.to_string(), timeout.as_secs().to_string());
        let scheduler = serve(
            &servers,
            &["scheduler", "--port", &port_text, "--executor-timeout", &seconds],
            port,
            &Variables::new(),
        );
        let address = format!("127.0.0.1:{port}");
        let mut cluster = Self {
            executors: Vec::new(),
            _scheduler: scheduler,
            address,
            data: Folder::new(),
            servers,
            variables,
        };
        // With two cores, a task has two partitions.
        cluster.add_executor(1);
        cluster.add_executor(2);
        cluster
    }

    pub fn add_executor(&mut self, cores: usize) {
        let port = free_ports();
        let work_dir = self.servers.0.path().join(port.to_string());
        std::fs::create_dir(&work_dir).unwrap();
        let arguments = [
            ["--scheduler", &self.address],
            ["--cores", &cores.to_string()],
            ["--port", &port.to_string()],
            ["--work-dir", work_dir.to_str().unwrap()],
        ];
        // It opens this port once it has registered.
        let process = serve(
            &self.servers,
            &[&["executor"], arguments.as_flattened()].concat(),
            port,
            &self.variables,
        );
        self.executors.push(Executor { work_dir, process });
    }

    /// Of the executors, if they were given `RUST_LOG`.
    pub fn logs(&self) -> String {
        let names = names_in(self.servers.0.path()).into_iter().filter(|it| it.ends_with(".log"));
        names
            .map(|name| std::fs::read_to_string(self.servers.0.path().join(name)).unwrap())
            .collect()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.data.0.path().join(name)
    }

    pub fn local(&self, sql: &str) -> Printed {
        let mut command =
            self.data.command(&["query", "--format", "json", &format!("{SETTINGS} {sql}")]);
        command.envs(&self.variables).output().unwrap().into()
    }

    pub fn client(&self, sql: &str) -> Command {
        let sql = format!("{SETTINGS} {sql}");
        let mut command =
            self.data.command(&["query", "--format", "json", "--cluster", &self.address, &sql]);
        command.envs(&self.variables);
        command
    }

    pub fn remote(&self, sql: &str) -> Printed {
        self.begin(sql).wait()
    }

    /// What a local query prints, once the cluster has printed the same rows and the same messages.
    #[track_caller]
    pub fn both(&self, sql: &str) -> Printed {
        let (local, remote) = (self.local(sql), self.remote(sql));
        assert_eq!((&remote.err, remote.sorted_rows()), (&local.err, local.sorted_rows()), "{sql}");
        assert_eq!(remote.is_success, local.is_success, "{sql}");
        local
    }

    pub fn begin(&self, sql: &str) -> Query {
        let [out, err] = ["out", "err"].map(|name| self.servers.0.path().join(name));
        let mut client = self.client(sql);
        client
            .stdin(Stdio::null())
            .stdout(File::create(&out).unwrap())
            .stderr(File::create(&err).unwrap());
        Query { process: Process(client.spawn().unwrap()), out, err }
    }

    /// A program's session, before `register`.
    pub async fn connect(&self, state: SessionState) -> SessionContext {
        SessionContext::remote_with_state(&format!("df://{}", self.address), state).await.unwrap()
    }
}

pub fn state_with_codecs() -> SessionState {
    let config = SessionConfig::new_with_ballista()
        .with_ballista_logical_extension_codec(logical_codec())
        .with_ballista_physical_extension_codec(physical_codec());
    SessionStateBuilder::new().with_config(config).with_default_features().build()
}

/// `RUST_LOG` shows the servers' logs. Among `variables`, it has the log written to a file.
fn serve(folder: &Folder, arguments: &[&str], port: u16, variables: &Variables) -> Process {
    let mut command = folder.command(arguments);
    command.env("RUST_LOG", std::env::var("RUST_LOG").unwrap_or("off".into())).envs(variables);
    if variables.contains_key("RUST_LOG") {
        command.stderr(File::create(folder.0.path().join(format!("{port}.log"))).unwrap());
    }
    let process = Process(command.spawn().unwrap());
    wait_until("a server listens", || TcpStream::connect((Ipv4Addr::LOCALHOST, port)).is_ok());
    process
}

pub fn records(count: usize) -> Vec<String> {
    let record = |id| {
        let mixed = if id % 3 == 0 { "\"x\"" } else { "1.50" };
        format!(
            r#"{{"id": {id}, "user": {{"name": "é{}"}}, "tags": [{id}, 2], "mixed": {mixed}}}"#,
            id % 11
        )
    };
    (0..count).map(record).collect()
}
