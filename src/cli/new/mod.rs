//! `conatus new`.

mod folder;

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Context;
use clap::builder::PossibleValue;
use conatus_lang::markdown;
use conatus_source::printable;
use include_dir::{Dir, DirEntry, include_dir};

use self::folder::NewFolder;
use super::{Status, arguments, console, misuse, paths};
use crate::languages::{self, Kind};

static TEMPLATE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/cli/new/template");
static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

const README: &str = "\
`host.2apl` adopts a goal, and its module `greeting.2apl` pursues it. `main.mas` lists the agents.

```sh
conatus run main.mas    # runs the system
conatus check .         # finds mistakes without running
conatus test .          # runs main.test.toml
conatus doc main.mas    # describes the interfaces
```
";

pub(super) fn new(arguments: &arguments::New) -> anyhow::Result<Status> {
    let path = &arguments.name;
    let original = match &arguments.example {
        Some(name) => EXAMPLES.get_dir(name).with_context(|| format!("there is no example called `{name}`"))?,
        None => &TEMPLATE,
    };
    let failure = || format!("cannot make `{}`", path.display());
    match NewFolder::claim(path).with_context(failure) {
        Ok(folder) => fill(folder, path, original, arguments.example.is_none()).with_context(failure)?,
        Err(error) => return Ok(misuse(&error)),
    }
    console::remark(&next_steps(path, original));
    Ok(Status::Success)
}

/// Each with the suffixes of its programs, so that a person can find one in their language.
pub(super) fn examples() -> Vec<PossibleValue> {
    let value = |example: &'static Dir| {
        let programs =
            example.files().map(|file| file.path()).filter(|it| languages::kind_of(it) == Some(Kind::Program));
        let suffixes: BTreeSet<_> = programs.filter_map(|it| Some(format!(".{}", it.extension()?.display()))).collect();
        Some(PossibleValue::new(example.path().to_str()?).help(Vec::from_iter(suffixes).join(" and ")))
    };
    EXAMPLES.dirs().filter_map(value).collect()
}

fn fill(mut folder: NewFolder, path: &Path, original: &Dir, needs_readme: bool) -> anyhow::Result<()> {
    copy(original, original.path(), &mut folder)?;
    if needs_readme {
        let whole = std::path::absolute(path)?;
        let title = markdown::line(&whole.file_name().unwrap_or_default().to_string_lossy());
        folder.add_file(Path::new("README.md"), format!("# {title}\n\n{README}").as_bytes())?;
    }
    folder.keep();
    Ok(())
}

fn copy(original: &Dir, root: &Path, folder: &mut NewFolder) -> anyhow::Result<()> {
    for entry in original.entries() {
        let name = entry.path().strip_prefix(root)?;
        match entry {
            DirEntry::File(file) => folder.add_file(name, file.contents())?,
            DirEntry::Dir(inner) => {
                folder.add_folder(name)?;
                copy(inner, root, folder)?;
            }
        }
    }
    Ok(())
}

fn next_steps(path: &Path, original: &Dir) -> String {
    let name = printable(&path.to_string_lossy()).to_string();
    // `cd` would take a leading hyphen for a flag.
    let target = if name.starts_with('-') { format!("./{name}") } else { name.clone() };
    let mut text = format!("Made `{name}`. Next:\n\n  cd {}\n", shlex::try_quote(&target).unwrap_or_default());
    let system = original.files().map(|file| file.path()).find(|file| languages::kind_of(file) == Some(Kind::System));
    if let Some(system) = system.and_then(Path::file_name) {
        text += &format!("  conatus run {}\n", system.display());
    }
    text += "  conatus check .\n";
    if original.files().any(|file| paths::is_test(file.path())) {
        text += "  conatus test .\n";
    }
    text
}
