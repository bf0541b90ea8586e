//! Which node runs which agent and environment.
//!
//! A host that is a number means that node. The other hosts get the remaining nodes in order of first appearance, and
//! the agents without a host count as one of them. Those also get any spare nodes, in blocks of equal size.

use std::path::Path;

use conatus_kr_prolog::Symbol;
use conatus_mas::{Node, OrderedMap, Seat};

/// What a system file says with `at`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hosts {
    /// Runs of so many agents, in declaration order. Any further agents have no host.
    pub(crate) agents: Vec<(Option<Symbol>, usize)>,
    pub(crate) environment: Option<Symbol>,
}

impl Hosts {
    /// The node of each agent, in declaration order.
    pub(crate) fn place_agents(&self, seat: Seat, count: usize) -> impl Iterator<Item = Node> {
        let nodes = self.nodes(seat);
        let unplaced = count - self.agents.iter().filter_map(|(host, count)| host.map(|_| count)).sum::<usize>();
        let hosts = self.agents.iter().flat_map(|&(host, count)| std::iter::repeat_n(host, count));
        let mut dealt = 0;
        hosts.chain(std::iter::repeat(None)).take(count).map(move |host| {
            let nodes = &nodes[&host];
            if host.is_some() {
                return nodes[0];
            }
            dealt += 1;
            nodes[(dealt - 1) * nodes.len().min(unplaced) / unplaced]
        })
    }

    /// The node of the environments, unless that is this one.
    pub(crate) fn distant_environments(&self, seat: Option<Seat>) -> Option<Node> {
        let seat = seat?;
        let home = self.environment.map_or(Node::FIRST, |host| self.nodes(seat)[&Some(host)][0]);
        (home != seat.node).then_some(home)
    }

    fn nodes(&self, seat: Seat) -> OrderedMap<Option<Symbol>, Vec<Node>> {
        let hosts = self.agents.iter().map(|(host, _)| *host).chain(self.environment.map(Some));
        let mut nodes: OrderedMap<_, _> = hosts.map(|host| (host, Vec::from_iter(numbered(host, seat)))).collect();
        nodes.entry(None).or_default();
        let mut free: Vec<_> = seat.all().filter(|node| !nodes.values().any(|it| it.contains(node))).collect();
        if free.is_empty() {
            free.extend(seat.all());
        }
        let mut dealt = 0;
        for taken in nodes.values_mut().filter(|taken| taken.is_empty()) {
            taken.push(free[dealt % free.len()]);
            dealt += 1;
        }
        nodes[&None].extend(free.into_iter().skip(dealt));
        nodes
    }
}

/// `2` and `node2` are node 2. On fewer nodes the numbers wrap around, so that a system runs on any number.
fn numbered(host: Option<Symbol>, seat: Seat) -> Option<Node> {
    let text = host?.text();
    let number: u64 = text.strip_prefix("node").unwrap_or(&text).parse().ok()?;
    Node::new((number.checked_sub(1)? % u64::from(seat.count)) as u16 + 1)
}

/// A file's path from the folder of the system, which may lie anywhere on each node.
pub(crate) fn name_on_all_nodes(entry: &Path, file: &Path) -> String {
    let path = file.strip_prefix(entry.parent().unwrap_or(Path::new(""))).unwrap_or(file);
    path.strip_prefix(".").unwrap_or(path).to_string_lossy().replace('\\', "/")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn placed(hosts: &[(&str, usize)], agents: usize, count: u16) -> String {
        let host = |&(name, count): &(&str, usize)| ((!name.is_empty()).then(|| Symbol::new(name)), count);
        let hosts = Hosts { agents: hosts.iter().map(host).collect(), environment: None };
        hosts.place_agents(Seat { node: Node::FIRST, count }, agents).map(|node| node.0.to_string()).collect()
    }

    #[test]
    fn agents_without_a_host_are_dealt_in_blocks() {
        assert_eq!(placed(&[], 7, 3), "1112233");
        assert_eq!(placed(&[], 2, 5), "12");
    }

    #[test]
    fn hosts_keep_their_agents_together_and_apart_from_the_rest() {
        assert_eq!(placed(&[("", 1), ("far", 1)], 2, 2), "12");
        assert_eq!(placed(&[("b", 1), ("a", 2), ("b", 1), ("", 4)], 8, 4), "12213344");
        assert_eq!(placed(&[("a", 1), ("b", 1), ("c", 1)], 3, 2), "121");
    }

    #[test]
    fn a_number_is_its_node() {
        assert_eq!(placed(&[("2", 1), ("node1", 1), ("10.0.0.1", 1)], 3, 3), "213");
        assert_eq!(placed(&[("3", 1), ("", 2)], 3, 2), "122");
    }
}
