//! The graph in the languages of Graphviz and Mermaid.

use std::collections::BTreeSet;

use conatus_source::printable;

use super::{Flow, Graph, Link, Node};

impl Graph {
    pub fn to_dot(&self) -> String {
        let mut text = String::from("digraph modules {\n  graph [nodesep=0.5, ranksep=0.7];\n");
        text += "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=Helvetica];\n";
        text += "  edge [fontname=Helvetica, fontsize=10];\n";
        for (id, node) in &self.nodes {
            let fill = if node.agents.is_empty() { "" } else { ", fillcolor=gray90" };
            text += &format!("  m{id} [label=\"{}\"{fill}];\n", dot_label(node.lines()));
        }
        for ((parent, child), links) in &self.links {
            let style = if shares(links) { "solid" } else { "dashed" };
            text += &format!(
                "  m{parent} -> m{child} [label=\" {}\", style={style}, penwidth=2, weight=10];\n",
                names(links)
            );
        }
        for ((from, to, flow), predicates) in &self.flows {
            let (label, colour) = (dot_label(flow.lines(predicates)), flow.colour());
            // Edges place their head lower, so a flow that goes up the tree is drawn backwards.
            let (ends, direction) = match self.links.contains_key(&(*from, *to)) || from < to {
                true => (format!("m{from} -> m{to}"), ""),
                false => (format!("m{to} -> m{from}"), ", dir=back"),
            };
            text += &format!("  {ends} [label=\"{label}\", color=\"{colour}\", fontcolor=\"{colour}\"{direction}];\n");
        }
        text + "}\n"
    }

    pub fn to_mermaid(&self) -> String {
        let mut text = String::from("flowchart TD\n");
        for (id, node) in &self.nodes {
            text += &format!("  m{id}[\"{}\"]\n", mermaid_label(node.lines()));
        }
        for ((parent, child), links) in &self.links {
            let arrow = if shares(links) { "==>" } else { "-.->" };
            text += &format!("  m{parent} {arrow}|\"{}\"| m{child}\n", names(links));
        }
        for (position, ((from, to, flow), predicates)) in self.flows.iter().enumerate() {
            text += &format!("  m{from} -->|\"{}\"| m{to}\n", mermaid_label(flow.lines(predicates)));
            text += &format!("  linkStyle {} stroke:{};\n", self.links.len() + position, flow.colour());
        }
        text
    }
}

impl Node {
    fn lines(&self) -> Vec<String> {
        [self.name.clone()].into_iter().chain(self.agents.iter().map(|names| format!("run by {names}"))).collect()
    }
}

impl Flow {
    fn lines(self, predicates: &BTreeSet<String>) -> Vec<String> {
        let title = if self == Flow::Belief { "beliefs:" } else { "goals:" };
        [title.to_owned()].into_iter().chain(predicates.iter().cloned()).collect()
    }

    fn colour(self) -> &'static str {
        if self == Flow::Belief { "#0072b2" } else { "#c04f00" }
    }
}

fn shares(links: &BTreeSet<Link>) -> bool {
    links.contains(&Link::Declared) || links.contains(&Link::Included)
}

fn names(links: &BTreeSet<Link>) -> String {
    let name = |link: &Link| match link {
        Link::Declared => "Include:",
        Link::Included => "include",
        Link::Secluded => "seclude",
        Link::Executed => "execute",
        Link::Created => "create",
    };
    let created = links.iter().filter(|&&link| link == Link::Created);
    created.chain(links.iter().filter(|&&link| link != Link::Created)).map(name).collect::<Vec<_>>().join(", ")
}

/// Graphviz reads entities even in a quoted string.
fn dot_label(lines: Vec<String>) -> String {
    let escape = |line: &String| printable(line).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    lines.iter().map(escape).collect::<Vec<_>>().join("\\n")
}

/// Mermaid reads HTML and Markdown in labels, so all but the plainest characters become numeric entities.
fn mermaid_label(lines: Vec<String>) -> String {
    let escape = |character: char| match character.is_alphanumeric() || " /:-".contains(character) {
        true => character.to_string(),
        false => format!("#{};", u32::from(character)),
    };
    let line = |line: &String| printable(line).chars().map(escape).collect::<String>();
    lines.iter().map(line).collect::<Vec<_>>().join("<br>")
}
