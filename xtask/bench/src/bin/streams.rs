//! Counts the peak heap, over all threads, for streams of 1 GiB and for uploads that stall.
//! It fails if the heap has followed the input.

use std::convert::Infallible;
use std::io;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use futures_util::{StreamExt, stream};
use jsonrill_bench::models::generated::Record;
use jsonrill_bench::{CHUNK_LEN, generate, page};
use jsonrill_serde_stream::{
    AsyncDecoder, Decoder, Documents, Error, Items, Options, Streamed, StringSink,
};
use peak_alloc::PeakAlloc;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use tokio::runtime::Runtime;
use tokio::sync::mpsc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

#[derive(clap::Parser)]
struct Arguments {
    /// The section of the performance page to rewrite
    #[arg(long)]
    write: Option<String>,
}

const GIB: usize = 1 << 30;
const MAX_HEAP_KIB: usize = 4 << 10;

static LINES: LazyLock<Vec<u8>> =
    LazyLock::new(|| generate::record_lines(&mut fastrand::Rng::with_seed(7)));
static ELEMENTS: LazyLock<Vec<u8>> =
    LazyLock::new(|| String::from_utf8_lossy(&LINES).replace('\n', ",").into());
static TEXT: LazyLock<Vec<u8>> =
    LazyLock::new(|| "A line of text, déjà vu.\\n".repeat(4096).into());

trait Chunks: Iterator<Item = &'static [u8]> + Send + 'static {}

impl<I: Iterator<Item = &'static [u8]> + Send + 'static> Chunks for I {}

/// `start`, then `unit` over and over up to `len` bytes, then `end`.
fn repeated(
    start: &'static str,
    unit: &'static [u8],
    len: usize,
    end: &'static str,
) -> impl Chunks {
    let units = std::iter::repeat_n(unit, len.div_ceil(unit.len()));
    [start.as_bytes()]
        .into_iter()
        .chain(units.flat_map(|unit| unit.chunks(CHUNK_LEN)))
        .chain([end.as_bytes()])
}

#[derive(Deserialize)]
struct Summary {
    total: u8,
}

/// A summary whose bulk is ignored, half of that one string.
fn bulky_summary() -> impl Chunks {
    let rows = repeated(r#""rows":["#, &ELEMENTS, GIB / 2, r#"0],"total":7}"#);
    repeated(r#"{"log":""#, &TEXT, GIB / 2, "\",").chain(rows)
}

struct Length(usize);

impl StringSink for Length {
    fn open() -> io::Result<Self> {
        Ok(Self(0))
    }

    fn write(&mut self, fragment: &str) -> io::Result<()> {
        self.0 += fragment.len();
        Ok(())
    }
}

fn decode<T: DeserializeOwned + 'static>(chunks: impl Chunks) -> T {
    let mut decoder = Decoder::new();
    chunks.for_each(|chunk| _ = decoder.feed(chunk).unwrap());
    decoder.finish().unwrap()
}

fn decode_in_task<T: DeserializeOwned + Send + 'static>(
    runtime: &Runtime,
    chunks: impl Chunks,
) -> Result<T, Error> {
    let body = stream::iter(chunks.map(Ok::<_, Infallible>));
    runtime.block_on(runtime.spawn(AsyncDecoder::new(Options::new()).read_chunks(body))).unwrap()
}

fn count_records(items: &mut Items<Option<Record>>, chunks: impl Chunks) {
    let count: usize =
        chunks.map(|chunk| items.feed(chunk).filter_map(Result::unwrap).count()).sum();
    assert_eq!((count, items.finish().count()), (10_000 * GIB.div_ceil(LINES.len()), 0));
}

/// One line of the table, with the most that `work` adds to the heap.
fn row(title: &str, work: impl FnOnce()) -> String {
    let before = HEAP.current_usage();
    HEAP.reset_peak_usage();
    work();
    let peak = (HEAP.peak_usage() - before).div_ceil(1024);
    assert!(peak < MAX_HEAP_KIB, "{title}: {peak} KiB");
    format!("| {title} | {peak} KiB |\n")
}

fn long_streams(runtime: &Runtime) -> String {
    let items = |selector: &str, options| Items::new(selector.parse().unwrap(), options);
    let string = || repeated("[\"", &TEXT, GIB, "\"]");
    let is_long = |[Streamed(length)]: [Streamed<Length>; 1]| assert!(length.0 > GIB / 10 * 9);
    let rows = [
        row("`Decoder`, on a document whose bulk it ignores, half of that one string", || {
            assert_eq!(decode::<Summary>(bulky_summary()).total, 7);
        }),
        row("`AsyncDecoder`, on the same, in a task of tokio's multi-thread runtime", || {
            assert_eq!(decode_in_task::<Summary>(runtime, bulky_summary()).unwrap().total, 7);
        }),
        row("`Decoder`, on one string that goes to a sink", || is_long(decode(string()))),
        row("`AsyncDecoder`, on the same", || is_long(decode_in_task(runtime, string()).unwrap())),
        row("`Items`, on an array of small records", || {
            count_records(
                &mut items("$[*]", Options::new()),
                repeated("[", &ELEMENTS, GIB, "null]"),
            );
        }),
        row("`Items`, on rows of the same, with the envelope and rejected text kept", || {
            let mut rows = items("$.rows[*]", Options::new()).keep_envelope().keep_rejected();
            count_records(
                &mut rows,
                repeated(r#"{"rows":["#, &ELEMENTS, GIB, r#"null],"total":7}"#),
            );
            assert_eq!(rows.envelope::<Summary>().unwrap().total, 7);
        }),
        row("`Items`, on JSON Lines of small records", || {
            let lines = Options::new().documents(Documents::Lines);
            count_records(&mut items("", lines), repeated("", &LINES, GIB, ""));
        }),
    ];
    format!("| 1 GiB of input | Peak heap |\n|---|--:|\n{}", rows.concat())
}

fn stalled_uploads(runtime: &Runtime) -> String {
    const COUNT: usize = 1000;
    let before = HEAP.current_usage();
    let added_kib = || HEAP.current_usage().saturating_sub(before).div_ceil(1024);
    let (stalls, mut stalled) = mpsc::unbounded_channel();
    let upload = |_| {
        let start = repeated(r#"{"log":""#, &TEXT, 300 << 10, "").map(Ok::<_, Infallible>);
        let stalls = stalls.clone();
        let stall = stream::once(async move {
            stalls.send(()).unwrap();
            std::future::pending().await
        });
        let body = stream::iter(start).chain(stall);
        runtime.spawn(AsyncDecoder::<Summary>::new(Options::new()).read_chunks(body))
    };
    let uploads: Vec<_> = (0..COUNT).map(upload).collect();
    (0..COUNT).for_each(|_| stalled.blocking_recv().unwrap());
    let other = repeated(r#"{"log":""#, &TEXT, 16 << 20, r#"","total":7}"#);
    assert_eq!(decode_in_task::<Summary>(runtime, other).unwrap().total, 7);
    let while_stalled = added_kib();

    uploads.into_iter().for_each(|upload| upload.abort());
    // The threads end on their own, so wait until the heap has stopped shrinking.
    let (mut left, start) = (usize::MAX, Instant::now());
    while std::mem::replace(&mut left, added_kib()) != left && start.elapsed().as_secs() < 10 {
        std::thread::sleep(Duration::from_millis(300));
    }
    assert!(left < COUNT, "cancelled uploads have left {left} KiB");
    format!(
        "| 1,000 uploads that stall after 300 KiB | Heap |\n|---|--:|\n\
         | once another, of 16 MiB, has been decoded beside them | {while_stalled} KiB |\n\
         | once they have been cancelled | {left} KiB |\n"
    )
}

fn main() -> anyhow::Result<()> {
    let arguments: Arguments = clap::Parser::parse();
    let runtime = Runtime::new()?;
    [&LINES, &ELEMENTS, &TEXT].into_iter().for_each(|input| _ = LazyLock::force(input));
    let text = format!("{}\n{}", long_streams(&runtime), stalled_uploads(&runtime));
    println!("{text}");
    arguments.write.map_or(Ok(()), |section| page::write_section(&section, &text))
}
