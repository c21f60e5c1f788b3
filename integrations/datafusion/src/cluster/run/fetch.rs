//! Fetches a finished job's rows from the executors.

use std::sync::Arc;

use ballista_core::client::BallistaClient;
use ballista_core::extension::{BallistaConfigGrpcEndpoint, SessionConfigExt};
use ballista_core::serde::protobuf;
use ballista_core::serde::scheduler::PartitionLocation;
use datafusion::arrow::array::{RecordBatch, RecordBatchOptions};
use datafusion::arrow::datatypes::SchemaRef;
use datafusion::common::{Result, exec_datafusion_err};
use datafusion::error::DataFusionError;
use datafusion::execution::SendableRecordBatchStream;
use datafusion::prelude::SessionConfig;
use futures::stream::{self, BoxStream};
use futures::{StreamExt, TryStreamExt};
use url::Url;

use super::job::{EndpointError, Finished, configured};

type Batches = BoxStream<'static, Result<RecordBatch>>;

pub(super) fn partition(
    job: &Finished,
    partition: usize,
    schema: SchemaRef,
    config: &SessionConfig,
) -> Result<Batches> {
    let is_wanted = |file: &&protobuf::PartitionLocation| {
        file.partition_id.as_ref().is_none_or(|id| id.partition_id as usize == partition)
    };
    let files = job.files.iter().filter(is_wanted).map(|file| {
        let location = file.clone().try_into().map_err(|cause| exec_datafusion_err!("{cause}"))?;
        let row_count = file.partition_stats.as_ref().and_then(|it| it.num_rows.try_into().ok());
        Ok(ResultFile { location, row_count, proxy: job.proxy.clone(), config: config.clone() }
            .batches())
    });
    let batches = stream::iter(files.collect::<Result<Vec<_>>>()?).flatten();
    Ok(batches.map(move |batch| labelled(&batch?, &schema)).boxed())
}

/// The plan's own schema has the metadata that expressions lose on their way to the cluster.
fn labelled(batch: &RecordBatch, schema: &SchemaRef) -> Result<RecordBatch> {
    let options = RecordBatchOptions::new().with_row_count(Some(batch.num_rows()));
    Ok(RecordBatch::try_new_with_options(schema.clone(), batch.columns().to_vec(), &options)?)
}

/// What one task has written of one partition.
struct ResultFile {
    location: PartitionLocation,
    row_count: Option<u64>,
    proxy: Option<String>,
    config: SessionConfig,
}

struct Download {
    file: ResultFile,
    batches: SendableRecordBatchStream,
    row_count: u64,
}

impl ResultFile {
    fn batches(self) -> Batches {
        let download = async move {
            let batches = self.open().await.map_err(|cause| self.error(cause))?;
            let download = Download { file: self, batches, row_count: 0 };
            Ok::<_, DataFusionError>(stream::try_unfold(download, Download::next))
        };
        stream::once(download).try_flatten().boxed()
    }

    async fn open(&self) -> Result<SendableRecordBatchStream, EndpointError> {
        let PartitionLocation { executor_meta: executor, partition_id, file_id, .. } =
            &self.location;
        let proxy = self.proxy.as_deref().map(Url::parse).transpose()?;
        let host = proxy.as_ref().and_then(Url::host_str).unwrap_or(&executor.host);
        let port = proxy.as_ref().and_then(Url::port_or_known_default).unwrap_or(executor.port);
        let (config, limits) = (self.config.clone(), self.config.ballista_config());
        let configure =
            BallistaConfigGrpcEndpoint::new(Arc::new(move |it| configured(it, &config)));
        let mut client = BallistaClient::try_new(
            host,
            port,
            limits.grpc_client_max_message_size(),
            self.config.ballista_use_tls(),
            Some(Arc::new(configure)),
            1,
            0,
            0,
            0,
        )
        .await?;
        // As Flight data, a batch must fit one message. But a proxy passes nothing else on.
        let as_flight_data = proxy.is_some();
        let fetch = client.fetch_partition_proxied(
            &executor.id,
            partition_id,
            *file_id,
            self.location.layout(),
            &executor.host,
            executor.port,
            as_flight_data,
        );
        Ok(fetch.await?)
    }

    fn error(&self, cause: impl std::fmt::Display) -> DataFusionError {
        let executor = &self.location.executor_meta;
        exec_datafusion_err!(
            "could not fetch the result from the executor at {}:{}; run the query again ({cause})",
            executor.host,
            executor.port
        )
    }
}

impl Download {
    async fn next(mut self) -> Result<Option<(RecordBatch, Self)>> {
        match self.batches.try_next().await.map_err(|cause| self.file.error(cause))? {
            Some(batch) => {
                self.row_count += batch.num_rows() as u64;
                Ok(Some((batch, self)))
            }
            // A file that ends early would otherwise pass for a short result.
            None => match self.file.row_count {
                Some(written) if written != self.row_count => {
                    Err(self.file.error(format_args!("{} of {written} rows came", self.row_count)))
                }
                _ => Ok(None),
            },
        }
    }
}
