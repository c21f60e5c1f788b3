//! Contenders that decode into a derived type.

use std::convert::Infallible;
use std::hint::black_box;
use std::io::BufReader;

use futures_util::{Stream, stream};
use jsonrill_serde_stream::{
    AsyncDecoder, Decoder, Documents, Items, Options, Selector, from_chunks,
};

use crate::CHUNK_LEN;
use crate::contest::{Contender, Contest};
use crate::documents::{Document, Model, Shape};

pub fn contest<T: Model>(document: Document) -> Contest {
    let bytes = document.bytes;
    let contenders = match document.shape {
        Shape::Lines => lines::<T>(bytes),
        Shape::Message => whole::<T>(bytes),
        Shape::Document | Shape::FewFields | Shape::Buffered => whole::<T>(bytes)
            .into_iter()
            .chain(streamed::<T>(bytes))
            .chain(crate::simdjson::typed::<T>(bytes))
            .collect(),
    };
    Contest { document, query: None, contenders }
}

pub fn decode<T: Model>(bytes: &[u8], chunk_len: usize) -> T {
    let mut decoder = Decoder::new();
    for chunk in black_box(bytes).chunks(chunk_len) {
        decoder.feed(chunk).unwrap();
    }
    decoder.finish().unwrap()
}

/// A body whose chunks are always ready.
fn body(bytes: &[u8]) -> impl Stream<Item = Result<&[u8], Infallible>> {
    stream::iter(black_box(bytes).chunks(CHUNK_LEN).map(Ok))
}

fn whole<T: Model>(bytes: &'static [u8]) -> Vec<Contender> {
    vec![
        Contender::new("Decoder", move || decode::<T>(bytes, CHUNK_LEN)),
        Contender::new("AsyncDecoder", move || {
            pollster::block_on(AsyncDecoder::<T>::new(Options::new()).read_chunks(body(bytes)))
                .unwrap()
        }),
        Contender::new("from_chunks", move || {
            pollster::block_on(from_chunks::<T>(body(bytes), Options::new())).unwrap()
        }),
        Contender::new("from_slice", move || {
            jsonrill_serde_stream::from_slice::<T>(black_box(bytes)).unwrap()
        }),
        Contender::new("serde_json", move || {
            serde_json::from_slice::<T>(black_box(bytes)).unwrap()
        }),
        Contender::new("sonic-rs", move || sonic_rs::from_slice::<T>(black_box(bytes)).unwrap()),
        Contender::new("jiter", move || jiter::serde::from_slice::<T>(black_box(bytes)).unwrap()),
        // It parses in place, so it needs a copy.
        Contender::new("simd-json", move || {
            simd_json::from_slice::<T>(&mut bytes.to_vec()).unwrap()
        }),
    ]
}

fn streamed<T: Model>(bytes: &'static [u8]) -> Vec<Contender> {
    let utf16: &[u8] = String::from_utf8_lossy(bytes)
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<_>>()
        .leak();
    vec![
        Contender::new("from_reader", move || {
            jsonrill_serde_stream::from_reader::<_, T>(black_box(bytes)).unwrap()
        }),
        Contender::new("serde_json reader", move || {
            serde_json::from_reader::<_, T>(BufReader::new(black_box(bytes))).unwrap()
        }),
        Contender::new("Decoder 1460", move || decode::<T>(bytes, 1460)),
        Contender::new("Decoder 64", move || decode::<T>(bytes, 64)),
        Contender::new("Decoder 16", move || decode::<T>(bytes, 16)),
        Contender::new("Decoder 1", move || decode::<T>(bytes, 1)),
        Contender::new("Decoder UTF-16", move || decode::<T>(utf16, CHUNK_LEN)),
    ]
}

fn hand_on<T>(record: T, kept: &mut Option<&mut Vec<T>>) {
    match kept {
        Some(records) => records.push(record),
        None => drop(black_box(record)),
    }
}

fn lines<T: Model>(bytes: &'static [u8]) -> Vec<Contender> {
    let ours = move |chunk_len, mut kept: Option<&mut Vec<T>>| {
        let mut items = Items::new(Selector::root(), Options::new().documents(Documents::Lines));
        for chunk in black_box(bytes).chunks(chunk_len) {
            items.feed(chunk).for_each(|record| hand_on(record.unwrap(), &mut kept));
        }
        items.finish().for_each(|record| hand_on(record.unwrap(), &mut kept));
    };
    let theirs = move |mut kept: Option<&mut Vec<T>>| {
        let records = serde_json::Deserializer::from_slice(black_box(bytes)).into_iter();
        records.for_each(|record| hand_on(record.unwrap(), &mut kept));
    };
    vec![
        Contender::of_records("Items", move |kept| ours(CHUNK_LEN, kept)),
        Contender::of_records("Items 1460", move |kept| ours(1460, kept)),
        Contender::of_records("serde_json stream", theirs),
    ]
}
