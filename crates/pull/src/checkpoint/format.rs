//! The bytes of a checkpoint, as `docs/checkpoints.md` describes them.
//!
//! Every version that was ever written must stay readable: add to the tables, never reorder them.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use jsonrill_lexer::__private::Expect;

use super::{Reading, Saved};
use crate::cursor::Decoding;
use crate::error::{Error, ErrorKind, HiddenRecords, new_error};
use crate::event::Container;
use crate::grammar::{Opened, Phase, Seen, Snapshot, Stage};
use crate::input::Watch;
use crate::options::{Documents, Encoding};
use crate::position::Position;
use crate::select::Selector;

const MAGIC: &[u8; 8] = b"jsonrill";
const LATEST_VERSION: u8 = 3;

/// Far more than any input, and small enough to go on counting from.
const MAX_COUNT: u64 = 1 << 58;

const DOCUMENTS: [Documents; 5] =
    [Documents::One, Documents::First, Documents::Many, Documents::Lines, Documents::Sequence];

const ENCODINGS: [Encoding; 7] = [
    Encoding::Auto,
    Encoding::Utf8,
    Encoding::Utf16Le,
    Encoding::Utf16Be,
    Encoding::Utf32Le,
    Encoding::Utf32Be,
    Encoding::Windows1252,
];

const EMBEDDED: [Option<Container>; 3] = [None, Some(Container::Array), Some(Container::Object)];

const PREAMBLES: [Option<Seen>; 3] = [None, Some(Seen::Whitespace), Some(Seen::Text)];

/// What a record that is read in this encoding may hide: nothing, UTF-8, or other wide text.
fn hidden_choices(read_as: Encoding) -> [Option<HiddenRecords>; 3] {
    let written_in = |written_in| Some(HiddenRecords { read_as, written_in });
    [None, written_in(Some(Encoding::Utf8)), written_in(None)]
}

const PHASES: [Phase; 14] = [
    Phase::Outside(Stage::BeforeDocument),
    Phase::InValue(Expect::Value),
    Phase::InValue(Expect::FirstElement),
    Phase::InValue(Expect::NextElement),
    Phase::InValue(Expect::AfterElement),
    Phase::InValue(Expect::FirstKey),
    Phase::InValue(Expect::NextKey),
    Phase::InValue(Expect::Colon),
    Phase::InValue(Expect::AfterMember),
    Phase::Outside(Stage::InDocument),
    Phase::Outside(Stage::AfterDocument),
    Phase::Outside(Stage::BeforeSeparator),
    Phase::Outside(Stage::InBadRecord),
    Phase::Outside(Stage::Done),
];

impl Saved {
    /// The first version that can hold it, so that as many releases as possible can read it.
    fn oldest_version(&self) -> u8 {
        let Reading { control_characters, embedded, .. } = self.reading;
        if self.decoding.watch.is_some() || self.snapshot.preamble.is_some() {
            3
        } else if control_characters || embedded.is_some() || self.planned_end.is_some() {
            2
        } else {
            1
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let Self { reading, decoding, snapshot, .. } = self;
        let version = self.oldest_version();
        let mut out = Output([&MAGIC[..], &[version]].concat());
        for flag in [reading.comments, reading.trailing_commas, reading.non_finite, reading.lossy] {
            out.flag(flag);
        }
        out.choice(&DOCUMENTS, reading.documents);
        out.choice(&ENCODINGS, reading.encoding);
        out.choice(&ENCODINGS, decoding.encoding);
        out.text(self.selector.as_str());
        let Position { offset, line, column } = snapshot.position;
        for count in [offset, line, column, snapshot.text_offset, snapshot.document_start] {
            out.count(count);
        }
        out.choice(&PHASES, snapshot.phase);
        out.flag(snapshot.follows_cr);
        out.optional(snapshot.split_end);
        out.optional(snapshot.skip_depth.map(|depth| depth as u64));
        out.count(snapshot.containers.len() as u64);
        for (opened, states) in snapshot.containers.iter().zip(&self.progress) {
            out.flag(matches!(opened, Opened::Object { .. }));
            match opened {
                Opened::Array { index } => out.count(*index),
                Opened::Object { raw_key } => out.text(raw_key),
            }
            out.count(states.len() as u64);
            states.iter().for_each(|&state| out.count(state as u64));
        }
        if version >= 2 {
            out.flag(reading.control_characters);
            out.choice(&EMBEDDED, reading.embedded);
            out.optional(self.planned_end);
        }
        if version >= 3 {
            out.choice(&PREAMBLES, snapshot.preamble);
            out.flag(decoding.watch.is_some());
            if let Some(watch) = decoding.watch {
                out.flag(watch.is_guess);
                out.flag(watch.follows_break);
                out.choice(&hidden_choices(decoding.encoding), watch.hidden);
            }
        }
        let checksum = crc32fast::hash(&out.0);
        out.0.extend(checksum.to_le_bytes());
        out.0
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let refuse = |message| Err(new_error(ErrorKind::Checkpoint, message));
        if !bytes.starts_with(&MAGIC[..bytes.len().min(MAGIC.len())]) {
            return refuse("these bytes are not a checkpoint, or its start is damaged".into());
        }
        let version = bytes.get(MAGIC.len()).copied().unwrap_or(1);
        if !(1..=LATEST_VERSION).contains(&version) {
            return refuse(format!(
                "the checkpoint has format version {version}, but this release reads only versions 1 to {LATEST_VERSION}"
            ));
        }
        let intact = bytes
            .split_last_chunk()
            .filter(|(body, sum)| crc32fast::hash(body).to_le_bytes() == **sum);
        match intact.and_then(|(body, _)| Input(body.get(MAGIC.len() + 1..)?).saved(version)) {
            Some(saved) => Ok(saved),
            None => refuse("the checkpoint is damaged or cut short".into()),
        }
    }
}

struct Output(Vec<u8>);

impl Output {
    fn flag(&mut self, flag: bool) {
        self.0.push(flag.into());
    }

    fn choice<T: PartialEq>(&mut self, table: &[T], value: T) {
        self.0.push(table.iter().take_while(|entry| **entry != value).count() as u8);
    }

    fn count(&mut self, count: u64) {
        self.0.extend(count.to_le_bytes());
    }

    fn optional(&mut self, count: Option<u64>) {
        self.flag(count.is_some());
        count.into_iter().for_each(|count| self.count(count));
    }

    fn text(&mut self, text: &str) {
        self.count(text.len() as u64);
        self.0.extend(text.as_bytes());
    }
}

struct Input<'a>(&'a [u8]);

impl Input<'_> {
    fn saved(mut self, version: u8) -> Option<Saved> {
        let mut saved = self.version_1()?;
        if version >= 2 {
            saved.reading.control_characters = self.flag()?;
            saved.reading.embedded = self.choice(&EMBEDDED)?;
            saved.planned_end = self.optional()?;
        }
        if version >= 3 {
            saved.snapshot.preamble = self.choice(&PREAMBLES)?;
            if self.flag()? {
                saved.decoding.watch = Some(self.watch(saved.decoding.encoding)?);
            }
        }
        (self.0.is_empty() && saved.snapshot.is_coherent()).then_some(saved)
    }

    /// The fields that every version starts with.
    fn version_1(&mut self) -> Option<Saved> {
        let reading = Reading {
            comments: self.flag()?,
            trailing_commas: self.flag()?,
            non_finite: self.flag()?,
            lossy: self.flag()?,
            documents: self.choice(&DOCUMENTS)?,
            encoding: self.choice(&ENCODINGS)?,
            control_characters: false,
            embedded: None,
        };
        let decoding = Decoding { encoding: self.choice(&ENCODINGS)?, watch: None };
        let selector: Selector = self.text()?.parse().ok()?;
        let mut snapshot = Snapshot {
            position: Position {
                offset: self.number().filter(|&offset| offset <= Position::MAX_OFFSET)?,
                line: self.count()?,
                column: self.count()?,
            },
            text_offset: self.count()?,
            document_start: self.count()?,
            phase: self.choice(&PHASES)?,
            follows_cr: self.flag()?,
            split_end: self.optional()?,
            skip_depth: if self.flag()? { Some(self.size()?) } else { None },
            containers: Vec::new(),
            preamble: None,
        };
        let mut progress = Vec::new();
        for _ in 0..self.count()? {
            snapshot.containers.push(match self.flag()? {
                true => Opened::Object { raw_key: self.text()? },
                false => Opened::Array { index: self.count()? },
            });
            progress.push(self.states(&selector)?);
        }
        Some(Saved { reading, decoding, selector, snapshot, progress, planned_end: None })
    }

    fn watch(&mut self, encoding: Encoding) -> Option<Watch> {
        let (is_guess, follows_break) = (self.flag()?, self.flag()?);
        let hidden = self.choice(&hidden_choices(encoding))?;
        encoding.is_wide().then_some(Watch { is_guess, follows_break, hidden })
    }

    fn states(&mut self, selector: &Selector) -> Option<Vec<usize>> {
        let states: Vec<_> = (0..self.count()?).map(|_| self.size()).collect::<Option<_>>()?;
        let is_in_range = states.last().is_none_or(|&last| last <= selector.segments.len());
        (is_in_range && states.is_sorted_by(|a, b| a < b)).then_some(states)
    }

    fn choice<T: Copy>(&mut self, table: &[T]) -> Option<T> {
        table.get(usize::from(*self.0.split_off_first()?)).copied()
    }

    fn flag(&mut self) -> Option<bool> {
        self.choice(&[false, true])
    }

    fn number(&mut self) -> Option<u64> {
        Some(u64::from_le_bytes(self.0.split_off(..8)?.try_into().ok()?))
    }

    fn optional(&mut self) -> Option<Option<u64>> {
        Some(if self.flag()? { Some(self.number()?) } else { None })
    }

    fn count(&mut self) -> Option<u64> {
        self.number().filter(|&count| count <= MAX_COUNT)
    }

    fn size(&mut self) -> Option<usize> {
        self.count()?.try_into().ok()
    }

    fn text(&mut self) -> Option<String> {
        let len = self.size()?;
        core::str::from_utf8(self.0.split_off(..len)?).ok().map(String::from)
    }
}
