//! Puts tables into the performance page. `xtask` includes this file too.

use std::fs;
use std::path::Path;

use anyhow::Context;

/// Replaces what stands between `<!-- name -->` and `<!-- /name -->`.
pub fn write_section(name: &str, text: &str) -> anyhow::Result<()> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .map(|folder| folder.join("docs/performance.md"))
        .find(|path| path.exists())
        .context("the checkout has no docs/performance.md")?;
    let page = fs::read_to_string(&path)?;
    let (open, close) = (format!("<!-- {name} -->\n"), format!("<!-- /{name} -->"));
    let parts = page
        .split_once(&open)
        .and_then(|(before, rest)| Some([before, rest.split_once(&close)?.1]));
    let Some([before, after]) = parts else { anyhow::bail!("the page has no section `{name}`") };
    Ok(fs::write(path, [before, &open, text, &close, after].concat())?)
}
