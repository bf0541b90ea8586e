//! The open buffers, and the projects that they belong to.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::overlay::{Buffers, identity, names_in};
use crate::project::Project;
use crate::{Kind, Language};

/// How many folders above a file are searched for what reaches it.
const LEVELS_ABOVE: usize = 2;

/// No more systems and programs than this are loaded to find out which of them reach a file.
const MOST_CANDIDATES: usize = 256;

pub(crate) struct Workspace {
    pub(crate) buffers: Buffers,
    languages: Vec<Language>,
    /// By root. One is used again for as long as nothing that it read has changed.
    projects: HashMap<PathBuf, Rc<Project>>,
    /// The projects near each folder, as found since the last [`Self::look_again`].
    nearby: HashMap<PathBuf, Vec<Rc<Project>>>,
}

impl Workspace {
    pub(crate) fn new(languages: Vec<Language>) -> Self {
        Workspace { buffers: Buffers::new(), languages, projects: HashMap::new(), nearby: HashMap::new() }
    }

    pub(crate) fn suffixes(&self) -> impl Iterator<Item = &'static str> {
        self.languages.iter().flat_map(|language| language.suffixes).map(|&(suffix, _)| suffix)
    }

    /// Makes the next question notice what has changed, in the buffers or on the disk.
    pub(crate) fn look_again(&mut self) {
        self.nearby.clear();
        if self.buffers.is_empty() {
            self.projects.clear();
        }
    }

    /// The projects that reach a file, systems first. A file that none reaches is a project by itself.
    pub(crate) fn projects_of(&mut self, path: &Path) -> Vec<Rc<Project>> {
        let folder = path.parent().unwrap_or(path);
        if !self.nearby.contains_key(folder) {
            let projects = self.search(folder);
            self.nearby.insert(folder.to_owned(), projects);
        }
        let mut projects: Vec<_> = self.nearby[folder].iter().filter(|it| it.file(path).is_some()).cloned().collect();
        if projects.is_empty() {
            projects.extend(self.project(path));
        }
        projects
    }

    /// As `conatus check` does with a folder, this takes each system, and each program that nothing else reaches.
    fn search(&mut self, folder: &Path) -> Vec<Rc<Project>> {
        let folders = folder.ancestors().take(1 + LEVELS_ABOVE);
        let near = folders.flat_map(|it| names_in(it, self.buffers.keys()).into_iter().map(|name| it.join(name)));
        let mut candidates: Vec<_> = (near.chain(self.buffers.keys().cloned()))
            .filter(|path| path.file_name().is_some_and(|name| !name.as_encoded_bytes().starts_with(b".")))
            .filter_map(|path| Some((self.language_of(&path)?.1, identity(&path))))
            .filter(|&(kind, _)| kind != Kind::Part)
            .collect();
        // What reached most last time goes first, so that the programs below it need not be loaded by themselves.
        candidates.sort_by_key(|(kind, path)| (*kind, Reverse(self.projects.get(path).map(|it| it.size()))));
        let (mut found, mut loaded) = (Vec::<Rc<Project>>::new(), 0);
        for (kind, path) in candidates {
            if loaded == MOST_CANDIDATES || found.iter().any(|project| project.file(&path).is_some()) {
                continue;
            }
            loaded += 1;
            let Some(project) = self.project(&path) else { continue };
            if kind == Kind::Program {
                found.retain(|earlier| project.file(&earlier.root).is_none());
            }
            found.push(project);
        }
        found
    }

    fn project(&mut self, root: &Path) -> Option<Rc<Project>> {
        if let Some(project) = self.projects.get(root).filter(|it| it.overlay.is_current(&self.buffers)) {
            return Some(project.clone());
        }
        let project = Rc::new(Project::new(root, self.language_of(root)?.0, &self.buffers));
        self.projects.insert(root.to_owned(), project.clone());
        Some(project)
    }

    fn language_of(&self, path: &Path) -> Option<(&Language, Kind)> {
        self.languages.iter().find_map(|language| Some((language, language.kind_of(path)?)))
    }
}
