//! Counts allocations and peak heap: for each document, and for streams of 1 GiB.

use std::path::PathBuf;

use allocation_counter::measure;
use jsonrill_bench::documents::{Document, Model, Origin, Visit, visit_all};
use jsonrill_bench::models::generated::Record;
use jsonrill_bench::{CHUNK_LEN, generate, report, typed, untyped};
use jsonrill_serde_stream::{Decoder, Documents, Items, Options};

#[derive(clap::Parser)]
struct Arguments {
    #[arg(long)]
    corpus: PathBuf,
    /// The section of the performance page to rewrite
    #[arg(long)]
    write: Option<String>,
}

const COLUMNS: [&str; 5] = ["Decoder", "serde_json", "pull", "DOM", "serde_json Value"];

struct Table(String);

impl Visit for Table {
    fn visit<T: Model>(&mut self, document: Document) {
        let contests =
            [typed::contest::<T>(document)].into_iter().chain(untyped::contests(document));
        let contenders: Vec<_> = contests.flat_map(|contest| contest.contenders).collect();
        let cell = |name: &&str| {
            let counts = measure(&contenders.iter().find(|contender| contender.name == *name)?.run);
            Some(format!(" {} KiB, {} |", counts.bytes_max.div_ceil(1024), counts.count_total))
        };
        let cells: Option<String> = COLUMNS.iter().map(cell).collect();
        if let Some(cells) = cells.filter(|_| document.origin == Origin::Corpus) {
            self.0 += &format!("| {} |{cells}\n", document.name);
        }
    }
}

const GIB: usize = 1 << 30;

/// `unit` over and over, up to `len` bytes, in chunks.
fn repeated(unit: &[u8], len: usize) -> impl Iterator<Item = &[u8]> {
    std::iter::repeat_n(unit, len.div_ceil(unit.len())).flat_map(|unit| unit.chunks(CHUNK_LEN))
}

fn streams() -> String {
    #[derive(serde::Deserialize)]
    struct Summary {
        total: u8,
    }

    let lines = generate::record_lines(&mut fastrand::Rng::with_seed(7));
    let elements = String::from_utf8_lossy(&lines).replace('\n', ",").into_bytes();
    let text = "A line of text, déjà vu.\\n".repeat(4096).into_bytes();
    let one = |text: &'static str| [text.as_bytes()].into_iter();

    let decoder = measure(|| {
        let mut decoder = Decoder::<Summary>::new();
        let input = one(r#"{"log":""#).chain(repeated(&text, GIB / 2)).chain(one(r#"","rows":["#));
        for chunk in input.chain(repeated(&elements, GIB / 2)).chain(one(r#"0],"total":7}"#)) {
            decoder.feed(chunk).unwrap();
        }
        assert_eq!(decoder.finish().unwrap().total, 7);
    });
    let expected = 10_000 * GIB.div_ceil(lines.len());
    let count_items = |selector: &str, options: Options, input: &mut dyn Iterator<Item = &[u8]>| {
        measure(|| {
            let mut items = Items::<Option<Record>>::new(selector.parse().unwrap(), options);
            let count: usize =
                input.map(|chunk| items.feed(chunk).filter_map(Result::unwrap).count()).sum();
            assert_eq!((count, items.finish().count()), (expected, 0));
        })
    };
    let array = count_items(
        "$[*]",
        Options::new(),
        &mut one("[").chain(repeated(&elements, GIB)).chain(one("null]")),
    );
    let records =
        count_items("", Options::new().documents(Documents::Lines), &mut repeated(&lines, GIB));
    let rows = [
        ("`Decoder`, on a document whose bulk it ignores, half of that one string", decoder),
        ("`Items`, on an array of small records", array),
        ("`Items`, on JSON Lines of small records", records),
    ];
    rows.map(|(title, counts)| format!("| {title} | {} KiB |\n", counts.bytes_max.div_ceil(1024)))
        .concat()
}

fn main() -> anyhow::Result<()> {
    let arguments: Arguments = clap::Parser::parse();
    let mut table = Table(format!(
        "| Peak heap, allocations | {} |\n|---|--:|--:|--:|--:|--:|\n",
        COLUMNS.join(" | ")
    ));
    let missing = visit_all(&arguments.corpus, &mut table);
    let text = format!("{}\n| 1 GiB of input | Peak heap |\n|---|--:|\n{}", table.0, streams());
    println!("{text}");
    arguments.write.map_or(Ok(()), |section| {
        anyhow::ensure!(missing.is_empty(), "the page is written only from the whole corpus");
        report::write_section(&section, &text)
    })
}
