//! An input with all that must come out of it.

use anyhow::{Context, ensure};
use jsonrill_checks::harness::{Layer, Output};
use jsonrill_checks::job::{Job, chunkings};
use jsonrill_checks::rules;
use jsonrill_pull::ErrorKind;

#[derive(Clone, Debug)]
pub enum Expected {
    /// JSON text.
    Value(String),
    Eof {
        offset: Option<u64>,
    },
    Invalid {
        offset: Option<u64>,
    },
}

pub struct Case {
    pub name: String,
    pub job: Job,
    pub chunks: Vec<Vec<u8>>,
    pub expected: Vec<Expected>,
}

/// The input gives the same in every layer, whole, byte by byte and cut anywhere.
pub fn is_consistent(job: &Job, input: &[u8]) -> anyhow::Result<()> {
    rules::layers_agree(job, input)?;
    chunkings(input).try_for_each(|chunks| rules::chunking_is_invisible(job, &chunks))
}

impl Case {
    pub fn check(&self) -> anyhow::Result<()> {
        let chunks: Vec<&[u8]> = self.chunks.iter().map(Vec::as_slice).collect();
        Layer::able(&self.job)
            .try_for_each(|layer| self.check_layer(layer, &chunks))
            .and_then(|()| is_consistent(&self.job, &chunks.concat()))
            .with_context(|| self.name.clone())
    }

    fn check_layer(&self, layer: Layer, chunks: &[&[u8]]) -> anyhow::Result<()> {
        let is_too_long =
            |output: &Output| output.failure().is_some_and(|it| it.kind == ErrorKind::TokenTooLong);
        // What is skipped has no limit of its own.
        if layer == Layer::Skip && Layer::Items.run(&self.job, chunks).iter().any(is_too_long) {
            return Ok(());
        }
        let outputs = layer.run(&self.job, chunks);
        let expected =
            &self.expected[if layer.gives_one_result() { self.expected.len() - 1 } else { 0 }..];
        let is_met = |(output, expected): (&Output, &Expected)| match (output, expected) {
            (Output::Value(found), Expected::Value(text)) => {
                layer == Layer::Skip || rules::is_same_json(layer, found, text)
            }
            (Output::Error(failure), Expected::Eof { offset } | Expected::Invalid { offset }) => {
                (failure.kind == ErrorKind::Eof) == matches!(expected, Expected::Eof { .. })
                    && offset.is_none_or(|offset| offset == failure.offset)
            }
            _ => false,
        };
        let is_right = outputs.len() == expected.len() && outputs.iter().zip(expected).all(is_met);
        ensure!(is_right, "{layer:?} gave {outputs:?}, not {expected:?}");
        Ok(())
    }
}
