//! Finding the file that another file names.

use std::path::{Component, Path, PathBuf};

use crate::{Diagnostic, Files, did_you_mean};

/// How many files are named that differ from a missing one in their suffix alone.
const OTHER_SUFFIXES: usize = 3;

/// A file that was found.
#[derive(Clone, Debug)]
pub struct Located {
    pub path: PathBuf,
    /// Equal for all paths to this file.
    pub identity: PathBuf,
    /// Set if the name as written differs in case. The caller adds the place.
    pub warning: Option<Diagnostic>,
}

/// Looks for `name` in each folder in turn, and only then for a name that differs in case.
///
/// Programs written on Windows rely on that, and may separate folders by backslashes.
pub fn locate(files: &dyn Files, folders: &[&Path], name: &str) -> Option<Located> {
    let relative = PathBuf::from(name.replace('\\', "/"));
    let found = |path: PathBuf, warning| Some(Located { identity: files.identify(&path).ok()?, path, warning });
    folders.iter().find_map(|folder| found(folder.join(&relative), None)).or_else(|| {
        folders.iter().find_map(|folder| {
            let path = ignoring_case(files, folder, &relative)?;
            let actual = path.strip_prefix(folder).unwrap_or(&path).display();
            let warning = Diagnostic::warning("file-name-case", format!("the file `{name}` is spelt `{actual}`"))
                .hint("it is used all the same; write its name with the same capitals");
            found(path, Some(warning))
        })
    })
}

/// The error for a file that [`locate`] did not find. The caller adds the place.
pub fn missing_file(files: &dyn Files, folders: &[&Path], name: &str) -> Diagnostic {
    let error = Diagnostic::error("missing-file", format!("cannot find the file `{name}`"));
    let relative = PathBuf::from(name.replace('\\', "/"));
    let wanted = relative.file_name().unwrap_or_default().to_string_lossy();
    let inner = relative.parent().unwrap_or(Path::new(""));
    let names: Vec<String> = (folders.iter().flat_map(|folder| files.list(&folder.join(inner)).unwrap_or_default()))
        .filter_map(|name| name.into_string().ok())
        .collect();
    // An editor may have added a suffix, as in `worker.2apl.txt`.
    let extended = names.iter().filter(|name| name.rsplit_once('.').is_some_and(|(stem, _)| stem == wanted)).min();
    // A shared suffix would make any two short names look alike.
    let suffix = wanted.rfind('.').map_or("", |dot| &wanted[dot..]);
    let stems = names.iter().filter_map(|name| name.strip_suffix(suffix));
    let stem = &wanted[..wanted.len() - suffix.len()];
    let near = did_you_mean(stem, stems).map(|stem| format!("{stem}{suffix}"));
    if let Some(near) = extended.cloned().or(near) {
        return error.hint(format!("did you mean `{}`?", inner.join(near).display()));
    }
    let mut others: Vec<_> = names.iter().filter(|name| name.rsplit_once('.').is_some_and(|it| it.0 == stem)).collect();
    others.sort();
    others.dedup();
    let error = others.iter().take(OTHER_SUFFIXES).fold(error, |error, other| {
        error.hint(format!("there is `{}`, with another suffix", inner.join(other).display()))
    });
    let describe = |folder: &&Path| match folder.as_os_str().is_empty() {
        true => "the current folder".to_owned(),
        false => format!("`{}`", folder.display()),
    };
    let mut places: Vec<_> = folders.iter().map(describe).collect();
    places.dedup();
    if relative.is_absolute() { error } else { error.hint(format!("it was looked for in {}", places.join(" and "))) }
}

fn ignoring_case(files: &dyn Files, folder: &Path, relative: &Path) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for component in relative.components() {
        let Component::Normal(wanted) = component else {
            path.push(component);
            continue;
        };
        let lowercase = wanted.to_string_lossy().to_lowercase();
        let alike =
            files.list(&path).ok()?.into_iter().filter(|name| name.to_string_lossy().to_lowercase() == lowercase);
        path.push(alike.min_by_key(|name| (name != wanted, name.clone()))?);
    }
    Some(path)
}
