//! Uses each of the other entry points that a microcontroller has.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::string::String;
use alloc::vec::Vec;

use jsonrill_firmware::board;
use jsonrill_firmware::reply::{Reading, Reply, Tally};
use jsonrill_serde_stream::{
    Decoder, DeserializeTagged, ErrorKind, Items, Options, from_embedded_reader, from_slice,
};
use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(DeserializeTagged, PartialEq)]
#[serde(tag = "do", rename_all = "lowercase")]
enum Command {
    Show { text: String },
    Sleep { seconds: u16 },
}

const COMMANDS: &[u8] =
    br#"[{"do": "show", "text": "21 \u00b0C"}, {"seconds": 90, "do": "sleep"}]"#;

fn one_value() {
    let expected = [Command::Show { text: "21 °C".into() }, Command::Sleep { seconds: 90 }];
    assert!(from_slice::<Vec<Command>>(COMMANDS).is_ok_and(|commands| commands == expected));
    let mut decoder = Decoder::<Vec<Command>>::new();
    assert!(COMMANDS.chunks(7).all(|slice| decoder.feed(slice).is_ok()));
    assert!(decoder.finish().is_ok_and(|commands| commands == expected));
}

/// Its rows are many, so a type that keeps none of them reads it.
fn long_value() {
    #[derive(Deserialize)]
    struct Row {
        #[serde(rename = "id")]
        _id: IgnoredAny,
    }
    #[derive(Deserialize)]
    struct Page {
        readings: Vec<Row>,
    }
    let page = from_embedded_reader::<_, Page>(Reply::default(), Options::new());
    assert!(page.is_ok_and(|page| page.readings.len() == 10_000));
}

fn items_of_a_reader() {
    let Ok(selector) = "$.readings[*]".parse() else { panic!("the selector is valid") };
    let mut tally = Tally::default();
    Items::<Reading>::new(selector, Options::new())
        .read_embedded(Reply::default())
        .for_each(|row| tally.add(row));
    tally.finish();
}

/// The limit gives an error where the heap would run out.
fn item_that_is_too_long() {
    let Ok(selector) = "$.note".parse() else { panic!("the selector is valid") };
    let mut notes = Items::<String>::new(selector, Options::new().max_item_len(1024))
        .read_embedded(Reply::default());
    assert!(
        notes
            .next()
            .is_some_and(|note| note.is_err_and(|error| error.kind() == ErrorKind::ItemTooLong))
    );
}

#[cortex_m_rt::entry]
fn main() -> ! {
    board::run(|| {
        one_value();
        long_value();
        items_of_a_reader();
        item_that_is_too_long();
    })
}
