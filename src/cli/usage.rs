//! Reading the command line, with advice for the slips that beginners make.

use std::ffi::OsString;
use std::path::Path;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, CommandFactory, Error, FromArgMatches};
use conatus_source::{did_you_mean, printable};

use super::arguments::Arguments;
use crate::languages::kind_of;

pub(super) fn read(words: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> Result<Arguments, Error> {
    // Otherwise `--seed -1` is taken for an unknown flag, and the advice for that misleads.
    let signed = |it: Arg| if it.get_action().takes_values() { it.allow_negative_numbers(true) } else { it };
    let command = Arguments::command().mut_subcommands(|command| command.mut_args(signed));
    Arguments::from_arg_matches(&command.try_get_matches_from(words).map_err(with_advice)?)
}

fn with_advice(mut error: Error) -> Error {
    let advice = match (error.kind(), error.get(ContextKind::InvalidSubcommand), error.get(ContextKind::InvalidArg)) {
        (ErrorKind::InvalidSubcommand, Some(ContextValue::String(word)), _) => in_place_of(word),
        (ErrorKind::MissingRequiredArgument, _, Some(ContextValue::Strings(missing))) => {
            missing.iter().find_map(|name| match name.as_str() {
                "<PATH>..." => Some("write '.' for all that is in the current folder".into()),
                "<TRACE>" => Some("'conatus run FILE --trace TRACE' writes a trace".into()),
                _ => None,
            })
        }
        _ => None,
    };
    if let Some(advice) = advice {
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![advice.into()]));
    }
    error
}

/// What may have been meant by a word that is no command.
fn in_place_of(word: &str) -> Option<String> {
    if kind_of(Path::new(word)).is_some() {
        return Some(format!("to run it, write 'conatus run {}'", printable(word)));
    }
    let command = Arguments::command();
    let near = did_you_mean(word, command.get_subcommands().map(clap::Command::get_name));
    near.map(|near| format!("did you mean '{near}'?"))
}
