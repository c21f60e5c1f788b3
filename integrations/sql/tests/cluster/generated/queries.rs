//! Makes a query from a seed.
//!
//! Every relation has the same columns, so that any can stand in any other: the integers `k` and `n`,
//! the string `s`, the list `l`, and the struct `o` of `x` and `y`. No answer depends on the order in
//! which rows are read.

use fastrand::Rng;

/// After a step that keeps only the plain columns, this makes the nested ones anew.
const NESTED: &str = "[k, n] AS l, named_struct('x', n, 'y', s) AS o";

pub struct Query {
    pub sql: String,
    pub is_ordered: bool,
}

pub fn query(seed: u64) -> Query {
    let mut maker = Maker { rng: Rng::with_seed(seed), name_count: 0 };
    let depth = maker.rng.usize(1..=3);
    let rows = maker.relation(depth);
    let (sql, is_ordered) = match maker.rng.usize(..6) {
        0 | 3 => {
            let (order, offset) = (maker.total_order(), maker.pick(&["", "", "OFFSET 2"]));
            (format!("SELECT k, n, s FROM {rows} t ORDER BY {order} {offset}"), true)
        }
        1 => (format!("SELECT count(*), sum(n), min(s), avg(k) FROM {rows} t"), false),
        2 => (format!("SELECT count(*) FROM {rows} t"), false),
        _ => (format!("SELECT * FROM {rows} t"), false),
    };
    Query { sql, is_ordered }
}

struct Maker {
    rng: Rng,
    name_count: usize,
}

impl Maker {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.rng.usize(..choices.len())]
    }

    /// One of the choices, with `@` for the table's name and `#` for a small number.
    fn fill(&mut self, table: &str, choices: &[&str]) -> String {
        self.pick(choices).replace('@', table).replace('#', &self.rng.u8(..12).to_string())
    }

    fn name(&mut self) -> String {
        self.name_count += 1;
        format!("t{}", self.name_count)
    }

    fn integer(&mut self, table: &str) -> String {
        let choices = [
            "@.k",
            "@.k",
            "@.n",
            "@.n % 5",
            "(-@.k)",
            "@.k + #",
            "CAST(# AS BIGINT)",
            "@.l[1]",
            "@.o['x']",
            "coalesce(@.k, #)",
            "nullif(@.k, #)",
            "CAST(cardinality(@.l) AS BIGINT)",
            "CAST(floor(@.n / 2.5) AS BIGINT)",
            "TRY_CAST(@.s AS BIGINT)",
            "CASE WHEN @.k > # THEN @.n ELSE @.k END",
            "CAST(date_part('day', CAST(CAST(@.k % 99 AS INT) AS DATE)) AS BIGINT)",
        ];
        self.fill(table, &choices)
    }

    fn string(&mut self, table: &str) -> String {
        let choices =
            ["@.s", "@.s", "@.o['y']", "upper(@.s)", "@.s || @.k", "array_to_string(@.l, '-')"];
        self.fill(table, &choices)
    }

    fn condition(&mut self, table: &str) -> String {
        let integer = self.integer(table);
        match self.rng.usize(..8) {
            0..=2 => {
                format!("{integer} {} {}", self.pick(&["<", ">", "<>", "="]), self.rng.u8(..12))
            }
            3 => format!(
                "{integer} {}",
                self.pick(&["IS NULL", "IS NOT NULL", "IN (1, 2, 3, 5, 8)", "NOT IN (0, 4, 6, 7)"])
            ),
            4 => format!("({} OR NOT {})", self.condition(table), self.condition(table)),
            5 => format!(
                "{} {}",
                self.string(table),
                self.pick(&["LIKE '%a%'", "NOT ILIKE 'B_'", "~ '[0-9]'", "> 'b'"])
            ),
            6 => self.fill(
                table,
                &["array_has(@.l, #)", "@.n > 9999", "@.l = [1, 2]", "(@.k > #) IS NOT TRUE"],
            ),
            _ => format!("{integer} <= {}", self.integer(table)),
        }
    }

    /// What ties two tables together.
    fn link(&mut self, left: &str, right: &str) -> String {
        let (one, other) = (self.integer(left), self.integer(right));
        match self.rng.usize(..10) {
            0 | 1 => format!("{left}.k = {right}.k"),
            3 => format!("{one} = {other}"),
            4 => format!("{left}.s = {right}.s AND {left}.k = {right}.k"),
            2 | 5 => format!("{left}.k = {right}.k AND {one} < {other}"),
            6 => format!("({left}.n IS NOT DISTINCT FROM {right}.n)"),
            7 => format!("{left}.s = {right}.s AND {}", self.condition(right)),
            _ => format!("{right}.n BETWEEN {left}.n AND {left}.n + 1"),
        }
    }

    fn total_order(&mut self) -> String {
        let mut columns = ["k", "n", "s"];
        self.rng.shuffle(&mut columns);
        // A sort that is dropped as needless is one that looks like a merge's, or like another sort.
        if self.rng.usize(..3) == 0 {
            return self
                .pick(&["k NULLS FIRST, n NULLS FIRST, s", "n NULLS FIRST, k NULLS FIRST, s"])
                .into();
        }
        columns
            .map(|it| {
                format!("{it} {}", self.pick(&["", "DESC", "NULLS FIRST", "DESC NULLS LAST"]))
            })
            .join(", ")
    }

    /// A table's name, or a query in brackets.
    fn relation(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.table();
        }
        let (rows, name) = (self.relation(depth - 1), self.name());
        let from = format!("{rows} {name}");
        let query = match self.rng.usize(..17) {
            0 | 1 => self.projection(&from, &name),
            2..=5 => self.join(&from, &name, depth),
            6..=8 => format!("SELECT * FROM {from} WHERE {}", self.subquery(&name, depth)),
            9 | 10 => with_nested(&self.aggregate(&from, &name)),
            11 | 12 => with_nested(&self.window(&from, &name)),
            13 => {
                let operator = self.pick(&[
                    "UNION ALL",
                    "UNION ALL",
                    "UNION",
                    "INTERSECT",
                    "EXCEPT",
                    "INTERSECT ALL",
                    "EXCEPT ALL",
                ]);
                with_nested(&format!(
                    "SELECT k, n, s FROM {from} {operator} SELECT k, n, s FROM {} u",
                    self.relation(depth - 1)
                ))
            }
            14 => {
                let limit = self
                    .fill("", &["LIMIT #", "LIMIT 1#", "LIMIT 9 OFFSET #", "OFFSET #", "LIMIT 0"]);
                with_nested(&format!(
                    "SELECT k, n, s FROM {from} ORDER BY {} {limit}",
                    self.total_order()
                ))
            }
            _ => with_nested(&self.other_step(&from)),
        };
        format!("({query})")
    }

    fn table(&mut self) -> String {
        let made = match self.rng.usize(..24) {
            0 => "SELECT * FROM (VALUES (1, 2, 'a'), (3, NULL, 'b'), (1, 7, NULL)) v (k, n, s)",
            1 => "SELECT value AS k, value * 3 AS n, 'ab' AS s FROM generate_series(1, 6)",
            2 => "SELECT 4 AS k, 5 AS n, 'b' AS s",
            3 => "SELECT * FROM from_csv",
            4 => "SELECT count(*) AS k, bit_xor(n) AS n, min(s) AS s FROM lines WHERE false",
            _ => {
                return self
                    .pick(&[
                        "folder",
                        "fewer",
                        "fewer",
                        "from_parquet",
                        "lines",
                        "nested",
                        "from_parquet",
                        "small",
                        "empty",
                    ])
                    .into();
            }
        };
        format!("({})", with_nested(made))
    }

    fn projection(&mut self, from: &str, table: &str) -> String {
        let (k, n, s) = (self.integer(table), self.integer(table), self.string(table));
        let l = self.fill(table, &["@.l", "array_append(@.l, @.k)", "array_sort(@.l)", "[@.n]"]);
        format!(
            "SELECT {k} AS k, {n} AS n, {s} AS s, {l} AS l, o FROM {from} WHERE {}",
            self.condition(table)
        )
    }

    fn join(&mut self, from: &str, left: &str, depth: usize) -> String {
        let right = self.name();
        if self.rng.usize(..12) == 0 {
            return format!(
                "SELECT {left}.k, {right}.n, {left}.s, {right}.l, {left}.o FROM {from} CROSS JOIN small {right}"
            );
        }
        let kind = self.pick(&[
            "INNER",
            "INNER",
            "LEFT",
            "LEFT",
            "RIGHT",
            "FULL",
            "LEFT SEMI",
            "LEFT ANTI",
            "RIGHT SEMI",
            "RIGHT ANTI",
        ]);
        let sides = match kind.split_once(' ') {
            Some(("LEFT", _)) => [left, left],
            Some(_) => [&right, &right].map(String::as_str),
            None => [left, &right],
        };
        // What is known of the keys' order shows only if both are kept.
        let numbers = match self.rng.usize(..3) {
            0 => format!("{}.k, {}.k AS n", sides[0], sides[1]),
            _ => format!("{}.k, {}.n", self.pick(&sides), self.pick(&sides)),
        };
        let others = ["s", "l", "o"].map(|it| format!("{}.{it}", self.pick(&sides))).join(", ");
        let other = self.relation(depth / 2);
        format!(
            "SELECT {numbers}, {others} FROM {from} {kind} JOIN {other} {right} ON {}",
            self.link(left, &right)
        )
    }

    fn subquery(&mut self, outer: &str, depth: usize) -> String {
        let inner = self.name();
        let from = format!("{} {inner}", self.relation(depth / 2));
        let (not, value) = (self.pick(&["", "NOT"]), self.integer(outer));
        let total = self.fill(&inner, &["min(@.n)", "avg(@.k)", "count(*) / 9"]);
        let test = match self.rng.usize(..5) {
            0 | 1 => {
                format!("{not} EXISTS (SELECT 1 FROM {from} WHERE {})", self.link(outer, &inner))
            }
            2 => format!(
                "{value} {not} IN (SELECT {} FROM {from} WHERE {})",
                self.integer(&inner),
                self.condition(&inner)
            ),
            3 => format!("{value} > (SELECT {total} FROM {from})"),
            _ => format!("{value} >= (SELECT {total} FROM {from} WHERE {inner}.k = {outer}.k)"),
        };
        if self.rng.usize(..4) == 0 { format!("{test} OR {}", self.condition(outer)) } else { test }
    }

    fn aggregate(&mut self, from: &str, table: &str) -> String {
        let integers = [
            "count(*)",
            "sum(@.n)",
            "count(DISTINCT @.n)",
            "sum(@.n) FILTER (WHERE @.k > #)",
            "max(@.l[1])",
            "bit_xor(@.n)",
            "CAST(median(@.n) AS BIGINT)",
            "CAST(avg(@.n) * 4 AS BIGINT)",
            "first_value(@.n ORDER BY @.s, @.n DESC)",
            "last_value(@.n ORDER BY @.k, @.n) IGNORE NULLS",
            "array_agg(@.n ORDER BY @.n DESC)[2]",
        ];
        let n = self.fill(table, &integers);
        let s = self.fill(
            table,
            &["min(@.s)", "max(@.o['y'])", "string_agg(DISTINCT @.s, '' ORDER BY @.s)"],
        );
        let having = self.pick(&["", "", "HAVING count(*) > 1"]);
        match self.rng.usize(..6) {
            0 => format!("SELECT max(k) AS k, {n} AS n, {s} AS s FROM {from} {having}"),
            1 | 2 => {
                let sets = self.pick(&[
                    "k, s",
                    "ROLLUP (k, s)",
                    "CUBE (k, s)",
                    "GROUPING SETS ((k), (s))",
                ]);
                format!("SELECT k, {n} AS n, s FROM {from} GROUP BY {sets} {having}")
            }
            _ => format!(
                "SELECT {} AS k, {n} AS n, {s} AS s FROM {from} GROUP BY 1 {having}",
                self.integer(table)
            ),
        }
    }

    fn window(&mut self, from: &str, table: &str) -> String {
        let calls = [
            "CAST(row_number() OVER w AS BIGINT)",
            "CAST(rank() OVER w AS BIGINT)",
            "sum(@.n) OVER w",
            "sum(@.n) FILTER (WHERE @.k < #) OVER w",
            "count(*) FILTER (WHERE @.n > #) OVER (PARTITION BY @.s)",
            "lag(@.n) OVER w",
            "lead(@.n) IGNORE NULLS OVER w",
            "last_value(@.n) IGNORE NULLS OVER w",
            "max(@.n) OVER ()",
        ];
        let (call, groups) =
            (self.fill(table, &calls), self.pick(&["", "PARTITION BY k", "PARTITION BY s"]));
        let (order, frame) =
            (self.total_order(), self.pick(&["", "ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING"]));
        format!(
            "SELECT k, m AS n, s FROM (SELECT k, {call} AS m, s FROM {from} WINDOW w AS ({groups} ORDER BY {order} {frame})) v"
        )
    }

    fn other_step(&mut self, from: &str) -> String {
        match self.rng.usize(..6) {
            0 => format!("SELECT DISTINCT k, n % 3 AS n, s FROM {from}"),
            1 => format!("SELECT DISTINCT ON (k) k, n, s FROM {from} ORDER BY k, n, s"),
            2 => {
                let (value, rest) =
                    (self.pick(&["k", "unnest(l)", "DISTINCT n"]), self.pick(&["", "WHERE k > 2"]));
                format!(
                    "SELECT count(*) AS k, 1 AS n, 'a' AS s FROM (SELECT {value} FROM {from} {rest} LIMIT 7) v"
                )
            }
            3 => {
                let name = self.name();
                format!(
                    "WITH RECURSIVE {name} AS (SELECT k, n, s FROM {from} WHERE k BETWEEN 1 AND 3
                     UNION ALL SELECT k - 1, n, s FROM {name} WHERE k > 0) SELECT * FROM {name}"
                )
            }
            _ => format!("SELECT k, unnest(l) AS n, s FROM {from}"),
        }
    }
}

fn with_nested(plain: &str) -> String {
    format!("SELECT k, n, s, {NESTED} FROM ({plain}) p")
}
