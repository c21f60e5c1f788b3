//! Going on, skipping, pausing and failing; and the writer.

use std::panic::{AssertUnwindSafe, catch_unwind};

use jsonrill_sax::{
    Documents, Error, Flow, Handler, Number, Options, Parser, Status, Text, Writer,
};

/// Logs its callbacks, and lets the input choose the answers.
#[derive(Default)]
struct Log(Vec<String>);

impl Log {
    fn note(&mut self, entry: impl ToString, flow: Flow) -> Result<Flow, u8> {
        self.0.push(entry.to_string());
        Ok(flow)
    }
}

impl Handler for Log {
    type Error = u8;

    fn start_array(&mut self) -> Result<Flow, u8> {
        self.note("[", Flow::Skip)
    }

    fn end_array(&mut self) -> Result<Flow, u8> {
        self.note("]", Flow::Continue)
    }

    fn key(&mut self, key: Text<'_>) -> Result<Flow, u8> {
        self.note(key, if key == "skip" { Flow::Skip } else { Flow::Continue })
    }

    fn number(&mut self, number: Number<'_>) -> Result<Flow, u8> {
        match number.parse().unwrap() {
            13 => Err(13),
            66 => std::panic::resume_unwind(Box::new(())),
            other => self.note(other, Flow::Pause),
        }
    }

    fn end_document(&mut self) -> Result<Flow, u8> {
        self.note("end", Flow::Continue)
    }
}

#[test]
fn a_callback_can_skip_pause_fail_or_panic_and_nothing_else_is_lost() {
    let input = br#"{"a": [1, [2]], "skip": {"b": 3}, "c": 4, "d": 13, "e": 66, "f": 5} [6] 7 66"#;
    for size in 1..=input.len() {
        let mut parser = Parser::new(Log::default(), Options::new().documents(Documents::Many));
        for mut chunk in input.chunks(size).map(Some).chain([None]) {
            loop {
                let call =
                    || if let Some(chunk) = chunk { parser.feed(chunk) } else { parser.finish() };
                let entry = match catch_unwind(AssertUnwindSafe(call)) {
                    Ok(Ok(Status::NeedMore | Status::Complete)) => break,
                    Ok(Ok(Status::Paused)) => "paused".into(),
                    Ok(Err(error)) => format!("{error:?}"),
                    Err(_) => "panic".into(),
                };
                parser.handler_mut().0.push(entry);
                chunk = chunk.map(|_| &[][..]);
            }
        }
        let expected =
            "a [ skip c 4 paused d Handler(13) e panic f 5 paused end [ end 7 paused end panic end";
        assert_eq!(parser.handler().0.join(" "), expected, "chunks of {size}");
    }
}

#[test]
fn what_is_skipped_is_still_checked() {
    let result = Parser::new(Log::default(), Options::new()).parse(br#"{"skip": [1, "\x"]}"#);
    assert!(matches!(result, Err(Error::Parse(error)) if error.offset() == 14));
}

#[test]
fn a_reader_can_be_paused_and_read_on() {
    let mut input = &br#"{"a": 1, "b": 2}"#[..];
    let mut parser = Parser::new(Log::default(), Options::new());
    let statuses = [(); 3].map(|()| parser.read(&mut input).unwrap());
    assert_eq!(statuses, [Status::Paused, Status::Paused, Status::Complete]);
    assert_eq!(parser.handler().0, ["a", "1", "b", "2", "end"]);
}

#[test]
fn the_writer_keeps_numbers_and_escapes_only_what_it_must() {
    let input = r#"{"k\u0022": [1.0E+2, -0, "\u0000\u001f\b\t\/\\é\ud83d\ude00"], "e": [{}]}"#;
    for size in 1..=input.len() {
        let mut out = Vec::new();
        let mut parser = Parser::new(Writer::to_io(&mut out), Options::new());
        input.as_bytes().chunks(size).for_each(|chunk| _ = parser.feed(chunk).unwrap());
        assert_eq!(
            String::from_utf8(out).unwrap().trim_end(),
            r#"{"k\"":[1.0E+2,-0,"\u0000\u001f\b\t/\\é😀"],"e":[{}]}"#
        );
    }
}

#[test]
fn the_writer_keeps_a_bad_record_apart_from_the_next() {
    let mut text = String::new();
    let mut parser =
        Parser::new(Writer::to_fmt(&mut text), Options::new().documents(Documents::Lines));
    assert!(parser.parse(b"[1, ?]\n[2]\n").is_err());
    assert_eq!(parser.finish().unwrap(), Status::Complete);
    assert_eq!(text, "[1\n[2]\n");
}

#[test]
fn parse_goes_on_inside_a_character_that_a_feed_has_cut() {
    let utf16: Vec<u8> = "[\"é😀\"]".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for input in ["[\"é😀\"]".as_bytes(), &utf16] {
        for (front, back) in (0..input.len()).map(|at| input.split_at(at)) {
            let mut text = String::new();
            let mut parser = Parser::new(jsonrill_sax::Writer::to_fmt(&mut text), Options::new());
            parser.feed(front).and_then(|_| parser.parse(back)).unwrap();
            assert_eq!(text, "[\"é😀\"]\n");
        }
    }
}
