//! A table's options, from their names and values.

use std::collections::BTreeMap;
use std::str::FromStr;

use datafusion::common::{Result, plan_datafusion_err, plan_err};
use jsonrill_arrow::{BadRows, Container, Documents, Encoding, Options, Selector};

const NAMES: &str = "selector, bad_rows, sample_rows, documents, encoding, comments, \
    trailing_commas, non_finite, lossy, control_characters, embedded, arbitrary_precision, \
    max_depth, max_token_len, max_item_len and max_document_len";

const SWITCH: [(&str, bool); 2] = [("true", true), ("false", false)];
const BAD_ROWS: [(&str, BadRows); 2] = [("fail", BadRows::Fail), ("skip", BadRows::Skip)];
const EMBEDDED: [(&str, Container); 2] =
    [("object", Container::Object), ("array", Container::Array)];

const DOCUMENTS: [(&str, Documents); 5] = [
    ("one", Documents::One),
    ("first", Documents::First),
    ("many", Documents::Many),
    ("lines", Documents::Lines),
    ("sequence", Documents::Sequence),
];

const ENCODINGS: [(&str, Encoding); 7] = [
    ("auto", Encoding::Auto),
    ("utf-8", Encoding::Utf8),
    ("utf-16le", Encoding::Utf16Le),
    ("utf-16be", Encoding::Utf16Be),
    ("utf-32le", Encoding::Utf32Le),
    ("utf-32be", Encoding::Utf32Be),
    ("windows-1252", Encoding::Windows1252),
];

pub(crate) const ALL_ROWS: u64 = u64::MAX;

/// Inference recurses once for each level, on a stack that is not ours to size.
const MAX_DEPTH: usize = 512;

#[derive(Clone, Debug)]
pub(crate) struct TableOptions {
    /// As they were given. They go to a cluster in this form, so that none can be forgotten.
    pub(crate) given: BTreeMap<String, String>,
    /// Unless they are given, these two are found for each file.
    pub(crate) selector: Option<Selector>,
    pub(crate) documents: Option<Documents>,
    pub(crate) encoding: Encoding,
    /// The rest of the parser's options.
    pub(crate) parsing: Options,
    pub(crate) bad_rows: BadRows,
    /// [`ALL_ROWS`] for `all`.
    pub(crate) sample_rows: u64,
}

impl TableOptions {
    pub(crate) fn parse(given: BTreeMap<String, String>) -> Result<Self> {
        let mut options = Self {
            given: BTreeMap::new(),
            selector: None,
            documents: None,
            encoding: Encoding::Auto,
            parsing: Options::new(),
            bad_rows: BadRows::Fail,
            sample_rows: 10_000,
        };
        given.iter().try_for_each(|(name, value)| options.set(Setting { name, value }))?;
        Ok(Self { given, ..options })
    }

    fn set(&mut self, setting: Setting<'_>) -> Result<()> {
        match setting.name {
            "selector" => self.selector = Some(setting.selector()?),
            "documents" => self.documents = Some(setting.choice(&DOCUMENTS)?),
            "encoding" => self.encoding = setting.choice(&ENCODINGS)?,
            "bad_rows" => self.bad_rows = setting.choice(&BAD_ROWS)?,
            "sample_rows" => self.sample_rows = setting.row_count()?,
            _ => self.parsing = setting.applied_to(self.parsing.clone())?,
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Setting<'a> {
    name: &'a str,
    value: &'a str,
}

impl Setting<'_> {
    fn applied_to(self, options: Options) -> Result<Options> {
        Ok(match self.name {
            "comments" => options.comments(self.choice(&SWITCH)?),
            "trailing_commas" => options.trailing_commas(self.choice(&SWITCH)?),
            "non_finite" => options.non_finite(self.choice(&SWITCH)?),
            "lossy" => options.lossy(self.choice(&SWITCH)?),
            "control_characters" => options.control_characters(self.choice(&SWITCH)?),
            "arbitrary_precision" => options.arbitrary_precision(self.choice(&SWITCH)?),
            "embedded" => options.embedded(self.choice(&EMBEDDED)?),
            "max_depth" => match self.number()? {
                depth @ ..=MAX_DEPTH => options.max_depth(depth),
                _ => return self.refuse(&format!("at most {MAX_DEPTH}")),
            },
            "max_token_len" => options.max_token_len(self.number()?),
            "max_item_len" => options.max_item_len(self.number()?),
            "max_document_len" => options.max_document_len(self.number()?),
            name => return plan_err!("there is no option {name:?}; the options are {NAMES}"),
        })
    }

    fn selector(self) -> Result<Selector> {
        self.value.parse().map_err(|cause| plan_datafusion_err!("bad selector: {cause}"))
    }

    /// Neither case nor `-` and `_` matter, so `Utf16Le` is `utf-16le`.
    fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T> {
        let plain = |word: &str| word.replace(['-', '_'], "").to_lowercase();
        match choices.iter().find(|(word, _)| plain(word) == plain(self.value)) {
            Some(&(_, choice)) => Ok(choice),
            None => {
                let words: Vec<_> = choices.iter().map(|&(word, _)| word).collect();
                self.refuse(&format!("one of {}", words.join(", ")))
            }
        }
    }

    fn row_count(self) -> Result<u64> {
        match self.value.parse() {
            Ok(count @ 1..) => Ok(count),
            _ if self.value.eq_ignore_ascii_case("all") => Ok(ALL_ROWS),
            _ => self.refuse("a positive whole number, or all"),
        }
    }

    fn number<T: FromStr>(self) -> Result<T> {
        self.value.parse().or_else(|_| self.refuse("a positive whole number"))
    }

    fn refuse<T>(self, wanted: &str) -> Result<T> {
        plan_err!("the option `{}` must be {wanted}, not {:?}", self.name, self.value)
    }
}
