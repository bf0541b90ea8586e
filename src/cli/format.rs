//! `conatus fmt`.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process;

use anyhow::{Context, ensure};
use conatus_source::{Diagnostic, Disk, Files, Limits, Sources, printable, respace};

use super::{Status, arguments, console, folders, paths};
use crate::languages;
use crate::summary::counted;

const STANDARD_INPUT: &str = "-";

pub(super) fn format(arguments: &arguments::Formatting) -> anyhow::Result<Status> {
    let (limits, mut is_sound, mut seen) = (arguments.limits(), true, HashSet::new());
    for named in &arguments.paths {
        let (mut paths, mut failures) = (vec![named.clone()], vec![]);
        if named.is_dir() && named != STANDARD_INPUT {
            (paths, failures) = folders::search(named, |_| true);
            let found = paths.len();
            paths.retain(|path| languages::has_formatter(path));
            if paths.len() < found && !arguments.check {
                let passed = counted((found - paths.len()) as u64, "file");
                console::remark(&format!("note: passed over {passed}, since only 2APL has a formatter\n"));
            }
        }
        for (_, error) in failures {
            is_sound = report(&Sources::new(), &[error]);
        }
        for path in paths.iter().filter(|path| seen.insert(folders::identity(path))) {
            is_sound &= format_one(path, arguments, &limits).unwrap_or_else(|error| {
                console::complain(&error);
                false
            });
        }
    }
    Ok(if is_sound { Status::Success } else { Status::Failure })
}

/// Says whether the file is now formatted.
fn format_one(path: &Path, arguments: &arguments::Formatting, limits: &Limits) -> anyhow::Result<bool> {
    let is_piped = path == STANDARD_INPUT;
    let name = if is_piped { &arguments.stdin_name } else { path };
    let mut sources = Sources::new();
    if !is_piped && let Some(error) = paths::unfit_as_program(path) {
        return Ok(report(&sources, &[error]));
    }
    let read = sources.load_with_bytes(if is_piped { &StandardInput } else { &Disk }, name, limits);
    let formatted = read.map_err(|error| vec![error]).and_then(|(file, original)| {
        let text = languages::format(&sources, file, limits)?;
        if text == sources.text(file) {
            return Ok((original, false));
        }
        respace(&original, &text).map(|bytes| (bytes, true)).ok_or_else(|| vec![mixed_encodings(name)])
    });
    let (bytes, is_changed) = match formatted {
        Ok(formatted) => formatted,
        Err(errors) => return Ok(report(&sources, &errors)),
    };
    if arguments.check {
        if is_changed {
            console::answer(&format!("{}\n", printable(&name.to_string_lossy())))?;
        }
        return Ok(!is_changed);
    }
    if is_piped {
        console::answer_bytes(&bytes)?;
    } else if is_changed {
        replace(path, &bytes).with_context(|| format!("cannot write `{}`", path.display()))?;
    }
    Ok(true)
}

fn mixed_encodings(path: &Path) -> Diagnostic {
    let message = format!("`{}` is not formatted, because its characters would then be read otherwise", path.display());
    Diagnostic::error("cannot-format", message).hint("it seems to mix encodings; save it as UTF-8")
}

/// Says whether there was nothing to report.
fn report(sources: &Sources, errors: &[Diagnostic]) -> bool {
    let colour = console::has_colour(&io::stderr());
    errors.iter().for_each(|error| console::remark(&(sources.render(error, colour) + "\n\n")));
    errors.is_empty()
}

/// The file holds either what it held before or all of `bytes`.
fn replace(path: &Path, bytes: &[u8]) -> anyhow::Result<()> {
    // A symbolic link stays a link.
    let path = fs::canonicalize(path)?;
    let metadata = fs::metadata(&path)?;
    ensure!(!metadata.permissions().readonly(), "it is read-only");
    // Renaming would succeed even where the file itself may not be written.
    File::options().append(true).open(&path)?;
    #[cfg(unix)]
    ensure!(
        std::os::unix::fs::MetadataExt::nlink(&metadata) == 1,
        "it has other hard links, which replacing it would cut off; use `conatus fmt -` to format its text"
    );
    let draft = path.with_file_name(format!(".conatus-fmt-{}.tmp", process::id()));
    let file = File::create_new(&draft)?;
    let written = fill(file, &metadata, bytes).and_then(|()| fs::rename(&draft, &path));
    Ok(written.inspect_err(|_| _ = fs::remove_file(&draft))?)
}

fn fill(mut file: File, like: &fs::Metadata, bytes: &[u8]) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only some users may give a file away, and the others may still format it.
        let _ = fchown(&file, Some(like.uid()), Some(like.gid())).or_else(|_| fchown(&file, None, Some(like.gid())));
    }
    file.set_permissions(like.permissions())?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// Standard input, under any name.
struct StandardInput;

impl Files for StandardInput {
    fn read(&self, _: &Path, most: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        io::stdin().take(most.saturating_add(1)).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > most { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
    }

    fn list(&self, _: &Path) -> io::Result<Vec<std::ffi::OsString>> {
        Ok(Vec::new())
    }

    fn identify(&self, path: &Path) -> io::Result<PathBuf> {
        Ok(path.to_owned())
    }
}
