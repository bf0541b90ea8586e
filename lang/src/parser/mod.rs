//! The parser of 2APL programs, for the union of all their syntaxes.
//!
//! It always gives a tree. What has an error is left out of it, and parsing goes on at the next step, entry or rule.

mod action;
mod heading;
mod plan;
mod query;
mod recovery;
mod section;
mod test;

use conatus_kr_prolog::syntax::{Dialect, Reader, clauses};
use conatus_source::{Diagnostic, FileId, Limits, Span};

use crate::tree::{Contents, Program, Section, Syntax};
use crate::validate::validate;

/// Parses a `.2apl` file, and makes the checks that need no other file.
pub fn parse_program(text: &str, file: FileId, limits: &Limits) -> (Program, Vec<Diagnostic>) {
    let reader = Reader::new(text, file, limits).with_headings(heading::length);
    let mut input = reader.start(Dialect::Agent);
    if !input.ends_section() {
        reader.report(heading::missing(input));
        input = input.skip_until(|_| false);
    }
    let mut sections = vec![];
    while !input.rest().is_empty() && !reader.has_given_up() {
        let Some((kind, syntax)) = heading::interpret(input) else {
            input = input.advance().skip_until(|_| false);
            continue;
        };
        let (rest, contents) = section::contents(input.advance(), kind, syntax);
        validate(&reader, &contents);
        sections.push(Section { heading: input.span(), syntax, contents });
        input = rest.in_dialect(Dialect::Agent);
    }
    let (comments, diagnostics) = reader.finish();
    (Program { sections, comments }, diagnostics)
}

/// Parses a `.pl` file as a program with one section of beliefs.
pub fn parse_beliefs(text: &str, file: FileId, limits: &Limits) -> (Program, Vec<Diagnostic>) {
    let reader = Reader::new(text, file, limits);
    let contents = Contents::Beliefs(clauses(reader.start(Dialect::Prolog)).1);
    let section = Section { heading: Span::new(file, 0..0), syntax: Syntax::Capitalised, contents };
    let (comments, diagnostics) = reader.finish();
    (Program { sections: vec![section], comments }, diagnostics)
}
