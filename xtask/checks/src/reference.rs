//! Selects from a whole serde_json value in the plainest way, to compare the matcher with.

use std::fmt;

use serde_json::Value;

/// One step of a JSONPath query.
#[derive(Clone, Debug)]
pub struct Step {
    is_descendant: bool,
    picks: Vec<Pick>,
}

#[derive(Clone, Copy, Debug)]
enum Pick {
    Any,
    Key(&'static str),
    Index(usize),
    EveryOtherFrom(usize),
}

/// A query that prints as JSONPath.
#[derive(Clone, Debug)]
pub struct Query(Vec<Step>);

/// A child's key or index.
#[derive(Clone, Copy)]
enum Place<'a> {
    Key(&'a str),
    Index(usize),
}

impl Query {
    /// Picks up to four steps from arbitrary bytes.
    pub fn from_seed(seed: &[u8]) -> Self {
        use Pick::{Any, EveryOtherFrom, Index, Key};
        const PICKS: [Pick; 8] =
            [Any, Any, Key("a"), Key("b"), Key("é"), Index(0), Index(2), EveryOtherFrom(1)];
        let step = |&byte: &u8| {
            let picks = [byte, byte >> 3].map(|bits| PICKS[usize::from(bits % 8)]);
            Step {
                is_descendant: byte >= 192,
                picks: picks[..=usize::from(byte >> 6 & 1)].to_vec(),
            }
        };
        Self(seed.iter().take(4).map(step).collect())
    }

    /// The matches that lie in no other match, in the order in which serde_json writes them.
    pub fn outermost_matches<'v>(&self, document: &'v Value) -> Vec<&'v Value> {
        let mut matches = Vec::new();
        self.visit(document, &mut Vec::new(), &mut matches);
        matches
    }

    fn visit<'v>(&self, value: &'v Value, path: &mut Vec<Place<'v>>, matches: &mut Vec<&'v Value>) {
        if leads_to(&self.0, path) {
            return matches.push(value);
        }
        let elements = value
            .as_array()
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(at, child)| (Place::Index(at), child));
        let members =
            value.as_object().into_iter().flatten().map(|(key, child)| (Place::Key(key), child));
        for (place, child) in elements.chain(members) {
            path.push(place);
            self.visit(child, path, matches);
            path.pop();
        }
    }
}

fn leads_to(steps: &[Step], path: &[Place<'_>]) -> bool {
    let ([step, later @ ..], [place, below @ ..]) = (steps, path) else {
        return steps.is_empty() && path.is_empty();
    };
    let accepts = |pick: &Pick| match (*pick, *place) {
        (Pick::Any, _) => true,
        (Pick::Key(wanted), Place::Key(key)) => wanted == key,
        (Pick::Index(wanted), Place::Index(index)) => wanted == index,
        (Pick::EveryOtherFrom(start), Place::Index(index)) => {
            index >= start && (index - start) % 2 == 0
        }
        _ => false,
    };
    step.picks.iter().any(accepts) && leads_to(later, below)
        || step.is_descendant && leads_to(steps, below)
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |pick: &Pick| match pick {
            Pick::Any => "*".to_owned(),
            Pick::Key(key) => format!("'{key}'"),
            Pick::Index(index) => index.to_string(),
            Pick::EveryOtherFrom(start) => format!("{start}::2"),
        };
        f.write_str("$")?;
        self.0.iter().try_for_each(|step| {
            let picks: Vec<_> = step.picks.iter().map(spell).collect();
            write!(f, "{}[{}]", if step.is_descendant { ".." } else { "" }, picks.join(","))
        })
    }
}
