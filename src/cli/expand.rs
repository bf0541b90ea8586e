//! `conatus expand`.

use anyhow::{Context, ensure};

use super::{Status, arguments, console, load_programs};
use crate::languages::{self, Kind};

pub(super) fn expand(arguments: &arguments::Expand) -> anyhow::Result<Status> {
    let refusal = || format!("`conatus expand` takes one `.mst` program, which `{}` is not", arguments.file.display());
    ensure!(languages::kind_of(&arguments.file) != Some(Kind::System), refusal());
    let Some(programs) = load_programs(&arguments.file, &arguments.options()) else {
        return Ok(Status::Failure);
    };
    console::answer(&programs.expansion().with_context(refusal)?)?;
    Ok(Status::Success)
}
