//! `conatus doc`.

use super::{Status, about_modules, arguments, console, load_programs};

pub(super) fn doc(arguments: &arguments::Doc) -> anyhow::Result<Status> {
    let options = arguments.processes.offer(arguments.loading.options());
    let Some(programs) = load_programs(&arguments.file, &options) else { return Ok(Status::Failure) };
    let title = arguments.file.file_name().unwrap_or_default().to_string_lossy();
    console::answer(&about_modules(programs.interface_page(&title), "doc")?)?;
    Ok(Status::Success)
}
