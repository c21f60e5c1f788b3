//! A client's side of a cluster.

use anyhow::Context;
use ballista::prelude::{SessionConfigExt, SessionContextExt};
use ballista_core::serde::protobuf::scheduler_grpc_client::SchedulerGrpcClient;
use datafusion::execution::SessionStateBuilder;
use datafusion::prelude::{SessionConfig, SessionContext};
use jsonrill_datafusion::{logical_codec, physical_codec};

use crate::address::Address;
use crate::stores;

pub async fn connect(scheduler: &Address) -> anyhow::Result<SessionContext> {
    // Ballista would connect only with the first query, and then not say where it tried.
    SchedulerGrpcClient::connect(format!("http://{scheduler}"))
        .await
        .with_context(|| format!("could not reach a scheduler at {scheduler}"))?;
    let config = SessionConfig::new_with_ballista()
        .with_ballista_logical_extension_codec(logical_codec())
        .with_ballista_physical_extension_codec(physical_codec());
    let session = SessionStateBuilder::new().with_runtime_env(stores::runtime().build_arc()?);
    let state = session.with_config(config).with_default_features().build();
    Ok(SessionContext::remote_with_state(&format!("df://{scheduler}"), state).await?)
}
