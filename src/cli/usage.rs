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
    let mut command = Arguments::command().mut_subcommands(|command| command.mut_args(signed));
    let words: Vec<OsString> = words.into_iter().map(Into::into).collect();
    let matches = command.try_get_matches_from_mut(&words).map_err(|error| {
        // An error quotes the word at fault, which may be a broker's URL in the wrong place.
        with_advice(command.try_get_matches_from(words.into_iter().map(without_credentials)).err().unwrap_or(error))
    })?;
    Arguments::from_arg_matches(&matches)
}

fn without_credentials(word: OsString) -> OsString {
    let text = word.to_string_lossy();
    let parts = text.split_once("://").and_then(|(scheme, rest)| Some((scheme, rest.rsplit_once('@')?.1)));
    parts.map(|(scheme, host)| format!("{scheme}://***@{host}").into()).unwrap_or_else(|| word.clone())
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
        (ErrorKind::UnknownArgument, _, Some(ContextValue::String(flag))) if flag.ends_with("rounds") => {
            Some("'conatus run --max-cycles N' ends a run after N rounds".into())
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
