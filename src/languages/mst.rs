//! Mental state transformers.

use conatus_mas::{Absent, Agent};
use conatus_mst::Program;
use conatus_source::Diagnostic;

use super::roster::{self, Roster};
use super::{Kind, Language, Member, Notation, Team};

pub(super) const LANGUAGE: Language = Language {
    name: "mental state transformers",
    suffixes: &[("mst", Kind::Program)],
    load_entry: None,
    load_members: |loading, members| Some(Box::new(Roster::load(loading, members, Program::load)?)),
    parse: |files, path, limits| roster::parse(&*files, path, &limits, conatus_mst::check_syntax),
    format: None,
    notation: Notation::COMMON,
    #[cfg(feature = "cli")]
    in_editor: || conatus_lsp::plain::language(&[("mst", conatus_lsp::Kind::Program)], super::check_for_editor),
};

impl Team for Roster<Program> {
    fn next_agent(&mut self, seed: u64) -> Option<Result<Box<dyn Agent>, Vec<Diagnostic>>> {
        let (Member { name, file, environments, .. }, program) = self.members.next()?;
        Some(Ok(Box::new(conatus_mst::Agent::new(name, file, program, environments, seed))))
    }

    fn next_absent(&mut self) -> Option<Absent> {
        Roster::next_absent(self)
    }

    fn count(&self) -> usize {
        self.members.len()
    }

    fn expansion(&self) -> Option<String> {
        self.programs.first().map(|program| program.expansion())
    }
}
