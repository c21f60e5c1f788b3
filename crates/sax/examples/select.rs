//! Prints each match of a selector as one line of compact JSON, as soon as it is whole.

mod common;

use std::cell::RefCell;
use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use jsonrill_sax::{
    Documents, Error, ErrorKind, Flow, FmtSink, Handler, Number, Options, Parser, Selector, Text,
    Writer,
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
    /// Read the input as Windows code page 1252 (Encoding::Windows1252)
    #[arg(long)]
    windows_1252: bool,
    /// A JSON Pointer such as /users/0, or JSONPath such as $.users[*].name
    selector: Selector,
    /// The input; standard input without it
    file: Option<PathBuf>,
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
            .lossy(self.lossy);
        if self.windows_1252 {
            options.encoding(jsonrill_sax::Encoding::Windows1252)
        } else {
            options
        }
    }
}

type Out = RefCell<BufWriter<io::StdoutLock<'static>>>;

/// Holds each match back until it is whole, so that a bad one prints nothing.
struct WholeLines<'o> {
    line: Writer<FmtSink<String>>,
    out: &'o Out,
}

macro_rules! write_to_line {
    ($($callback:ident($($argument:ident: $type:ty)?))*) => {$(
        fn $callback(&mut self $(, $argument: $type)?) -> io::Result<Flow> {
            self.line.$callback($($argument)?).map_err(io::Error::other)
        }
    )*};
}

impl Handler for WholeLines<'_> {
    type Error = io::Error;

    write_to_line! {
        start_object() end_object() start_array() end_array() null() bool(value: bool)
        key(key: Text<'_>) string(text: Text<'_>) number(number: Number<'_>)
    }

    fn end_document(&mut self) -> io::Result<Flow> {
        writeln!(self.out.borrow_mut(), "{}", self.line.sink_mut().0)?;
        self.abandon_document();
        Ok(Flow::Continue)
    }

    fn abandon_document(&mut self) {
        self.line.abandon_document();
        self.line.sink_mut().0.clear();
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
    let lines = WholeLines { line: Writer::to_fmt(String::new()), out: &out };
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
