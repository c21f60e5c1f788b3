//! Unescaping and number conversion.

use jsonrill_lexer::__private::{Numeric, number_end, numeric, numeric_at};
use jsonrill_lexer::{Escapes, Number, NumberError, UnescapeError, unescape};
use quickcheck::{Gen, QuickCheck};

fn number(text: &str) -> Number<'_> {
    Number::from_bytes(text.as_bytes()).unwrap()
}

#[test]
fn unescapes_as_much_as_is_asked() {
    let raw = br"\u0041\t\ud83d\ude00\ud800\/";
    let mut buffer = [0; 32];
    assert_eq!(unescape(raw, &mut buffer, Escapes::All), Ok("A\t😀\u{fffd}/"));
    assert_eq!(unescape(raw, &mut buffer, Escapes::Ascii), Ok("A\t\\ud83d\\ude00\\ud800/"));
    assert_eq!(unescape(raw, &mut buffer, Escapes::None).unwrap().as_bytes(), raw);
    assert_eq!(unescape(raw, &mut [0; 5], Escapes::All), Err(UnescapeError::BufferTooSmall));
    for bad in [&br"\"[..], br"\u12", br"\q", b"\xff", b"a\"b"] {
        assert_eq!(unescape(bad, &mut buffer, Escapes::All), Err(UnescapeError::Invalid));
    }
}

#[test]
fn integers_convert_exactly_or_not_at_all() {
    assert_eq!(number("-128").parse(), Ok(i8::MIN));
    assert_eq!(number("-129").parse::<i8>(), Err(NumberError::OutOfRange));
    assert_eq!(number("-1").parse::<u64>(), Err(NumberError::OutOfRange));
    assert_eq!(number("-0").parse(), Ok(0u8));
    assert_eq!(number(&u128::MAX.to_string()).parse(), Ok(u128::MAX));
    assert_eq!(number("1.0").parse::<u8>(), Err(NumberError::NotAnInteger));
}

#[test]
fn floats_round_once_and_never_overflow_to_infinity() {
    // Rounding to `f64` first would land on a tie, and then on 1.0.
    assert_eq!(number("1.00000005960464477539062501").parse(), Ok(1.000_000_1_f32));
    assert_eq!(number("1e39").parse::<f32>(), Err(NumberError::OutOfRange));
    assert_eq!(number("-1e309").parse::<f64>(), Err(NumberError::OutOfRange));
    assert_eq!(number("-Infinity").parse(), Ok(f64::NEG_INFINITY));
    assert!(number("-0").parse::<f64>().unwrap().is_sign_negative());
}

#[test]
fn other_text_is_not_a_number() {
    for text in ["", "-", "01", "1.", ".5", "+1", "1 ", "1e", "true", "\"1\"", "NaNa", "inf"] {
        assert_eq!(Number::from_bytes(text.as_bytes()), Err(NumberError::Invalid), "{text}");
    }
}

#[test]
fn a_number_ends_in_the_same_place_near_the_end_of_the_bytes_and_far_from_it() {
    let runs = || (0..35).map(|len| "7".repeat(len));
    let wholes = runs().chain(["0", "07"].map(String::from));
    for whole in wholes.flat_map(|digits| [format!("-{digits}"), digits]) {
        for fraction in runs().map(|digits| format!(".{digits}")).chain([String::new()]) {
            for exponent in ["", "e", "E-", "e7", "E+777"] {
                let text = format!("{whole}{fraction}{exponent}");
                let expected = Number::from_bytes(text.as_bytes()).ok().map(|_| 1 + text.len());
                for rest in ["]".to_owned(), format!(",{}", "7".repeat(80))] {
                    let found = number_end(format!("[{text}{rest}").as_bytes(), 1);
                    assert_eq!(found.map(|number| number.end), expected, "{text}{rest}");
                }
                assert!(number_end(text.as_bytes(), 0).is_none(), "{text} might go on");
            }
        }
    }
}

#[test]
fn the_one_pass_conversion_agrees_with_the_standard_library() {
    fn agrees(digits: u64, shift: u8, point: u8, exponent: Option<i16>, padding: u8) -> bool {
        let mut text = (digits >> (shift % 64)).to_string();
        let point = usize::from(point) % text.len();
        if point > 0 {
            text.insert(point, '.');
        }
        if let Some(exponent) = exponent {
            text += &format!("e{}", exponent % 350);
        }
        let input = format!("{text},{}", " ".repeat(usize::from(padding % 80)));
        let expected = match text.parse() {
            Ok(integer) => Numeric::Unsigned(integer),
            Err(_) => Numeric::Float(text.parse().unwrap()),
        };
        number_end(input.as_bytes(), 0).unwrap().end == text.len()
            && match numeric_at(input.as_bytes(), 0) {
                Some(scanned) => scanned.value == expected && scanned.end == text.len(),
                None => numeric(number(&text)).unwrap_or(Numeric::Float(f64::INFINITY)) == expected,
            }
    }
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 1))
        .tests(50_000)
        .max_tests(50_000)
        .quickcheck(agrees as fn(u64, u8, u8, Option<i16>, u8) -> bool);
}

#[test]
fn floats_are_right_wherever_their_point_and_their_end_lie() {
    const DIGITS: [&str; 4] = [
        "1234567890123456789012",
        "9999999999999999999999",
        "9007199254740993000001",
        "1000000000000000000001",
    ];
    let mut taken = 0;
    for (digits, sign) in DIGITS.into_iter().flat_map(|digits| ["", "-"].map(|it| (digits, it))) {
        for (point, len) in (2..=digits.len()).flat_map(|len| (1..len).map(move |it| (it, len))) {
            let text = format!("{sign}{}.{}", &digits[..point], &digits[point..len]);
            // Digits of the next number must not leak in.
            let input = format!("{text},{}", "7".repeat(48));
            if let Some(scanned) = numeric_at(input.as_bytes(), 0) {
                let expected = (Numeric::Float(text.parse().unwrap()), text.len());
                assert_eq!((scanned.value, scanned.end), expected, "{text}");
                taken += 1;
            }
        }
    }
    // 171 places for each, with up to 19 digits. Only those near a tie may be left to the slow path.
    assert!(taken > 8 * 165, "{taken}");
}

#[test]
fn the_one_pass_conversion_is_right_for_each_shape_of_short_text() {
    let mut texts = vec![String::new(), "-".to_owned()];
    for _ in 0..8 {
        texts =
            texts.iter().flat_map(|text| ["0", "7", "."].map(|c| format!("{text}{c}"))).collect();
        for (text, ending) in texts.iter().flat_map(|text| [",", "e1,", "é"].map(|it| (text, it)))
        {
            let padded = format!("{text}{ending:70}");
            let expected = number_end(padded.as_bytes(), 0).map(|number| &padded[..number.end]);
            let found = numeric_at(padded.as_bytes(), 0).map(|number| match number.value {
                Numeric::Unsigned(value) => (number.end, (value as f64).to_bits()),
                Numeric::Negative(value) => (number.end, (value as f64).to_bits()),
                Numeric::Float(value) => (number.end, value.to_bits()),
            });
            // `-0` is left to the slow path.
            let expected = expected.filter(|&number| number != "-0");
            let parse = |number: &str| (number.len(), number.parse::<f64>().unwrap().to_bits());
            assert_eq!(found, expected.map(parse), "{text}{ending}");
        }
    }
}
