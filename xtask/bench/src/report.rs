//! Turns speeds into ratios, and ratios into Markdown.

use crate::contest::Speeds;
use crate::documents::{Origin, Shape};
use crate::queries::Query;

/// One of ours against the fastest of some others.
pub struct Comparison {
    pub title: &'static str,
    pub ours: &'static str,
    pub others: &'static [&'static str],
    scope: Scope,
    pub is_charted: bool,
}

/// Which contests a comparison is about.
#[derive(Clone, Copy)]
enum Scope {
    /// All but messages and buffered types, which would blur the means.
    General,
    FlatRecords,
    Messages,
    Document(&'static str),
    Query(Query),
}

const FLAT_RECORDS: [&str; 4] = ["small records", "flights", "movies", "sparse reviews"];

const fn charted(
    title: &'static str,
    ours: &'static str,
    others: &'static [&'static str],
) -> Comparison {
    Comparison { title, ours, others, scope: Scope::General, is_charted: true }
}

const fn listed(
    title: &'static str,
    ours: &'static str,
    others: &'static [&'static str],
) -> Comparison {
    Comparison { is_charted: false, ..charted(title, ours, others) }
}

const fn of_decoder(title: &'static str, document: &'static str) -> Comparison {
    listed(title, "Decoder", &["serde_json"]).within(Scope::Document(document))
}

const fn of_slice(title: &'static str, document: &'static str) -> Comparison {
    listed(title, "from_slice", &["serde_json"]).within(Scope::Document(document))
}

const fn of_query(title: &'static str, query: Query) -> Comparison {
    listed(title, "select", &["skip all"]).within(Scope::Query(query))
}

const fn of_lines(title: &'static str, document: &'static str) -> Comparison {
    listed(title, "Items 1460", &["Items"]).within(Scope::Document(document))
}

pub const COMPARISONS: &[Comparison] = &[
    charted("`Decoder` / `serde_json::from_slice`", "Decoder", &["serde_json"]),
    listed("of that, flat records", "Decoder", &["serde_json"]).within(Scope::FlatRecords),
    charted("`Decoder` / the faster of sonic-rs and jiter", "Decoder", &["sonic-rs", "jiter"]),
    charted("`Decoder` / simd-json", "Decoder", &["simd-json"]),
    charted("`Decoder` / the C++ simdjson with serde", "Decoder", &["simdjson serde"]),
    charted("`from_reader` / `serde_json::from_reader`", "from_reader", &["serde_json reader"]),
    charted("`Items` / serde_json's `StreamDeserializer`", "Items", &["serde_json stream"]),
    charted(
        "pull events / the fastest of three event parsers",
        "pull",
        &["bufjson", "json-event-parser", "actson"],
    ),
    charted("skipping / jiter's skip", "skip", &["jiter skip"]),
    charted("`Value` / `serde_json::Value`", "DOM", &["serde_json Value"]),
    charted("`Document` / sonic-rs's `Value`", "Document", &["sonic-rs Value"]),
    listed("of that, flat records", "Document", &["sonic-rs Value"]).within(Scope::FlatRecords),
    listed("`Value` / sonic-rs's `Value`", "DOM", &["sonic-rs Value"]),
    listed("`Document` / the C++ simdjson's tape", "Document", &["simdjson tape"]),
    listed("walking `Document` / walking `Value`", "walk Document", &["walk DOM"]),
    listed("walking `Document` / walking sonic-rs's `Value`", "walk Document", &["walk sonic-rs"]),
    listed("selection / our skipping", "select", &["skip all"]),
    of_query("of that, child selectors with one match", Query::Child),
    of_query("wildcards with many matches", Query::Wildcard),
    of_query("descendants with few matches", Query::RareDescendant),
    of_query("descendants with many matches", Query::CommonDescendant),
    charted("selection / rsonpath, which does not validate", "select", &["rsonpath"]),
    listed("SAX / pull events", "SAX", &["pull"]),
    listed("`AsyncDecoder` / `Decoder`", "AsyncDecoder", &["Decoder"]),
    listed("`AsyncDecoder` / `from_chunks`", "AsyncDecoder", &["from_chunks"]),
    listed("`Decoder`, 1,460-byte chunks / 64 KiB", "Decoder 1460", &["Decoder"]),
    listed("`Decoder`, 64-byte chunks / 64 KiB", "Decoder 64", &["Decoder"]),
    listed("`Decoder`, 16-byte chunks / 64 KiB", "Decoder 16", &["Decoder"]),
    listed("`Decoder`, 1-byte chunks / 64 KiB", "Decoder 1", &["Decoder"]),
    listed("`Decoder`, UTF-16 / UTF-8", "Decoder UTF-16", &["Decoder"]),
    listed("`Items`, 1,460-byte chunks / 64 KiB", "Items 1460", &["Items"]),
    of_lines("of that, lines of 100 bytes", "100-byte lines"),
    of_lines("lines of 700 bytes", "700-byte lines"),
    of_lines("lines of 5 KB", "5 KB lines"),
    listed(
        "`Items`, 1,460-byte chunks / `StreamDeserializer`",
        "Items 1460",
        &["serde_json stream"],
    ),
    of_decoder("`Decoder` / serde_json, internally tagged enums", "tagged enums"),
    of_decoder("`Decoder` / serde_json, structs with `flatten`", "flattened structs"),
    listed(
        "`from_slice` / serde_json, messages of 90 bytes to 5 KB",
        "from_slice",
        &["serde_json"],
    )
    .within(Scope::Messages),
    of_slice("`from_slice` / serde_json, 90-byte record", "90-byte record"),
    of_slice("`from_slice` / serde_json, 200-byte message", "200-byte message"),
    of_decoder("a new `Decoder` / serde_json, 200-byte message", "200-byte message"),
    of_decoder("a new `Decoder` / serde_json, 400-byte message", "400-byte message"),
    listed("`AsyncDecoder` / `from_chunks`, 200-byte message", "AsyncDecoder", &["from_chunks"])
        .within(Scope::Document("200-byte message")),
];

impl Comparison {
    const fn within(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    fn ratio(&self, speeds: &Speeds) -> Option<f64> {
        let best = self
            .others
            .iter()
            .filter_map(|name| speeds.by_name.get(name))
            .copied()
            .reduce(f64::max)?;
        let applies = match self.scope {
            Scope::General => !matches!(speeds.document.shape, Shape::Message | Shape::Buffered),
            Scope::FlatRecords => FLAT_RECORDS.contains(&speeds.document.name),
            Scope::Messages => speeds.document.shape == Shape::Message,
            Scope::Document(name) => speeds.document.name == name,
            Scope::Query(query) => speeds.query == Some(query),
        };
        speeds.by_name.get(self.ours).filter(|_| applies).map(|ours| ours / best)
    }

    /// The geometric mean over the documents of one origin.
    pub fn mean(&self, all: &[Speeds], origin: Origin) -> Option<f64> {
        let of_origin = all.iter().filter(|speeds| speeds.document.origin == origin);
        let logs: Vec<_> = of_origin.filter_map(|speeds| self.ratio(speeds)).map(f64::ln).collect();
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    }

    fn row(&self, all: &[Speeds]) -> Option<String> {
        let ratios =
            all.iter().filter_map(|speeds| Some((self.ratio(speeds)?, speeds.document.name)));
        let (worst, document) = ratios.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let [corpus, generated] = [Origin::Corpus, Origin::Generated].map(|origin| {
            self.mean(all, origin).map_or(String::new(), |mean| format!("{mean:.2}"))
        });
        Some(format!("| {} | {corpus} | {generated} | {worst:.2}, {document} |\n", self.title))
    }
}

pub fn ratios(all: &[Speeds]) -> String {
    let rows: String = COMPARISONS.iter().filter_map(|comparison| comparison.row(all)).collect();
    format!("| Speed, ours / theirs | Corpus | Generated | Worst case |\n|---|--:|--:|---|\n{rows}")
}

/// The medians behind the ratios, one line for each contest.
pub fn medians(speeds: &Speeds) -> String {
    let each: Vec<_> =
        speeds.by_name.iter().map(|(name, speed)| format!("{name} {speed:.0}")).collect();
    let selector = speeds.query.and_then(|query| query.for_document(speeds.document.name));
    let selector = selector.map_or(String::new(), |selector| format!(" for {selector}"));
    format!("{:<20} MB/s: {}{selector}", speeds.document.name, each.join(", "))
}
