//! The Markdown page of a system's interfaces.

use conatus_kr_prolog::syntax::Node;
use conatus_source::Sources;

use crate::analysis::{Analysis, SUPPLIES};
use crate::documentation::Documentation;
use crate::index::{ModuleId, Role, pattern};
use crate::markdown::{code, line, paragraphs};
use crate::system::{Specification, System};
use crate::tree::Contents;

/// Describes each module and its interface entries: what the comments say, and which modules use each entry.
pub fn interface_page(title: &str, system: &System, sources: &Sources) -> String {
    let analysis = Analysis::new(system);
    let mut page = format!("# {}\n\n", line(title));
    for (id, specification) in system.specifications.all.iter().enumerate() {
        page += &module(&analysis, id, specification, sources);
    }
    page.trim_end().to_owned() + "\n"
}

fn module(analysis: &Analysis, id: ModuleId, specification: &Specification, sources: &Sources) -> String {
    let mut text = format!("## Module {}\n\n", code(&specification.name.to_string()));
    let own = specification.programs.first();
    if let Some(comment) = own.and_then(|it| Documentation::of_module(it, sources.text(specification.file))) {
        text += &describe(&comment, "");
    }
    let mut entries = String::new();
    for program in &specification.programs {
        for section in &program.sections {
            let Contents::Interface(nodes) = &section.contents else { continue };
            for entry in nodes {
                let comment = Documentation::of_item(program, sources.text(entry.span.file), entry.span);
                entries += &format!("### {}\n\n", code(sources.slice(entry.span)));
                entries += &describe(&comment.unwrap_or_default(), &users(analysis, id, entry));
            }
        }
    }
    text + if entries.is_empty() { "It has no interface.\n\n" } else { &entries }
}

fn describe(comment: &Documentation, users: &str) -> String {
    let mut text = paragraphs(&comment.text);
    let tags = [("As a goal", &comment.goal), ("As a belief", &comment.belief)];
    for (label, said) in tags.into_iter().filter(|(_, said)| !said.is_empty()) {
        text += &format!("**{label}:** {}", paragraphs(said));
    }
    if !comment.parameters.is_empty() {
        text += "| Parameter | Meaning |\n|---|---|\n";
        for parameter in &comment.parameters {
            text += &format!("| {} | {} |\n", line(&parameter.name), line(&parameter.text));
        }
        text += "\n";
    }
    text + users
}

/// What the module and those that share the entry with it may do with it.
fn users(analysis: &Analysis, module: ModuleId, entry: &Node) -> String {
    let term = pattern(entry, &mut Default::default());
    let mut sharers: Vec<_> = analysis.partners(module, &term).chain([module]).collect();
    sharers.sort_unstable();
    let with = |roles: &[Role]| -> Vec<_> {
        sharers.iter().copied().filter(|&it| analysis.find(it, roles, &term).is_some()).collect()
    };
    let exporters = with(SUPPLIES);
    let mut importers = with(&[Role::BeliefTested]);
    // The only supplier of a belief tests its own.
    importers.retain(|&it| exporters != [it]);
    let lists = [
        ("Belief exported by", exporters),
        ("Belief imported by", importers),
        ("Goal adopted by", with(&[Role::GoalAdopted])),
        ("Goal pursued by", with(&[Role::GoalPursued])),
        ("Goal tested by", with(&[Role::GoalTested])),
    ];
    let mut text = String::new();
    for (label, modules) in lists.iter().filter(|(_, modules)| !modules.is_empty()) {
        let names: Vec<_> = modules.iter().map(|&it| code(&analysis.index.modules[it].name.to_string())).collect();
        text += &format!("- {label} {}\n", names.join(", "));
    }
    if sharers.len() == 1 {
        text += "- Shared with no other module on this page\n";
    }
    if text.is_empty() { text } else { text + "\n" }
}
