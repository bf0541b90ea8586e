//! Finding the file that a project, a directive or an action names.

use std::path::{Path, PathBuf};

use conatus_source::{Diagnostic, Located, Span, locate, missing_file};

use super::Loader;

/// Where Jason's and JaCaMo's own programs lie. conatus has no such archives, so copies are looked for.
const ARCHIVES: [&str; 4] = ["$jasonJar", "$jacamoJar", "$jacamo", "$moiseJar"];

/// Jason's build tools put these on every source path.
const USUAL_FOLDERS: [&str; 3] = ["src/agt", "src/asl", "src/agt/inc"];

/// No path in an archive has more parts, and each costs a search.
const LONGEST_TAIL: usize = 16;

impl Loader {
    pub(super) fn find(&self, name: &str, from: Option<Span>) -> Result<Located, Diagnostic> {
        let name = name.strip_prefix("file:").unwrap_or(name);
        let has_suffix = Path::new(name).extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("asl"));
        let full = if has_suffix { name.to_owned() } else { format!("{name}.asl") };
        let folders = self.folders(from);
        let named: Vec<&Path> = folders.iter().map(PathBuf::as_path).collect();
        let usual = USUAL_FOLDERS.map(|folder| self.base.join(folder));
        // Jason starts every path at the current folder, which need not be the project's.
        let current = self.source_paths.iter().map(Path::new).chain([Path::new("")]);
        let all: Vec<&Path> = named.iter().copied().chain(usual.iter().map(PathBuf::as_path)).chain(current).collect();
        let look = |name: &str| locate(&*self.files, &all, name);
        let Some((archive, rest)) = in_archive(&full) else {
            let as_written = || Path::new(name).extension().and_then(|_| look(name));
            return look(&full).or_else(as_written).ok_or_else(|| missing_file(&*self.files, &named, &full));
        };
        tails(rest).find_map(look).ok_or_else(|| {
            Diagnostic::error("missing-file", format!("cannot find the file `{full}`"))
                .hint(format!("`{archive}` stands for a Java archive, which conatus does not have"))
                .hint("copy the file into the project's folder, or add its folder to `aslSourcePath`")
        })
    }

    fn folders(&self, from: Option<Span>) -> Vec<PathBuf> {
        let mut folders = Vec::new();
        for path in &self.source_paths {
            let path = path.replace('\\', "/");
            match in_archive(&path) {
                Some((_, rest)) => {
                    let exists = |folder: &PathBuf| self.files.list(folder).is_ok_and(|names| !names.is_empty());
                    folders.extend(tails(rest).map(|tail| self.base.join(tail)).find(exists));
                }
                None if path == "." => folders.push(self.base.clone()),
                None => folders.push(self.base.join(path)),
            }
        }
        let beside = from.and_then(|span| self.path(span.file).parent().map(Path::to_owned));
        for folder in [Some(self.base.clone()), beside].into_iter().flatten() {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        folders
    }
}

fn in_archive(name: &str) -> Option<(&str, &str)> {
    name.split_once('/').filter(|(archive, _)| ARCHIVES.contains(archive))
}

/// A path, and what is left of it as folders are taken off its front.
fn tails(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| Some(path.split_once('/')?.1))
        .filter(|tail| !tail.starts_with('/'))
        .take(LONGEST_TAIL)
}
