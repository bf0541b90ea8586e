//! What `--dump`, `--trace` and `--junit` ask of the path that they write to.

use std::path::Path;

use anyhow::ensure;

use super::paths;
use crate::languages::kind_of;

pub(super) fn vet(path: &Path) -> anyhow::Result<()> {
    ensure!(!path.is_dir() && !path.to_string_lossy().ends_with(std::path::is_separator), "it is a folder");
    ensure!(path.as_os_str() != "-", "standard output holds what agents and tests print, so name a file");
    // A flag whose value was forgotten takes the next word, which is often a person's own work.
    let is_work = kind_of(path).is_some() || paths::is_test(path);
    ensure!(!is_work, "that is the name of a system, a program or a test file");
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    if let Some(parent) = parent {
        ensure!(!matches!(parent.try_exists(), Ok(false)), "the folder `{}` does not exist", parent.display());
    }
    Ok(())
}
