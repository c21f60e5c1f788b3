//! The hidden folder in which a statement's files wait.
//!
//! A try that would write `/data/out/a.csv` writes `/data/.jsonrill-ID/TRY/data/out/a.csv`.

use std::path::PathBuf;
use std::sync::Arc;

use datafusion::common::Result;
use datafusion::datasource::listing::ListingTableUrl;
use datafusion::execution::TaskContext;
use datafusion::execution::object_store::{DefaultObjectStoreRegistry, ObjectStoreUrl};
use datafusion::execution::runtime_env::RuntimeEnvBuilder;
use datafusion::object_store::ObjectStore;
use datafusion::object_store::local::LocalFileSystem;
use datafusion::object_store::path::Path;
use datafusion::object_store::prefix::PrefixStore;
use futures::{StreamExt, TryStreamExt};
use uuid::Uuid;

/// The dot hides it from `read_json`, and from a shell's `*`.
const PREFIX: &str = ".jsonrill-";

#[derive(Clone, Debug)]
pub(crate) struct Staging {
    pub(crate) store_url: ObjectStoreUrl,
    pub(crate) folder: Path,
}

fn parent(path: &Path) -> Path {
    path.parts().take(path.parts().count().saturating_sub(1)).collect()
}

impl Staging {
    /// In the destination if that is a folder, and otherwise in the nearest one above it. So it is on
    /// the same file system, and a failure leaves no empty folder.
    pub(crate) fn near(destination: &ListingTableUrl) -> Self {
        let mut place =
            Self { store_url: destination.object_store(), folder: destination.prefix().clone() };
        if !destination.is_collection() {
            place.folder = parent(&place.folder);
        }
        while place.folder.parts().next().is_some()
            && place.on_disk().is_some_and(|it| !it.is_dir())
        {
            place.folder = parent(&place.folder);
        }
        place.inner(format!("{PREFIX}{}", Uuid::new_v4().simple()))
    }

    pub(super) fn new_try(&self) -> Self {
        self.inner(Uuid::new_v4().simple().to_string())
    }

    fn inner(&self, name: String) -> Self {
        Self { store_url: self.store_url.clone(), folder: self.folder.clone().join(name) }
    }

    /// Where a file of one of its tries belongs.
    pub(super) fn place_of(&self, staged: &Path) -> Option<Path> {
        Some(staged.prefix_match(&self.folder)?.skip(1).collect())
    }

    pub(super) fn store(&self, task: &TaskContext) -> Result<Arc<dyn ObjectStore>> {
        task.runtime_env().object_store(&self.store_url)
    }

    /// A context in which whatever is written to the store lands in this folder.
    pub(super) fn diverting(&self, task: &TaskContext) -> Result<TaskContext> {
        let runtime = RuntimeEnvBuilder::from_runtime_env(&task.runtime_env())
            .with_object_store_registry(Arc::new(DefaultObjectStoreRegistry::new()))
            .build_arc()?;
        let store = PrefixStore::new(self.store(task)?, self.folder.clone());
        runtime.register_object_store(self.store_url.as_ref(), Arc::new(store));
        Ok(TaskContext::default()
            .with_session_config(task.session_config().clone())
            .with_runtime(runtime))
    }

    pub(super) async fn files(&self, store: &dyn ObjectStore) -> Result<Vec<Path>> {
        Ok(store.list(Some(&self.folder)).map_ok(|file| file.location).try_collect().await?)
    }

    pub(super) fn on_disk(&self) -> Option<PathBuf> {
        if self.store_url != ObjectStoreUrl::local_filesystem() {
            return None;
        }
        // It takes only the paths of files, and the root is none.
        let mut path =
            LocalFileSystem::new().path_to_filesystem(&self.folder.clone().join("x")).ok()?;
        path.pop();
        Some(path)
    }
}

/// Removes a folder when it is dropped. That is how a task or a query is cancelled, too.
pub(super) struct Remover {
    pub(super) staging: Option<Staging>,
    pub(super) store: Arc<dyn ObjectStore>,
}

impl Remover {
    /// Unlike a drop, this also waits for a remote store. What cannot be removed stays hidden.
    pub(super) async fn remove(mut self) {
        if let Some(staging) = self.staging.take_if(|it| it.on_disk().is_none()) {
            remove_objects(self.store.clone(), staging.folder).await;
        }
    }
}

async fn remove_objects(store: Arc<dyn ObjectStore>, folder: Path) {
    let files = store.list(Some(&folder)).map_ok(|file| file.location).boxed();
    let _ = store.delete_stream(files).try_collect::<Vec<_>>().await;
}

impl Drop for Remover {
    fn drop(&mut self) {
        let Some(staging) = self.staging.take() else { return };
        if let Some(folder) = staging.on_disk() {
            let _ = std::fs::remove_dir_all(&folder);
            // A try's client may be gone, and so leave the folder of all tries.
            let is_hidden = |it: &&std::path::Path| {
                it.file_name().is_some_and(|name| name.to_string_lossy().starts_with(PREFIX))
            };
            let _ = folder.parent().filter(is_hidden).map(std::fs::remove_dir);
        } else if let Ok(runtime) = tokio::runtime::Handle::try_current() {
            runtime.spawn(remove_objects(self.store.clone(), staging.folder));
        }
    }
}
