//! Which files a table has.

mod choice;
mod listing;
mod local;

use std::path::{Component, Path as LocalPath, PathBuf};
use std::sync::Arc;

use datafusion::common::{Result, plan_datafusion_err, plan_err};
use datafusion::datasource::listing::ListingTableUrl;
use datafusion::execution::object_store::ObjectStoreUrl;
use glob::Pattern;
use url::Url;

pub(crate) use self::choice::Reason;
pub(crate) use self::listing::{Listing, PassedOver};
pub(crate) use self::local::Identity;
use crate::file::shown;
use crate::pipe::{Pipe, Pipes};

/// A file or a folder, and perhaps a glob for what lies in that. It is absolute, so that a cluster
/// finds what the client did.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub(crate) base: ListingTableUrl,
    pub(crate) glob: Option<Pattern>,
    pipe: Option<Arc<Pipe>>,
}

impl Location {
    /// Takes a URL or a local path.
    pub(crate) fn parse(text: &str, pipes: &Pipes) -> Result<Self> {
        refuse_secrets(text)?;
        let is_literal = !is_url(text) && LocalPath::new(text).exists();
        // The brackets of a host's IPv6 address are no glob.
        let path_start = text.find("://").and_then(|at| Some(at + 3 + text[at + 3..].find('/')?));
        let path_start = path_start.unwrap_or(0);
        let wildcard = text[path_start..].find(['*', '?', '[']).filter(|_| !is_literal);
        let wildcard = wildcard.map(|at| path_start + at);
        let glob_start = wildcard.map(|at| text[..at].rfind('/').map_or(0, |slash| slash + 1));
        let (base, glob) = glob_start.map_or((text, None), |at| (&text[..at], Some(&text[at..])));
        let url = literal_url(base)?;
        let pipe = local_path(&url).filter(|_| glob.is_none()).and_then(|path| pipes.at(&path));
        Ok(Self { pipe, ..Self::new(&url, glob)? })
    }

    pub(crate) fn new(url: &str, glob: Option<&str>) -> Result<Self> {
        let refuse = |cause| plan_datafusion_err!("bad glob {:?}: {cause}", glob.unwrap_or(""));
        let glob = glob.map(Pattern::new).transpose().map_err(refuse)?;
        Ok(Self { base: ListingTableUrl::parse(url)?, glob, pipe: None })
    }

    pub(crate) fn store_url(&self) -> ObjectStoreUrl {
        self.base.object_store()
    }

    /// Whether another process would find something else there, or nothing.
    pub(crate) fn is_only_in_this_process(&self) -> bool {
        let own = ["file:///dev/stdin", "file:///dev/fd/", "file:///proc/self/"];
        self.pipe.is_some() || own.iter().any(|start| self.base.as_str().starts_with(start))
    }
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let base = shown(&self.store_url(), self.base.prefix());
        let slash = if self.base.is_collection() && !base.ends_with('/') { "/" } else { "" };
        write!(f, "{base}{slash}{}", self.glob.as_ref().map_or("", Pattern::as_str))
    }
}

/// `None` unless it is a `file:` URL.
pub(crate) fn local_path(url: &str) -> Option<PathBuf> {
    Url::parse(url).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
}

fn is_url(text: &str) -> bool {
    text.contains("://")
}

/// A location stands in plans, messages and logs, so it must hold no password and no signature.
pub fn refuse_secrets(text: &str) -> Result<()> {
    let Some((scheme, rest)) = text.split_once("://") else { return Ok(()) };
    let (scheme, host) = (scheme.to_ascii_lowercase(), rest.split('/').next().unwrap_or(rest));
    let query = rest.split_once('?').map(|(_, query)| query.to_ascii_lowercase());
    if matches!(scheme.as_str(), "http" | "https") {
        // In a glob, `?` is followed by more of a path.
        let has_query = query.is_some_and(|it| it.contains('=') || !it.contains(['.', '/']));
        if has_query || host.contains('@') {
            return plan_err!(
                "a URL cannot have a user or a query, which may be secret; fetch it with curl, and pipe \
                 that into read_json('/dev/stdin')"
            );
        }
        return Ok(());
    }
    // A secret key may have a slash in it, so the `@` may come after what looks like the host.
    let is_port = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let has_password = rest.contains('@')
        && host.rsplit_once(':').is_some_and(|(_, after)| host.contains('@') || !is_port(after));
    if (scheme != "file" && has_password) || query.is_some_and(|it| it.contains("signature=")) {
        return plan_err!(
            "a location cannot hold keys; for S3, set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
        );
    }
    Ok(())
}

/// The URL of just this file or folder, whichever characters its name has.
pub fn literal_url(text: &str) -> Result<String> {
    if is_url(text) {
        // In a URL it would start a fragment, and the rest of the name would be dropped.
        return Ok(if text.starts_with("s3://") { text.replace('#', "%23") } else { text.into() });
    }
    let absolute =
        without_parent_steps(&std::path::absolute(if text.is_empty() { "." } else { text })?)?;
    let url = match absolute.is_dir() || text.ends_with(std::path::is_separator) {
        true => Url::from_directory_path(&absolute),
        false => Url::from_file_path(&absolute),
    };
    url.map(Into::into).map_err(|()| plan_datafusion_err!("{text:?} is not a usable path"))
}

/// A URL would take `link/..` for the folder that holds the link, but to the system it is the one that
/// holds the link's target. Later names stay as they are, since a link's own ending tells its format.
fn without_parent_steps(path: &LocalPath) -> Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for component in path.components() {
        resolved.push(component);
        if component == Component::ParentDir {
            resolved = resolved.canonicalize().map_err(|cause| {
                plan_datafusion_err!("there is no folder {}: {cause}", resolved.display())
            })?;
        }
    }
    Ok(resolved)
}
