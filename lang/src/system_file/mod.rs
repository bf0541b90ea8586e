//! System files (`.mas`), in the line form and in XML.

mod lines;
mod xml;

use conatus_source::{Diagnostic, FileId, Limits, Span, is_layout};

use crate::system::EnvironmentDeclaration;
use crate::tree::Name;

/// A system as it is written.
#[derive(Clone, Debug, Default)]
pub struct SystemFile {
    pub is_xml: bool,
    pub agents: Vec<AgentEntry>,
    /// Each once, with the parameters of all its mentions.
    pub environments: Vec<EnvironmentDeclaration>,
    pub comments: Vec<Span>,
}

/// One line or one `<agent>` element.
#[derive(Clone, Debug)]
pub struct AgentEntry {
    pub name: Name,
    pub file: Name,
    pub count: Option<(u64, Span)>,
    /// Empty in XML, where each agent is attached to every environment.
    pub environments: Vec<Name>,
    /// Files of further beliefs.
    pub beliefs: Vec<Name>,
}

/// Parses either form. Entries with errors are left out.
pub fn parse_system_file(text: &str, file: FileId, limits: &Limits) -> (SystemFile, Vec<Diagnostic>) {
    if text.trim_start_matches(is_layout).starts_with('<') {
        xml::parse(text, file, limits)
    } else {
        lines::parse(text, file, limits)
    }
}
