//! An executor's connections to the others, kept for reuse.
//!
//! Upstream: Ballista's own pool is private, so an executor with an engine of its own has none.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use async_trait::async_trait;
use ballista_core::client::BallistaClient;
use ballista_core::client_pool::{BallistaClientPool, PooledClient};
use ballista_core::error::Result;
use ballista_core::extension::BallistaConfigGrpcEndpoint;
use ballista_core::utils::GrpcClientConfig;

const MAX_IDLE_TIME: Duration = Duration::from_secs(30);

#[derive(Clone, Default)]
pub struct Connections(Arc<Mutex<Vec<Idle>>>);

#[derive(PartialEq)]
struct Peer {
    host: String,
    port: u16,
    config: GrpcClientConfig,
}

struct Idle {
    peer: Peer,
    client: BallistaClient,
    since: Instant,
}

impl fmt::Debug for Connections {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connections").finish_non_exhaustive()
    }
}

impl Connections {
    fn idle(&self) -> MutexGuard<'_, Vec<Idle>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self, peer: &Peer) -> Option<BallistaClient> {
        let mut idle = self.idle();
        let index = idle.iter().rposition(|it| it.peer == *peer)?;
        Some(idle.remove(index).client)
    }
}

#[async_trait]
impl BallistaClientPool for Connections {
    async fn acquire(
        &self,
        host: &str,
        port: u16,
        config: &GrpcClientConfig,
        configure: Option<Arc<BallistaConfigGrpcEndpoint>>,
    ) -> Result<PooledClient> {
        self.evict_idle().await;
        let peer = Peer { host: host.into(), port, config: config.clone() };
        let client = match self.take(&peer) {
            Some(client) => client,
            None => {
                BallistaClient::try_new(
                    host,
                    port,
                    config.max_message_size,
                    config.use_tls,
                    configure,
                    config.io_retries_times,
                    config.io_retry_wait_time_ms,
                    config.initial_connection_window_size,
                    config.initial_stream_window_size,
                )
                .await?
            }
        };
        let pool = self.clone();
        let give_back =
            move |client| pool.idle().push(Idle { peer, client, since: Instant::now() });
        Ok(PooledClient::new(client, Box::new(give_back)))
    }

    async fn evict_idle(&self) {
        self.idle().retain(|it| it.since.elapsed() < MAX_IDLE_TIME);
    }
}
