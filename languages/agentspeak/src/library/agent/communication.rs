//! Sending messages (section 10.2 of the book), and the service directory.

use conatus_kr_prolog::{Symbol, Term};
use conatus_mas::{Mail, Message};

use super::one_or_many;
use crate::common::to_common;
use crate::cycle::{Errand, envelope, words};
use crate::failure::{Failure, Result};
use crate::library::{Action, detached};
use crate::mind::{Ask, Awaited};
use crate::reasoning::Query;
use crate::runtime::dialect;
use crate::term::{Mark, is_list, string};

pub(in crate::library) const ACTIONS: &[Action] = &[
    Action::once(".send", 3..=5, send),
    Action::once(".broadcast", 2..=2, broadcast),
    Action::once(".df_register", 1..=2, |query, arguments| {
        tell_directory(query, "register", &arguments[0], false).map(|_| true)
    }),
    Action::once(".df_deregister", 1..=2, |query, arguments| {
        tell_directory(query, "deregister", &arguments[0], false).map(|_| true)
    }),
    Action::once(".df_subscribe", 1..=2, |query, arguments| {
        tell_directory(query, "subscribe", &arguments[0], false).map(|_| true)
    }),
    Action::once(".df_search", 2..=3, search_directory),
];

/// ExecActSnd, and ExecActSndAsk for a question with a fourth argument. For any other message that is what it replies to.
fn send(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let performative = query.atom_in(&arguments[1])?;
    let waits = arguments.len() > 3 && words().asks.contains(&performative);
    let (number, content) = (query.tools.next_message_number(waits), query.for_message(&arguments[2])?);
    let field = match arguments.get(3) {
        Some(question) if !waits => Mark::Parts.on([question.normalised()]),
        _ => Term::Integer(number as i64),
    };
    if !waits && !is_list(&arguments[0]) {
        return query.post(query.name_in(&arguments[0])?, performative, content, field).map(|()| true);
    }
    let receivers =
        one_or_many(&arguments[0]).into_iter().map(|name| query.name_in(name)).collect::<Result<Vec<_>>>()?;
    let waiting = waits.then(|| query.running("`.send` that waits for an answer")).transpose()?;
    receivers.iter().try_for_each(|&receiver| query.post(receiver, performative, content.clone(), field.clone()))?;
    let Some(handle) = waiting else { return Ok(true) };
    if receivers.is_empty() {
        return Ok(query.unify(&arguments[3], &Term::NIL));
    }
    let limit = arguments.get(4).map(|limit| query.number_in(limit)).transpose()?;
    let answers = is_list(&arguments[0]).then(Vec::new);
    let ask = Ask {
        number,
        question: content,
        receivers,
        answers,
        pattern: arguments[3].clone(),
        notes_source: true,
        is_for_many: performative != words().asks[0],
    };
    query.defer(move |agent, turn| agent.wait(handle.id, Awaited::Answer(ask), limit, None, turn));
    Ok(true)
}

fn broadcast(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (performative, content) = (query.atom_in(&arguments[0])?, query.for_message(&arguments[1])?);
    let field = Term::Integer(query.tools.next_message_number(false) as i64);
    for receiver in query.outside.names().into_iter().filter(|&name| name != query.mind.name) {
        query.post(receiver, performative, content.clone(), field.clone())?;
    }
    Ok(true)
}

fn tell_directory(query: &mut Query<'_>, request: &str, service: &Term, waits: bool) -> Result<u64> {
    let (service, number) = (string(&query.text_in(service)?), query.tools.next_message_number(waits));
    let message = query.message(words().directory, request.into(), service, Some(Term::Integer(number as i64)));
    query.defer_surely(move |agent, _| agent.errands.push(Errand::TellDirectory(Mail::Message(message))));
    Ok(number)
}

fn search_directory(query: &mut Query<'_>, arguments: &[Term]) -> Result<bool> {
    let (handle, pattern) = (query.running("`.df_search`")?, arguments[arguments.len() - 1].clone());
    let (number, receivers) = (tell_directory(query, "search", &arguments[0], true)?, vec![words().directory]);
    let ask = Ask {
        number,
        question: arguments[0].clone(),
        receivers,
        answers: None,
        pattern,
        notes_source: false,
        is_for_many: true,
    };
    query.defer(move |agent, turn| agent.wait(handle.id, Awaited::Answer(ask), None, None, turn));
    Ok(true)
}

impl Query<'_> {
    #[inline]
    fn for_message(&mut self, content: &Term) -> Result<Term> {
        if content.is_plain() { Ok(content.clone()) } else { Ok(detached(self, content)?.normalised()) }
    }

    #[inline]
    fn message(&mut self, receiver: Symbol, performative: Symbol, content: Term, fields: Option<Term>) -> Message {
        let message = Message { sender: self.mind.name, receiver, performative: performative.into(), content, fields };
        if self.context.tracing {
            self.tools.sent.push(envelope(&message));
        }
        message
    }

    #[inline]
    pub(super) fn post(&mut self, receiver: Symbol, performative: Symbol, content: Term, field: Term) -> Result<()> {
        let message = match self.outside.dialect_of(receiver) {
            Some(Some(spoken)) if spoken == dialect() => self.message(receiver, performative, content, Some(field)),
            None if !self.outside.has_aliases() => {
                return Err(Failure::new("receiver_not_found", format!("there is no agent `{receiver}`")));
            }
            _ => self.common_message(receiver, performative, &content),
        };
        if receiver == self.mind.name {
            self.defer_surely(move |agent, _| agent.mailbox.push_back(message));
        } else {
            self.outside.send(Mail::Message(message), self.site.span);
        }
        Ok(())
    }

    /// Other languages take only ground mail, so a variable becomes the atom `'_'`.
    fn common_message(&mut self, receiver: Symbol, performative: Symbol, content: &Term) -> Message {
        let words = words();
        let performative = [(words.tell, words.inform), (words.achieve, words.request)]
            .into_iter()
            .find(|(own, _)| *own == performative)
            .map_or(performative, |it| it.1);
        self.message(receiver, performative, to_common(content).map_variables(&mut |_| Term::atom("_")), None)
    }
}
