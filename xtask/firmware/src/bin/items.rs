//! Takes typed items from the long reply, in slices of 64 bytes.

#![no_std]
#![no_main]

use jsonrill_firmware::board;
use jsonrill_firmware::reply::{Reading, Reply, SLICE_LEN, Tally};
use jsonrill_serde_stream::{Items, Options};

fn take_items() {
    let Ok(selector) = "$.readings[*]".parse() else { panic!("the selector is valid") };
    let mut items = Items::<Reading>::new(selector, Options::new().max_item_len(1024));
    let (mut reply, mut slice, mut tally) = (Reply::default(), [0; SLICE_LEN], Tally::default());
    while let len @ 1.. = reply.fill(&mut slice) {
        items.feed(&slice[..len]).for_each(|row| tally.add(row));
    }
    items.finish().for_each(|row| tally.add(row));
    tally.finish();
}

#[cortex_m_rt::entry]
fn main() -> ! {
    board::run(take_items)
}
