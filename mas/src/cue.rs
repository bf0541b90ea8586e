//! How an environment that runs a game tells its agents what to do when. Cues travel as ordinary events.

use conatus_kr_prolog::{Symbol, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cue {
    /// `begin(Number, Names)`: start afresh, as the member of the cast with this number, counted from 0.
    Begin { number: i64, cast: Vec<Symbol> },
    /// `call(Procedure)`.
    Call(Symbol),
    /// `talk(Procedure)`: call it, and until the next cue also for each message.
    Talk(Symbol),
    /// `tell(Procedure, Sender, Kind, Contents)`: call it with this message.
    Tell { procedure: Symbol, sender: Symbol, kind: Symbol, contents: Term },
}

impl Cue {
    pub fn read(event: &Term) -> Option<Cue> {
        let (name, arguments) = event.parts()?;
        Some(match (&*name.text(), arguments) {
            ("begin", [Term::Integer(number), cast]) => {
                let cast = cast.as_list()?.into_iter().map(Term::as_atom).collect::<Option<_>>()?;
                Cue::Begin { number: *number, cast }
            }
            ("call", &[Term::Atom(procedure)]) => Cue::Call(procedure),
            ("talk", &[Term::Atom(procedure)]) => Cue::Talk(procedure),
            ("tell", &[Term::Atom(procedure), Term::Atom(sender), Term::Atom(kind), ref contents]) => {
                Cue::Tell { procedure, sender, kind, contents: contents.clone() }
            }
            _ => return None,
        })
    }
}

impl From<Cue> for Term {
    fn from(cue: Cue) -> Term {
        match cue {
            Cue::Begin { number, cast } => {
                Term::structure("begin", [number.into(), Term::list(cast.into_iter().map(Term::Atom))])
            }
            Cue::Call(procedure) => Term::structure("call", [procedure.into()]),
            Cue::Talk(procedure) => Term::structure("talk", [procedure.into()]),
            Cue::Tell { procedure, sender, kind, contents } => {
                Term::structure("tell", [procedure.into(), sender.into(), kind.into(), contents])
            }
        }
    }
}
