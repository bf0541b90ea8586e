//! Any language for which the server only shows what `conatus check` finds.

use std::path::Path;
use std::sync::Arc;

use conatus_source::{Diagnostic, FileId, Files, Sources};

use crate::{Analysis, Item, Kind, Language};

/// Does what `conatus check` does with a file, and gives all the files that it has read.
pub type Check = fn(Arc<dyn Files>, &Path) -> (Vec<Diagnostic>, Sources);

pub fn language(suffixes: &'static [(&'static str, Kind)], check: Check) -> Language {
    let analyse = move |files, root: &Path| -> Box<dyn Analysis> {
        let (diagnostics, sources) = check(files, root);
        Box::new(Checked { sources, diagnostics })
    };
    Language { suffixes, analyse: Box::new(analyse) }
}

struct Checked {
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
}

impl Analysis for Checked {
    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    fn outline(&self, _: FileId) -> Vec<Item> {
        Vec::new()
    }
}
