//! Shows that time is linear: how much longer ten times the input takes, for awkward shapes.

use std::hint::black_box;
use std::time::Instant;

use jsonrill_bench::report;
use jsonrill_dom::{Builder, Value};
use jsonrill_serde_stream::{Decoder, Items, Options, Selector};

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

const SHAPES: [Shape; 6] = [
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
];

const LAYERS: [fn(&[u8], usize); 3] = [decode, read_item, build];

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

fn least_seconds(work: impl Fn()) -> f64 {
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (0..7).map(time).fold(f64::INFINITY, f64::min)
}

fn main() -> anyhow::Result<()> {
    let arguments: Arguments = clap::Parser::parse();
    let mut table = String::from(
        "| 1 MB / 100 kB: whole, bytewise | `Decoder` | `Items` | DOM with `partial` |\n|---|--:|--:|--:|\n",
    );
    for Shape { name, make } in SHAPES {
        let inputs = [1_000_000, 100_000].map(make);
        let cells = LAYERS.map(|layer| {
            let [whole, bytewise] = [usize::MAX, 1].map(|chunk_len| {
                let [large, small] = inputs
                    .each_ref()
                    .map(|input| least_seconds(|| layer(input.as_bytes(), chunk_len)));
                large / small
            });
            format!("{whole:.0}, {bytewise:.0}")
        });
        table += &format!("| {name} | {} |\n", cells.join(" | "));
    }
    println!("{table}");
    arguments.write.map_or(Ok(()), |section| report::write_section(&section, &table))
}
