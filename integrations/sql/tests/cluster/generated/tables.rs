//! The tables that generated queries read.

use datafusion::prelude::SessionContext;
use fastrand::Rng;

use crate::servers::Cluster;

const COLUMNS: &str = "(k BIGINT, n BIGINT, s VARCHAR, l BIGINT[], o STRUCT<x BIGINT, y VARCHAR>)";

/// Few values, so that joins match, and a null in each place now and then.
fn rows(count: usize, rng: &mut Rng) -> Vec<String> {
    let row = |_| {
        let [k, n, x, first] = [12, 30, 12, 5].map(|end| rng.u8(..end).to_string());
        let [s, y] = [(); 2]
            .map(|()| format!("{:?}", rng.choice(["a", "b", "ab", "Ba", "", "7", "é"]).unwrap()));
        let l = format!("[{}]", [first.as_str(), "2", "null"][..rng.usize(..4)].join(","));
        let o = format!(r#"{{"x": {x}, "y": {y}}}"#);
        let [k, n, s, l, o] =
            [k, n, s, l, o].map(|value| if rng.usize(..8) == 0 { "null".into() } else { value });
        format!(r#"{{"k": {k}, "n": {n}, "s": {s}, "l": {l}, "o": {o}}}"#)
    };
    (0..count).map(row).collect()
}

pub fn write(cluster: &Cluster) {
    let rng = &mut Rng::with_seed(1);
    std::fs::create_dir(cluster.path("folder")).unwrap();
    for (name, count) in [
        ("folder/1", 20),
        ("folder/2", 0),
        ("folder/3", 14),
        ("lines", 30),
        ("small", 3),
        ("empty", 0),
    ] {
        cluster.data.write(&format!("{name}.jsonl"), rows(count, rng).join("\n"));
    }
    cluster.data.write("nested.json", format!(r#"{{"rows": [{}]}}"#, rows(25, rng).join(",")));
    let copied = cluster.local(
        "COPY (SELECT * FROM read_json('lines.jsonl')) TO 'rows.parquet';
         COPY (SELECT * FROM read_json('folder/3.jsonl')) TO 'fewer.parquet';
         COPY (SELECT k, n, s FROM read_json('folder/')) TO 'rows.csv'",
    );
    assert!(copied.is_success, "{}", copied.err);
}

/// How the declared tables have their strings.
#[derive(Clone, Copy)]
pub enum Strings {
    AsText,
    AsJson,
}

pub async fn create(cluster: &Cluster, context: &SessionContext, strings: Strings) {
    let columns = match strings {
        Strings::AsText => COLUMNS.into(),
        Strings::AsJson => COLUMNS.replace("VARCHAR", "JSON"),
    };
    for table in [
        format!("folder {columns} STORED AS JSONRILL LOCATION '~folder/'"),
        format!("empty {columns} STORED AS JSONRILL LOCATION '~empty.jsonl'"),
        format!("small {columns} STORED AS JSONRILL LOCATION '~small.jsonl'"),
        "lines STORED AS JSONRILL LOCATION '~lines.jsonl'".into(),
        "nested STORED AS JSONRILL LOCATION '~nested.json' OPTIONS ('selector' '$.rows[*]')".into(),
        "from_parquet STORED AS PARQUET LOCATION '~rows.parquet'".into(),
        // Of two tables whose sizes are known, DataFusion puts the smaller on a join's left.
        "fewer STORED AS PARQUET LOCATION '~fewer.parquet'".into(),
        "from_csv STORED AS CSV LOCATION '~rows.csv'".into(),
    ] {
        let table = table.replace('~', cluster.path("").to_str().unwrap());
        context.sql(&format!("CREATE EXTERNAL TABLE {table}")).await.unwrap();
    }
}
