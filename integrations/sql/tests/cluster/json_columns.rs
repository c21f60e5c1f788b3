//! A column of mixed kinds is JSON, locally and on a cluster.

use crate::servers::Cluster;

const ROWS: &str = r#"
{"k": 1, "v": {"c": 7, "d": [1, "x"]}, "n": 10, "zip": "N1 9GU", "s": {"j": 1, "t": "a"}, "l": [1, "a"], "none": null}
{"k": 2, "v": "up", "n": 9.5, "zip": 10115, "s": {"j": "x", "t": "b"}, "l": [{"o": 1}]}
{"k": 3, "v": { "d": [1.0, "\u0078"], "c": 7}, "n": 9007199254740993, "zip": "10115", "l": []}
{"k": 4, "n": 1e1, "zip": true, "s": {"j": 1.0, "t": "a"}}
"#;

const TABLE: &str = "CREATE EXTERNAL TABLE t STORED AS JSONRILL LOCATION 't.jsonl'";

fn start() -> Cluster {
    let cluster = Cluster::start();
    cluster.data.write("t.jsonl", ROWS);
    cluster
}

/// Each query gives one column, `x`, and is followed by that column's values in sorted order.
#[track_caller]
fn check(cases: &[[&str; 2]]) {
    let cluster = start();
    for [sql, expected] in cases {
        let printed = cluster.both(&format!("{TABLE}; {sql}"));
        assert!(printed.is_success && printed.notices().is_empty(), "{sql}: {}", printed.err);
        let mut values: Vec<_> =
            printed.out.lines().map(|row| &row[r#"{"x":"#.len()..row.len() - 1]).collect();
        values.sort_unstable();
        assert_eq!(values.join(" "), *expected, "{sql}");
    }
}

#[test]
fn arrows_take_members_of_json_structs_lists_and_text() {
    check(&[
        ["SELECT v->'d' AS x FROM t", r#"[1,"x"] [1.0,"x"] null null"#],
        ["SELECT v->>'c' AS x FROM t", r#""7" "7" null null"#],
        [
            "SELECT [v->'d'->-1, v->'d'->2, v['c'], v.c] AS x FROM t WHERE k = 1",
            r#"["x",null,7,7]"#,
        ],
        [
            "SELECT [s->>'t', s->>'j', s->>'other', l->>1] AS x FROM t WHERE k = 1",
            r#"["a","1",null,"a"]"#,
        ],
        ["SELECT l->0->'o' AS x FROM t WHERE k = 2", "1"],
        [
            r#"SELECT '{"n": 123456789012345678901, "n": 1.50}'->'n' AS x FROM t WHERE s->'t'->'x' IS NULL AND k = 1"#,
            "1.50",
        ],
        [
            "SELECT k AS x FROM t WHERE v->>'c' = '7' AND '7' = v->>'c' AND v->>'c' = v->>'c' AND v->>'c' IN ('7')",
            "1 3",
        ],
        [
            "SELECT k AS x FROM t WHERE v->'c' BETWEEN 1 AND v->'c' AND v->>'c' LIKE '7' AND NOT v->'q' IS NOT NULL",
            "1 3",
        ],
        ["SELECT (v->>'c') || '!' AS x FROM t WHERE (v->'c')::INT = k + 6", r#""7!""#],
    ]);
}

#[test]
fn comparisons_go_by_value() {
    check(&[
        ["SELECT k AS x FROM t WHERE zip = 'N1 9GU'", "1"],
        [r#"SELECT k AS x FROM t WHERE zip = '"N1 9GU"'"#, "1"],
        ["SELECT k AS x FROM t WHERE zip = 10115", "2"],
        ["SELECT k AS x FROM t WHERE '10115' = zip", "2 3"],
        ["SELECT zip = true AS x FROM t", "false false false true"],
        ["SELECT k AS x FROM t WHERE zip NOT IN ('N1 9GU', 10115)", "3 4"],
        ["SELECT k AS x FROM t WHERE zip LIKE 'N%U' AND length(zip) = 6 AND 'a' = ANY(l)", "1"],
        ["SELECT k AS x FROM t WHERE n > 9.6 AND n <> 9007199254740992", "1 3 4"],
        [
            "SELECT CASE zip WHEN 10115 THEN 'n' WHEN 'N1 9GU' THEN 's' END AS x FROM t",
            r#""n" "s" null null"#,
        ],
        ["SELECT a.k * 10 + b.k AS x FROM t a JOIN t b ON a.v = b.v AND a.k < b.k", "13"],
        ["SELECT a.k * 10 + b.k AS x FROM t a JOIN t b USING (n) WHERE a.k < b.k", "14"],
        [
            "SELECT k AS x FROM t WHERE n IN (SELECT k + 6 FROM t) AND k + 6 IN (SELECT n FROM t)",
            "4",
        ],
        [
            "SELECT k AS x FROM t a WHERE EXISTS (SELECT 1 FROM t b WHERE a.v = b.v AND a.k <> b.k)",
            "1 3",
        ],
        ["SELECT (SELECT count(*) FROM t b WHERE b.n = a.n) AS x FROM t a", "1 1 2 2"],
        ["SELECT n AS x FROM t INTERSECT SELECT 10", "10"],
        ["PREPARE p AS SELECT k AS x FROM t WHERE zip = $1; EXECUTE p('N1 9GU')", "1"],
    ]);
}

#[test]
fn sorts_groups_and_aggregates_go_by_value() {
    check(&[
        ["SELECT n AS x FROM t ORDER BY n LIMIT 1", "9.5"],
        ["SELECT array_agg(zip ORDER BY zip) AS x FROM t", r#"[true,10115,"10115","N1 9GU"]"#],
        ["SELECT array_agg(DISTINCT n ORDER BY n) AS x FROM t", "[9.5,10,9007199254740993]"],
        [
            "SELECT [min(n), max(n), max(none), first_value(v ORDER BY n)] AS x FROM t",
            r#"[9.5,9007199254740993,null,"up"]"#,
        ],
        ["SELECT [count(DISTINCT v), count(DISTINCT n), count(DISTINCT s)] AS x FROM t", "[2,3,2]"],
        ["SELECT string_agg(zip, ',' ORDER BY k) AS x FROM t", r#""N1 9GU,10115,10115,true""#],
        ["SELECT v AS x FROM t GROUP BY v HAVING count(*) = 2", r#"{"c":7,"d":[1,"x"]}"#],
        ["SELECT v->'d' AS x FROM t GROUP BY 1", r#"[1,"x"] null"#],
        [
            "SELECT max(zip) AS x FROM t GROUP BY ROLLUP (n) HAVING grouping(n) = 0",
            r#""10115" "N1 9GU" 10115"#,
        ],
        ["SELECT DISTINCT s AS x FROM t", r#"null {"j":"x","t":"b"} {"j":1,"t":"a"}"#],
        ["SELECT DISTINCT ON (n) k AS x FROM t ORDER BY n, k", "1 2 3"],
        [
            "SELECT rank() OVER (ORDER BY n) * 10 + count(*) OVER (PARTITION BY v) AS x FROM t",
            "11 21 22 42",
        ],
        ["SELECT count(*) OVER (PARTITION BY cardinality(l)) AS x FROM t", "1 1 1 1"],
        [
            "SELECT sum(TRY_CAST(zip AS INT)) + sum(CAST(n AS BIGINT)) AS x FROM t WHERE k <> 2",
            "9007199254751128",
        ],
    ]);
}

#[test]
fn what_passes_a_value_on_keeps_it_json() {
    check(&[
        ["SELECT coalesce(v->'c', zip, 'none') AS x FROM t", "10115 7 7 true"],
        ["SELECT coalesce(none, 0) + 1 AS x FROM t WHERE k = 1", "1"],
        ["SELECT CASE WHEN k = 2 THEN zip ELSE '5' END AS x FROM t WHERE k < 3", r#""5" 10115"#],
        ["SELECT nullif(zip, '10115') AS x FROM t", r#""N1 9GU" null null true"#],
        ["SELECT greatest(n, v->'c') AS x FROM t WHERE k = 1", "10"],
        [
            "SELECT struct(l[1], l[1:1], MAP {'m': zip}, k) AS x FROM t WHERE k = 2",
            r#"{"c0":{"o":1},"c1":[{"o":1}],"c2":{"m":10115},"c3":2}"#,
        ],
        ["SELECT x FROM (SELECT unnest(l) AS x FROM t) WHERE x <> 'a'", r#"1 {"o":1}"#],
        [
            "SELECT 'true' AS x UNION SELECT zip FROM t WHERE k = 4 UNION ALL SELECT 5 UNION ALL SELECT NULL",
            r#""true" 5 null true"#,
        ],
        [
            "SELECT s AS x FROM t WHERE k = 1 UNION ALL SELECT named_struct('j', '1', 't', 'c')",
            r#"{"j":"1","t":"c"} {"j":1,"t":"a"}"#,
        ],
        ["SELECT (SELECT zip FROM t WHERE k = 4) AS x", "true"],
        [
            "SELECT lag(zip, 1, 'no') OVER (ORDER BY k) AS x FROM t",
            r#""10115" "N1 9GU" "no" 10115"#,
        ],
        [
            "SELECT [CAST('[1, 2]' AS JSON), CAST(k AS JSON), CAST(CAST(zip AS TEXT) = 'N1 9GU' AS JSON)] AS x FROM t WHERE k = 1",
            "[[1,2],1,true]",
        ],
        [
            "CREATE TABLE kept AS SELECT l[1] AS x FROM t WHERE k < 3; SELECT * FROM kept",
            r#"1 {"o":1}"#,
        ],
        [
            "COPY (SELECT l[1] AS x FROM t WHERE k < 3) TO 'x.jsonl'; SELECT * FROM read_json('x.jsonl')",
            r#"1 {"o":1}"#,
        ],
        [
            "COPY (SELECT l[1] AS x FROM t WHERE k < 3) TO 'x.parquet'; SELECT DISTINCT x FROM 'x.parquet'",
            r#"1 {"o":1}"#,
        ],
        [
            "CREATE EXTERNAL TABLE p STORED AS PARQUET LOCATION 'x.parquet'; SELECT x FROM p WHERE x = 1",
            "1",
        ],
    ]);
}

#[test]
fn lists_and_maps_of_json_keep_their_values() {
    check(&[
        ["SELECT unnest(CAST(v->'d' AS JSON[])) AS x FROM t WHERE k = 1", r#""x" 1"#],
        ["SELECT TRY_CAST(v AS STRUCT<c INT>) AS x FROM t", r#"null null {"c":7} {"c":7}"#],
        ["SELECT CAST(CAST('[1, 2e0]' AS JSON) AS INT[]) AS x", "[1,2]"],
        ["SELECT TRY_CAST(CAST(zip AS TEXT) AS JSON) AS x FROM t", "10115 10115 null true"],
        [
            "SELECT [array_min([n, v->'c']), array_max([n, v->'c'])] AS x FROM t WHERE k = 1",
            "[7,10]",
        ],
        [
            "SELECT array_sort(array_distinct(array_agg(n))) AS x FROM t",
            "[9.5,10,9007199254740993]",
        ],
        ["SELECT array_repeat(l[1], 2) AS x FROM t WHERE k = 2", r#"[{"o":1},{"o":1}]"#],
        [
            "SELECT map_entries(MAP {'m': zip}) AS x FROM t WHERE k = 2",
            r#"[{"key":"m","value":10115}]"#,
        ],
        [
            "SELECT [map_values(m), map_extract(m, 'm')] AS x FROM (SELECT MAP {'m': zip} AS m FROM t WHERE k = 2)",
            "[[10115],[10115]]",
        ],
    ]);
}

#[test]
fn text_that_is_put_beside_json_stays_text() {
    let kept = "CREATE TABLE u AS SELECT zip AS x, '' AS text, s FROM t WHERE k = 1";
    check(&[
        ["CREATE TABLE u (x JSON); INSERT INTO u VALUES ('{\"a\": 1}'), ('hello'), (5); SELECT * FROM u", r#""hello" 5 {"a":1}"#],
        ["CREATE TABLE u (x JSON); INSERT INTO u SELECT CAST(k AS TEXT) FROM t WHERE k = 1; INSERT INTO u SELECT l FROM t WHERE k = 1; SELECT * FROM u", r#""1" [1,"a"]"#],
        [&format!("{kept}; UPDATE u SET text = x; SELECT text AS x FROM u"), r#""N1 9GU""#],
        [&format!("{kept}; UPDATE u SET x = text || '12' WHERE x = 'N1 9GU'; SELECT x FROM u"), r#""12""#],
        [&format!("{kept}; UPDATE u SET x = '[1]'; SELECT x FROM u"), "[1]"],
        [&format!("{kept}; INSERT INTO u (text, s) SELECT '', named_struct('j', '1', 't', 'b'); SELECT s.j AS x FROM u"), r#""1" 1"#],
        [
            "COPY (SELECT none AS z, struct(none) AS s FROM t WHERE k = 1) TO 'days/1.parquet';
             COPY (SELECT arrow_cast('12', 'Utf8') AS z, struct(arrow_cast('3', 'Utf8')) AS s FROM t WHERE k = 1) TO 'days/2.parquet';
             SELECT struct(z, s.c0) AS x FROM 'days/*.parquet'",
            r#"{"c0":"12","c1":"3"} {"c0":null,"c1":null}"#,
        ],
    ]);
}

#[test]
fn json_and_maps_can_be_declared() {
    let cluster = Cluster::start();
    let row = "{\"v\": {\"c\": /* c */ [NaN,],\n}, \"m\": {\"k\": 1, \"j\": null, \"k\": 7}, \"any\": {\"a\": [1]}, \"l\": [{}, 1]}";
    cluster.data.write("t.json", row);
    let table = "CREATE EXTERNAL TABLE t (v JSON, m MAP(VARCHAR, INT), any MAP(TEXT, JSON), l JSON[]) STORED AS JSONRILL
        LOCATION 't.json' OPTIONS ('comments' 'true', 'trailing_commas' 'true', 'non_finite' 'true')";
    let printed = cluster
        .both(&format!("{table}; SELECT *, m['k'] AS k, t.any['a'] AS a, m->>'k' AS s FROM t"));
    let expected = r#"{"v":{"c":["NaN"]},"m":{"j":null,"k":7},"any":{"a":[1]},"l":[{},1],"k":7,"a":[1],"s":"7"}"#;
    assert_eq!(printed.sorted_rows(), expected, "{}", printed.err);
}

#[test]
fn what_has_no_right_answer_names_the_column_and_the_remedy() {
    let cluster = start();
    let cases = [
        ["SELECT k FROM t WHERE zip > 5", "`zip`", "TRY_CAST"],
        ["SELECT CAST(zip AS INT) FROM t", "`zip`", "TRY_CAST"],
        ["SELECT CAST(n AS BIGINT) FROM t", "9.5", "TRY_CAST"],
        ["SELECT k FROM t WHERE zip = DATE '2024-03-15'", "`zip`", "TRY_CAST"],
        ["SELECT sum(none) FROM t", "`none`", "CAST(none AS"],
        ["SELECT avg(n) OVER () FROM read_json('t.jsonl')", "`n`", "CAST(n AS"],
        ["SELECT -s.j FROM t", "`j`", "CAST(j AS"],
        ["SELECT unnest(v) FROM t", "`v`", "JSON[]"],
        ["SELECT CAST(v->'d' AS INT[]) FROM t", "`v`", "TRY_CAST"],
        ["SELECT count(*) OVER (ORDER BY n RANGE 1 PRECEDING) FROM t", "`t.n`", "CAST"],
        ["CREATE TABLE u (v JSON) AS SELECT v FROM t", "`v`", "CAST(v AS JSON)"],
        ["SELECT array_concat(l, l) FROM t", "`l`", "VARCHAR[]"],
        ["SELECT v->>'c' || '!' FROM t", "`||`", "parentheses"],
    ];
    for [sql, name, remedy] in cases {
        let printed = cluster.both(&format!("{TABLE}; {sql}"));
        assert!(
            !printed.is_success && printed.err.contains(name) && printed.err.contains(remedy),
            "{sql}: {printed:?}"
        );
    }
}
