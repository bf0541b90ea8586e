//! 2APL, its `.mas` files and its Prolog files.

mod completion;
mod documentation;
mod file;
mod fixes;
mod highlights;
mod hover;
mod mentions;
mod names;
mod outline;
mod rename;
mod salvage;

use std::cell::{Cell, OnceCell};
use std::path::Path;
use std::sync::Arc;

use conatus_kr_prolog::Symbol;
use conatus_lang::system::{Specification, System};
use conatus_lang::{Actions, Loader, ParseCache, format, parse_beliefs};
use conatus_source::{Diagnostic, FileId, Files, Limits, Sources, Span};

use self::file::File;
use self::names::Names;
use crate::{Analysis, Completion, Fix, Highlight, Item, Kind, Language, Target};

/// What the server must be told, since it knows neither how programs run nor any environment.
#[derive(Clone, Copy, Debug)]
pub struct Host {
    /// Finds the mistakes in a system that has loaded without errors.
    pub check: fn(Loader, System) -> Vec<Diagnostic>,
    /// The names of the built-in environments.
    pub environments: &'static [&'static str],
    pub actions: Actions,
}

pub fn language(host: Host) -> Language {
    let cache = ParseCache::default();
    Language {
        suffixes: &[("mas", Kind::System), ("2apl", Kind::Program), ("pl", Kind::Part)],
        analyse: Box::new(move |files, root| Box::new(Loaded::new(host, files, root, cache.clone()))),
    }
}

struct Loaded {
    host: Host,
    disk: Arc<dyn Files>,
    system: System,
    sources: Sources,
    load_diagnostics: Vec<Diagnostic>,
    /// Until the checks take it, and only if they are to be made.
    loader: Cell<Option<Loader>>,
    diagnostics: OnceCell<Vec<Diagnostic>>,
    files: OnceCell<Vec<File>>,
    names: OnceCell<Names>,
}

impl Loaded {
    fn new(host: Host, disk: Arc<dyn Files>, root: &Path, cache: ParseCache) -> Self {
        let mut loader = Loader::new(disk.clone(), Limits::default()).with_cache(cache);
        let is_prolog = has_suffix(root, "pl");
        let system = if is_prolog { beliefs_alone(&mut loader, root) } else { loader.load_system(root, None) };
        let (load_diagnostics, sources) = (loader.take_diagnostics(), loader.sources().clone());
        // What has an error is left out of the tree, so the checks would miss it and raise false alarms.
        let loader = Cell::new((!is_prolog && !load_diagnostics.iter().any(Diagnostic::is_error)).then_some(loader));
        let (diagnostics, files, names) = Default::default();
        Loaded { host, disk, system, sources, load_diagnostics, loader, diagnostics, files, names }
    }

    fn files(&self) -> &[File] {
        self.files.get_or_init(|| File::all(&self.system, &self.sources))
    }

    fn file(&self, id: FileId) -> Option<&File> {
        self.files().get(id.0 as usize)
    }

    fn names(&self) -> &Names {
        self.names.get_or_init(|| mentions::collect(self))
    }

    fn has_errors(&self, file: FileId) -> bool {
        self.load_diagnostics.iter().any(|it| it.is_error() && it.span.is_some_and(|span| span.file == file))
    }

    fn module_name(&self, module: usize) -> Option<Symbol> {
        Some(self.system.specifications.all.get(module)?.name)
    }
}

impl Analysis for Loaded {
    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        self.diagnostics.get_or_init(|| {
            let findings = self.loader.take().map(|loader| (self.host.check)(loader, self.system.clone()));
            self.load_diagnostics.iter().cloned().chain(findings.into_iter().flatten()).collect()
        })
    }

    fn outline(&self, file: FileId) -> Vec<Item> {
        self.file(file).map(|file| outline::outline(&self.sources, file)).unwrap_or_default()
    }

    fn find(&self, cursor: Span, target: Target) -> Vec<Span> {
        self.names().at(cursor).map(|mention| self.names().find(mention, target)).unwrap_or_default()
    }

    fn hover(&self, cursor: Span) -> Option<(Span, String)> {
        self.names().at(cursor).map(|mention| (mention.span, hover::describe(self, mention)))
    }

    fn complete(&self, cursor: Span) -> Vec<Completion> {
        self.file(cursor.file).map(|file| completion::complete(self, file, cursor)).unwrap_or_default()
    }

    fn check_rename(&self, cursor: Span, new_name: Option<&str>) -> Result<Span, String> {
        rename::check(self, cursor, new_name)
    }

    fn highlights(&self, file: FileId) -> Vec<Highlight> {
        self.file(file).map(|file| highlights::highlights(self, file)).unwrap_or_default()
    }

    fn format(&self, file: FileId) -> Option<String> {
        let format = match self.sources.path(file) {
            path if has_suffix(path, "2apl") => format::program,
            path if has_suffix(path, "mas") => format::system_file,
            _ => format::beliefs,
        };
        format(self.sources.text(file), file, &Limits::default()).ok()
    }

    fn fixes(&self, diagnostic: &Diagnostic) -> Vec<Fix> {
        fixes::add_interface_entry(self, diagnostic).into_iter().collect()
    }
}

/// A Prolog file that no program includes stands as a module of no agent.
fn beliefs_alone(loader: &mut Loader, path: &Path) -> System {
    loader.parse_only(path);
    let mut system = System::default();
    system.specifications.all.extend(loader.sources().ids().map(|file| Specification {
        name: Symbol::new(&path.file_stem().unwrap_or_default().to_string_lossy()),
        file,
        programs: vec![Arc::new(parse_beliefs(loader.sources().text(file), file, &Limits::default()).0)],
        includes: vec![],
        creates: vec![],
    }));
    system
}

fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(suffix))
}
