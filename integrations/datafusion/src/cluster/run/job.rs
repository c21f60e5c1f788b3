//! Submits a job to the scheduler, and waits for its end.
//!
//! Upstream: Ballista's own `execute_physical_plan` tells neither the job's name nor which partition
//! a row is from.

use std::time::Duration;

use ballista_core::extension::{
    BallistaGrpcMetadataInterceptor, SessionConfigExt, SessionConfigHelperExt,
};
use ballista_core::serde::protobuf::execute_query_params::Query;
use ballista_core::serde::protobuf::get_job_status_result::FlightProxy;
use ballista_core::serde::protobuf::job_status::Status;
use ballista_core::serde::protobuf::scheduler_grpc_client::SchedulerGrpcClient;
use ballista_core::serde::protobuf::{
    ExecuteQueryParams, GetJobMetricsParams, JobStageMetrics, PartitionLocation,
};
use ballista_core::utils::{GrpcClientConfig, create_grpc_client_endpoint};
use ballista_core::version::insert_version_header;
use datafusion::common::{Result, exec_datafusion_err, exec_err};
use datafusion::error::DataFusionError;
use datafusion::prelude::SessionConfig;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Channel, Endpoint};

use crate::cluster::SchedulerUrl;

/// How often a server that has nothing to say is asked whether it is still there.
const PING_INTERVAL: Duration = Duration::from_secs(5);

pub(super) type EndpointError = Box<dyn std::error::Error + Send + Sync>;

/// A job that has ended well.
#[derive(Debug)]
pub(super) struct Finished {
    id: String,
    pub(super) files: Vec<PartitionLocation>,
    /// The URL of whoever hands the files out, unless the executors do.
    pub(super) proxy: Option<String>,
}

pub(super) struct Scheduler<'a> {
    url: &'a SchedulerUrl,
    client: SchedulerGrpcClient<InterceptedService<Channel, BallistaGrpcMetadataInterceptor>>,
}

/// Makes a connection fail soon after its server has gone silent, and adds the program's settings.
pub(super) fn configured(
    endpoint: Endpoint,
    config: &SessionConfig,
) -> Result<Endpoint, EndpointError> {
    let limits = GrpcClientConfig::from(&config.ballista_config());
    let endpoint = endpoint
        .connect_timeout(Duration::from_secs(limits.connect_timeout_seconds))
        .http2_keep_alive_interval(PING_INTERVAL)
        .keep_alive_timeout(Duration::from_secs(limits.timeout_seconds));
    match config.ballista_override_create_grpc_client_endpoint() {
        Some(programs) => programs.configure_endpoint(endpoint),
        None => Ok(endpoint),
    }
}

impl<'a> Scheduler<'a> {
    pub(super) async fn connect(url: &'a SchedulerUrl, config: &SessionConfig) -> Result<Self> {
        let channel = async {
            let endpoint = configured(create_grpc_client_endpoint(url.0.clone(), None)?, config)?;
            Ok::<_, EndpointError>(endpoint.connect().await?)
        };
        let channel = channel.await.map_err(|cause| {
            exec_datafusion_err!("could not reach a scheduler at {}: {cause}", url.0)
        })?;
        let interceptor = config.ballista_grpc_interceptor().as_ref().clone();
        let client = SchedulerGrpcClient::with_interceptor(channel, interceptor);
        Ok(Self { url, client: client.max_decoding_message_size(usize::MAX) })
    }

    /// The request stays open while the job runs, which tells the scheduler that it is still wanted.
    pub(super) async fn run(
        &mut self,
        plan: Vec<u8>,
        config: &SessionConfig,
        session_id: String,
    ) -> Result<Finished> {
        let mut request = tonic::Request::new(ExecuteQueryParams {
            query: Some(Query::PhysicalPlan(plan)),
            settings: config.to_key_value_pairs(),
            session_id,
            operation_id: uuid::Uuid::new_v4().to_string(),
        });
        insert_version_header(request.metadata_mut());
        let response = self.client.execute_query_push(request).await;
        let mut updates = response.map_err(|cause| self.error(&cause))?.into_inner();
        while let Some(update) = updates.message().await.map_err(|cause| self.error(&cause))? {
            let Some(job) = update.status else { continue };
            match job.status {
                Some(Status::Successful(success)) => {
                    let proxy = self.proxy_url(update.flight_proxy);
                    return Ok(Finished {
                        id: job.job_id,
                        files: success.partition_location,
                        proxy,
                    });
                }
                Some(Status::Failed(failure)) => {
                    return exec_err!("{}", plain_words(failure.error));
                }
                _ => {}
            }
        }
        exec_err!("the scheduler at {} has dropped the query", self.url.0)
    }

    pub(super) async fn metrics(&mut self, job: &Finished) -> Result<Vec<JobStageMetrics>> {
        let request = GetJobMetricsParams { job_id: job.id.clone() };
        let response = self.client.get_job_metrics(request).await;
        Ok(response.map_err(|cause| self.error(&cause))?.into_inner().stages)
    }

    fn proxy_url(&self, proxy: Option<FlightProxy>) -> Option<String> {
        match proxy? {
            FlightProxy::External(address) => Some(format!("http://{address}")),
            FlightProxy::Local(is_scheduler) => is_scheduler.then(|| self.url.0.clone()),
        }
    }

    fn error(&self, cause: &tonic::Status) -> DataFusionError {
        exec_datafusion_err!(
            "the scheduler at {} has failed the query: {}",
            self.url.0,
            cause.message()
        )
    }
}

/// Upstream: a task's error comes in its `Debug` form, `... DataFusionError(Execution("the words"))`.
fn plain_words(error: String) -> String {
    let quoted = error.split_once("Execution(\"").and_then(|(_, rest)| rest.rsplit_once("\")"));
    quoted.and_then(|(words, _)| unescaped(words)).unwrap_or(error)
}

/// Undoes `str::escape_debug`.
fn unescaped(mut text: &str) -> Option<String> {
    let mut plain = String::new();
    while let Some((before, escape)) = text.split_once('\\') {
        let (character, rest) = match escape.split_at_checked(1)? {
            ("n", rest) => ('\n', rest),
            ("r", rest) => ('\r', rest),
            ("t", rest) => ('\t', rest),
            ("0", rest) => ('\0', rest),
            ("u", rest) => {
                let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
                (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest)
            }
            (same, rest) => (same.chars().next()?, rest),
        };
        plain.extend(before.chars().chain([character]));
        text = rest;
    }
    Some(plain + text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tasks_error_comes_out_in_its_own_words() {
        for words in ["plain", "a \"key\")\n\tC:\\new \u{1b}\0\r é\u{301}"] {
            let error = DataFusionError::Execution(words.into());
            assert_eq!(plain_words(format!("Task failed: DataFusionError({error:?})")), words);
        }
        assert_eq!(plain_words("Cancelled".into()), "Cancelled");
    }
}
