//! `read_json` in a program whose runtime it must hold up.

use std::sync::Arc;

use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::prelude::SessionContext;
use futures::future::try_join_all;
use object_store::aws::AmazonS3Builder;
use object_store::{ClientOptions, ObjectStoreExt, RetryConfig};
use tokio::runtime::Builder;
use tokio::task::LocalSet;

use super::server::{KEY, SECRET, Server};
use crate::servers::wait_until;

/// A request that stalls never ends, since the store has no timeout.
async fn count_rows(server_url: String) -> usize {
    let store = AmazonS3Builder::new()
        .with_bucket_name("logs")
        .with_endpoint(server_url)
        .with_access_key_id(KEY)
        .with_secret_access_key(SECRET)
        .with_client_options(ClientOptions::new().with_allow_http(true).with_timeout_disabled())
        .with_retry(RetryConfig { max_retries: 0, ..RetryConfig::default() });
    let (store, context) = (Arc::new(store.build().unwrap()), SessionContext::new());
    // These leave many open connections, which only this runtime drives.
    let names: Vec<_> = (0..20).map(|id| format!("d/{id}.json").into()).collect();
    try_join_all(names.iter().map(|name| store.put(name, "[{\"a\": 1}]".into()))).await.unwrap();
    context.register_object_store(ObjectStoreUrl::parse("s3://logs").unwrap().as_ref(), store);
    jsonrill_datafusion::register(&context);
    let mut count = 0;
    for location in ["d/", "d/*.json", "d/0.json"] {
        let rows = context.sql(&format!("SELECT * FROM read_json('s3://logs/{location}')")).await;
        count += rows.unwrap().count().await.unwrap();
    }
    count
}

#[test]
fn it_neither_stalls_nor_panics_on_any_runtime() {
    let runs = std::thread::spawn(count_on_each_runtime);
    wait_until("no runtime stalls", || runs.is_finished());
    runs.join().unwrap();
}

fn count_on_each_runtime() {
    let server = Server::start();
    server.files.write("logs/.keep", "");
    let count = || count_rows(format!("http://{}", server.address));
    let one_worker = || {
        let mut builder = Builder::new_multi_thread();
        builder.worker_threads(1);
        builder
    };
    let mut named = one_worker();
    named.thread_name("own");
    for mut builder in [Builder::new_current_thread(), one_worker(), named] {
        let (runtime, local) = (builder.enable_all().build().unwrap(), LocalSet::new());
        let counts = [
            runtime.block_on(count()),
            runtime.block_on(runtime.spawn(count())).unwrap(),
            local.block_on(&runtime, count()),
            local.block_on(&runtime, local.spawn_local(count())).unwrap(),
        ];
        assert_eq!(counts, [41; 4]);
    }
}
