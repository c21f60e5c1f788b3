//! A type that uses most of serde's data model, under keys short enough for a fuzzer to find.

use std::collections::BTreeMap;
use std::io;

use jsonrill_serde_stream::{Streamed, StringSink};
use serde::Deserialize;

/// Every field may be missing, and unknown ones are skipped.
#[derive(Debug, Default, Deserialize, PartialEq)]
#[serde(default)]
pub struct Sample {
    a: Option<Box<Sample>>,
    b: Vec<External>,
    c: Option<(u8, char)>,
    d: BTreeMap<i16, f64>,
    e: Option<Untagged>,
    f: Option<Internal>,
    g: Option<Adjacent>,
    h: BTreeMap<bool, ()>,
    i: i128,
    j: f32,
    #[serde(rename = "é")]
    k: String,
    l: Option<Streamed<Gathered>>,
}

/// A sink that keeps its string.
#[derive(Debug, Default, PartialEq)]
pub struct Gathered(pub String);

impl StringSink for Gathered {
    fn open() -> io::Result<Self> {
        Ok(Self::default())
    }

    fn write(&mut self, fragment: &str) -> io::Result<()> {
        self.0 += fragment;
        Ok(())
    }
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
enum External {
    A,
    B(i64),
    C(bool, String),
    D { a: u32 },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(untagged)]
enum Untagged {
    Integer(i64),
    Text(String),
    List(Vec<Untagged>),
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "a", rename_all = "lowercase")]
enum Internal {
    A,
    B {
        #[serde(flatten)]
        rest: BTreeMap<String, u8>,
    },
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(tag = "a", content = "b", rename_all = "lowercase")]
enum Adjacent {
    A,
    B(Vec<f64>),
}
