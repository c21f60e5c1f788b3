//! Shows that time is linear: how much longer ten times the input takes, for awkward shapes.

use std::borrow::Cow;
use std::hint::black_box;
use std::time::Instant;

use jsonrill_bench::page;
use jsonrill_dom::{Builder, Container, Reply, Value, Values};
use jsonrill_serde_stream::{
    Decoder, DeserializeTagged, Documents, Items, Options, Selector, plan_splits,
};

#[derive(clap::Parser)]
struct Arguments {
    /// The section of the performance page to rewrite
    #[arg(long)]
    write: Option<String>,
}

struct Shape {
    name: &'static str,
    /// A document of about this many bytes.
    make: fn(usize) -> String,
}

/// Ten times the input may take this many times as long. Caches and page faults take their share.
const MAX_RATIO: f64 = 20.0;

const DOCUMENTS: [Shape; 7] = [
    Shape { name: "a long string", make: |len| format!("\"{}\"", "a".repeat(len)) },
    Shape {
        name: "a string of escapes",
        make: |len| format!("\"{}\"", r"\u00e9\n".repeat(len / 8)),
    },
    Shape { name: "a long number", make: |len| format!("0.{}", "7".repeat(len)) },
    Shape { name: "a long comment", make: |len| format!("/*{}*/0", "*".repeat(len)) },
    Shape {
        // The keys share their length and their first, middle and last byte, which is all that the
        // DOM's quick test for a repeated key looks at.
        name: "a wide object, with keys chosen to collide",
        make: |len| {
            let members: String = (0..len / 15)
                .map(|n| format!("\"k{:04}_{:03}k\":0,", n / 1000, n % 1000))
                .collect();
            format!("{{{members}\"\":0}}")
        },
    },
    Shape { name: "one huge item", make: |len| format!("[{}0]", "[1,\"a\"],".repeat(len / 8)) },
    Shape {
        name: "a long key that waits for its value",
        // At both sizes the key is longer than a block. One that fits a block is copied once less.
        make: |len| format!("{{\"{}\":{}0}}", "k".repeat(len / 4 * 3), " ".repeat(len / 4)),
    },
];

/// JSON Lines, or a sequence if it starts with a record separator.
const STREAMS: [Shape; 5] = [
    Shape { name: "bad lines", make: |len| "?\n".repeat(len / 2) },
    Shape { name: "bad records of a sequence", make: |len| "\x1e?\n".repeat(len / 3) },
    Shape { name: "records that break off", make: |len| "\x1e[{\"a\":[1".repeat(len / 9) },
    Shape { name: "bad lines in UTF-16", make: |len| "[\0?\0\n\0".repeat(len / 6) },
    Shape {
        // Keys and errors both grow, and the keys stay within the 4 KiB that are remembered.
        name: "errors under long escaped keys",
        make: |len| {
            let open = format!("{{\"{}\":", r"\u0061".repeat(len / 1500)).repeat(20);
            format!("{open}{{\"bad\":[{}0]}}{}", "0,".repeat(len / 200), "}".repeat(20))
        },
    },
];

struct Layer {
    name: &'static str,
    /// Reads the input in chunks of this length.
    read: fn(&[u8], usize),
}

const FOR_DOCUMENTS: [Layer; 3] = [
    Layer { name: "`Decoder`", read: decode },
    Layer { name: "`Items`", read: read_item },
    Layer { name: "DOM with `partial`", read: build },
];

const FOR_STREAMS: [Layer; 3] = [
    Layer { name: "`Items`", read: count_bad_items },
    Layer { name: "`Items`, keeping all", read: count_rejected },
    Layer { name: "`Values`", read: count_values },
];

const REPLIES: [Shape; 1] = [Shape {
    name: "a long list of steps",
    make: |len| format!("[{}]", vec![r#"{"id": 7, "why": "It is old."}"#; len / 31].join(",")),
}];

const FOR_REPLIES: [Layer; 3] = [
    Layer { name: "`Values` with `partial_as`", read: watch_steps },
    Layer { name: "`Items` with the envelope", read: keep_envelope },
    Layer { name: "`plan_splits`", read: plan },
];

const ANSWERS: [Shape; 1] = [Shape {
    name: "one long answer",
    make: |len| format!(r#"{{"type": "Text", "text": "{}"}}"#, r"Once upon\n".repeat(len / 11)),
}];

const FOR_ANSWERS: [Layer; 2] = [
    Layer { name: "`partial_as`, with a `Cow`", read: watch_struct },
    Layer { name: "the same in a tagged enum", read: watch_enum },
];

/// Each ends in the answer `[9]`.
const PROSE: [Shape; 5] = [
    Shape { name: "prose full of brackets", make: |len| "{a} [b c] ".repeat(len / 10) + "[9]" },
    Shape { name: "brackets that never close", make: |len| "[".repeat(len) + "a b [9]" },
    Shape { name: "values in prose", make: |len| "a [1] ".repeat(len / 6) + "\n[9]" },
    Shape {
        name: "values that break off",
        make: |len| "a [[1, <think></think>".repeat(len / 22) + "[9]",
    },
    Shape { name: "halves of tags and fences", make: |len| "<think ``".repeat(len / 9) + "\n[9]" },
];

const FOR_PROSE: [Layer; 1] = [Layer { name: "`Reply`", read: find_answer }];

const SHOPS: [Shape; 1] = [Shape {
    name: "shops, each with its sales",
    make: |len| {
        format!(
            r#"{{"shops": [{}]}}"#,
            vec![r#"{"name": "Ada's", "sales": [1, 2]}"#; len / 35].join(",")
        )
    },
}];

const FOR_SHOPS: [Layer; 1] = [Layer { name: "`enclosing` for each sale", read: name_shops }];

fn options() -> Options {
    Options::new().comments(true)
}

fn decode(input: &[u8], chunk_len: usize) {
    let mut decoder = Decoder::<Value>::with_options(options());
    input.chunks(chunk_len).for_each(|chunk| _ = decoder.feed(chunk).unwrap());
    black_box(decoder.finish().unwrap());
}

fn read_item(input: &[u8], chunk_len: usize) {
    let mut items = Items::<Value>::new(Selector::root(), options());
    let count: usize =
        input.chunks(chunk_len).map(|chunk| items.feed(chunk).flatten().count()).sum();
    assert_eq!(count + items.finish().flatten().count(), 1);
}

fn build(input: &[u8], chunk_len: usize) {
    let mut builder = Builder::new(options());
    for chunk in input.chunks(chunk_len) {
        builder.feed(chunk).unwrap();
        black_box(builder.partial());
    }
    black_box(builder.finish().unwrap());
}

fn stream_options(input: &[u8]) -> Options {
    Options::new().documents(if input[0] == 0x1e { Documents::Sequence } else { Documents::Lines })
}

fn stream_selector() -> Selector {
    "$..bad[*]".parse().unwrap()
}

fn count_bad_items(input: &[u8], chunk_len: usize) {
    let mut items = Items::<bool>::new(stream_selector(), stream_options(input));
    let errors = |chunk| items.feed(chunk).filter(Result::is_err).count();
    assert!(input.chunks(chunk_len).map(errors).sum::<usize>() > 100);
}

fn count_rejected(input: &[u8], chunk_len: usize) {
    let items = Items::<bool>::new(stream_selector(), stream_options(input));
    let mut items = items.keep_envelope().keep_rejected();
    let errors = |chunk| items.feed(chunk).filter(Result::is_err).count();
    assert!(input.chunks(chunk_len).map(errors).sum::<usize>() > 100);
}

fn watch_steps(input: &[u8], chunk_len: usize) {
    #[derive(serde::Deserialize)]
    struct Step {
        id: u8,
        why: String,
    }

    let mut steps = Values::new("$[*]".parse().unwrap(), options());
    for chunk in input.chunks(chunk_len) {
        black_box(steps.feed(chunk).count());
        black_box(steps.partial_as::<Step>().unwrap().map(|step| (step.id, step.why)));
    }
}

#[derive(serde::Deserialize)]
struct Answer<'a> {
    #[serde(borrow)]
    text: Cow<'a, str>,
}

#[derive(DeserializeTagged)]
#[serde(tag = "type")]
enum Block<'a> {
    #[serde(borrow)]
    Text(Answer<'a>),
}

fn watch_struct(input: &[u8], chunk_len: usize) {
    watch(input, chunk_len, |builder| Some(builder.partial_as::<Answer>().unwrap()?.text.len()));
}

fn watch_enum(input: &[u8], chunk_len: usize) {
    watch(input, chunk_len, |builder| {
        builder.partial_as().unwrap().map(|Block::Text(answer)| answer.text.len())
    });
}

/// Looks at the length of the text after each chunk.
fn watch(input: &[u8], chunk_len: usize, look: fn(&mut Builder) -> Option<usize>) {
    let mut builder = Builder::new(options());
    // Without the closing quote and brace, so that every look is at an open string.
    let looks = input[..input.len() - 2].chunks(chunk_len).map(|chunk| {
        builder.feed(chunk).unwrap();
        look(&mut builder)
    });
    assert!(looks.max().flatten() > Some(input.len() / 2));
}

fn find_answer(input: &[u8], chunk_len: usize) {
    let mut reply = Reply::new(Container::Array);
    let len: usize = input.chunks(chunk_len).map(|chunk| reply.feed(chunk).unwrap().len()).sum();
    assert_eq!(len + reply.finish().unwrap().len(), "[9]".len());
}

fn keep_envelope(input: &[u8], chunk_len: usize) {
    let mut ids = Items::<u8>::new("$[*].id".parse().unwrap(), options()).keep_envelope();
    assert!(input.chunks(chunk_len).map(|chunk| ids.feed(chunk).count()).sum::<usize>() > 100);
    black_box(ids.envelope::<Value>().unwrap());
}

fn name_shops(input: &[u8], chunk_len: usize) {
    #[derive(serde::Deserialize)]
    struct Shop {
        name: String,
    }

    let mut sales =
        Items::<u8>::new("$.shops[*].sales[*]".parse().unwrap(), options()).keep_envelope();
    for chunk in input.chunks(chunk_len) {
        let mut feed = sales.feed(chunk);
        while feed.next().is_some() {
            assert_eq!(feed.enclosing::<Shop>(2).unwrap().name, "Ada's");
        }
    }
}

/// Here the length is that of a split.
fn plan(input: &[u8], split_len: usize) {
    let splits = plan_splits(input, "$[*]".parse().unwrap(), options(), split_len as u64);
    black_box(splits.map(Result::unwrap).count());
}

fn count_values(input: &[u8], chunk_len: usize) {
    let mut values = Values::new(stream_selector(), stream_options(input));
    assert!(input.chunks(chunk_len).map(|chunk| values.feed(chunk).count()).sum::<usize>() > 100);
}

fn least_seconds(work: impl Fn()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..7).map(time).fold(f64::INFINITY, f64::min)
}

/// A table of ratios. Each that is too high is also added to `too_slow`.
fn table(shapes: &[Shape], layers: &[Layer], too_slow: &mut Vec<String>) -> String {
    let names: Vec<_> = layers.iter().map(|layer| layer.name).collect();
    let mut table = format!(
        "| 1 MB / 100 kB: whole, bytewise | {} |\n|---|{}\n",
        names.join(" | "),
        "--:|".repeat(layers.len())
    );
    for shape in shapes {
        let inputs = [1_000_000, 100_000].map(shape.make);
        table += &format!("| {} |", shape.name);
        for layer in layers {
            let [whole, bytewise] = [usize::MAX, 1].map(|chunk_len| {
                let [large, small] = inputs
                    .each_ref()
                    .map(|input| least_seconds(|| (layer.read)(input.as_bytes(), chunk_len)));
                large / small
            });
            table += &format!(" {whole:.0}, {bytewise:.0} |");
            if whole.max(bytewise) > MAX_RATIO {
                too_slow.push(format!("{} on {}", layer.name, shape.name));
            }
        }
        table += "\n";
    }
    table
}

fn main() -> anyhow::Result<()> {
    let arguments: Arguments = clap::Parser::parse();
    let mut too_slow = Vec::new();
    let tables = [
        table(&DOCUMENTS, &FOR_DOCUMENTS, &mut too_slow),
        table(&STREAMS, &FOR_STREAMS, &mut too_slow),
        table(&REPLIES, &FOR_REPLIES, &mut too_slow),
        table(&ANSWERS, &FOR_ANSWERS, &mut too_slow),
        table(&PROSE, &FOR_PROSE, &mut too_slow),
        table(&SHOPS, &FOR_SHOPS, &mut too_slow),
    ];
    let tables = tables.join("\n");
    println!("{tables}");
    anyhow::ensure!(too_slow.is_empty(), "time is not linear: {}", too_slow.join("; "));
    arguments.write.map_or(Ok(()), |section| page::write_section(&section, &tables))
}
