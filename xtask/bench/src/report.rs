//! Turns speeds into ratios, and ratios into Markdown.

use crate::contest::Speeds;
use crate::documents::{Origin, Shape};

/// One of ours against the fastest of some others.
pub struct Comparison {
    pub title: &'static str,
    pub ours: &'static str,
    pub others: &'static [&'static str],
    /// Whether it is about the one small message, rather than about all the other documents.
    is_of_message: bool,
    pub is_charted: bool,
}

const fn charted(
    title: &'static str,
    ours: &'static str,
    others: &'static [&'static str],
) -> Comparison {
    Comparison { title, ours, others, is_of_message: false, is_charted: true }
}

const fn listed(
    title: &'static str,
    ours: &'static str,
    others: &'static [&'static str],
) -> Comparison {
    Comparison { is_charted: false, ..charted(title, ours, others) }
}

const fn of_message(
    title: &'static str,
    ours: &'static str,
    others: &'static [&'static str],
) -> Comparison {
    Comparison { is_of_message: true, ..listed(title, ours, others) }
}

pub const COMPARISONS: [Comparison; 20] = [
    charted("`Decoder` / `serde_json::from_slice`", "Decoder", &["serde_json"]),
    charted("`Decoder` / the faster of sonic-rs and jiter", "Decoder", &["sonic-rs", "jiter"]),
    charted("`Decoder` / simd-json", "Decoder", &["simd-json"]),
    charted("`from_reader` / `serde_json::from_reader`", "from_reader", &["serde_json reader"]),
    charted("`Items` / serde_json's `StreamDeserializer`", "Items", &["serde_json stream"]),
    charted(
        "pull events / the fastest of three event parsers",
        "pull",
        &["bufjson", "json-event-parser", "actson"],
    ),
    charted("skipping / jiter's skip", "skip", &["jiter skip"]),
    charted("DOM / `serde_json::Value`", "DOM", &["serde_json Value"]),
    listed("SAX / pull events", "SAX", &["pull"]),
    listed("`AsyncDecoder` / `Decoder`", "AsyncDecoder", &["Decoder"]),
    listed("`AsyncDecoder` / `from_chunks`", "AsyncDecoder", &["from_chunks"]),
    listed("`Decoder`, 1,460-byte chunks / 64 KiB", "Decoder 1460", &["Decoder"]),
    listed("`Decoder`, 64-byte chunks / 64 KiB", "Decoder 64", &["Decoder"]),
    listed("`Decoder`, 16-byte chunks / 64 KiB", "Decoder 16", &["Decoder"]),
    listed("`Decoder`, 1-byte chunks / 64 KiB", "Decoder 1", &["Decoder"]),
    listed("`Decoder`, UTF-16 / UTF-8", "Decoder UTF-16", &["Decoder"]),
    listed("`Items`, 1,460-byte chunks / 64 KiB", "Items 1460", &["Items"]),
    of_message("`from_slice` / serde_json, 200-byte message", "from_slice", &["serde_json"]),
    of_message("a new `Decoder` / serde_json, 200-byte message", "Decoder", &["serde_json"]),
    of_message(
        "`AsyncDecoder` / `from_chunks`, 200-byte message",
        "AsyncDecoder",
        &["from_chunks"],
    ),
];

impl Comparison {
    fn ratio(&self, speeds: &Speeds) -> Option<f64> {
        let best = self
            .others
            .iter()
            .filter_map(|name| speeds.by_name.get(name))
            .copied()
            .reduce(f64::max)?;
        let applies = self.is_of_message == (speeds.document.shape == Shape::Message);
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
    format!("{:<20} MB/s: {}", speeds.document.name, each.join(", "))
}

/// Replaces what stands between `<!-- name -->` and `<!-- /name -->` in the performance page.
pub fn write_section(name: &str, text: &str) -> anyhow::Result<()> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/performance.md");
    let page = std::fs::read_to_string(path)?;
    let (open, close) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
    let parts = page
        .split_once(&open)
        .and_then(|(before, rest)| Some([before, rest.split_once(&close)?.1]));
    let Some([before, after]) = parts else { anyhow::bail!("the page has no section `{name}`") };
    Ok(std::fs::write(path, [before, &open, text, &close, after].concat())?)
}
