//! Checks that the contenders agree, then times them and prints the ratios.

use std::path::PathBuf;

use jsonrill_bench::contest::Contest;
use jsonrill_bench::documents::{Document, Model, Visit, visit_all};
use jsonrill_bench::{chart, page, report, typed, untyped};

#[derive(clap::Parser)]
struct Arguments {
    #[arg(long)]
    corpus: PathBuf,
    #[arg(long)]
    rounds: usize,
    #[arg(long)]
    document: Option<String>,
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// The section of the performance page to rewrite
    #[arg(long)]
    write: Option<String>,
}

struct Contests(Vec<Contest>);

impl Visit for Contests {
    fn visit<T: Model>(&mut self, document: Document) {
        self.0.push(typed::contest::<T>(document));
        self.0.extend(untyped::contests(document));
    }
}

fn main() -> anyhow::Result<()> {
    let arguments: Arguments = clap::Parser::parse();
    let mut contests = Contests(Vec::new());
    let missing = visit_all(&arguments.corpus, &mut contests);
    let mut all = Vec::new();
    for mut contest in contests.0 {
        contest.contenders.retain(|it| {
            arguments.only.is_empty() || arguments.only.iter().any(|name| name == it.name)
        });
        if !contest.contenders.is_empty()
            && arguments.document.as_ref().is_none_or(|name| name == contest.document.name)
        {
            contest.check()?;
            let speeds = contest.time(arguments.rounds.max(1));
            println!("{}", report::medians(&speeds));
            all.push(speeds);
        }
    }
    let table = report::ratios(&all);
    println!("\n{table}");
    if !missing.is_empty() {
        println!("Not found, so not run: {}. See docs/contributing.md.", missing.join(", "));
    }
    if let Some(section) = arguments.write {
        anyhow::ensure!(missing.is_empty(), "the page is written only from the whole corpus");
        page::write_section(&section, &table)?;
        if section == "default" {
            std::fs::write(
                concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/performance.svg"),
                chart::svg(&all),
            )?;
        }
    }
    Ok(())
}
