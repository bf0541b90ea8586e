//! Selections that the agent's class, or its rule `select__option`, makes in place of the standard ones.

use std::sync::Arc;

use conatus_kr_prolog::{Bindings, Term};
use conatus_mas::Turn;

use super::failure::report;
use super::selection::{Choice, each_option, start, struck};
use crate::Agent;
use crate::common::to_common;
use crate::custom::{AgentClass, Mind as HostView};
use crate::mind::Event;
use crate::plans::{Plan, has_annotation, is_kqml};
use crate::reasoning::{Query, substitute};

/// SelAppl where the host or the rule `select__option` chooses. For the rule, and with `all_unifs`,
/// each solution is an option.
#[inline(never)]
pub(super) fn select_among_all<'a, 'p: 'a>(
    query: &mut Query<'a>,
    plans: impl Iterator<Item = &'p Arc<Plan>>,
    event: &Event,
) -> Option<Choice<'p>> {
    let mut options = Vec::new();
    for plan in plans {
        let (choice, takes_all) = (
            start(query, plan, None, event),
            query.mind.selects_by_rule || has_annotation(&plan.parts.label, "all_unifs"),
        );
        let outcome = each_option(query, &choice, event, &mut |query| {
            options.push((Choice { renamed: choice.renamed.clone(), ..choice }, query.bindings.clone()));
            query.check_size(options.len() as u64 * 64).map(|()| !takes_all)
        });
        outcome.err().inspect(|failure| struck(query, plan, failure));
    }
    if query.mind.selects_by_rule && !is_kqml(event.predicate) {
        options.retain(|(choice, bindings)| super::scopes::rule_allows(query, choice.plan, bindings, event));
    }
    let mut position = 0;
    if let Some(class) = query
        .mind
        .profile
        .class
        .as_deref()
        .filter(|_| options.len() > 1 || options.is_empty() && query.mind.profile.retrieves)
    {
        position = host_option(query, class, &options, event);
    }
    let (choice, bindings) = options.into_iter().nth(position)?;
    *query.bindings = bindings;
    Some(choice)
}

fn host_option(
    query: &mut Query<'_>,
    class: &dyn AgentClass,
    options: &[(Choice<'_>, Bindings)],
    event: &Event,
) -> usize {
    let describe = |(choice, bindings): &(Choice<'_>, Bindings)| {
        let parts = &choice.plan.parts;
        to_common(&substitute(
            bindings,
            &Term::structure("option", [parts.label.clone(), parts.trigger.clone(), parts.context.clone()]),
        ))
    };
    let (shown, trigger): (Vec<Term>, _) =
        (options.iter().map(describe).collect(), to_common(&event.trigger.on(event.whole_literal())));
    let deferred = query.tools.deferred.len();
    let position = class.select_option(&mut HostView::new(query), &trigger, &shown);
    if options.is_empty() && query.tools.deferred.len() > deferred {
        query.tools.has_retrieved = true;
    }
    if position < options.len() { position } else { 0 }
}

impl Agent {
    /// Lets the host move the event of its choice to the head of the queue.
    #[inline(never)]
    pub(super) fn let_host_select_event(&mut self, turn: &mut Turn<'_>) {
        let shown = |event: &Event| event.trigger.on(event.whole_literal());
        let events = self.mind.events.iter().map(shown).collect();
        let position = self.ask_host(events, turn, |class, mind, events| class.select_event(mind, events));
        self.mind.events.remove(position).into_iter().for_each(|event| self.mind.events.push_front(event));
    }

    /// Has the agent's class choose among candidates.
    pub(super) fn ask_host(
        &mut self,
        candidates: Vec<Term>,
        turn: &mut Turn<'_>,
        select: impl FnOnce(&dyn AgentClass, &mut HostView<'_>, &[Term]) -> usize,
    ) -> usize {
        let Some(class) = self.mind.profile.class.clone().filter(|_| candidates.len() > 1) else { return 0 };
        let candidates: Vec<Term> = candidates.iter().map(to_common).collect();
        let chosen = self.query_apart(&mut Bindings::default(), turn, |query| {
            select(&*class, &mut HostView::new(query), &candidates)
        });
        if let Err(failure) = self.run_deferred(turn) {
            report(&failure, None, turn);
        }
        if chosen < candidates.len() { chosen } else { 0 }
    }
}
