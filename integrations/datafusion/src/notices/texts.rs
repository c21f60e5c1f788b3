//! The words of each notice about a table.

use std::collections::BTreeMap;

use datafusion::datasource::physical_plan::{FileGroup, FileScanConfig, FileSource};
use jsonrill_arrow::__private::{Finding, KeyPath};

use super::Notice;
use super::events::{Counts, Event};
use crate::location::{Location, PassedOver, Reason};
use crate::source::JsonSource;
use crate::wording::{listed, shortened};

/// `passed_over` is sorted.
pub(crate) fn of_listing(location: &Location, passed_over: &[PassedOver]) -> Vec<Notice> {
    let name = |file: &PassedOver| {
        let names: Vec<_> = location.base.strip_prefix(&file.path).into_iter().flatten().collect();
        names.join("/")
    };
    let notice = |files: &[PassedOver]| {
        let why = match files[0].reason {
            Reason::Ending => {
                "a folder gives only .json, .jsonl, .ndjson and .geojson files; for others, use a glob such as *"
            }
            Reason::Underscore => {
                "a folder gives no name that starts with _; to read those too, use a glob such as *"
            }
            Reason::Unreadable => {
                "a broken link, a pipe, or a name with control characters or other bytes than UTF-8 cannot be read; mend or remove it"
            }
            Reason::HardLink => {
                "a hard link to a file that is read counts once; to count it again, read it by its own name"
            }
        };
        let names: Vec<_> = files.iter().map(name).collect();
        Notice::new(&format!("{location}: passed over {}: {why}", listed(&names)))
    };
    passed_over.chunk_by(|a, b| a.reason == b.reason).map(notice).collect()
}

pub(super) fn of_scan(scan: &FileScanConfig, source: &JsonSource, counts: &Counts) -> Vec<Notice> {
    let count = |event| counts.get(&event).copied().unwrap_or(0);
    let findings = Findings::of(source, counts, count(Event::FirstRow));
    let mut texts = findings.texts();
    let split_count: usize = scan.file_groups.iter().map(FileGroup::len).sum();
    if let Some(selector) = source.settings.options.given.get("selector") {
        let name = |event: &Event| {
            if let Event::MissedFile(name) = event { Some(name.clone()) } else { None }
        };
        let missed: Vec<_> = counts.keys().filter_map(name).collect();
        let advice = "if there should be rows, compare it with the keys, whose case matters";
        if count(Event::NoMatch) >= split_count.max(1) {
            texts.push(format!("the selector {selector} matches nothing; {advice}"));
        } else if !missed.is_empty() {
            texts.push(format!(
                "the selector {selector} matches nothing in {}; {advice}",
                listed(&missed)
            ));
        }
    }
    if count(Event::NoArray) > 0 {
        let words = "a document after the arrays is no array, so it is no row, and an object's values are taken \
        for rows instead; the selector '$' reads each document as one";
        texts.push(words.into());
    }
    if let Some(column) = source.settings.origin.other_rows() {
        texts.push(format!("some rows are no objects, and stand in the column `{column}`; 'bad_rows=skip' leaves them out"));
    }
    texts.iter().map(|text| Notice::new(&format!("{}: {text}", source.planning.place))).collect()
}

/// Those that hold for the whole scan, in the order of their paths.
#[derive(Default)]
struct Findings<'a> {
    unread: Vec<&'a KeyPath>,
    misfits: Vec<&'a KeyPath>,
    spellings: Vec<&'a KeyPath>,
    absent: Vec<&'a KeyPath>,
    times: BTreeMap<&'a KeyPath, i64>,
}

impl<'a> Findings<'a> {
    fn of(source: &JsonSource, counts: &'a Counts, splits_with_rows: usize) -> Self {
        // A scan does not know the columns that its query leaves out, nor those from folders.
        let columns = source.table_schema().table_schema().fields();
        let is_column = |path: &KeyPath| matches!(&path[..], [key] if columns.find(key).is_some());
        let mut all = Self::default();
        for (event, &count) in counts {
            let Event::Found(finding) = event else { continue };
            match finding {
                Finding::UnreadKey(path) if !is_column(path) => all.unread.push(path),
                Finding::OtherSpelling(path) if !is_column(path) => all.spellings.push(path),
                Finding::Misfit(path) => all.misfits.push(path),
                Finding::AbsentKey(path) if count >= splits_with_rows => all.absent.push(path),
                Finding::DoubtfulTime { path, count } => {
                    _ = all.times.entry(path).or_insert(*count)
                }
                _ => {}
            }
        }
        // A misspelled name is told once, and the fields of an absent struct are not told at all.
        let absent = all.absent.clone();
        all.absent.retain(|path| {
            !absent.iter().any(|outer| outer != path && path.starts_with(outer))
                && !all
                    .spellings
                    .iter()
                    .any(|key| key.join(".").eq_ignore_ascii_case(&path.join(".")))
        });
        all
    }

    fn texts(&self) -> Vec<String> {
        let shown = |path: &KeyPath| format!("`{}`", shortened(&path.join(".")));
        let told = |paths: &[&KeyPath], before: &str, after: &str| {
            let names: Vec<_> = paths.iter().map(|path| shown(path)).collect();
            let noun = if names.len() == 1 { "the key" } else { "the keys" };
            (!names.is_empty()).then(|| format!("{before} {noun} {}{after}", listed(&names)))
        };
        let keys = [
            told(
                &self.unread,
                "passed over",
                ", which the sample does not have; add 'sample_rows=all'",
            ),
            told(
                &self.misfits,
                "passed over values of",
                ", which are not of the sample's type; add 'sample_rows=all'",
            ),
            told(
                &self.spellings,
                "passed over",
                ", declared in another case; SQL lowers a name unless it stands in double quotes",
            ),
            told(
                &self.absent,
                "no row that was read has",
                ", so there are only nulls; check the declared spelling",
            ),
        ];
        let times = self.times.iter().map(|(path, count)| {
            format!(
                "{} has the integer {count}, which in the column's unit is an unlikely time; for seconds \
                 declare TIMESTAMP(0), for milli- or microseconds TIMESTAMP(3) or (6), and otherwise BIGINT",
                shown(path)
            )
        });
        keys.into_iter().flatten().chain(times).collect()
    }
}
