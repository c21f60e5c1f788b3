//! Waits for async work in a table function, which DataFusion calls from a task but does not let
//! be async.

use std::cell::Cell;
use std::time::{Duration, Instant};

use datafusion::common::Result;
use futures::StreamExt;
use futures::stream::FuturesUnordered;
use tokio::runtime::{Builder, Handle, RuntimeFlavor};

const FIRST_PATIENCE: Duration = Duration::from_millis(100);
const MIN_PATIENCE: Duration = Duration::from_millis(25);

/// Far more than the connections that a store keeps open.
const MAX_TRY_COUNT: usize = 256;

/// Inference recurses as deep as the JSON goes.
const STACK_LEN: usize = 16 << 20;

tokio::task_local! {
    /// How long a request may take before it is sent again. It is set only where that is needed.
    static PATIENCE: Cell<Duration>;
}

pub(crate) fn wait_for<T: Send>(work: impl Future<Output = Result<T>> + Send) -> Result<T> {
    let has_workers = |runtime: &Handle| runtime.runtime_flavor() == RuntimeFlavor::MultiThread;
    match Handle::try_current().ok().filter(has_workers) {
        Some(runtime) if can_block_in_place(&runtime) => {
            tokio::task::block_in_place(|| runtime.block_on(work))
        }
        // The caller is in `block_on`, so no worker is held up.
        Some(runtime) if tokio::task::try_id().is_none() => on_a_thread(|| runtime.block_on(work)),
        runtime => {
            // This wakes another worker, if any, to watch the runtime's sockets and timers meanwhile.
            runtime.inspect(|runtime| drop(runtime.spawn(async {})));
            let work = PATIENCE.scope(Cell::new(FIRST_PATIENCE), work);
            on_a_thread(|| {
                let own = Builder::new_current_thread().enable_all().build()?;
                let result = own.block_on(work);
                own.shutdown_background();
                result
            })
        }
    }
}

/// A worker of a runtime with several threads can hand its other tasks on.
///
/// `block_in_place` panics in a `LocalSet`, and tokio does not tell whether one is running. So it is
/// tried only on a thread that is named as the runtime names its own. That may still be one of
/// `spawn_blocking`, which can run a `LocalSet`.
fn can_block_in_place(runtime: &Handle) -> bool {
    let name = || Some(std::thread::current().name()?.replace(|it: char| it.is_ascii_digit(), ""));
    let (sender, receiver) = std::sync::mpsc::channel();
    runtime.spawn_blocking(move || sender.send(name()));
    receiver.recv_timeout(Duration::from_secs(1)).is_ok_and(|its_own| its_own == name())
        && std::panic::catch_unwind(|| tokio::task::block_in_place(|| ())).is_ok()
}

fn on_a_thread<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_LEN).spawn_scoped(scope, work)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Sends a request to a store that only reads.
///
/// A store keeps its connections, and each is driven by the runtime that opened it. While
/// [`wait_for`] holds that runtime up, a request on such a connection gets no answer. So there a slow
/// request is sent again, ever more often, until the old connections are used up and a new one answers.
pub(crate) async fn request<F: Future>(send: impl Fn() -> F) -> F::Output {
    let Ok(mut patience) = PATIENCE.try_with(Cell::get) else { return send().await };
    let timed = || {
        let (start, answer) = (Instant::now(), send());
        async move { (start, answer.await) }
    };
    let mut tries = FuturesUnordered::new();
    loop {
        let more = tries.len().clamp(1, MAX_TRY_COUNT).min(MAX_TRY_COUNT - tries.len());
        tries.extend((0..more).map(|_| timed()));
        if let Ok(Some((start, answer))) = tokio::time::timeout(patience, tries.next()).await {
            PATIENCE.with(|patience| patience.set(MIN_PATIENCE.max(4 * start.elapsed())));
            return answer;
        }
        patience += patience / 2;
    }
}
