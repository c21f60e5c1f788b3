//! Times tagged enums that stream, and rows that borrow.

mod borrowed;
mod tagged;

use jsonrill_bench::contest::{Contender, Contest};
use jsonrill_bench::documents::{Document, Origin, Shape};
use jsonrill_bench::{page, report};

#[derive(clap::Parser)]
struct Arguments {
    #[arg(long)]
    rounds: usize,
    /// The section of the performance page to rewrite
    #[arg(long)]
    write: Option<String>,
}

/// A row of a table: one contender's speed over another's.
struct Ratio {
    label: &'static str,
    ours: &'static str,
    theirs: &'static str,
}

fn contest(
    name: &'static str,
    bytes: Vec<u8>,
    contenders: fn(&'static [u8]) -> Vec<Contender>,
) -> Contest {
    let document =
        Document { name, origin: Origin::Generated, shape: Shape::Document, bytes: bytes.leak() };
    Contest { document, query: None, contenders: contenders(document.bytes) }
}

/// Has a column for each contest.
fn table(contests: &[Contest], ratios: &[Ratio], rounds: usize) -> anyhow::Result<String> {
    contests.iter().try_for_each(Contest::check)?;
    let speeds = Vec::from_iter(contests.iter().map(|contest| contest.time(rounds.max(1))));
    speeds.iter().for_each(|speeds| println!("{}", report::medians(speeds)));
    let names = Vec::from_iter(contests.iter().map(|contest| contest.document.name));
    let mut table = format!(
        "| Speed, ours / theirs | {} |\n|---|{}\n",
        names.join(" | "),
        "--:|".repeat(names.len())
    );
    for Ratio { label, ours, theirs } in ratios {
        let cells =
            speeds.iter().map(|it| format!(" {:.2} |", it.by_name[ours] / it.by_name[theirs]));
        table += &format!("| {label} |{}\n", String::from_iter(cells));
    }
    Ok(table)
}

fn main() -> anyhow::Result<()> {
    let Arguments { rounds, write } = clap::Parser::parse();
    let tagged = table(&tagged::contests(), &tagged::RATIOS, rounds)?;
    let tables = [tagged, table(&borrowed::contests(), &borrowed::RATIOS, rounds)?].join("\n");
    println!("\n{tables}");
    write.map_or(Ok(()), |section| page::write_section(&section, &tables))
}
