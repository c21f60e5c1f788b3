//! `Batches` beside arrow-json, on JSON Lines in memory.

use std::hint::black_box;
use std::sync::Arc;

use arrow_select::concat::concat_batches;
use jsonrill_arrow::__private::{Watch, findings, watch};
use jsonrill_arrow::arrow_array::RecordBatch;
use jsonrill_arrow::arrow_schema::{Schema, SchemaRef};
use jsonrill_arrow::{Batches, Documents, Inference, Options, Selector};

use crate::median_times;
use crate::rows::{self, Framing, Row};

const INPUT_LEN: usize = 8 << 20;
const CHUNK_LEN: usize = 64 << 10;
const THEIR_BATCH_SIZES: [usize; 7] = [16, 64, 128, 256, 1024, 4096, 8192];

struct Workload {
    name: &'static str,
    row: Row,
    /// All, if it is empty.
    columns: &'static [&'static str],
}

const WORKLOADS: [Workload; 3] = [
    Workload { name: "wide nested rows", row: rows::nested, columns: &[] },
    Workload {
        name: "three columns of those",
        row: rows::nested,
        columns: &["id", "name", "price"],
    },
    Workload { name: "small flat rows", row: rows::flat, columns: &[] },
];

#[derive(Clone, Copy)]
enum Decoder {
    Ours,
    /// As a query runs it: it looks out for what notices tell, and is asked after each batch.
    Watching(Table),
    Theirs {
        batch_size: usize,
    },
}

#[derive(Clone, Copy)]
enum Table {
    /// And read whole.
    Inferred,
    Declared,
}

impl Table {
    fn watch(self) -> Watch {
        match self {
            Self::Inferred => Watch { whole: vec![Vec::new()], ..Watch::default() },
            Self::Declared => Watch { is_declared: true, ..Watch::default() },
        }
    }
}

fn lines() -> Options {
    Options::new().documents(Documents::Lines)
}

impl Decoder {
    fn decode(
        self,
        schema: &SchemaRef,
        input: &[u8],
        mut take: impl FnMut(RecordBatch),
    ) -> anyhow::Result<()> {
        match self {
            Self::Ours | Self::Watching(_) => {
                let mut batches = Batches::new(schema.clone(), Selector::root(), lines())?;
                if let Self::Watching(table) = self {
                    watch(&mut batches, table.watch());
                }
                for chunk in input.chunks(CHUNK_LEN) {
                    let batch_count = batches
                        .feed(chunk)
                        .try_fold(0, |count, batch| batch.map(&mut take).map(|()| count + 1))?;
                    if let Self::Watching(_) = self
                        && batch_count > 0
                    {
                        anyhow::ensure!(
                            findings(&batches).is_empty(),
                            "the rows were to lose nothing"
                        );
                    }
                }
                batches.finish().try_for_each(|batch| batch.map(&mut take))?;
            }
            Self::Theirs { batch_size } => {
                let builder =
                    arrow_json::ReaderBuilder::new(schema.clone()).with_batch_size(batch_size);
                builder.build(input)?.try_for_each(|batch| batch.map(&mut take))?;
            }
        }
        Ok(())
    }

    fn all_rows(self, schema: &SchemaRef, input: &[u8]) -> anyhow::Result<RecordBatch> {
        let mut batches = Vec::new();
        self.decode(schema, input, |batch| batches.push(batch))?;
        Ok(concat_batches(schema, &batches)?)
    }
}

impl Workload {
    fn schema(&self, input: &[u8]) -> anyhow::Result<SchemaRef> {
        let mut inference = Inference::new(1000);
        inference.input(Selector::root(), lines()).read(input);
        let all = inference.finish()?.fields;
        let is_read = |name: &str| self.columns.is_empty() || self.columns.contains(&name);
        let fields: Vec<_> = all.iter().filter(|field| is_read(field.name())).cloned().collect();
        Ok(Arc::new(Schema::new(fields)))
    }
}

pub fn compare() -> anyhow::Result<()> {
    let theirs = THEIR_BATCH_SIZES.map(|batch_size| Decoder::Theirs { batch_size });
    let decoders = [&[Decoder::Ours], &theirs[..]].concat();
    println!("| Rows | `Batches` / arrow-json | Its best batch size |\n|---|--:|--:|");
    let mut product = 1.0;
    for workload in &WORKLOADS {
        let mut input = Vec::new();
        rows::write(&mut input, workload.row, Framing::Lines, INPUT_LEN)?;
        let schema = workload.schema(&input)?;
        let is_equal =
            Decoder::Ours.all_rows(&schema, &input)? == theirs[0].all_rows(&schema, &input)?;
        anyhow::ensure!(is_equal, "the decoders differ on {}", workload.name);
        let run =
            |decoder: &Decoder| decoder.decode(&schema, &input, |batch| drop(black_box(batch)));
        let times = median_times(&decoders, 15, run)?;
        let best =
            (0..theirs.len()).min_by(|a, b| times[a + 1].total_cmp(&times[b + 1])).unwrap_or(0);
        let ratio = times[best + 1] / times[0];
        println!("| {} | {ratio:.2} | {} |", workload.name, THEIR_BATCH_SIZES[best]);
        product *= ratio;
    }
    println!("| geometric mean | {:.2} | |", f64::powf(product, 1.0 / WORKLOADS.len() as f64));
    Ok(())
}

pub fn compare_watching() -> anyhow::Result<()> {
    println!("| Time with notices / without | Declared | Inferred |\n|---|--:|--:|");
    for workload in &WORKLOADS {
        let mut input = Vec::new();
        rows::write(&mut input, workload.row, Framing::Lines, INPUT_LEN)?;
        let schema = workload.schema(&input)?;
        // A query that names some of an inferred table's columns does not watch the rows' keys.
        let tables =
            &[Table::Declared, Table::Inferred][..1 + usize::from(workload.columns.is_empty())];
        let decoders: Vec<_> = [Decoder::Ours]
            .into_iter()
            .chain(tables.iter().copied().map(Decoder::Watching))
            .collect();
        let run =
            |decoder: &Decoder| decoder.decode(&schema, &input, |batch| drop(black_box(batch)));
        let times = median_times(&decoders, 101, run)?;
        let ratio = |place: usize| {
            times.get(place).map_or("".into(), |time| format!("{:.3}", time / times[0]))
        };
        println!("| {} | {} | {} |", workload.name, ratio(1), ratio(2));
    }
    Ok(())
}
