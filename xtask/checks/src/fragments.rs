//! A sub-reader's fragments make up the string, and leaving it early is the same as skipping it.

use jsonrill_pull::{Error, ErrorKind, Kind, Matcher, Reader, Source, ValueReader};

use crate::harness::ChunkReader;
use crate::job::Job;
use crate::property::Case;
use crate::rules::ensure_same;

#[derive(Clone, Copy)]
enum Way {
    Whole,
    InFragments,
}

/// Every third string of an input, up to its first error.
#[derive(Debug, PartialEq)]
struct Seen {
    texts: Vec<String>,
    error_kind: Option<ErrorKind>,
    error_offset: u64,
}

struct Walk {
    way: Way,
    string_count: usize,
    texts: Vec<String>,
}

impl Walk {
    fn value<'a, S: Source<'a>>(&mut self, value: ValueReader<'_, 'a, S>) -> Result<(), Error> {
        match value.kind() {
            Kind::Array => {
                let mut array = value.enter_array()?;
                while let Some(element) = array.next_element()? {
                    self.value(element)?;
                }
                Ok(())
            }
            Kind::Object => {
                let mut object = value.enter_object()?;
                while let Some(member) = object.next_member()? {
                    self.value(member.value()?)?;
                }
                Ok(())
            }
            Kind::String => self.string(value),
            _ => value.skip(),
        }
    }

    fn string<'a, S: Source<'a>>(&mut self, value: ValueReader<'_, 'a, S>) -> Result<(), Error> {
        self.string_count += 1;
        match (self.way, self.string_count % 3) {
            (Way::Whole, 1) => self.texts.push(value.read_str()?.unescape().into()),
            (Way::Whole, _) => value.skip()?,
            (Way::InFragments, 1) => {
                let (mut string, mut text) = (value.enter_string()?, String::new());
                while let Some(fragment) = string.next_fragment()? {
                    text += &fragment.unescape();
                }
                self.texts.push(text);
            }
            (Way::InFragments, 2) => _ = value.enter_string()?,
            (Way::InFragments, _) => _ = value.enter_string()?.next_fragment()?,
        }
        Ok(())
    }
}

fn see(job: &Job, chunks: &[&[u8]], way: Way) -> Seen {
    // Fragments are not held to this limit.
    let options = job.options.clone().max_token_len(usize::MAX);
    let mut reader = Reader::from_reader(ChunkReader::new(chunks), options);
    let mut matcher = Matcher::from(job.selector.clone());
    let mut walk = Walk { way, string_count: 0, texts: Vec::new() };
    let mut walk_all = || -> Result<(), Error> {
        while let Some(value) = reader.next_match(&mut matcher)? {
            walk.value(value)?;
        }
        Ok(())
    };
    let error = walk_all().err();
    Seen {
        texts: walk.texts,
        error_kind: error.as_ref().map(Error::kind),
        error_offset: error.as_ref().map_or(0, Error::offset),
    }
}

/// Reads the matches' strings in fragments from these chunks, and whole from all of the input.
pub fn fragments_make_up_the_strings(job: &Job, chunks: &[&[u8]]) -> anyhow::Result<Case> {
    let expected = see(job, &[&chunks.concat()], Way::Whole);
    ensure_same!(see(job, chunks, Way::InFragments), expected, "in fragments and whole");
    Ok(Case::checked_if(!expected.texts.is_empty()))
}
