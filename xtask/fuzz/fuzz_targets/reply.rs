//! `Reply` on any bytes, with any chunking and any bound.

#![no_main]

use jsonrill_checks::job::cut;
use jsonrill_checks::replies::{
    replies_ignore_the_cut, the_parser_decides, thinking_is_passed_over,
};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((sizes, rest)) = data.split_first_chunk::<3>() else { return };
    let Some((&max_kept_len, input)) = rest.split_first() else { return };
    replies_ignore_the_cut(&cut(input, sizes), max_kept_len.into()).unwrap();
    thinking_is_passed_over(input).unwrap();
    the_parser_decides(input).unwrap();
});
