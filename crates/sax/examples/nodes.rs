//! Prints a line for each node as it closes, or for each match of a pattern.

mod common;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use jsonrill_sax::{Flow, NodeHandler, Nodes, Options, Parser, Pattern, Patterns, WithNodes};

/// Prints a line for each node as it closes: its type, then its text if it has one.
#[derive(clap::Parser)]
#[command(name = "nodes")]
struct Arguments {
    /// Print only the matches of a pattern, such as `field:days/array/string`
    #[arg(long)]
    pattern: Option<Pattern>,
    /// The input; standard input without it
    file: Option<PathBuf>,
}

struct Printer<W>(W);

impl<W: Write> NodeHandler for Printer<W> {
    type Error = io::Error;
    type Data = ();

    fn close(&mut self, nodes: &mut Nodes<()>) -> io::Result<Flow> {
        let node = nodes.current();
        write!(self.0, "{}", node.kind())?;
        if let Some(text) = node.text() {
            write!(self.0, " ")?;
            // Control characters would break the line, or steer the terminal.
            text.chars().try_for_each(|c| match c.is_control() {
                true => write!(self.0, "{}", c.escape_debug()),
                false => write!(self.0, "{c}"),
            })?;
        }
        writeln!(self.0)?;
        Ok(Flow::Continue)
    }
}

fn main() -> ExitCode {
    common::exit(run(clap::Parser::parse()))
}

fn run(arguments: Arguments) -> anyhow::Result<()> {
    let input = common::open(arguments.file.as_deref())?;
    let mut printer = Printer(BufWriter::new(io::stdout().lock()));
    let result = match arguments.pattern {
        Some(pattern) => {
            let matches = Patterns::new(&mut printer)
                .on_close(pattern, |printer, nodes| printer.close(nodes));
            Parser::new(WithNodes::new(matches), Options::new()).read(input)
        }
        None => Parser::new(WithNodes::new(&mut printer), Options::new()).read(input),
    };
    result.map_err(common::flatten)?;
    Ok(printer.0.flush()?)
}
