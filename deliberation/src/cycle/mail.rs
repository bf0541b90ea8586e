//! Steps 4 and 6 of the cycle: external events and messages.

use conatus_kr_prolog::{Renaming, Term};
use conatus_mas::{Event, Message};
use conatus_modules::InstanceId;
use conatus_source::Limit;

use super::{Deferred, Deliberation};
use crate::mind::Due;
use crate::program::Specification;
use crate::program::step::default_fields;

/// An inbox with room for more than this is freed once it has been emptied.
const LARGEST_KEPT_INBOX: usize = 1024;

impl Deliberation<'_, '_> {
    /// Definition 27, for events. Instances are visited breadth first, so a scope's events are gathered in that order.
    #[inline]
    pub(super) fn process_external_events(&mut self, id: InstanceId) -> Result<(), Deferred> {
        if let Some(rare) = self.agent.forest[id].mind.rare.as_mut().filter(|rare| !rare.events.is_empty()) {
            for Event { environment, content, .. } in std::mem::take(&mut rare.events) {
                self.procedure_call_rule(id, &[content, environment.into()], |specification| specification.on_event);
            }
        }
        Ok(())
    }

    /// Definition 27, for messages.
    #[inline]
    pub(super) fn process_messages(&mut self, id: InstanceId) -> Result<(), Deferred> {
        let inbox = &mut self.agent.forest[id].mind.messages;
        if inbox.is_empty() {
            return Ok(());
        }
        let mut messages = std::mem::take(inbox);
        if messages.len() as u64 > self.context.limits.messages {
            self.report_flood(id);
            return Ok(());
        }
        for Message { sender, performative, content, fields, .. } in messages.drain(..) {
            let [language, ontology] = match fields.as_ref().map(Term::arguments) {
                Some([language, ontology]) => [language.clone(), ontology.clone()],
                _ => default_fields(),
            };
            let arguments = [sender.into(), performative, language, ontology, content];
            self.procedure_call_rule(id, &arguments, |specification| specification.on_message);
        }
        if messages.capacity() <= LARGEST_KEPT_INBOX {
            self.agent.forest[id].mind.messages = messages;
        }
        Ok(())
    }

    /// Messages that are each answered by several would otherwise fill all memory within seconds.
    #[cold]
    fn report_flood(&mut self, receiver: InstanceId) {
        self.agent.progress.changed = true;
        let root = self.agent.forest[receiver].scope_root();
        let listeners: Vec<_> = (0..).map_while(|position| self.agent.forest.listener(root, position)).collect();
        let first_rule = listeners.into_iter().find_map(|id| {
            let specification = self.specification_of(id);
            Some(specification.procedures[specification.on_message?].first()?.head)
        });
        let hint = format!("these messages for `{}` are dropped", self.agent.forest[receiver].name);
        self.post.report(self.context.limits.exceeded(Limit::Messages).at(first_rule).hint(hint));
    }

    /// Definition 28: the first instance of the scope with a rule that applies takes it. Otherwise it is dropped.
    #[inline(always)]
    fn procedure_call_rule(
        &mut self,
        receiver: InstanceId,
        arguments: &[Term],
        rules: impl Fn(&Specification) -> Option<usize>,
    ) {
        self.agent.progress.changed = true;
        self.context.begin_attempt(false);
        let (root, mut plan) = (self.agent.forest[receiver].scope_root(), self.spare_plan());
        for position in 0.. {
            let Some(id) = self.agent.forest.listener(root, position) else { break };
            let specification = self.specification_of(id);
            let Some(rules) = rules(specification).map(|rules| &specification.procedures[rules]) else { continue };
            if let Some(rule) =
                self.select_procedure(id, rules, arguments, &mut plan.bindings, &mut Renaming::default())
            {
                plan.start(&specification.code, rule.body);
                self.agent.forest[id].mind.add_plan(plan);
                if self.context.tracing {
                    self.trace_mail(receiver, arguments, Some((id, rule.span)));
                }
                return self.agent.attend(id, Due::PLANS);
            }
        }
        self.recycle(plan);
        if self.context.tracing {
            self.trace_mail(receiver, arguments, None);
        }
    }
}
