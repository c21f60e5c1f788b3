//! Which files a table has.

use std::path::Path as LocalPath;

use datafusion::common::{Result, plan_datafusion_err, plan_err};
use datafusion::datasource::listing::ListingTableUrl;
use datafusion::execution::object_store::ObjectStoreUrl;
use datafusion::execution::runtime_env::RuntimeEnv;
use datafusion::object_store::{self, ObjectMeta, ObjectStore, ObjectStoreExt};
use futures::{TryStreamExt, future};
use glob::{MatchOptions, Pattern};
use url::Url;

use crate::file::{File, has_json_ending};

/// `*` stays within one folder, and passes hidden files over.
const LIKE_A_SHELL: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

/// A file or a folder, and perhaps a glob for what lies in that. It is absolute, so that a cluster
/// finds what the client did.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub(crate) base: ListingTableUrl,
    pub(crate) glob: Option<Pattern>,
}

impl Location {
    /// Takes a URL or a local path.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let is_url = text.contains("://");
        let is_literal = !is_url && LocalPath::new(text).exists();
        let wildcard = text.find(['*', '?', '[']).filter(|_| !is_literal);
        let glob_start = wildcard.map(|at| text[..at].rfind('/').map_or(0, |slash| slash + 1));
        let (base, glob) = glob_start.map_or((text, None), |at| (&text[..at], Some(&text[at..])));
        match is_url {
            true => Self::new(base, glob),
            false => Self::new(local_url(base)?.as_str(), glob),
        }
    }

    pub(crate) fn new(url: &str, glob: Option<&str>) -> Result<Self> {
        let refuse = |cause| plan_datafusion_err!("bad glob {:?}: {cause}", glob.unwrap_or(""));
        let glob = glob.map(Pattern::new).transpose().map_err(refuse)?;
        Ok(Self { base: ListingTableUrl::parse(url)?, glob })
    }

    pub(crate) fn store_url(&self) -> ObjectStoreUrl {
        self.base.object_store()
    }

    /// In the order of their names. There is at least one.
    pub(crate) async fn files(&self, runtime: &RuntimeEnv) -> Result<Vec<File>> {
        let store = runtime.object_store(self.store_url()).map_err(|_| {
            plan_datafusion_err!("the session has no object store for {}", self.store_url())
        })?;
        let file = |meta| File {
            store: store.clone(),
            store_url: self.store_url(),
            meta,
            fingerprint: None,
        };
        if !self.base.is_collection() {
            match store.head(self.base.prefix()).await {
                Err(object_store::Error::NotFound { .. }) => {}
                found => return Ok(vec![file(found?)]),
            }
        }
        let mut found = self.list(store.as_ref()).await?;
        if found.is_empty() {
            let base = self.base.as_str().trim_start_matches("file://");
            return match &self.glob {
                Some(glob) => plan_err!("no file matches {base}{glob}"),
                None if self.base.is_collection() => plan_err!(
                    "no file in {base} ends in .json, .jsonl, .ndjson or .geojson; for others, use a glob"
                ),
                None => plan_err!("there is no file or folder {base}"),
            };
        }
        found.sort_by(|a, b| a.location.cmp(&b.location));
        Ok(found.into_iter().map(file).collect())
    }

    /// Goes down a level at a time, until any `**`. A folder that the glob rules out may be huge
    /// or unreadable, and is not opened.
    async fn list(&self, store: &dyn ObjectStore) -> Result<Vec<ObjectMeta>> {
        let (mut found, mut folders) = (Vec::new(), vec![self.base.prefix().clone()]);
        for level in self.glob.as_ref().map_or("**", Pattern::as_str).split('/') {
            let pattern = Pattern::new(level).unwrap_or_default();
            let fits = |name: &str| pattern.matches_with(name, LIKE_A_SHELL);
            for folder in std::mem::take(&mut folders) {
                if level == "**" {
                    let all = store.list(Some(&folder));
                    let files = all.try_filter(|file| future::ready(self.has(file)));
                    found.append(&mut files.try_collect().await?);
                } else {
                    let listing = store.list_with_delimiter(Some(&folder)).await?;
                    found.extend(listing.objects.into_iter().filter(|file| self.has(file)));
                    let inner = listing.common_prefixes.into_iter();
                    folders.extend(inner.filter(|it| it.filename().is_some_and(fits)));
                }
            }
        }
        Ok(found)
    }

    fn has(&self, file: &ObjectMeta) -> bool {
        let names: Vec<_> = self.base.strip_prefix(&file.location).into_iter().flatten().collect();
        match &self.glob {
            Some(glob) => glob.matches_with(&names.join("/"), LIKE_A_SHELL),
            None => {
                has_json_ending(&file.location)
                    && !names.iter().any(|name| name.starts_with(['.', '_']))
            }
        }
    }
}

fn local_url(path: &str) -> Result<Url> {
    let absolute = std::path::absolute(if path.is_empty() { "." } else { path })?;
    let url = match absolute.is_dir() {
        true => Url::from_directory_path(&absolute),
        false => Url::from_file_path(&absolute),
    };
    url.map_err(|()| plan_datafusion_err!("{path:?} is not a usable path"))
}
