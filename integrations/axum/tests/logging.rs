//! A program of its own, since tracing remembers for the whole process which events are wanted.

use std::fmt;
use std::sync::mpsc::{Sender, channel};

use axum::response::IntoResponse;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

#[test]
fn a_rejection_is_logged_as_axums_is() {
    let (sender, lines) = channel();
    tracing::subscriber::set_global_default(Log(sender)).unwrap();
    let cases = [("true", 422, "JsonDataError"), ("?", 400, "JsonSyntaxError")];
    for (text, status, name) in cases {
        _ = axum::Json::<u8>::from_bytes(text.as_bytes()).into_response();
        _ = jsonrill_axum::Json::<u8>::from_bytes(text.as_bytes()).into_response();
        let lines: Vec<String> = lines.try_iter().collect();
        assert_eq!(lines.len(), 2, "{lines:?}");
        for line in lines {
            let status = format!("status={status}");
            let parts = ["axum::rejection TRACE", &status, "body=", "rejection_type=", name];
            assert!(parts.iter().all(|part| line.contains(part)), "{line}");
        }
    }
}

struct Log(Sender<String>);

impl Subscriber for Log {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = format!("{} {}", event.metadata().target(), event.metadata().level());
        event.record(&mut |field: &Field, value: &dyn fmt::Debug| {
            line += &format!(" {field}={value:?}");
        });
        self.0.send(line).unwrap();
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}
