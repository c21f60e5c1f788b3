//! A real scheduler and two real executors, as processes on loopback.

mod common;

use std::fs::File;
use std::io::Write;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use common::{Folder, Printed};

/// Has even small files split.
const SETTINGS: &str = "SET datafusion.optimizer.repartition_file_min_size = 1000;
    SET datafusion.execution.target_partitions = 6;";

/// It is killed when it is dropped, so also if the test fails.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Executor {
    work_dir: PathBuf,
    _process: Process,
}

impl Executor {
    /// Each job that it has done a task of has a folder.
    fn job_count(&self) -> usize {
        self.work_dir
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
            .filter(|it| has_results(&it.path()))
            .count()
    }
}

fn has_results(path: &Path) -> bool {
    path.is_file()
        || path.read_dir().into_iter().flatten().flatten().any(|it| has_results(&it.path()))
}

struct Cluster {
    executors: Vec<Executor>,
    _scheduler: Process,
    address: String,
    /// The servers run elsewhere, so a relative path means something only to the client.
    data: Folder,
    _servers: Folder,
}

/// The first of five free ports in a row. They lie below those that the system hands out itself.
fn free_ports(first_try: u16) -> u16 {
    let is_free = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port)).is_ok();
    let start = first_try + (std::process::id() % 500) as u16 * 5;
    (start..start + 1000).step_by(5).find(|&port| (port..port + 5).all(is_free)).unwrap()
}

#[track_caller]
fn wait_until(what: &str, mut is_so: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(180);
    while !is_so() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

impl Cluster {
    fn start(first_port: u16) -> Self {
        let (servers, port) = (Folder::new(), free_ports(first_port));
        let spawn = |arguments: &[&str]| {
            Process(servers.command(arguments).env("RUST_LOG", "off").spawn().unwrap())
        };
        let listens = |port| TcpStream::connect((Ipv4Addr::LOCALHOST, port)).is_ok();
        let address = format!("127.0.0.1:{port}");
        let scheduler =
            spawn(&["scheduler", "--port", &port.to_string(), "--executor-timeout", "10"]);
        let executor = |port: u16| {
            let work_dir = servers.0.path().join(port.to_string());
            std::fs::create_dir(&work_dir).unwrap();
            let place = ["--port", &port.to_string(), "--work-dir", work_dir.to_str().unwrap()];
            let process = spawn(
                &[&["executor", "--scheduler", &address, "--cores", "1"], &place[..]].concat(),
            );
            // It opens this port once it has registered.
            wait_until("an executor listens", || listens(port));
            Executor { work_dir, _process: process }
        };
        let executors = vec![executor(port + 1), executor(port + 3)];
        Self { executors, _scheduler: scheduler, address, data: Folder::new(), _servers: servers }
    }

    fn local(&self, sql: &str) -> Printed {
        self.data.run(&["query", "--format", "json", &format!("{SETTINGS} {sql}")])
    }

    fn client(&self, sql: &str) -> std::process::Command {
        let sql = format!("{SETTINGS} {sql}");
        self.data.command(&["query", "--format", "json", "--cluster", &self.address, &sql])
    }

    fn remote(&self, sql: &str) -> Printed {
        self.client(sql).output().unwrap().into()
    }
}

fn records(count: usize) -> Vec<String> {
    let record = |id| {
        let mixed = if id % 3 == 0 { "\"x\"" } else { "1.50" };
        format!(
            r#"{{"id": {id}, "user": {{"name": "é{}"}}, "tags": [{id}, 2], "mixed": {mixed}}}"#,
            id % 11
        )
    };
    (0..count).map(record).collect()
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_cluster_gives_the_rows_of_a_local_query() {
    const COUNT: usize = 3000;
    let (cluster, rows) = (Cluster::start(21_000), records(COUNT));
    let (lines, array) = (rows.join("\n"), format!("[{}]", rows.join(",")));
    let utf16 = "\u{feff}".encode_utf16().chain(lines.encode_utf16()).flat_map(u16::to_le_bytes);
    let spoilt =
        |(index, row): (usize, &String)| format!("{row}\n{}", ["oops\n", ""][(index % 100).min(1)]);
    cluster.data.write("lines.jsonl", &lines);
    cluster.data.write("nested.json", format!(r#"{{"page": /* one */ {{"rows": {array}}}}}"#));
    cluster.data.write("array.json", &array);
    cluster.data.write("packed.jsonl.gz", gzip(&lines));
    cluster.data.write("wide.jsonl", utf16.collect::<Vec<_>>());
    cluster.data.write("bad.jsonl", rows.iter().enumerate().map(spoilt).collect::<String>());

    let sources = [
        ("'lines.jsonl'", ""),
        ("'nested.json', '$.page.rows[*]', 'comments=true'", ""),
        ("'arr*.json'", ""),
        ("'packed.jsonl.gz'", ""),
        ("'wide.jsonl'", ""),
        ("'bad.jsonl', 'bad_rows=skip'", "skipped 30 bad rows\n"),
    ];
    for (index, (source, err)) in sources.into_iter().enumerate() {
        let sql = format!("SELECT * FROM read_json({source}, 'sample_rows=50') ORDER BY id");
        let local = cluster.local(&sql);
        assert_eq!((local.out.lines().count(), local.err.as_str()), (COUNT, err), "{source}");
        let remote = cluster.remote(&sql);
        assert!(
            remote == local,
            "{source}: {} rows, and {}",
            remote.out.lines().count(),
            remote.err
        );
        // The first three are split, and so shared out.
        assert!(
            index >= 3 || cluster.executors.iter().all(|it| it.job_count() > index),
            "{source}"
        );
    }

    let sql = "CREATE EXTERNAL TABLE t STORED AS JSONRILL LOCATION 'bad.jsonl' OPTIONS ('bad_rows' 'skip');
        SELECT \"user\"['name'] AS name, count(*) AS n FROM t GROUP BY 1 ORDER BY 1;
        SELECT id FROM t LIMIT 2;
        COPY (SELECT id FROM t) TO 'ids.parquet';
        CREATE EXTERNAL TABLE ids STORED AS PARQUET LOCATION 'ids.parquet';
        SELECT sum(id) AS sum FROM ids";
    let (remote, local) = (cluster.remote(sql), cluster.local(sql));
    assert!(local.out.ends_with("{\"sum\":4498500}\n"), "{local:?}");
    assert_eq!(remote, local);

    let failed = cluster.remote("SELECT count(*) FROM read_json('bad.jsonl')");
    assert!(!failed.is_success && failed.out.is_empty());
    assert!(failed.err.contains("/bad.jsonl: at "), "{}", failed.err);
    assert!(cluster.remote("CREATE TABLE t AS SELECT 1").err.contains("use CREATE VIEW"));
}

#[test]
fn a_query_that_loses_an_executor_is_never_short() {
    const COUNT: usize = 100_000;
    let mut cluster = Cluster::start(26_000);
    cluster.data.write("a.jsonl", records(COUNT).join("\n"));
    let sql = "SET datafusion.execution.target_partitions = 24;
        SELECT count(*) AS n, sum(id) AS sum FROM read_json('a.jsonl', 'sample_rows=9')";
    let [out, err] = ["out", "err"].map(|name| cluster.data.0.path().join(name));
    let mut client = cluster.client(sql);
    client
        .stdin(Stdio::null())
        .stdout(File::create(&out).unwrap())
        .stderr(File::create(&err).unwrap());
    let mut client = Process(client.spawn().unwrap());

    // By then it holds results that the query needs.
    wait_until("the executor has begun", || cluster.executors[1].job_count() > 0);
    cluster.executors.pop();
    assert!(client.0.try_wait().unwrap().is_none(), "the query ended before the executor did");

    wait_until("the query ends", || client.0.try_wait().unwrap().is_some());
    let [out, err] = [out, err].map(|path| std::fs::read_to_string(path).unwrap());
    match client.0.wait().unwrap().success() {
        true => assert_eq!(out, format!("{{\"n\":{COUNT},\"sum\":{}}}\n", COUNT * (COUNT - 1) / 2)),
        false => assert!(out.is_empty() && err.starts_with("error: "), "{out}{err}"),
    }
}
