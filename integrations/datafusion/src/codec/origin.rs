//! Where a table's columns come from, as part of a table or a scan.

use prost::Message;

use crate::sample::Origin;

/// Its absence stands for declared columns.
#[derive(Message)]
pub(super) struct InferredMessage {
    #[prost(message, repeated, tag = "1")]
    added: Vec<PathMessage>,
    #[prost(string, optional, tag = "2")]
    other_rows: Option<String>,
}

#[derive(Message)]
struct PathMessage {
    #[prost(string, repeated, tag = "1")]
    keys: Vec<String>,
}

pub(super) fn encode(origin: &Origin) -> Option<InferredMessage> {
    let Origin::Inferred { added, other_rows } = origin.clone() else { return None };
    Some(InferredMessage {
        added: added.into_iter().map(|keys| PathMessage { keys }).collect(),
        other_rows,
    })
}

pub(super) fn decode(message: Option<InferredMessage>) -> Origin {
    let Some(InferredMessage { added, other_rows }) = message else { return Origin::Declared };
    Origin::Inferred { added: added.into_iter().map(|path| path.keys).collect(), other_rows }
}
