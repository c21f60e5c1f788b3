//! Counts allocations and peak heap for each document.

use std::path::PathBuf;

use allocation_counter::measure;
use jsonrill_bench::documents::{Document, Model, Origin, Visit, visit_all};
use jsonrill_bench::{page, typed, untyped};

#[derive(clap::Parser)]
struct Arguments {
    #[arg(long)]
    corpus: PathBuf,
    /// The section of the performance page to rewrite
    #[arg(long)]
    write: Option<String>,
}

const COLUMNS: [&str; 7] =
    ["Decoder", "serde_json", "pull", "DOM", "Document", "serde_json Value", "sonic-rs Value"];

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

fn main() -> anyhow::Result<()> {
    let arguments: Arguments = clap::Parser::parse();
    let mut table = Table(format!(
        "| Peak heap, allocations | {} |\n|---|{}\n",
        COLUMNS.join(" | "),
        "--:|".repeat(COLUMNS.len())
    ));
    let missing = visit_all(&arguments.corpus, &mut table);
    let text = table.0;
    println!("{text}");
    arguments.write.map_or(Ok(()), |section| {
        anyhow::ensure!(missing.is_empty(), "the page is written only from the whole corpus");
        page::write_section(&section, &text)
    })
}
