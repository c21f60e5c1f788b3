//! The same enums twice, under each derive. Their keys are short enough for a fuzzer to find.

macro_rules! models {
    ($module:ident, $derive:path) => {
        #[allow(dead_code, reason = "they are compared by their `Debug` text")]
        pub(super) mod $module {
            use std::collections::BTreeMap;

            use serde::Deserialize;

            #[derive(Debug, $derive)]
            #[serde(tag = "t", rename_all = "lowercase")]
            pub(in crate::tagged) enum Block {
                Ping,
                #[serde(alias = "txt")]
                Text {
                    a: String,
                    #[serde(default, rename = "b", alias = "é")]
                    count: u8,
                    c: Option<Color>,
                },
                Nest {
                    d: Vec<Self>,
                    e: Option<Signal>,
                },
                Flat {
                    a: String,
                    #[serde(flatten)]
                    rest: BTreeMap<String, u8>,
                },
                Both {
                    #[serde(flatten)]
                    strict: Strict,
                },
                Sign {
                    #[serde(flatten)]
                    signal: Signal,
                },
                Size(Option<Size>),
                Map(BTreeMap<Id, u8>),
                Any(serde_json::Value),
                Unit(()),
                Mark(Mark),
                Color(Color),
                Strict(Strict),
                Signal(Signal),
                Not(Box<Self>),
                #[serde(skip)]
                Hidden(u8),
                #[serde(other)]
                Unknown,
            }

            #[derive(Debug, $derive)]
            #[serde(tag = "u", deny_unknown_fields)]
            pub(in crate::tagged) enum Strict {
                Bare,
                One { b: u8 },
            }

            #[derive(Debug, $derive)]
            #[serde(tag = "k", content = "v")]
            pub(in crate::tagged) enum Signal {
                Stop,
                Go(Box<Block>),
                Pair(String, bool),
                Maybe(Option<u8>),
                Named { a: String },
            }

            #[derive(Debug, Deserialize)]
            pub(in crate::tagged) enum Color {
                Red,
                Grey(u8),
                Mix { b: u8 },
                Two(bool, u8),
            }

            #[derive(Debug, Deserialize)]
            pub(in crate::tagged) struct Size {
                b: u8,
            }

            #[derive(Debug, Deserialize)]
            pub(in crate::tagged) struct Mark;

            #[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
            pub(in crate::tagged) struct Id(String);
        }
    };
}

models!(ours, jsonrill_serde_stream::DeserializeTagged);
models!(serdes, serde::Deserialize);
