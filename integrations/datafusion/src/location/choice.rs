//! Tells by their names which folders are entered, and which files are read.

use datafusion::object_store::path::Path;
use glob::{MatchOptions, Pattern};

use super::Location;
use crate::file::has_json_ending;

/// `*` stays within one folder, and passes hidden files over.
const LIKE_A_SHELL: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

/// Files with these endings or names stand beside data, and nobody takes them for it.
const COMPANIONS: [&str; 6] = ["md", "crc", "md5", "sha256", "readme", "license"];

/// Spark, Hadoop and Delta Lake keep their own files in folders of these names.
const WORK_FOLDERS: [&str; 4] = ["_temporary", "_spark_metadata", "_delta_log", "_logs"];

/// Whether nobody expects rows from a folder of this name.
pub(super) fn is_hidden_folder(name: &str) -> bool {
    name.starts_with('.') || WORK_FOLDERS.contains(&name)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    Ending,
    Underscore,
    /// A broken link, a pipe, or a name that no store can spell.
    Unreadable,
    HardLink,
}

pub(super) enum Choice {
    Read,
    PassOver(Reason),
    /// Nobody would expect it to be read.
    Ignore,
}

impl Location {
    pub(super) fn levels(&self) -> std::str::Split<'_, char> {
        self.glob.as_ref().map_or("**", Pattern::as_str).split('/')
    }

    /// Whether the folder that these names lead to from the base can hold any of the files.
    pub(super) fn may_enter(&self, names: &[&str]) -> bool {
        let Some(name) = names.last() else { return true };
        if self.glob.is_none() {
            return !name.starts_with(['.', '_']);
        }
        let levels: Vec<_> = self.levels().collect();
        let folder_levels = &levels[..levels.len() - 1];
        match levels.iter().position(|level| *level == "**").filter(|&at| at < names.len()) {
            Some(at) => {
                !name.starts_with('.')
                    || folder_levels[at..].iter().any(|it| *it != "**" && fits(it, name))
            }
            None => folder_levels.get(names.len() - 1).is_some_and(|level| fits(level, name)),
        }
    }

    /// What becomes of the file that these names lead to from the base.
    pub(super) fn choice(&self, names: &[&str]) -> Choice {
        if let Some(glob) = &self.glob {
            let is_match = glob.matches_with(&names.join("/"), LIKE_A_SHELL);
            return if is_match { Choice::Read } else { Choice::Ignore };
        }
        let [folders @ .., name] = names else { return Choice::Ignore };
        if name.starts_with('.') || folders.iter().any(|folder| is_hidden_folder(folder)) {
            return Choice::Ignore;
        }
        let ending = name.rsplit('.').next().unwrap_or(name).to_lowercase();
        match (has_json_ending(&Path::from(*name)), names.iter().any(|name| name.starts_with('_')))
        {
            (true, false) => Choice::Read,
            (true, true) => Choice::PassOver(Reason::Underscore),
            (false, false) if !COMPANIONS.contains(&ending.as_str()) => {
                Choice::PassOver(Reason::Ending)
            }
            (false, _) => Choice::Ignore,
        }
    }
}

pub(super) fn fits(level: &str, name: &str) -> bool {
    Pattern::new(level).is_ok_and(|pattern| pattern.matches_with(name, LIKE_A_SHELL))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_folder_is_entered_that_is_hidden_or_ruled_out() {
        let cases = [
            (None, ["a", "a/b"], [".git", "a/_temporary"]),
            (Some("l*/*.json"), ["logs", "l"], ["other", "logs/inner"]),
            (Some("**/*.json"), ["_a", "a/b"], [".git", "a/.git"]),
            (Some("a/**/.cache/*"), ["a/b", "a/b/.cache"], ["b", "a/.git"]),
        ];
        for (glob, entered, others) in cases {
            let location = Location::new("file:///data/", glob).unwrap();
            let enters = |path: &str| location.may_enter(&path.split('/').collect::<Vec<_>>());
            assert_eq!(
                (entered.map(enters), others.map(enters)),
                ([true; 2], [false; 2]),
                "{glob:?}"
            );
        }
    }
}
