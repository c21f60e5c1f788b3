//! How messages speak to someone who writes SQL.

use jsonrill_arrow::{Error, ErrorKind};

/// The parser's hints name its options as Rust does. Each is followed by its spelling in SQL.
const SPELLINGS: [[&str; 2]; 15] = [
    ["Documents::One or Documents::Many", "'documents=many'"],
    ["Documents::Many", "'documents=many'"],
    ["Documents::Lines", "'documents=lines'"],
    ["Documents::First", "'documents=first'"],
    ["Documents::Sequence", "'documents=sequence'"],
    ["Encoding::Auto", "'encoding=auto'"],
    ["Encoding::Windows1252", "'encoding=windows-1252'"],
    ["the `comments` option", "'comments=true'"],
    ["the `trailing_commas` option", "'trailing_commas=true'"],
    ["the `non_finite` option", "'non_finite=true'"],
    ["the `lossy` option", "'lossy=true'"],
    ["the `control_characters` option", "'control_characters=true'"],
    [
        "`Reply` finds the JSON in a model's reply, and the `embedded` option in other text",
        "'embedded=object' or 'embedded=array' finds the JSON in it",
    ],
    ["; in a model's reply either may be a draft, and `Reply` finds the answer", ""],
    ["the `embedded` option", "'embedded=object' or 'embedded=array'"],
];

pub(crate) fn in_sql(error: &Error) -> String {
    match error {
        // Such a message has no hint, and may quote the input.
        Error::Input(cause) if cause.kind() == ErrorKind::Data => error.to_string(),
        _ => {
            SPELLINGS.iter().fold(error.to_string(), |words, [rust, sql]| words.replace(rust, sql))
        }
    }
}

/// The start of a text of any length.
pub(crate) fn shortened(text: &str) -> String {
    const MAX_CHARS: usize = 100;
    match text.char_indices().nth(MAX_CHARS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}

/// `a`, `a and b`, `a, b and c`, or the first few and that there are more.
pub(crate) fn listed(names: &[String]) -> String {
    const MAX_LEN: usize = 8;
    match names {
        [] => String::new(),
        [only] => only.clone(),
        _ if names.len() > MAX_LEN => format!("{} and more", names[..MAX_LEN].join(", ")),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}
