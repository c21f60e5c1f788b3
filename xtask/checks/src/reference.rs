//! Selects from a whole serde_json value in the plainest way, to compare the matcher with.

use std::fmt;

use jsonrill_pull::Options;
use serde_json::Value;

use crate::job::Job;

/// One segment of a JSONPath query.
#[derive(Clone, Debug)]
struct Hop {
    is_descendant: bool,
    children: Vec<Child>,
}

/// Which children a hop leads to.
#[derive(Clone, Copy, Debug)]
enum Child {
    Any,
    Key(&'static str),
    Index(usize),
    EveryOtherFrom(usize),
}

/// A query that prints as JSONPath.
#[derive(Clone, Debug)]
pub struct ModelPath(Vec<Hop>);

/// A child's key or index.
#[derive(Clone, Copy)]
enum Place<'a> {
    Key(&'a str),
    Index(usize),
}

impl ModelPath {
    /// Picks up to four hops from arbitrary bytes.
    pub fn from_seed(seed: &[u8]) -> Self {
        use Child::{Any, EveryOtherFrom, Index, Key};
        const CHILDREN: [Child; 8] =
            [Any, Any, Key("a"), Key("b"), Key("é"), Index(0), Index(2), EveryOtherFrom(1)];
        let hop = |&byte: &u8| {
            let children = [byte, byte >> 3].map(|bits| CHILDREN[usize::from(bits % 8)]);
            Hop {
                is_descendant: byte >= 192,
                children: children[..=usize::from(byte >> 6 & 1)].to_vec(),
            }
        };
        Self(seed.iter().take(4).map(hop).collect())
    }

    /// The job of selecting by it, with the default options.
    pub fn job(&self) -> Job {
        Job::select(self.to_string().parse().expect("it prints as JSONPath"), Options::new())
    }

    /// The matches that lie in no other match, in the order in which serde_json writes them.
    pub fn outermost_matches<'v>(&self, document: &'v Value) -> Vec<&'v Value> {
        let mut matches = Vec::new();
        self.visit(document, &mut Vec::new(), &mut matches);
        matches
    }

    /// Whether it matches something in the document, and not the whole.
    pub fn has_inner_match(&self, document: &Value) -> bool {
        !self.0.is_empty() && !self.outermost_matches(document).is_empty()
    }

    /// The document with its matches taken out. `None` if it is one itself.
    pub fn without_matches(&self, document: &Value) -> Option<Value> {
        prune(document, &self.outermost_matches(document))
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

fn prune(value: &Value, matches: &[&Value]) -> Option<Value> {
    Some(match value {
        _ if matches.iter().any(|found| std::ptr::eq(*found, value)) => return None,
        Value::Array(elements) => {
            elements.iter().filter_map(|child| prune(child, matches)).collect()
        }
        Value::Object(members) => {
            let kept =
                members.iter().filter_map(|(key, child)| Some((key, prune(child, matches)?)));
            kept.collect()
        }
        scalar => scalar.clone(),
    })
}

fn leads_to(hops: &[Hop], path: &[Place<'_>]) -> bool {
    let ([hop, later @ ..], [place, below @ ..]) = (hops, path) else {
        return hops.is_empty() && path.is_empty();
    };
    let accepts = |child: &Child| match (*child, *place) {
        (Child::Any, _) => true,
        (Child::Key(wanted), Place::Key(key)) => wanted == key,
        (Child::Index(wanted), Place::Index(index)) => wanted == index,
        (Child::EveryOtherFrom(start), Place::Index(index)) => {
            index >= start && (index - start) % 2 == 0
        }
        _ => false,
    };
    hop.children.iter().any(accepts) && leads_to(later, below)
        || hop.is_descendant && leads_to(hops, below)
}

impl fmt::Display for ModelPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |child: &Child| match child {
            Child::Any => "*".to_owned(),
            Child::Key(key) => format!("'{key}'"),
            Child::Index(index) => index.to_string(),
            Child::EveryOtherFrom(start) => format!("{start}::2"),
        };
        f.write_str("$")?;
        self.0.iter().try_for_each(|hop| {
            let children: Vec<_> = hop.children.iter().map(spell).collect();
            write!(f, "{}[{}]", if hop.is_descendant { ".." } else { "" }, children.join(","))
        })
    }
}
