//! The graph of `Include:` sections must unfold into a tree of bounded size.

use conatus_source::{Diagnostic, Limit};

use super::Loader;
use crate::system::Specifications;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    New,
    Open,
    Done,
}

impl Loader {
    /// Reports and cuts each cycle, and gives for each specification the instances that one instantiation makes.
    pub(super) fn check_includes(&mut self, specifications: &mut Specifications, first: usize) -> Vec<u64> {
        let mut visits = vec![Visit::New; specifications.all.len()];
        let mut sizes = vec![0; specifications.all.len()];
        for root in first..specifications.all.len() {
            // Each specification on the path, with the number of its entries that have been followed.
            let mut path = if visits[root] == Visit::New { vec![(root, 0)] } else { vec![] };
            while let Some((index, followed)) = path.last_mut() {
                let index = *index;
                visits[index] = Visit::Open;
                let includes = &mut specifications.all[index].includes;
                let Some(target) = includes.get(*followed).map(|(_, id)| id.0 as usize) else {
                    includes.retain(|(_, id)| visits[id.0 as usize] == Visit::Done);
                    sizes[index] = self.size(specifications, index, &sizes);
                    visits[index] = Visit::Done;
                    path.pop();
                    continue;
                };
                *followed += 1;
                match visits[target] {
                    Visit::New => path.push((target, 0)),
                    Visit::Open if !self.has_given_up() => self.report(cycle(specifications, &path, target)),
                    _ => {}
                }
            }
        }
        sizes
    }

    /// Only the innermost specification that is too large is reported.
    fn size(&mut self, specifications: &Specifications, index: usize, sizes: &[u64]) -> u64 {
        let specification = &specifications.all[index];
        let parts = || specification.includes.iter().map(|(_, id)| sizes[id.0 as usize]);
        let size = parts().fold(1, u64::saturating_add);
        if size > self.limits.instances
            && parts().all(|part| part <= self.limits.instances)
            && let Some((last, _)) = specification.includes.last()
        {
            let count = format!("one `{}` makes {size} instances through `Include:`", specification.name);
            let mut error = self.limits.exceeded(Limit::Instances).at(last.span);
            error.hints.insert(0, count);
            self.report(error);
        }
        size
    }
}

fn cycle(specifications: &Specifications, path: &[(usize, usize)], target: usize) -> Diagnostic {
    let start = path.iter().position(|&(index, _)| index == target).unwrap_or_default();
    let mut entries = path[start..].iter().map(|&(index, followed)| {
        let specification = &specifications.all[index];
        (specification.name, specification.includes[followed - 1].0)
    });
    let name = specifications.all[target].name;
    let chain: String = entries.clone().map(|(owner, _)| format!("{owner} -> ")).collect();
    let error = Diagnostic::error("include-cycle", format!("`{name}` includes itself: {chain}{name}"))
        .at(entries.next_back().map(|(_, entry)| entry.span))
        .hint("each entry makes a new instance, so this would never end; remove one of them");
    entries
        .fold(error, |error, (owner, entry)| error.label(entry.span, format!("`{owner}` includes `{}`", entry.symbol)))
}
