//! Prints each match of a selector as one line of compact JSON, as soon as it is whole.

mod common;

use std::cell::RefCell;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use jsonrill_sax::{
    Container, Documents, Error, ErrorKind, Options, Parser, Selector, Sink, Writer,
};

/// Prints each match of a selector as one line of compact JSON.
#[derive(clap::Parser)]
#[command(name = "select")]
struct Arguments {
    /// Read JSON Lines, and go on after a bad line (Documents::Lines)
    #[arg(long, group = "documents")]
    lines: bool,
    /// Read documents back to back (Documents::Many)
    #[arg(long, group = "documents")]
    many: bool,
    /// Read an RFC 7464 sequence, and go on after a bad record (Documents::Sequence)
    #[arg(long, group = "documents")]
    sequence: bool,
    /// Allow // and /* */ comments
    #[arg(long)]
    comments: bool,
    /// Allow a comma after the last element or member
    #[arg(long)]
    trailing_commas: bool,
    /// Allow NaN, Infinity and -Infinity
    #[arg(long)]
    non_finite: bool,
    /// Turn badly encoded text into U+FFFD
    #[arg(long)]
    lossy: bool,
    /// Allow raw line breaks, tabs and other control characters in strings
    #[arg(long)]
    control_characters: bool,
    /// Find objects, or with =array arrays, inside other text, such as log lines
    #[arg(long, value_name = "KIND", num_args = 0..=1, require_equals = true, default_missing_value = "object")]
    embedded: Option<Kind>,
    /// Read the input as Windows code page 1252 (Encoding::Windows1252)
    #[arg(long)]
    windows_1252: bool,
    /// A JSON Pointer such as /users/0, or JSONPath such as $.users[*].name
    selector: Selector,
    /// The input; standard input without it
    file: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Object,
    Array,
}

impl Arguments {
    fn options(&self) -> Options {
        let documents = match self {
            Self { lines: true, .. } => Documents::Lines,
            Self { many: true, .. } => Documents::Many,
            Self { sequence: true, .. } => Documents::Sequence,
            _ => Documents::One,
        };
        let options = Options::new()
            .documents(documents)
            .comments(self.comments)
            .trailing_commas(self.trailing_commas)
            .non_finite(self.non_finite)
            .lossy(self.lossy)
            .control_characters(self.control_characters);
        let options = match self.embedded {
            Some(Kind::Object) => options.embedded(Container::Object),
            Some(Kind::Array) => options.embedded(Container::Array),
            None => options,
        };
        if self.windows_1252 {
            options.encoding(jsonrill_sax::Encoding::Windows1252)
        } else {
            options
        }
    }
}

type Out = RefCell<BufWriter<io::StdoutLock<'static>>>;

/// The writer's share of the output.
struct Shared<'o>(&'o Out);

impl Sink for Shared<'_> {
    type Error = io::Error;

    fn write(&mut self, text: &str) -> io::Result<()> {
        self.0.borrow_mut().write_all(text.as_bytes())
    }
}

/// Shows what has been found before it waits for more input.
struct FlushFirst<'o, R> {
    input: R,
    out: &'o Out,
}

impl<R: Read> Read for FlushFirst<'_, R> {
    fn read(&mut self, block: &mut [u8]) -> io::Result<usize> {
        self.out.borrow_mut().flush()?;
        self.input.read(block)
    }
}

fn main() -> ExitCode {
    let mut has_failed = false;
    let code = common::exit(run(&clap::Parser::parse(), &mut has_failed));
    if has_failed { ExitCode::FAILURE } else { code }
}

fn run(arguments: &Arguments, has_failed: &mut bool) -> anyhow::Result<()> {
    let out = RefCell::new(BufWriter::new(io::stdout().lock()));
    let mut input = FlushFirst { input: common::open(arguments.file.as_deref())?, out: &out };
    // Held back, so that a bad match prints nothing.
    let lines = Writer::new(Shared(&out)).hold_back(true);
    let mut parser = Parser::select(lines, arguments.selector.clone(), arguments.options());
    while let Err(error) = parser.read(&mut input) {
        out.borrow_mut().flush()?;
        if !matches!(&error, Error::Parse(error) if !error.is_fatal() && error.kind() != ErrorKind::Io)
        {
            return Err(common::flatten(error));
        }
        common::report(&common::flatten(error));
        *has_failed = true;
    }
    Ok(out.borrow_mut().flush()?)
}
