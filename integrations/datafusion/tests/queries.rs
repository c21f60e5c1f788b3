//! Queries over files and an object store.

use std::path::PathBuf;
use std::sync::Arc;

use async_compression::tokio::bufread::{BzEncoder, GzipEncoder, XzEncoder, ZstdEncoder};
use datafusion::arrow::util::display::array_value_to_string;
use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::object_store::ObjectStoreExt;
use datafusion::object_store::memory::InMemory;
use datafusion::physical_plan::{ExecutionPlan, ExecutionPlanProperties, collect};
use datafusion::prelude::{SessionConfig, SessionContext};
use jsonrill_datafusion::{BYTES_READ, SKIPPED_ROWS};
use tokio::io::{AsyncRead, AsyncReadExt};

struct Session {
    context: SessionContext,
    folder: tempfile::TempDir,
}

struct Answer {
    /// Sorted, with `|` between cells.
    rows: Vec<String>,
    scan: Arc<dyn ExecutionPlan>,
}

impl Answer {
    fn metric(&self, name: &str) -> usize {
        self.scan.metrics().unwrap().sum_by_name(name).unwrap().as_usize()
    }

    fn partition_count(&self) -> usize {
        self.scan.output_partitioning().partition_count()
    }
}

impl Session {
    /// It splits even tiny files.
    fn new(partitions: usize) -> Self {
        let config = SessionConfig::new().with_target_partitions(partitions);
        let context = SessionContext::new_with_config(config.with_repartition_file_min_size(1));
        jsonrill_datafusion::register(&context);
        Self { context, folder: tempfile::tempdir().unwrap() }
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    /// `~` stands for the folder.
    async fn run(&self, sql: &str) -> Result<Answer, String> {
        let sql = sql.replace('~', self.folder.path().to_str().unwrap());
        let work = async {
            let plan = self.context.sql(&sql).await?.create_physical_plan().await?;
            collect(plan.clone(), self.context.task_ctx()).await.map(|batches| (plan, batches))
        };
        let (mut scan, batches) = work.await.map_err(|error| error.to_string())?;
        while let Some(&child) = scan.children().first() {
            scan = child.clone();
        }
        let mut rows = Vec::new();
        for batch in batches {
            for row in 0..batch.num_rows() {
                let cells =
                    batch.columns().iter().map(|it| array_value_to_string(it, row).unwrap());
                rows.push(cells.collect::<Vec<_>>().join("|"));
            }
        }
        rows.sort();
        Ok(Answer { rows, scan })
    }

    async fn rows(&self, sql: &str) -> Vec<String> {
        self.run(sql).await.unwrap().rows
    }

    async fn error(&self, sql: &str) -> String {
        self.run(sql).await.err().expect(sql)
    }
}

fn records(count: usize) -> Vec<String> {
    (0..count).map(|id| format!(r#"{{"id": {id}, "text": "{}"}}"#, "é".repeat(id % 7))).collect()
}

fn ids(count: usize) -> Vec<String> {
    let mut ids: Vec<_> = (0..count).map(|id| id.to_string()).collect();
    ids.sort();
    ids
}

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

async fn packed(mut encoder: impl AsyncRead + Unpin) -> Vec<u8> {
    let mut bytes = Vec::new();
    encoder.read_to_end(&mut bytes).await.unwrap();
    bytes
}

#[tokio::test]
async fn any_number_of_splits_gives_each_row_once() {
    let rows = records(60);
    let files = [
        ("a.jsonl", rows.join("\n"), ""),
        ("b.NDJSON", format!("\u{feff}{}\r\n", rows.join("\r\n")), ""),
        ("c.json", format!(" [{}]", rows.join(",\n")), ""),
        ("d.json", rows.concat(), ""),
        (
            "e.json",
            format!(r#"{{"n": 1, "rows": [{}], "z": []}}"#, rows.join(",")),
            ", '$.rows[*]'",
        ),
    ];
    for partitions in [2, 3, 7, 16, 200] {
        let session = Session::new(partitions);
        for (name, text, selector) in &files {
            session.write(name, text);
            let answer = session
                .run(&format!("SELECT id FROM read_json('~/{name}'{selector})"))
                .await
                .unwrap();
            assert_eq!(answer.rows, ids(60), "{name} in {partitions}");
            assert!(answer.partition_count() > partitions.min(40) / 2, "{name} in {partitions}");
        }
    }
}

#[tokio::test]
async fn other_encodings_and_compressed_files_are_read_whole() {
    let (session, rows) = (Session::new(4), records(60));
    let lines = rows.join("\n") + "\n";
    session.write("marked.jsonl", utf16(&format!("\u{feff}{lines}")));
    session.write("unmarked.json", utf16(&format!("[{}]", rows.join(","))));
    // Each has two members, as after `cat`.
    let (a, b) = lines.as_bytes().split_at(500);
    session.write(
        "a.jsonl.gz",
        [packed(GzipEncoder::new(a)).await, packed(GzipEncoder::new(b)).await].concat(),
    );
    session.write(
        "a.jsonl.zst",
        [packed(ZstdEncoder::new(a)).await, packed(ZstdEncoder::new(b)).await].concat(),
    );
    session.write(
        "a.json.bz2",
        [packed(BzEncoder::new(a)).await, packed(BzEncoder::new(b)).await].concat(),
    );
    session.write(
        "a.json.xz",
        [packed(XzEncoder::new(a)).await, packed(XzEncoder::new(b)).await].concat(),
    );
    for name in
        ["marked.jsonl", "unmarked.json", "a.jsonl.gz", "a.jsonl.zst", "a.json.bz2", "a.json.xz"]
    {
        let answer = session.run(&format!("SELECT id FROM read_json('~/{name}')")).await.unwrap();
        assert_eq!((answer.partition_count(), answer.rows), (1, ids(60)), "{name}");

        let bytes = std::fs::read(session.folder.path().join(name)).unwrap();
        session.write(&format!("cut-{name}"), &bytes[..bytes.len() - 5]);
        let error = session.error(&format!("SELECT id FROM read_json('~/cut-{name}')")).await;
        assert!(error.contains(&format!("/cut-{name}: ")), "{error}");
    }
}

#[tokio::test]
async fn folders_and_globs_take_the_files_that_a_user_means() {
    let session = Session::new(2);
    session.write("logs/a.jsonl", r#"{"id": 1}"#);
    session.write("logs/b [copy].json", r#"[{"id": 2.5, "new": true}]"#);
    session.write("logs/empty.json", "");
    session.write("logs/day=2/c.jsonl.gz", packed(GzipEncoder::new(&br#"{"id": 3}"#[..])).await);
    for other in ["README.md", "_SUCCESS", ".a.jsonl", "_temporary/d.jsonl"] {
        session.write(&format!("logs/{other}"), r#"{"id": 9}"#);
    }
    let ids =
        async |location| session.rows(&format!("SELECT id FROM read_json('~/{location}')")).await;
    assert_eq!(ids("logs").await, ["1.0", "2.5", "3.0"]);
    assert_eq!(ids("logs/*.jsonl").await, ["1"]);
    assert_eq!(ids("logs/*/*.gz").await, ["3"]);
    assert_eq!(ids("l*/**/*.jsonl.gz").await, ["3"]);
    assert_eq!(ids("**/a.jsonl").await, ["1"]);
    assert_eq!(ids("logs/b [copy].json").await, ["2.5"]);
    assert_eq!(ids("logs/day=2/../a.jsonl").await, ["1"]);
    assert_eq!(session.rows("SELECT count(*) FROM read_json('~/logs/empty.json')").await, ["0"]);
    assert!(
        session.error("SELECT * FROM read_json('~/logs/*.csv')").await.contains("no file matches")
    );
    assert!(session.error("SELECT * FROM read_json('~/gone.json')").await.contains("/gone.json"));
}

#[tokio::test]
async fn calls_with_the_same_columns_are_not_taken_for_one() {
    let session = Session::new(2);
    session.write("a.json", r#"{"x": [{"id": 1}], "y": [{"id": 1}, {"id": 2}]}"#);
    let [x, y] = ["x", "y"].map(|key| format!("FROM read_json('~/a.json', '$.{key}[*]')"));
    let counts = format!("SELECT (SELECT count(*) {x}) AS x, (SELECT count(*) {y}) AS y");
    assert_eq!(session.rows(&counts).await, ["1|2"]);
    let in_both = format!("SELECT id {y} WHERE id IN (SELECT id {y}) AND id IN (SELECT id {x})");
    assert_eq!(session.rows(&in_both).await, ["1"]);
}

#[tokio::test(flavor = "multi_thread")]
async fn any_object_store_is_read() {
    let (session, store) = (Session::new(3), Arc::new(InMemory::new()));
    let rows = records(40);
    store.put(&"d/a.jsonl".into(), rows[..20].join("\n").into()).await.unwrap();
    store.put(&"d/b.json".into(), format!("[{}]", rows[20..].join(",")).into()).await.unwrap();
    session
        .context
        .register_object_store(ObjectStoreUrl::parse("mem://bucket").unwrap().as_ref(), store);
    for location in ["d", "d/", "d/*.json*"] {
        assert_eq!(
            session.rows(&format!("SELECT id FROM read_json('mem://bucket/{location}')")).await,
            ids(40)
        );
    }
}

#[tokio::test]
async fn a_bad_row_fails_with_its_file_and_place_or_is_counted() {
    let session = Session::new(1);
    session.write("logs/a.jsonl", "{\"id\": 1, \"n\": 1}\n");
    session.write("logs/b.jsonl", "{\"id\": 2, \"n\": 1.9}\noops\n{\"id\": 3, \"late\": 1}\n");
    let error = session.error("SELECT * FROM read_json('~/logs', 'sample_rows=1')").await;
    assert!(
        error.contains("/logs/b.jsonl: at /n, line 1, offset 15: invalid value: 1.9"),
        "{error}"
    );

    let create = "CREATE EXTERNAL TABLE logs STORED AS JSONRILL LOCATION '~/logs/'
        OPTIONS ('bad_rows' 'skip', 'sample_rows' '1')";
    session.run(create).await.unwrap();
    let all = session.run("SELECT * FROM logs").await.unwrap();
    assert_eq!((all.metric(SKIPPED_ROWS), all.rows), (2, vec!["1|1".into(), "3|".into()]));
    let projected = session.run("SELECT id FROM logs").await.unwrap();
    assert_eq!((projected.metric(SKIPPED_ROWS), projected.rows.len()), (1, 3));
}

#[tokio::test]
async fn bad_json_anywhere_in_a_split_document_fails_the_query() {
    let (session, text) = (Session::new(4), format!("[{}]", records(60).join(",")));
    for bad in [text.replace("\"id\": 20", "oops"), text.replace("\"id\": 58", "oops"), text + "]"]
    {
        session.write("a.json", bad);
        let error =
            session.error("SELECT count(*) FROM read_json('~/a.json', 'bad_rows=skip')").await;
        assert!(error.contains("/a.json: at "), "{error}");
    }
}

#[tokio::test]
async fn a_limit_ends_the_read() {
    let session = Session::new(4);
    session.write("a.json", format!("[{}, oops]", records(40_000).join(",")));
    let answer =
        session.run("SELECT id FROM read_json('~/a.json', 'sample_rows=5') LIMIT 3").await.unwrap();
    assert_eq!(answer.rows, ids(3));
    assert!(answer.metric(BYTES_READ) < 300_000);
}

#[tokio::test]
async fn rows_need_not_be_objects_or_of_one_kind() {
    let session = Session::new(2);
    session.write("a.json", r#"{"names": ["a", "b"], "rows": [{"v": 1}, {"v": "x"}]}"#);
    let names = "FROM read_json('~/a.json', '$.names[*]')";
    assert_eq!(session.rows(&format!("SELECT value {names}")).await, ["a", "b"]);
    assert_eq!(session.rows(&format!("SELECT count(*) {names}")).await, ["2"]);
    assert_eq!(
        session.rows("SELECT v FROM read_json('~/a.json', '$.rows[*]')").await,
        ["\"x\"", "1"]
    );
}

#[tokio::test]
async fn declared_columns_are_read_by_their_types() {
    let session = Session::new(2);
    session.write("a.json", r#"{"day": "2024-03-15", "price": 0.10, "name": "a", "tags": [1]}"#);
    let create = |columns| {
        format!("CREATE EXTERNAL TABLE t ({columns}) STORED AS JSONRILL LOCATION '~/a.json'")
    };
    assert!(session.error(&create("name BYTEA")).await.contains("`name` has the type Binary"));
    session.run(&create("day DATE, price DECIMAL(9, 2), name TEXT, tags INT[]")).await.unwrap();
    assert_eq!(session.rows("SELECT * FROM t").await, ["2024-03-15|0.10|a|[1]"]);
}

#[tokio::test]
async fn each_option_reaches_the_parser() {
    let session = Session::new(2);
    let needed: [(&[u8], &str); 9] = [
        (b"{\"a\": 1 /* c */}", "comments=true"),
        (b"{\"a\": 1,}", "trailing_commas=TRUE"),
        (b"{\"a\": NaN}", "non_finite=true"),
        (b"{\"a\": \"\xff\"}", "lossy=true"),
        (b"{\"a\": \"\xe9\"}", "encoding=Windows1252"),
        (b"{\"a\": \"\t\"}", "control_characters=true"),
        (b"data: {\"a\": 1}", "embedded=object"),
        (b"\x1e{\"a\": 1}\n", "documents=sequence"),
        (b"{\"a\": 1} oops", "documents=first"),
    ];
    for (text, option) in needed {
        session.write("a.json", text);
        session.error("SELECT a FROM read_json('~/a.json')").await;
        assert_eq!(
            session.rows(&format!("SELECT a FROM read_json('~/a.json', '{option}')")).await.len(),
            1
        );
    }
    session.write("a.json", r#"{"a": ["long"]}"#);
    for limit in ["max_depth", "max_token_len", "max_item_len", "max_document_len"] {
        let error =
            session.error(&format!("SELECT a FROM read_json('~/a.json', '{limit}=1')")).await;
        assert!(error.contains(&format!("`{limit}` (1")), "{error}");
    }
    let mistakes = [
        ("'bad_rows=drop'", "one of fail, skip"),
        ("'selecter=$'", "the options are selector,"),
        ("'$[?(@.a)]'", "bad selector"),
        ("7", "read_json takes strings"),
    ];
    for (argument, advice) in mistakes {
        let error =
            session.error(&format!("SELECT a FROM read_json('~/a.json', {argument})")).await;
        assert!(error.contains(advice), "{error}");
    }
}
