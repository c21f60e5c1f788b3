//! Carries tables, scans and writers between the processes of a cluster.
//!
//! The bytes live only as long as a query. All processes of a cluster must be of one release.

mod functions;
mod origin;
mod scan;
mod table;
mod write;

use std::sync::Arc;

use ballista_core::serde::BallistaPhysicalExtensionCodec;
use datafusion::error::DataFusionError;
use datafusion_proto::logical_plan::LogicalExtensionCodec;
use datafusion_proto::physical_plan::{ComposedPhysicalExtensionCodec, PhysicalExtensionCodec};

pub(crate) use self::functions::shared_function;

/// Ballista's own logical codec, and JSON tables too. Give it to the client, the scheduler and the
/// executors. Needs the feature `ballista`.
pub fn logical_codec() -> Arc<dyn LogicalExtensionCodec> {
    Arc::new(table::TableCodec::default())
}

/// Ballista's own physical codec, and scans of JSON tables, `COPY` and array functions too. Give it
/// to the client, the scheduler and the executors. Needs the feature `ballista`.
pub fn physical_codec() -> Arc<dyn PhysicalExtensionCodec> {
    let ballistas = Arc::new(BallistaPhysicalExtensionCodec::default());
    let nodes = ComposedPhysicalExtensionCodec::new(vec![
        ballistas,
        Arc::new(scan::ScanCodec),
        Arc::new(write::WriteCodec),
    ]);
    Arc::new(functions::WithFunctions(nodes))
}

fn damaged(cause: impl std::fmt::Display) -> DataFusionError {
    DataFusionError::Execution(format!("the plan is damaged, or from another release: {cause}"))
}
