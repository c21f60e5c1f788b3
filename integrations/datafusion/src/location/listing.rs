//! Finds a location's files, and those that it passes over.

use datafusion::common::runtime::SpawnedTask;
use datafusion::common::{Result, plan_datafusion_err, plan_err};
use datafusion::error::DataFusionError;
use datafusion::execution::runtime_env::RuntimeEnv;
use datafusion::object_store::local::LocalFileSystem;
use datafusion::object_store::path::Path;
use datafusion::object_store::{self, ObjectMeta, ObjectStore, ObjectStoreExt};
use futures::{StreamExt, TryStreamExt, stream};
use glob::Pattern;

use super::choice::{Choice, Reason, fits};
use super::{Location, local};
use crate::blocking::request;
use crate::file::File;

pub(crate) struct Listing<F = File> {
    /// In the order of their names. There is at least one.
    pub(crate) files: Vec<F>,
    pub(crate) passed_over: Vec<PassedOver>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PassedOver {
    pub(crate) reason: Reason,
    pub(crate) path: Path,
}

impl Location {
    pub(crate) async fn list(&self, runtime: &RuntimeEnv) -> Result<Listing> {
        let store = runtime.object_store(self.store_url()).map_err(|cause| match cause {
            DataFusionError::Internal(_) => {
                plan_datafusion_err!("the session has no object store for {}", self.store_url())
            }
            other => other,
        })?;
        // Asked for a folder as if it were a file, some servers fail. So a failure counts only if
        // nothing is listed either.
        let (only_file, failure) = match self.only_file(store.as_ref()).await {
            Ok(file) => (file, None),
            Err(cause) if self.base.scheme().starts_with("http") => return Err(cause),
            Err(cause) => (None, Some(cause)),
        };
        let Listing { mut files, mut passed_over } = match only_file {
            Some(file) => Listing { files: vec![file], passed_over: Vec::new() },
            None if self.base.scheme() == "file"
                && store.to_string() == LocalFileSystem::new().to_string() =>
            {
                let location = self.clone();
                let walk = SpawnedTask::spawn_blocking(move || local::walk(&location));
                walk.join_unwind()
                    .await
                    .map_err(|it| DataFusionError::ExecutionJoin(it.into()))??
            }
            None => {
                self.list_store(store.as_ref()).await.map_err(|cause| self.cannot_list(cause))?
            }
        };
        if files.is_empty() {
            failure.map_or(Ok(()), Err)?;
            return match &self.glob {
                Some(_) => plan_err!("no file matches {self}"),
                None if self.base.is_collection() || !passed_over.is_empty() => plan_err!(
                    "no file in {self} ends in .json, .jsonl, .ndjson or .geojson; for others, use a glob"
                ),
                None => plan_err!("there is no file or folder {self}"),
            };
        }
        files.sort_by(|a, b| a.location.cmp(&b.location));
        passed_over.sort();
        let file = |meta| File {
            store: store.clone(),
            store_url: self.store_url(),
            meta,
            fingerprint: None,
            pipe: self.pipe.clone(),
        };
        Ok(Listing { files: files.into_iter().map(file).collect(), passed_over })
    }

    /// The file of just this name, which may look like a glob, as `a [1].json` does.
    async fn only_file(&self, store: &dyn ObjectStore) -> Result<Option<ObjectMeta>> {
        let location = match self.glob.as_ref().map(Pattern::as_str) {
            Some(glob) if !glob.contains('*') => {
                Path::parse(format!("{}/{glob}", self.base.prefix()))?
            }
            None if !self.base.is_collection() => self.base.prefix().clone(),
            _ => return Ok(None),
        };
        if self.pipe.is_some() {
            let last_modified = Default::default();
            return Ok(Some(ObjectMeta {
                location,
                last_modified,
                size: 0,
                e_tag: None,
                version: None,
            }));
        }
        match request(|| store.head(&location)).await {
            Ok(found) => Ok(Some(found)),
            Err(object_store::Error::NotFound { .. }) => Ok(None),
            Err(_) if self.glob.is_some() => Ok(None),
            Err(cause) => plan_err!("{self}: {cause}"),
        }
    }

    fn cannot_list(&self, cause: object_store::Error) -> DataFusionError {
        match self.base.scheme() {
            "http" | "https" if self.base.is_collection() => {
                plan_datafusion_err!(
                    "{self} cannot be listed, which needs WebDAV; name one file: {cause}"
                )
            }
            "http" | "https" => {
                plan_datafusion_err!("there is no file {self}, or its server refuses HEAD")
            }
            _ => plan_datafusion_err!("{self}: {cause}"),
        }
    }

    /// Goes down a level at a time, until any `**`. A folder that the glob rules out may be huge
    /// or unreadable, and is not opened.
    async fn list_store(
        &self,
        store: &dyn ObjectStore,
    ) -> object_store::Result<Listing<ObjectMeta>> {
        let (mut found, mut folders) = (Vec::new(), vec![self.base.prefix().clone()]);
        for level in self.levels() {
            for folder in std::mem::take(&mut folders) {
                if level == "**" {
                    let (first, rest) =
                        request(|| store.list(Some(&folder)).fuse().into_future()).await;
                    found.append(&mut stream::iter(first).chain(rest).try_collect().await?);
                } else {
                    let listing = request(|| store.list_with_delimiter(Some(&folder))).await?;
                    found.extend(listing.objects);
                    let inner = listing.common_prefixes.into_iter();
                    folders
                        .extend(inner.filter(|it| it.filename().is_some_and(|it| fits(level, it))));
                }
            }
        }
        let mut listing = Listing { files: Vec::new(), passed_over: Vec::new() };
        for file in found {
            let names: Vec<_> =
                self.base.strip_prefix(&file.location).into_iter().flatten().collect();
            match self.choice(&names) {
                Choice::Read => listing.files.push(file),
                // An empty object may only stand for a folder.
                Choice::PassOver(reason) if file.size > 0 => {
                    listing.passed_over.push(PassedOver { reason, path: file.location });
                }
                _ => {}
            }
        }
        Ok(listing)
    }
}
