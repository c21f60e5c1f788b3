//! `next_borrowed` gives what `next` gives, and lends every string that has no escape.

use std::borrow::Cow;
use std::fmt;

use anyhow::ensure;
use jsonrill_serde_stream::{Error, Items, RawValue};
use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::harness::ChunkReader;
use crate::job::Job;
use crate::property::Case;
use crate::rules::ensure_same;

/// The keys and strings of any value, but `false`. Refusing that makes items that do not fit.
#[derive(Debug, Default)]
struct Strings<'de>(Vec<Cow<'de, str>>);

impl<'de> Deserialize<'de> for Strings<'de> {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        value.deserialize_any(Self::default())
    }
}

macro_rules! has_no_strings {
    ($($method:ident($($type:ty)?)),*) => {$(
        fn $method<E: de::Error>(self $(, _: $type)?) -> Result<Self, E> {
            Ok(self)
        }
    )*};
}

impl<'de> Visitor<'de> for Strings<'de> {
    type Value = Self;

    has_no_strings!(visit_unit(), visit_u64(u64), visit_i64(i64), visit_f64(f64));

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Self, E> {
        if value { Ok(self) } else { Err(E::custom("false")) }
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Self, E> {
        Ok(Self(vec![Cow::Borrowed(text)]))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self, E> {
        Ok(Self(vec![Cow::Owned(text.into())]))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<Self, A::Error> {
        while let Some(Self(strings)) = elements.next_element()? {
            self.0.extend(strings);
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<Self, A::Error> {
        while let Some((Self(key), Self(strings))) = members.next_entry()? {
            self.0.extend(key.into_iter().chain(strings));
        }
        Ok(self)
    }
}

impl Strings<'_> {
    fn copied(self) -> Copied {
        let owned_count = self.0.iter().filter(|text| matches!(text, Cow::Owned(_))).count();
        Copied { strings: self.0.into_iter().map(Cow::into_owned).collect(), owned_count }
    }
}

struct Copied {
    strings: Vec<String>,
    /// How many had not been lent.
    owned_count: usize,
}

impl<'de> Deserialize<'de> for Copied {
    fn deserialize<D: Deserializer<'de>>(value: D) -> Result<Self, D::Error> {
        Strings::deserialize(value).map(Strings::copied)
    }
}

/// One result, and all that can be asked just after it.
struct Report {
    told: String,
    owned_count: Option<usize>,
}

/// `Items` and `Feed` have these methods alike, but no trait for them.
macro_rules! report {
    ($result:expr, $source:expr) => {{
        let result: Result<Copied, Error> = $result;
        let strings = result.as_ref().map(|it| &it.strings).map_err(|it| (it, it.is_fatal()));
        let (path, span, rejected) = ($source.path(), $source.span(), $source.rejected());
        let told = format!("{strings:?} at {path} in {span:?}, rejecting {rejected:?}");
        Report { told, owned_count: result.ok().map(|it| it.owned_count) }
    }};
}

fn items<T>(job: &Job) -> Items<T> {
    Items::new(job.selector.clone(), job.options.clone()).keep_rejected()
}

/// Feeds the chunks, taking at most `eagerness` results of each, and reads the others from a reader.
fn borrow(job: &Job, fed: &[&[u8]], read: &[&[u8]], eagerness: usize) -> Vec<Report> {
    let (mut items, mut reports) = (items::<()>(job), Vec::new());
    for chunk in fed {
        let mut feed = items.feed(chunk);
        for _ in 0..eagerness {
            let Some(result) = feed.next_borrowed() else { break };
            reports.push(report!(result.map(Strings::copied), feed));
        }
    }
    let mut rest = items.read(ChunkReader::new(read));
    while let Some(result) = rest.next_borrowed() {
        reports.push(report!(result.map(Strings::copied), rest.items()));
    }
    reports
}

/// Holds `next_borrowed` to `next`, fed and read. Only strings with escapes may be copies.
pub fn borrowing_changes_nothing(
    job: &Job,
    chunks: &[&[u8]],
    eagerness: usize,
) -> anyhow::Result<Case> {
    let input = chunks.concat();
    let whole = [&input[..]];
    let mut owning = items::<Copied>(job).read(ChunkReader::new(&whole));
    let expected =
        Vec::from_iter(std::iter::from_fn(|| Some(report!(owning.next()?, owning.items()).told)));
    let texts = Vec::from_iter(items::<RawValue>(job).read(ChunkReader::new(&whole)));
    // Such a number is handed over as a string, which is not lent.
    let has_exact_numbers = job.options.clone().arbitrary_precision(true) == job.options;
    for (fed, read) in [(chunks, &[][..]), (&[], chunks), (&whole, &[])] {
        let reports = borrow(job, fed, read, eagerness);
        ensure_same!(
            Vec::from_iter(reports.iter().map(|it| it.told.clone())),
            expected,
            "lent and owned"
        );
        for (Report { told, owned_count }, text) in reports.iter().zip(&texts) {
            let Some((owned_count, text)) = owned_count.zip(text.as_ref().ok()) else { continue };
            let backslash_count = text.as_str().matches('\\').count();
            ensure!(has_exact_numbers || owned_count <= backslash_count, "not lent: {told}");
        }
    }
    Ok(Case::checked_if(texts.iter().flatten().any(|text| text.as_str().contains('"'))))
}
