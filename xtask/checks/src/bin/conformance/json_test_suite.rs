//! JSONTestSuite, by Nicolas Seriot.

use std::fs;
use std::path::Path;

use anyhow::{Context, ensure};
use jsonrill_checks::checker::{Extensions, checked_keys, checker_agrees_with_pull};
use jsonrill_checks::harness::{Layer, Output, lex};
use jsonrill_checks::job::{Job, chunkings};
use jsonrill_pull::{ErrorKind, Options};

use super::Row;
use super::case::is_consistent;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Ruling {
    Accepted,
    /// Accepted, but serde has no type for the number.
    OutOfRange,
    Rejected(ErrorKind),
}

/// Our choice for each case that the suite leaves open.
const CHOICES: [(Ruling, &str); 5] = [
    (
        Ruling::Accepted,
        "number_double_huge_neg_exp number_real_underflow number_too_big_neg_int number_too_big_pos_int
        number_very_big_negative_int string_UTF-16LE_with_BOM string_utf16BE_no_BOM string_utf16LE_no_BOM
        structure_UTF-8_BOM_empty_object",
    ),
    (
        Ruling::OutOfRange,
        "number_huge_exp number_neg_int_huge_exp number_pos_double_huge_exp number_real_neg_overflow
        number_real_pos_overflow",
    ),
    (
        Ruling::Rejected(ErrorKind::Syntax),
        "object_key_lone_2nd_surrogate string_1st_surrogate_but_2nd_missing
        string_1st_valid_surrogate_2nd_invalid string_incomplete_surrogate_and_escape_valid
        string_incomplete_surrogate_pair string_incomplete_surrogates_escape_valid
        string_invalid_lonely_surrogate string_invalid_surrogate string_inverted_surrogates_U+1D11E
        string_lone_second_surrogate",
    ),
    (
        Ruling::Rejected(ErrorKind::Encoding),
        "string_UTF-8_invalid_sequence string_UTF8_surrogate_U+D800 string_invalid_utf-8 string_iso_latin_1
        string_lone_utf8_continuation_byte string_not_in_unicode_range string_overlong_sequence_2_bytes
        string_overlong_sequence_6_bytes string_overlong_sequence_6_bytes_null string_truncated-utf-8",
    ),
    (Ruling::Rejected(ErrorKind::TooDeep), "structure_500_nested_arrays"),
];

/// The other layers accept these, but the `Checker` reads only UTF-8 without a byte-order mark.
const NOT_PLAIN_UTF8: [&str; 4] = [
    "string_UTF-16LE_with_BOM",
    "string_utf16BE_no_BOM",
    "string_utf16LE_no_BOM",
    "structure_UTF-8_BOM_empty_object",
];

/// As in the default `Options`.
const MAX_DEPTH: usize = 256;

fn choice_for(name: &str) -> Option<Ruling> {
    let is_listed = |names: &str| names.split_whitespace().any(|it| it == name);
    CHOICES.into_iter().find_map(|(choice, names)| is_listed(names).then_some(choice))
}

struct File {
    name: String,
    bytes: Vec<u8>,
}

impl File {
    /// The one ruling of all layers and chunkings.
    fn ruling(&self) -> anyhow::Result<Ruling> {
        let job = Job::new(Options::new());
        is_consistent(&job, &self.bytes)?;
        let kind = |layer: Layer| {
            layer.run(&job, &[&self.bytes]).last().and_then(Output::failure).map(|it| it.kind)
        };
        Ok(match (kind(Layer::Pull), kind(Layer::Decoder)) {
            (Some(kind), Some(_)) => Ruling::Rejected(kind),
            (None, Some(ErrorKind::Data)) => Ruling::OutOfRange,
            (None, None) => Ruling::Accepted,
            kinds => anyhow::bail!("pull and serde disagree: {kinds:?}"),
        })
    }

    fn check(&self) -> anyhow::Result<()> {
        let ruling = self.ruling()?;
        let is_right = match self.name.split_once('_') {
            Some(("y", _)) => ruling == Ruling::Accepted && lex(&[&self.bytes]).is_ok(),
            Some(("n", _)) => matches!(ruling, Ruling::Rejected(_)),
            Some(("i", name)) => choice_for(name) == Some(ruling),
            _ => true,
        };
        ensure!(is_right, "the ruling is {ruling:?}");
        Ok(())
    }

    fn check_with_checker(&self) -> anyhow::Result<()> {
        let strict = Extensions::default();
        chunkings(&self.bytes)
            .try_for_each(|chunks| checker_agrees_with_pull::<MAX_DEPTH>(strict, &chunks))?;
        let is_valid = match self.name.split_once('_') {
            Some(("i", name)) => {
                matches!(choice_for(name), Some(Ruling::Accepted | Ruling::OutOfRange))
                    && !NOT_PLAIN_UTF8.contains(&name)
            }
            _ => self.name.starts_with("y_"),
        };
        let result = checked_keys::<MAX_DEPTH>(strict, &[&self.bytes]);
        ensure!(result.is_ok() == is_valid, "the Checker gave {result:?}");
        Ok(())
    }
}

pub(super) fn run(suite: &Path) -> anyhow::Result<Vec<Row>> {
    let in_layers: fn(&File) -> _ = File::check;
    let groups = [
        ("test_parsing", "y_", "JSONTestSuite y_: accepted", in_layers),
        ("test_parsing", "n_", "JSONTestSuite n_: rejected", in_layers),
        ("test_parsing", "i_", "JSONTestSuite i_: as recorded", in_layers),
        (
            "test_parsing",
            "",
            "JSONTestSuite y_, n_ and i_: the Checker, plain UTF-8 only",
            File::check_with_checker,
        ),
        ("test_transform", "", "JSONTestSuite transforms: the same in every layer", in_layers),
    ];
    let mut rows = Vec::new();
    for (folder, prefix, title, check) in groups {
        let mut files = Vec::new();
        for entry in fs::read_dir(suite.join(folder))? {
            let path = entry?.path();
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            if name.starts_with(prefix) {
                files.push(File { name, bytes: fs::read(path)? });
            }
        }
        rows.push(Row::new(title, &files, |file| check(file).with_context(|| file.name.clone())));
    }
    Ok(rows)
}
