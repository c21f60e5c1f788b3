//! A model's reply as a type, and the rule that a typed view of it only ever grows.

use std::collections::BTreeMap;

use anyhow::ensure;
use jsonrill_dom::{Builder, Options, Values};
use jsonrill_serde_stream::DeserializeTagged;
use quickcheck::{Arbitrary, Gen};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::generate::{pick, string};
use crate::rules::ensure_same;

#[derive(Debug, Deserialize, Serialize)]
struct Reply {
    title: String,
    steps: Vec<Step>,
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Step {
    Delete,
    DeleteDraft,
    Say(String),
    Move(i32, String),
    Plan { due: Date, notes: BTreeMap<String, Vec<String>>, then: Option<Box<Step>> },
    Pair((Date, [String; 2])),
    Call(Call),
    Wrap(Wrapped),
    Guess(Guess),
    Merge(Merged),
    Block(Block),
}

#[derive(Debug, DeserializeTagged, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Block {
    Text {
        text: String,
    },
    TextList {
        blocks: Vec<Block>,
    },
    Done(()),
    Guess(Guess),
    Merge {
        #[serde(flatten)]
        guess: Guess,
    },
    Inner(Inner),
    #[serde(other)]
    Unknown,
}

#[derive(Debug, DeserializeTagged, Serialize)]
#[serde(tag = "t", rename_all = "snake_case", deny_unknown_fields)]
enum Inner {
    No,
    Note { text: String },
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Call {
    Get { id: u32 },
    GetAll { query: String },
}

#[derive(Debug, Deserialize, Serialize)]
#[serde(tag = "t", content = "c", rename_all = "snake_case")]
enum Wrapped {
    No,
    Note(Vec<String>),
}

/// The start of the first variant is a whole second one.
#[derive(Debug, Deserialize, Serialize)]
#[serde(untagged)]
enum Guess {
    Range { from: u8, to: u8 },
    Point { from: u8 },
}

#[derive(Debug, Deserialize, Serialize)]
struct Merged {
    #[serde(flatten)]
    guess: Guess,
}

/// Asks for a `&str` and takes a day of one digit, as chrono's dates do.
#[derive(Debug, Serialize)]
struct Date([u16; 3]);

impl<'de> Deserialize<'de> for Date {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <&str>::deserialize(deserializer)?;
        let parts: Option<Vec<u16>> = text.split('-').map(|part| part.parse().ok()).collect();
        let date = parts.and_then(|parts| parts.try_into().ok());
        date.map(Self).ok_or_else(|| serde::de::Error::custom("not a date"))
    }
}

/// The text of a reply that fits its type.
#[derive(Clone, Debug)]
pub struct ReplyText(pub String);

impl Arbitrary for ReplyText {
    fn arbitrary(rng: &mut Gen) -> Self {
        let steps = format!(r#""steps": [{}]"#, list(rng, step));
        let title = format!(r#""title":{}"#, string(rng));
        Self(object(rng, vec![title, steps, r#""unknown": [{"a": "b"}]"#.into()]))
    }
}

fn list(rng: &mut Gen, entry: fn(&mut Gen) -> String) -> String {
    (0..pick(rng, &[0, 1, 2, 4])).map(|_| entry(rng)).collect::<Vec<_>>().join(", ")
}

/// The members start at any one of them.
fn object(rng: &mut Gen, mut members: Vec<String>) -> String {
    let first = usize::arbitrary(rng) % members.len();
    members.rotate_left(first);
    format!("{{{}}}", members.join(","))
}

fn step(rng: &mut Gen) -> String {
    let date = |rng: &mut Gen| format!(r#""2024-03-{}""#, pick(rng, &[15, 28, 9]));
    let guess = |rng: &mut Gen| pick(rng, &[r#"{"from":1,"to":25}"#, r#"{"from":12}"#]).to_owned();
    let variant = |name: &str, content: String| format!(r#"{{"{name}": {content}}}"#);
    match u8::arbitrary(rng) % 15 {
        0 => pick(rng, &[r#""delete""#, r#""delete_draft""#]).into(),
        1 => variant("say", string(rng)),
        2 => variant("move", format!("[{}, {}]", i32::arbitrary(rng), string(rng))),
        3 | 4 => {
            let members = vec![
                format!(r#""due":{}"#, date(rng)),
                format!(r#""notes":{{"a":[{}],"ab":[{}]}}"#, list(rng, string), list(rng, string)),
                format!(
                    r#""then":{}"#,
                    if bool::arbitrary(rng) { step(rng) } else { "null".into() }
                ),
            ];
            variant("plan", object(rng, members))
        }
        5 => variant("pair", format!("[{},[{},{}]]", date(rng), string(rng), string(rng))),
        6 => {
            let tag = format!(r#""type":"{}""#, pick(rng, &["get", "get_all"]));
            let members = vec![tag, r#""id":123"#.into(), format!(r#""query":{}"#, string(rng))];
            variant("call", object(rng, members))
        }
        7 => {
            let members = vec![r#""t":"note""#.into(), format!(r#""c":[{}]"#, list(rng, string))];
            variant("wrap", object(rng, members))
        }
        8 => variant("wrap", r#"{"t":"no"}"#.into()),
        9 => variant("guess", guess(rng)),
        10 => variant("merge", guess(rng)),
        _ => variant("block", block(rng)),
    }
}

fn block(rng: &mut Gen) -> String {
    let text = format!(r#""text":{}"#, string(rng));
    let (tag, mut members) = match u8::arbitrary(rng) % 7 {
        0 | 1 => ("text", vec![text]),
        2 => ("text_list", vec![format!(r#""blocks":[{}]"#, list(rng, block))]),
        3 => ("done", vec![]),
        4 => (pick(rng, &["guess", "merge"]), vec![r#""from":1"#.into(), r#""to":25"#.into()]),
        5 => ("inner", vec![r#""t":"note""#.into(), text]),
        _ => ("texture", vec![text]),
    };
    members.insert(0, format!(r#""type":"{tag}""#));
    object(rng, members)
}

/// Whether `later` keeps all of `earlier`. `key` is the one that they stand under.
fn has_grown(earlier: &Value, later: &Value, key: &str) -> bool {
    let is_free_text = !["steps", "then", "type", "t"].contains(&key);
    match (earlier, later) {
        _ if ["call", "guess", "merge"].contains(&key) => earlier == later,
        // Such a block decides what it is by all of its members.
        _ if earlier.get("from").is_some() => earlier == later,
        // The one field that has a default.
        (Value::Null, _) if key == "then" => true,
        (Value::String(earlier), Value::String(later)) if is_free_text => {
            later.starts_with(earlier)
        }
        (Value::Array(earlier), Value::Array(later)) => {
            earlier.len() <= later.len()
                && earlier.iter().zip(later).all(|(earlier, later)| has_grown(earlier, later, key))
        }
        (Value::Object(earlier), Value::Object(later)) => earlier.iter().all(|(key, earlier)| {
            later.get(key).is_some_and(|later| has_grown(earlier, later, key))
        }),
        _ => earlier == later,
    }
}

/// The last view, to hold the next one to.
#[derive(Default)]
struct Screen(Option<Value>);

impl Screen {
    fn show(&mut self, view: Option<impl Serialize>) -> anyhow::Result<()> {
        let view = view.map(serde_json::to_value).transpose()?;
        if let Some(earlier) = &self.0 {
            let is_kept = view.as_ref().is_some_and(|later| has_grown(earlier, later, "steps"));
            ensure!(is_kept, "{earlier} became {view:?}");
        }
        self.0 = view;
        Ok(())
    }
}

fn whole<T: DeserializeOwned + Serialize>(value: &jsonrill_dom::Value) -> anyhow::Result<Value> {
    Ok(serde_json::to_value(T::deserialize(value)?)?)
}

/// At every prefix of a reply that fits, `partial_as` gives no error and takes nothing back.
pub fn typed_views_only_grow(reply: &ReplyText) -> anyhow::Result<()> {
    let mut builder = Builder::new(Options::new());
    let mut steps = Values::new("$.steps[*]".parse()?, Options::new());
    let (mut of_reply, mut of_step) = (Screen::default(), Screen::default());
    for byte in reply.0.as_bytes().chunks(1) {
        builder.feed(byte)?;
        of_reply.show(builder.partial_as::<Reply>()?)?;
        for step in steps.feed(byte) {
            std::mem::take(&mut of_step).show(Some(whole::<Step>(&step?)?))?;
        }
        of_step.show(steps.partial_as::<Step>()?)?;
    }
    ensure_same!(of_reply.0, Some(whole::<Reply>(&builder.finish()?)?), "the last view");
    Ok(())
}

/// For any input, looking ends, and does not change the result.
pub fn typed_views_change_nothing(chunks: &[&[u8]]) -> anyhow::Result<()> {
    let mut builder = Builder::new(Options::new());
    let mut steps = Values::new("$.steps[*]".parse()?, Options::new());
    for chunk in chunks {
        steps.feed(chunk).for_each(drop);
        let _ = steps.partial_as::<Step>();
        let _ = builder.feed(chunk);
        let _ = builder.partial_as::<Reply>();
        let _ = builder.partial_as::<crate::typed::Sample>();
    }
    let [found, expected] = [builder.finish(), jsonrill_dom::from_slice(&chunks.concat())];
    ensure_same!(format!("{found:?}"), format!("{expected:?}"), "looked at and not");
    Ok(())
}
