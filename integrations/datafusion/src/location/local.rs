//! Walks a folder on disk.
//!
//! The store's own walk enters hidden folders, gives a file once for each link to it, fails at a link
//! that loops, and says nothing of a broken one.

use std::collections::HashSet;
use std::path::Path as LocalPath;
use std::time::SystemTime;
use std::{fs, io};

use datafusion::common::{Result, plan_datafusion_err};
use datafusion::object_store::ObjectMeta;
use datafusion::object_store::path::Path;
use url::Url;

use super::Location;
use super::choice::{Choice, Reason, is_hidden_folder};
use super::listing::{Listing, PassedOver};

/// The same for all names of one file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity {
    #[cfg(unix)]
    device: u64,
    #[cfg(unix)]
    inode: u64,
    #[cfg(not(unix))]
    real_path: Option<std::path::PathBuf>,
    /// A new file may get the number of one that was deleted.
    birth: Option<SystemTime>,
}

impl Identity {
    #[cfg(unix)]
    pub(crate) fn of(_: &LocalPath, found: &fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self { device: found.dev(), inode: found.ino(), birth: found.created().ok() }
    }

    #[cfg(not(unix))]
    pub(crate) fn of(path: &LocalPath, found: &fs::Metadata) -> Self {
        Self { real_path: path.canonicalize().ok(), birth: found.created().ok() }
    }
}

#[cfg(unix)]
fn has_hard_links(file: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_hard_links(_: &fs::Metadata) -> bool {
    false
}

/// One way to a file.
struct Reached {
    /// How many symbolic links lie on it. The way with the fewest gives the file its name.
    link_count: usize,
    has_hard_links: bool,
    identity: Identity,
    meta: ObjectMeta,
}

struct Walk<'a> {
    location: &'a Location,
    /// The folders that are open, so that a link to one of them is not followed.
    open: Vec<Identity>,
    reached: Vec<Reached>,
    others: Vec<(Option<Identity>, PassedOver)>,
}

pub(super) fn walk(location: &Location) -> Result<Listing<ObjectMeta>> {
    let base = Url::to_file_path(location.base.as_ref()).unwrap_or_default();
    let mut walk = Walk { location, open: Vec::new(), reached: Vec::new(), others: Vec::new() };
    if let Ok(found) = fs::metadata(&base)
        && found.is_dir()
    {
        walk.enter(&base, Identity::of(&base, &found), &[], 0)?;
    }
    let (Walk { mut reached, mut others, .. }, mut passed_over) = (walk, Vec::new());
    reached.sort_by(|a, b| (a.link_count, &a.meta.location).cmp(&(b.link_count, &b.meta.location)));
    let (mut files, mut known) = (Vec::new(), HashSet::new());
    for Reached { link_count, has_hard_links, identity, meta } in reached {
        // Some mounted file systems give many files one number, so there must be a link too.
        if known.insert(identity) || (link_count == 0 && !has_hard_links) {
            files.push(meta);
        } else if link_count == 0 {
            // Tools that save space make hard links of equal files, and then both may be meant.
            passed_over.push(PassedOver { reason: Reason::HardLink, path: meta.location });
        }
    }
    // A link such as `current` may lead to a file that is read under its own name.
    others.retain(|(identity, _)| identity.as_ref().is_none_or(|it| !known.contains(it)));
    passed_over.extend(others.into_iter().map(|(_, file)| file));
    Ok(Listing { files, passed_over })
}

impl Walk<'_> {
    /// `names` lead from the base to this folder.
    fn enter(
        &mut self,
        folder: &LocalPath,
        identity: Identity,
        names: &[&str],
        link_count: usize,
    ) -> Result<()> {
        if link_count > 0 && self.open.contains(&identity) {
            return Ok(());
        }
        let refuse =
            |cause: io::Error| plan_datafusion_err!("cannot list {}: {cause}", folder.display());
        let entries: Vec<_> = fs::read_dir(folder).and_then(Iterator::collect).map_err(refuse)?;
        self.open.push(identity);
        for entry in entries {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let names = [names, &[&name]].concat();
            let is_link = entry.file_type().is_ok_and(|it| it.is_symlink());
            let link_count = link_count + usize::from(is_link);
            match fs::metadata(&path) {
                Ok(found) if found.is_dir() && self.location.may_enter(&names) => {
                    self.enter(&path, Identity::of(&path, &found), &names, link_count)?;
                }
                Ok(found)
                    if found.is_dir()
                        && self.location.glob.is_none()
                        && !is_hidden_folder(&name) =>
                {
                    self.pass_over(Reason::Underscore, None, &names);
                }
                Ok(found) if found.is_dir() => {}
                // It has been deleted since it was listed.
                Err(cause) if cause.kind() == io::ErrorKind::NotFound && !is_link => {}
                found => self.add(&path, found.ok(), &names, link_count),
            }
        }
        self.open.pop();
        Ok(())
    }

    fn add(
        &mut self,
        path: &LocalPath,
        found: Option<fs::Metadata>,
        names: &[&str],
        link_count: usize,
    ) {
        let exact = path.to_str().and_then(|_| self.store_path(names));
        let identity = found.as_ref().map(|found| Identity::of(path, found));
        let reason = match (self.location.choice(names), found, exact) {
            (Choice::Ignore, ..) => return,
            (Choice::Read, Some(found), Some(location)) if found.is_file() => {
                let last_modified = found.modified().unwrap_or(SystemTime::UNIX_EPOCH).into();
                let meta = ObjectMeta {
                    location,
                    last_modified,
                    size: found.len(),
                    e_tag: None,
                    version: None,
                };
                let identity = Identity::of(path, &found);
                let has_hard_links = has_hard_links(&found);
                return self.reached.push(Reached { link_count, has_hard_links, identity, meta });
            }
            (Choice::PassOver(_), Some(found), _) if found.len() == 0 => return,
            (Choice::PassOver(reason), Some(_), _) => reason,
            _ => Reason::Unreadable,
        };
        self.pass_over(reason, identity, names);
    }

    /// `None` if a name has a control character.
    fn store_path(&self, names: &[&str]) -> Option<Path> {
        Path::parse(format!("{}/{}", self.location.base.prefix(), names.join("/"))).ok()
    }

    fn pass_over(&mut self, reason: Reason, identity: Option<Identity>, names: &[&str]) {
        let escaped = || {
            names.iter().fold(self.location.base.prefix().clone(), |path, name| path.join(*name))
        };
        let path = self.store_path(names).unwrap_or_else(escaped);
        self.others.push((identity, PassedOver { reason, path }));
    }
}
