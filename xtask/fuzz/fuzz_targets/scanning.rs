//! Vector scanning and word-at-a-time conversion against plain loops and the standard library.

#![no_main]

use jsonrill_lexer::__private::{
    Numeric, integer_at, line_feeds, number_end, numeric_at, plain_end, spaces_end, whitespace_end,
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for at in 0..=bytes.len().min(40) {
        let rest = &bytes[at..];
        let run_end = |belongs: fn(&&u8) -> bool| at + rest.iter().take_while(belongs).count();
        assert_eq!(plain_end(bytes, at), run_end(|byte| !matches!(byte, ..0x20 | b'"' | b'\\')));
        assert_eq!(whitespace_end(bytes, at), run_end(|byte| b" \t\r\n".contains(byte)));
        assert_eq!(spaces_end(bytes, at), run_end(|byte| **byte == b' '));

        let feeds = line_feeds(rest);
        assert_eq!(feeds.count, rest.iter().filter(|&&byte| byte == b'\n').count());
        assert_eq!(
            feeds.end,
            rest.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)
        );

        // With many bytes after it, a number is scanned in another way.
        let end_before = |padding: &[u8]| number_end(&[rest, padding].concat(), 0).map(|it| it.end);
        assert_eq!(end_before(b" "), end_before(&[b' '; 80]));

        for number in [numeric_at(bytes, at), integer_at(bytes, at)].into_iter().flatten() {
            assert_eq!(number_end(bytes, at).unwrap().end, number.end);
            let text = str::from_utf8(&bytes[at..number.end]).unwrap();
            match number.value {
                Numeric::Unsigned(value) => assert_eq!(Ok(value), text.parse()),
                Numeric::Negative(value) => assert_eq!(Ok(value), text.parse()),
                Numeric::Float(value) => {
                    assert_eq!(Ok(value.to_bits()), text.parse().map(f64::to_bits))
                }
            }
        }
    }
});
