//! One table of inputs, run on every back end against a plain byte loop.

use std::vec::Vec;

use super::word::MachineWord;
use super::{Baseline, Class, Digit, Plain, Space, Whitespace, plain_end, run_end};

fn check<C: Class>(bytes: &[u8], at: usize) -> usize {
    let expected = at + bytes[at..].iter().take_while(|&&byte| C::holds(byte)).count();
    assert_eq!(run_end::<C, MachineWord>(bytes, at), expected, "word: {bytes:?} from {at}");
    assert_eq!(run_end::<C, Baseline>(bytes, at), expected, "baseline: {bytes:?} from {at}");
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    if let Some(end) = super::avx2::run_end::<C>(bytes, at) {
        assert_eq!(end, expected, "AVX2: {bytes:?} from {at}");
    }
    expected
}

/// Every length up to three of the widest vectors, ended by the input or by any byte in any lane.
fn for_each_case<C: Class>(mut check: impl FnMut(&[u8], usize)) {
    let members: Vec<u8> = (0..=255).filter(|&byte| C::holds(byte)).collect();
    let run = |len: usize| members.iter().copied().cycle().skip(len).take(len).collect::<Vec<_>>();
    for len in 0..=96 {
        (0..=len).for_each(|at| check(&run(len), at));
    }
    for lane in 0..72 {
        let mut bytes = run(72);
        for byte in 0..=255 {
            bytes[lane] = byte;
            check(&bytes, 0);
        }
    }
}

#[test]
fn string_bodies() {
    for_each_case::<Plain>(|bytes, at| assert_eq!(plain_end(bytes, at), check::<Plain>(bytes, at)));
}

#[test]
fn short_strings_need_no_call() {
    use super::{PlainStart, plain_start, short_plain_end};
    for_each_case::<Plain>(|bytes, at| {
        let end = check::<Plain>(bytes, at);
        let has_room = at + 51 <= bytes.len();
        match short_plain_end(bytes, at) {
            Some(found) => assert_eq!((found.at, &found.next[..]), (end, &bytes[end..end + 4])),
            None => assert!(!has_room || end - at >= 48),
        }
        match plain_start(bytes, at) {
            PlainStart::Whole { quote } => assert_eq!((quote, bytes[quote]), (end, b'"')),
            PlainStart::UpTo(reached) => {
                assert!(reached <= end);
                assert!(!has_room || end - at >= 32 || bytes[end] != b'"');
            }
        }
    });
}

#[test]
fn padded_digits() {
    use super::PaddedDigits;
    const DIGITS: &str = "9182736455463728190";
    for (whole_count, count) in (1..=19).flat_map(|all| (1..=all.min(16)).map(move |it| (it, all)))
    {
        let text = std::format!("{}.{:7<32}", &DIGITS[..whole_count], &DIGITS[whole_count..count]);
        let text = text.as_bytes().first_chunk().unwrap();
        let digits = PaddedDigits { text, whole_count, count };
        let expected: u64 = std::format!("{:0<19}", &DIGITS[..count]).parse().unwrap();
        assert_eq!(digits.first_sixteen() * 1000 + digits.last_three(), expected);
        assert_eq!(digits.first_sixteen_by(super::digits::join_halves), expected / 1000);
    }
}

#[test]
fn whitespace() {
    for_each_case::<Whitespace>(|bytes, at| {
        assert_eq!(super::whitespace_end(bytes, at), check::<Whitespace>(bytes, at));
    });
}

#[test]
fn spaces() {
    for_each_case::<Space>(|bytes, at| {
        let end = check::<Space>(bytes, at);
        assert_eq!(super::spaces_end(bytes, at), end);
        assert!(super::short_spaces_end(bytes, at).is_none_or(|found| found.at == end));
    });
}

#[test]
fn digits() {
    for_each_case::<Digit>(|bytes, at| {
        assert_eq!(super::digits_end(bytes, at), check::<Digit>(bytes, at));
    });
}

#[test]
fn lines() {
    use super::lines::{LineFeeds, count_with, line_feeds};
    for len in 0..=100 {
        for period in 1..=len + 1 {
            let bytes: Vec<u8> =
                (1..=len).map(|at| if at % period == 0 { b'\n' } else { 0x8a }).collect();
            let expected = LineFeeds { count: len / period, end: len / period * period };
            assert_eq!(count_with::<MachineWord>(&bytes), expected);
            assert_eq!(count_with::<Baseline>(&bytes), expected);
            assert_eq!(line_feeds(&bytes), expected);
        }
    }
}

/// The fallback would pass the other tests too. `xtask/wasm` asks for this one by name.
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
#[test]
fn simd128_is_the_baseline() {
    use core::any::type_name;
    assert_eq!(type_name::<Baseline>(), type_name::<super::simd128::Simd128>());
}

#[test]
fn common_starts() {
    use super::{start_alike, start_alike_with};
    let left: [u8; 48] = core::array::from_fn(|at| at as u8 * 5);
    for (len, bit) in (0..=48).flat_map(|len| (0..8).map(move |bit| (len, bit))) {
        let mut right = left;
        right.iter_mut().skip(len).step_by(7).for_each(|byte| *byte ^= 1 << bit);
        for wanted in 0..=48 {
            assert_eq!(start_alike_with::<MachineWord>(&left, &right, wanted), wanted <= len);
            assert_eq!(start_alike(&left, &right, wanted), wanted <= len);
        }
    }
}

#[test]
fn leading_digits() {
    for (len, other) in (0..=32).flat_map(|len| [b'/', b':', b'.', 0xb5].map(|it| (len, it))) {
        let bytes: [u8; 32] = core::array::from_fn(|at| if at == len { other } else { b'7' });
        assert_eq!(super::digit_count(&bytes), (len < 32).then_some(len));
    }
}

#[test]
fn only_ascii_passes_unchecked() {
    for len in 0..40 {
        let mut bytes = std::vec![0x7f; len];
        assert_eq!(super::ascii_text(&bytes).map(str::len), Some(len));
        for at in 0..len {
            bytes[at] = 0x80;
            assert_eq!(super::ascii_text(&bytes), None);
            bytes[at] = 0x7f;
        }
    }
}
