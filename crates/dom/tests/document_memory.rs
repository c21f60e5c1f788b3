//! A `Document`'s buffers. The spare ones are shared by the process, so this file has only one test.

use allocation_counter::{AllocationInfo, measure};
use jsonrill_dom::{Document, DocumentBuilder, Options};

/// Minified, so that a document prints as it was written. About 40 bytes for each row.
fn rows(count: usize) -> String {
    let row = |id| format!(r#"{{"k{count}":["some text","\n",1.5,{id}]}},"#);
    format!("[{}0]", (0..count).map(row).collect::<String>())
}

fn in_chunks(text: &str, chunk_len: usize) -> Document {
    let mut builder = DocumentBuilder::new(Options::new());
    text.as_bytes().chunks(chunk_len).for_each(|chunk| _ = builder.feed(chunk).unwrap());
    builder.finish().unwrap()
}

fn build(text: &str, chunk_len: usize) -> (Document, AllocationInfo) {
    let mut document = None;
    let counts = measure(|| document = Some(in_chunks(text, chunk_len)));
    let document = document.unwrap();
    assert!(document.to_string() == text, "{} bytes in chunks of {chunk_len}", text.len());
    (document, counts)
}

#[test]
fn a_document_lies_in_two_buffers_which_the_next_is_built_in() {
    let (first, counts) = build(&rows(5000), usize::MAX);
    assert!(counts.count_current == 2 && counts.count_total < 60, "{counts:?}");
    let size = counts.bytes_current;
    assert_eq!(measure(|| drop(first)).bytes_current, 0);

    // A small document leaves them alone, and one of a like size needs no more.
    assert_eq!(build(&rows(10), usize::MAX).1.count_current, 2);
    assert_eq!(build(&rows(4000), usize::MAX).1.bytes_current, 0);
    assert_eq!(build(&rows(4500), 1460).1.bytes_current, 0);

    // One that would leave most of them empty gives that back.
    assert!(build(&rows(1000), 1460).1.bytes_current < -size / 2);

    let (huge, _) = build(&rows(70_000), 64 << 10);
    assert!(measure(|| drop(huge)).bytes_current < -(8 << 20));
}
