//! Following `Include:` sections and `create` actions from one specification to the next.

use std::path::Path;
use std::sync::Arc;

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::syntax::NodeKind;
use conatus_source::{Diagnostic, FileId, Located, Span};

use super::{Loader, Map};
use crate::names::{has_suffix, is_textual};
use crate::system::{Specification, SpecificationId, Specifications};
use crate::tree::{Contents, Name, Program, StepKind};

impl Loader {
    /// The specification of this name. A new one holds only its own file until [`Self::complete`] is called.
    pub(super) fn specification(
        &mut self,
        all: &mut Specifications,
        name: Name,
        owner: FileId,
    ) -> Option<SpecificationId> {
        let text = name.symbol.text();
        if self.is_foreign(name, owner) {
            let error = Diagnostic::error("not-a-specification", format!("`{text}` is not a 2APL program"));
            self.report(error.at(name.span).hint("the name of a module specification's file ends in `.2apl`"));
            return None;
        }
        let file = if has_suffix(&text, ".2apl") { text.into_owned() } else { format!("{text}.2apl") };
        let located = self.find(&file, name.span, owner)?;
        self.specification_in(all, &located, Some(name.span))
    }

    pub(super) fn specification_in(
        &mut self,
        specifications: &mut Specifications,
        located: &Located,
        at: Option<Span>,
    ) -> Option<SpecificationId> {
        if let Some(&id) = self.known.specifications.get(&located.identity) {
            return Some(id);
        }
        let parsed = self.program(located, at)?;
        let id = SpecificationId(specifications.all.len() as u32);
        specifications.all.push(Specification {
            name: Symbol::new(&located.path.file_stem().unwrap_or_default().to_string_lossy()),
            file: parsed.file,
            programs: vec![parsed.program],
            includes: vec![],
            creates: vec![],
        });
        self.known.specifications.insert(located.identity.clone(), id);
        Some(id)
    }

    /// Loads all that the specifications from the index `first` on reach, and gives the instances that each makes.
    pub(super) fn complete(&mut self, specifications: &mut Specifications, first: usize) -> Vec<u64> {
        let mut index = first;
        while let Some(Specification { file, programs, .. }) = specifications.all.get(index) {
            let owner = *file;
            let programs = self.merge_texts(owner, programs.clone());
            let modules = programs.iter().flat_map(|it| included(it)).filter(|name| !is_textual(&name.symbol.text()));
            let modules: Vec<_> = modules.filter(|&name| !self.is_ignored(name, owner)).collect();
            let includes = self.resolve(specifications, modules, owner);
            let creates = self.resolve(specifications, programs.iter().flat_map(|it| created(it)), owner);
            let specification = &mut specifications.all[index];
            (specification.programs, specification.includes, specification.creates) = (programs, includes, creates);
            index += 1;
        }
        if index == first { vec![] } else { self.check_includes(specifications, first) }
    }

    fn resolve(
        &mut self,
        specifications: &mut Specifications,
        names: impl IntoIterator<Item = Name>,
        owner: FileId,
    ) -> Vec<(Name, SpecificationId)> {
        let mut seen = Map::default();
        let resolved = |name: Name| {
            let id = seen.entry((name.symbol, name.span.file));
            Some((name, (*id.or_insert_with(|| self.specification(specifications, name, owner)))?))
        };
        names.into_iter().filter_map(resolved).collect()
    }

    /// Adds the files that are included as text, breadth first.
    fn merge_texts(&mut self, owner: FileId, mut programs: Vec<Arc<Program>>) -> Vec<Arc<Program>> {
        let mut reached: Map<FileId, Option<Span>> = [(owner, None)].into_iter().collect();
        let mut index = 0;
        while let Some(program) = programs.get(index).cloned() {
            for Name { symbol, span } in included(&program).filter(|name| is_textual(&name.symbol.text())) {
                let located = self.find(&symbol.text(), span, owner);
                let Some(parsed) = located.and_then(|located| self.program(&located, Some(span))) else { continue };
                let Some(&first) = reached.get(&parsed.file) else {
                    reached.insert(parsed.file, Some(span));
                    programs.push(parsed.program);
                    continue;
                };
                let error = match first {
                    None => Diagnostic::error("include-cycle", format!("`{symbol}` includes itself")),
                    Some(first) => Diagnostic::error("included-twice", format!("`{symbol}` is included twice"))
                        .label(first, "it is first included here"),
                };
                self.report(error.at(span).hint("a name with a suffix merges the file's text, which can be done once"));
            }
            index += 1;
        }
        programs
    }

    /// The Java platform passes over an included file of another kind.
    fn is_ignored(&mut self, name: Name, owner: FileId) -> bool {
        let is_foreign = self.is_foreign(name, owner);
        if is_foreign {
            let warning = Diagnostic::warning("ignored-include", format!("`{}` is ignored", name.symbol)).at(name.span);
            self.report(warning.hint("only `.2apl` and `.pl` files can be included"));
        }
        is_foreign
    }

    /// Whether a name is that of an existing file with another suffix, and of no specification.
    fn is_foreign(&self, name: Name, owner: FileId) -> bool {
        let text = name.symbol.text();
        Path::new(&*text).extension().is_some()
            && !has_suffix(&text, ".2apl")
            && !self.has_given_up()
            && self.search(&text, name.span, owner).is_ok()
            && self.search(&format!("{text}.2apl"), name.span, owner).is_err()
    }
}

fn included(program: &Program) -> impl Iterator<Item = Name> {
    program.sections.iter().flat_map(|section| match &section.contents {
        Contents::Include(names) => names.iter().copied(),
        _ => [].iter().copied(),
    })
}

fn created(program: &Program) -> impl Iterator<Item = Name> {
    let steps = program.sections.iter().flat_map(|section| section.contents.plans()).flat_map(|plan| plan.all_steps());
    steps.filter_map(|step| {
        let StepKind::Create { specification: Some(node), .. } = &step.kind else { return None };
        let NodeKind::Atom { name, .. } = node.kind else { return None };
        Some(Name { symbol: name, span: node.span })
    })
}
