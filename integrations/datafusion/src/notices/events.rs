//! What a scan has met, as metrics. A cluster keeps only a metric's name and count, so the name
//! holds all the rest: `notice[7,"unread_key","user","zip"]`.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Mutex, PoisonError};

use datafusion::physical_plan::ExecutionPlan;
use datafusion::physical_plan::metrics::{Count, ExecutionPlanMetricsSet, MetricBuilder};
use jsonrill_arrow::__private::Finding;
use jsonrill_dom::Value;

const PREFIX: &str = "notice";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Event {
    /// An absent key is counted once for each split that has ended without it.
    Found(Finding),
    /// A split of a declared table has given rows.
    FirstRow,
    /// A split has ended without a match of the selector.
    NoMatch,
    /// The selector does not fit the file of this name.
    MissedFile(String),
    /// A file of arrays has another kind of document too.
    NoArray,
}

impl Event {
    fn name(&self, scan: u64) -> String {
        let (kind, details) = match self {
            Self::Found(Finding::UnreadKey(path)) => ("unread_key", path.clone()),
            Self::Found(Finding::Misfit(path)) => ("misfit", path.clone()),
            Self::Found(Finding::OtherSpelling(path)) => ("other_spelling", path.clone()),
            Self::Found(Finding::AbsentKey(path)) => ("absent_key", path.clone()),
            Self::Found(Finding::DoubtfulTime { path, count }) => {
                ("doubtful_time", [&[count.to_string()], &path[..]].concat())
            }
            Self::FirstRow => ("first_row", Vec::new()),
            Self::NoMatch => ("no_match", Vec::new()),
            Self::MissedFile(name) => ("missed_file", vec![name.clone()]),
            Self::NoArray => ("no_array", Vec::new()),
        };
        let parts =
            [scan.into(), kind.into()].into_iter().chain(details.into_iter().map(Value::from));
        format!("{PREFIX}{}", parts.collect::<Value>())
    }

    /// The scan and the event that a metric's name stands for, if any.
    fn named(name: &str) -> Option<(u64, Self)> {
        let parts: Value = name.strip_prefix(PREFIX)?.parse().ok()?;
        let [scan, kind, details @ ..] = &parts.as_array()?[..] else { return None };
        let mut path: Vec<String> =
            details.iter().filter_map(Value::as_str).map(Into::into).collect();
        let event = match kind.as_str()? {
            "unread_key" => Self::Found(Finding::UnreadKey(path)),
            "misfit" => Self::Found(Finding::Misfit(path)),
            "other_spelling" => Self::Found(Finding::OtherSpelling(path)),
            "absent_key" => Self::Found(Finding::AbsentKey(path)),
            "doubtful_time" => {
                let count = path.first()?.parse().ok()?;
                Self::Found(Finding::DoubtfulTime { path: path.split_off(1), count })
            }
            "first_row" => Self::FirstRow,
            "no_match" => Self::NoMatch,
            "missed_file" => Self::MissedFile(path.pop()?),
            "no_array" => Self::NoArray,
            _ => return None,
        };
        Some((scan.as_u64()?, event))
    }
}

/// Counts the events of one partition.
pub(crate) struct Recorder {
    scan: u64,
    metrics: ExecutionPlanMetricsSet,
    partition: usize,
    counts: Mutex<BTreeMap<Event, Count>>,
}

impl Recorder {
    pub(crate) fn new(scan: u64, metrics: ExecutionPlanMetricsSet, partition: usize) -> Self {
        Self { scan, metrics, partition, counts: Mutex::default() }
    }

    pub(crate) fn record(&self, event: &Event) {
        let new =
            || MetricBuilder::new(&self.metrics).counter(event.name(self.scan), self.partition);
        let mut counts = self.counts.lock().unwrap_or_else(PoisonError::into_inner);
        counts.entry(event.clone()).or_insert_with(new).add(1);
    }
}

/// How often each event has come in one scan.
pub(super) type Counts = BTreeMap<Event, usize>;

/// The events of all the scans of a plan.
#[derive(Default)]
pub(super) struct Tally(HashMap<u64, Counts>);

impl Tally {
    pub(super) fn of(plan: &dyn ExecutionPlan) -> Self {
        let mut tally = Self::default();
        tally.add(plan);
        tally
    }

    fn add(&mut self, node: &dyn ExecutionPlan) {
        for metric in node.metrics().unwrap_or_default().iter() {
            if let Some((scan, event)) = Event::named(metric.value().name()) {
                *self.0.entry(scan).or_default().entry(event).or_default() +=
                    metric.value().as_usize();
            }
        }
        node.children().into_iter().for_each(|child| self.add(child.as_ref()));
    }

    pub(super) fn of_scan(&self, scan: u64) -> Counts {
        self.0.get(&scan).cloned().unwrap_or_default()
    }
}
