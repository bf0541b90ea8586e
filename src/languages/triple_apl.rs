//! 3APL.

use conatus_kr_prolog::Term;
use conatus_mas::{Absent, Agent};
use conatus_source::{Diagnostic, FileId, Limits};
use conatus_triple_apl::{
    DIALECT, Program, agent, check, common, from_common, is_native, parse, read_formula, write_formula,
};

use super::roster::{self, Roster};
use super::{Kind, Language, Member, Notation, Team};

pub(super) const LANGUAGE: Language = Language {
    name: "3APL",
    suffixes: &[("3apl", Kind::Program)],
    load_entry: None,
    load_members: |loading, members| Some(Box::new(Roster::load(loading, members, parse)?)),
    parse: |files, path, limits| roster::parse(&*files, path, &limits, check_syntax),
    format: None,
    notation: Notation {
        dialect: Some(DIALECT),
        read: read_formula,
        write: write_formula,
        from_common,
        to_common: common,
        literals,
        ..Notation::COMMON
    },
    #[cfg(feature = "cli")]
    in_editor: || conatus_lsp::plain::language(&[("3apl", conatus_lsp::Kind::Program)], super::check_for_editor),
};

fn check_syntax(text: &str, file: FileId, limits: &Limits) -> Vec<Diagnostic> {
    parse(text, file, limits, false).map_or_else(|errors| errors, |(_, warnings)| warnings)
}

fn literals(formula: &Term) -> Vec<Term> {
    let mut found = (Notation::COMMON.literals)(formula);
    found.retain(|literal| !literal.functor().is_some_and(is_native));
    found
}

impl Team for Roster<Program> {
    fn next_agent(&mut self, seed: u64) -> Option<Result<Box<dyn Agent>, Vec<Diagnostic>>> {
        let (Member { name, environments, .. }, program) = self.members.next()?;
        Some(Ok(agent(program, name, environments, seed)))
    }

    fn next_absent(&mut self) -> Option<Absent> {
        Roster::next_absent(self)
    }

    fn count(&self) -> usize {
        self.members.len()
    }

    fn check(&self) -> Vec<Diagnostic> {
        self.programs.iter().flat_map(|program| check(program)).collect()
    }
}
