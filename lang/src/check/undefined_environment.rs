//! `undefined-environment`: an external action in an environment that no agent which holds the module is attached to.

use conatus_kr_prolog::hashing::FastMap;

use super::findings::finding;
use super::suggestions::{near_name, shown};
use super::{Checker, Findings};
use crate::tree::{Name, StepKind};

pub(super) fn check(checker: &Checker, findings: &mut Findings) {
    let analysis = &checker.analysis;
    let mut attached = FastMap::<_, Vec<_>>::default();
    for agent in &analysis.system.agents {
        agent
            .environments
            .iter()
            .for_each(|&name| attached.entry(name).or_default().push(agent.specification.0 as usize));
    }
    let mut holders = FastMap::default();
    for (module, _, step) in analysis.index.steps() {
        let StepKind::External(external) = &step.kind else { continue };
        let Name { symbol, span } = external.environment;
        let message = match attached.get(&symbol) {
            None => format!("the system has no environment `{}`", shown(symbol)),
            Some(agents) => {
                let held = holders.entry(symbol).or_insert_with(|| analysis.scopes.reach(agents.clone(), |_| true));
                if held.contains(&module) || analysis.instances.has_unknown_specifications {
                    continue;
                }
                format!("no agent that runs `{}` is attached to `{}`", checker.name(module), shown(symbol))
            }
        };
        let severity = checker.repairs.severity(module, Some(step));
        findings.add(finding(severity, "undefined-environment", span, message), |found| {
            let declared = analysis.system.environments.iter().map(|environment| environment.name.symbol);
            match near_name(symbol, declared).filter(|_| !attached.contains_key(&symbol)) {
                Some(near) => found.hint(format!("did you mean `{near}`?")),
                None => found.hint(format!("attach the agent to it in the system file, as with `@{}`", shown(symbol))),
            }
        });
    }
}
