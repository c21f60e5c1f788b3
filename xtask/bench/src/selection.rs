//! Contenders that count a selector's matches, beside skipping the same document.

use std::hint::black_box;

use jsonrill_serde_stream::{Items, Options, Selector};
use rsonpath::engine::{Compiler, Engine, RsonpathEngine};
use rsonpath::input::BorrowedBytes;
use serde::de::IgnoredAny;

use crate::CHUNK_LEN;
use crate::contest::{Contender, Contest};
use crate::documents::Document;
use crate::queries::Query;
use crate::untyped::pull_skip;

pub fn contests(document: Document) -> impl Iterator<Item = Contest> {
    Query::ALL.into_iter().filter_map(move |query| {
        let (bytes, text) = (document.bytes, query.for_document(document.name)?);
        let selector: Selector = text.parse().unwrap();
        let engine = RsonpathEngine::compile_query(&rsonpath_syntax::parse(text).unwrap()).unwrap();
        let contenders = vec![
            Contender::new("select", move || count(black_box(bytes), selector.clone())),
            Contender::new("rsonpath", move || {
                engine.count(&BorrowedBytes::new(black_box(bytes))).unwrap()
            }),
            Contender::yardstick("skip all", move || pull_skip(black_box(bytes))),
        ];
        Some(Contest { document, query: Some(query), contenders })
    })
}

fn count(bytes: &[u8], selector: Selector) -> usize {
    let mut items = Items::<IgnoredAny>::new(selector, Options::new());
    let fed: usize =
        bytes.chunks(CHUNK_LEN).map(|chunk| items.feed(chunk).map(Result::unwrap).count()).sum();
    fed + items.finish().map(Result::unwrap).count()
}
