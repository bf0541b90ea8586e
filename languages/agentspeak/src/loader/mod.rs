//! From files to a [`Program`]: includes, namespaces, functions and goal patterns.

mod assembly;
mod directives;
mod finding;
mod patterns;

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use assembly::Assembly;
use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, FileId, Files, Limits, Located, SharedSources, Span, lock};

use crate::program::Program;
use crate::project::Project;

/// A program with its warnings, or the errors and warnings that there are instead.
pub type Loaded = Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>>;

/// Reads programs, before a run and during it. Each file joins the sources once.
pub struct Loader {
    files: Arc<dyn Files>,
    sources: SharedSources,
    limits: Limits,
    base: PathBuf,
    source_paths: Vec<String>,
    functions: HashSet<Symbol>,
    /// The Java class of each directive that the project declares.
    directives: HashMap<String, String>,
    read: Mutex<HashMap<PathBuf, FileId>>,
}

impl Loader {
    pub fn new(files: Arc<dyn Files>, sources: SharedSources, limits: Limits) -> Loader {
        Loader {
            files,
            sources,
            limits,
            base: PathBuf::new(),
            source_paths: Vec::new(),
            functions: HashSet::new(),
            directives: HashMap::new(),
            read: Mutex::default(),
        }
    }

    /// The project's folder, from which names and source paths start.
    pub fn set_base(&mut self, folder: impl Into<PathBuf>) {
        self.base = folder.into();
    }

    pub fn set_source_paths(&mut self, paths: impl IntoIterator<Item = impl Into<String>>) {
        self.source_paths = paths.into_iter().map(Into::into).collect();
    }

    /// The names of the functions that the host supplies.
    pub fn set_functions(&mut self, names: impl IntoIterator<Item = Symbol>) {
        self.functions = names.into_iter().collect();
    }

    /// Reads a project file, and takes over its folder, its source paths and its directives.
    pub fn project(&mut self, path: &Path) -> Result<(Project, Vec<Diagnostic>), Vec<Diagnostic>> {
        let file = self.read_path(path).map_err(|error| vec![error])?;
        let (project, warnings) = Project::parse(&self.text(file), file, &self.limits)?;
        self.set_base(path.parent().unwrap_or(Path::new("")));
        self.set_source_paths(project.source_paths.iter().map(|path| path.text.as_str()));
        let directives = project.directives.iter();
        self.directives = directives.map(|(name, class)| (name.text.clone(), class.name.text.clone())).collect();
        Ok((project, warnings))
    }

    /// Loads the file that is called `name` at the place `from`. Its literals without a prefix join `namespace`.
    pub fn program(&self, name: &str, from: Option<Span>, namespace: Symbol) -> Loaded {
        let mut assembly = Assembly::new(self, name, namespace);
        assembly.include(name, from, namespace);
        assembly.finish()
    }

    /// Loads the file at a path, which is not looked for anywhere else.
    pub fn program_at(&self, path: &Path) -> Loaded {
        let file = self.read_path(path).map_err(|error| vec![error])?;
        let mut assembly = Assembly::new(self, &path.to_string_lossy(), Symbol::DEFAULT);
        assembly.splice(file, None, Symbol::DEFAULT);
        assembly.finish()
    }

    /// Loads text of our own. It has no places, and does not join the sources.
    pub fn built_in(&self, name: &str, text: &str) -> Result<Program, Vec<Diagnostic>> {
        let mut assembly = Assembly::new(self, name, Symbol::DEFAULT);
        // A user's limits and functions are not meant for this text.
        assembly.limits = Limits::default();
        assembly.has_host_functions = false;
        assembly.read(text, None, Symbol::DEFAULT);
        assembly.finish().map(|(program, _)| program)
    }

    /// The errors and warnings in the syntax of one program or project file. No other file is read.
    pub fn check_syntax(&self, path: &Path) -> Vec<Diagnostic> {
        let file = match self.read_path(path) {
            Ok(file) => file,
            Err(error) => return vec![error],
        };
        if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mas2j")) {
            return Project::parse(&self.text(file), file, &self.limits).map_or_else(|all| all, |(_, all)| all);
        }
        let mut assembly = Assembly::new(self, "", Symbol::DEFAULT);
        assembly.is_syntax_only = true;
        assembly.splice(file, None, Symbol::DEFAULT);
        assembly.finish().map_or_else(|all| all, |(_, all)| all)
    }

    pub(crate) fn files(&self) -> &dyn Files {
        &*self.files
    }

    pub(crate) fn shared_sources(&self) -> &SharedSources {
        &self.sources
    }

    /// Where a file that a run reads or saves lies.
    pub(crate) fn in_base(&self, name: &str) -> PathBuf {
        self.base.join(name)
    }

    fn read_path(&self, path: &Path) -> Result<FileId, Diagnostic> {
        let identity = self.files.identify(path).unwrap_or_else(|_| path.to_owned());
        self.read(Located { path: path.to_owned(), identity, warning: None })
    }

    fn read(&self, Located { path, identity, .. }: Located) -> Result<FileId, Diagnostic> {
        let mut read = lock(&self.read);
        if let Some(&file) = read.get(&identity) {
            return Ok(file);
        }
        let file = self.sources.with(|sources| sources.load(&*self.files, &path, &self.limits))?;
        read.insert(identity, file);
        Ok(file)
    }

    fn text(&self, file: FileId) -> String {
        self.sources.with(|sources| sources.text(file).to_owned())
    }

    fn path(&self, file: FileId) -> PathBuf {
        self.sources.with(|sources| sources.path(file).to_owned())
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Loader").field("base", &self.base).finish_non_exhaustive()
    }
}
