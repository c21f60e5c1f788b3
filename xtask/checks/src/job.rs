//! What is to be parsed, and how the input is cut.

use jsonrill_pull::{Container, Documents, Encoding, Options, Selector};

const MODES: [Documents; 5] =
    [Documents::One, Documents::First, Documents::Many, Documents::Lines, Documents::Sequence];

/// Options and a selector.
#[derive(Clone, Debug)]
pub struct Job {
    /// The options.
    pub options: Options,
    /// What to select in each document.
    pub selector: Selector,
    documents: Documents,
}

impl Job {
    /// Whole documents, read with these options.
    pub fn new(options: Options) -> Self {
        Self::select(Selector::root(), options)
    }

    /// The matches of a selector, read with these options.
    pub fn select(selector: Selector, options: Options) -> Self {
        // `Options` has no getters, but setting the mode that it has changes nothing.
        let documents = MODES.into_iter().find(|&mode| options.clone().documents(mode) == options);
        Self { options, selector, documents: documents.expect("every mode is listed") }
    }

    /// Picks every option, and a selector, from arbitrary bytes. All zero is the default job.
    pub fn from_seed(seed: [u8; 6]) -> Self {
        use Encoding::{Auto, Utf8, Utf16Be, Utf16Le, Utf32Le, Windows1252};
        const SELECTORS: [&str; 10] =
            ["", "", "", "$[*]", "$.a", "$..a", "/a/0", "$.*.*", "$..[1]", "$[0:4:2,'b']"];
        let [flags, documents, encoding, selector, limit, size] = seed.map(usize::from);
        let options = Options::new()
            .comments(flags & 1 != 0)
            .trailing_commas(flags & 2 != 0)
            .non_finite(flags & 4 != 0)
            .lossy(flags & 8 != 0)
            .arbitrary_precision(flags & 48 == 48)
            .control_characters(flags & 64 != 0)
            .documents(MODES[documents % MODES.len()])
            .encoding(
                *[Auto, Utf8, Utf16Le, Utf16Be, Utf32Le, Windows1252]
                    .get(encoding % 32)
                    .unwrap_or(&Auto),
            );
        let options = match documents / 32 {
            6 => options.embedded(Container::Array),
            7 => options.embedded(Container::Object),
            _ => options,
        };
        let options = match limit % 10 {
            1 => options.max_depth(size % 5),
            2 => options.max_token_len(size % 12),
            3 => options.max_item_len(size % 40),
            4 => options.max_document_len(size % 60),
            5 => {
                options.max_token_len(size % 9).max_item_len(size % 23).max_document_len(size % 41)
            }
            _ => options,
        };
        let selector =
            SELECTORS[selector % SELECTORS.len()].parse().expect("the selectors are valid");
        Self::select(selector, options)
    }

    /// The like job for one whole document.
    pub fn single(&self) -> Self {
        let takes_first = matches!(self.documents, Documents::First | Documents::Many);
        let documents = if takes_first { Documents::First } else { Documents::One };
        Self::new(self.options.clone().documents(documents))
    }

    /// The mode.
    pub fn documents(&self) -> Documents {
        self.documents
    }

    /// Whether documents are looked for inside other text.
    pub fn is_embedded(&self) -> bool {
        let is_set = |&kind: &Container| self.options.clone().embedded(kind) == self.options;
        [Container::Array, Container::Object].iter().any(is_set)
    }

    /// Whether this input is sure to be read as UTF-8.
    pub fn reads_as_utf8(&self, input: &[u8]) -> bool {
        let is_set = |encoding| self.options.clone().encoding(encoding) == self.options;
        // Other encodings are told from a mark, or from a zero in the first two bytes.
        let may_be_wide =
            matches!(input, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, ..] | [_, 0, ..]);
        is_set(Encoding::Utf8) || is_set(Encoding::Auto) && !may_be_wide
    }

    /// Whether it lowers `max_token_len` or `max_item_len`, which bind some layers and not others.
    pub fn has_own_limits(&self) -> bool {
        let by_default = |options: Options| options.max_token_len(128 << 20).max_item_len(1 << 30);
        by_default(self.options.clone()) != self.options
    }

    /// Whether it asks for one whole document.
    pub fn is_single(&self) -> bool {
        self.selector == Selector::root()
            && matches!(self.documents(), Documents::One | Documents::First)
    }
}

/// Cuts the input into chunks of these sizes, over and over. Chunks may be empty.
pub fn cut<'a>(mut input: &'a [u8], sizes: &[u8]) -> Vec<&'a [u8]> {
    let mut chunks = Vec::new();
    let mut sizes = sizes.iter().map(|&size| usize::from(size % 24)).chain([1]).cycle();
    while let Some(size) = sizes.next().filter(|_| !input.is_empty()) {
        let (chunk, rest) = input.split_at(size.min(input.len()));
        chunks.push(chunk);
        input = rest;
    }
    chunks
}

/// Cuts the input at just these places, for a rule that reads all the rest after each chunk.
pub fn cut_at<'a>(input: &'a [u8], places: &[u16]) -> Vec<&'a [u8]> {
    let mut bounds = vec![0, input.len()];
    bounds.extend(places.iter().map(|&place| usize::from(place) % (input.len() + 1)));
    bounds.sort_unstable();
    bounds.windows(2).map(|pair| &input[pair[0]..pair[1]]).collect()
}

/// Byte by byte, and in two at every position. For a huge input, at a sample of positions.
pub fn chunkings(input: &[u8]) -> impl Iterator<Item = Vec<&[u8]>> {
    const MAX_EXHAUSTIVE_LEN: usize = 2000;
    let stride = if input.len() <= MAX_EXHAUSTIVE_LEN { 1 } else { input.len() / 40 };
    let halves = (0..=input.len()).step_by(stride).map(|at| vec![&input[..at], &input[at..]]);
    halves.chain([input.chunks(1).collect()])
}
