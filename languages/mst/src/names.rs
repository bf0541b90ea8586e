//! The checks that make a program expandable (Definitions 11 and 12): each name has one definition, and none recurses.

use conatus_kr_prolog::Symbol;
use conatus_kr_prolog::hashing::FastMap;
use conatus_source::{Diagnostic, did_you_mean, excerpt};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::tree::{Item, Name};

/// Nobody reads more, and each suggestion compares with every name.
pub(crate) const MOST_ERRORS: usize = 50;

/// For each name, the position of its item and its head.
pub(crate) type Definitions = FastMap<Symbol, (usize, Name)>;

pub(crate) fn resolve(items: &[Item]) -> Result<Definitions, Vec<Diagnostic>> {
    let (mut definitions, mut errors) = (Definitions::default(), Vec::new());
    for (position, head) in items.iter().enumerate().filter_map(|(position, item)| Some((position, item.head?))) {
        let (first, earlier) = *definitions.entry(head.symbol).or_insert((position, head));
        if first != position {
            let error = Diagnostic::error("duplicate-definition", format!("`{}` is defined twice", shown(&head)));
            errors.push(error.at(head.span).label(earlier.span, "the first definition is here"));
        }
    }
    let uses = items.iter().flat_map(|item| &item.uses);
    errors.extend(uses.filter_map(|name| misuse(name, &definitions)).take(MOST_ERRORS));
    errors.extend(recursions(items, &definitions));
    errors.sort_by_key(|error| error.span);
    errors.truncate(MOST_ERRORS);
    if errors.is_empty() { Ok(definitions) } else { Err(errors) }
}

fn misuse(name: &Name, definitions: &Definitions) -> Option<Diagnostic> {
    let Some((_, head)) = definitions.get(&name.symbol) else { return Some(undefined(name, definitions)) };
    let error = if head.is_query != name.is_query {
        let message = format!("`{}` is a {}, but a {} must stand here", shown(name), kind(head), kind(name));
        Diagnostic::error("wrong-kind", message)
    } else if head.arity != name.arity {
        let plural = if head.arity == 1 { "" } else { "s" };
        let message = format!("`{}` takes {} argument{plural}, but is given {}", shown(name), head.arity, name.arity);
        Diagnostic::error("wrong-arity", message)
    } else {
        return None;
    };
    Some(error.at(name.span).label(head.span, "it is defined here"))
}

fn undefined(name: &Name, definitions: &Definitions) -> Diagnostic {
    let alike = definitions.values().filter(|(_, head)| head.is_query == name.is_query);
    let hint = match did_you_mean(&name.symbol.text(), alike.map(|(_, head)| head.symbol.text())) {
        Some(near) => format!("did you mean `{near}`?"),
        None => {
            let keyword = if name.is_query { "defineq" } else { "define" };
            format!("define it with `{keyword}`, or put a Prolog goal between `[{{` and `}}]`")
        }
    };
    let message = format!("no {} is called `{}`", kind(name), shown(name));
    Diagnostic::error("undefined-name", message).at(name.span).hint(hint)
}

/// One error for each group of definitions that use each other.
fn recursions(items: &[Item], definitions: &Definitions) -> Vec<Diagnostic> {
    let target = |name: &Name| definitions.get(&name.symbol).map(|&(position, _)| NodeIndex::new(position));
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<_> = items.iter().map(|_| graph.add_node(())).collect();
    for (item, &node) in items.iter().zip(&nodes) {
        graph.extend_with_edges(item.uses.iter().filter_map(target).map(|used| (node, used)));
    }
    let error = |mut group: Vec<NodeIndex>| {
        group.sort_unstable();
        let item = &items[group.first()?.index()];
        let is_inside = |name: &&Name| target(name).is_some_and(|used| group.binary_search(&used).is_ok());
        let (head, usage) = (item.head?, item.uses.iter().find(is_inside)?);
        let through = if group.len() > 1 { format!(", through `{}`", shown(usage)) } else { String::new() };
        let error = Diagnostic::error("recursive-definition", format!("`{}` uses itself{through}", shown(&head)));
        Some(error.at(usage.span).hint("names are expanded before the run; to repeat, let a rule stay applicable"))
    };
    petgraph::algo::kosaraju_scc(&graph).into_iter().filter_map(error).collect()
}

fn kind(name: &Name) -> &'static str {
    if name.is_query { "query" } else { "transformer" }
}

fn shown(name: &Name) -> String {
    excerpt(&name.symbol.text()).into_owned()
}
