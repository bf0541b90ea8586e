//! The parser, which builds a program as it reads. It accepts both the grammar of Appendix C and that of real files.

mod sections;
mod steps;
mod terms;

use conatus_kr_prolog::syntax::{Dialect, Input, Parsed, Reader, TokenKind, token};
use conatus_kr_prolog::{SmallMap, Symbol};
use conatus_mas::Formula;
use conatus_source::{Diagnostic, FileId, Limits};

use crate::program::{Numbering, Program};

struct Parser {
    program: Program,
    beliefs: conatus_kr_prolog::Program,
    variables: SmallMap<Symbol, usize>,
}

type Item = for<'a> fn(&mut Parser, Input<'a>) -> Parsed<'a, ()>;

/// In their order, each with its spellings.
const SECTIONS: [(&[&str], Item); 6] = [
    (&["Belief Base"], Parser::clause),
    (&["Goal Base"], Parser::goals),
    (&["Capability Base", "Capabilities"], Parser::capability),
    (&["Plan Base"], Parser::plan),
    (&["Goal Planning Rule Base", "Goal Planning Rules"], Parser::goal_rule),
    (&["Plan Revision Rule Base", "Plan Revision Rules"], Parser::revision_rule),
];

/// Gives a program with its warnings, or else the errors. The beliefs of an `unindexed` one are scanned.
pub fn parse(
    text: &str,
    file: FileId,
    limits: &Limits,
    unindexed: bool,
) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
    let reader = Reader::new(text, file, limits).with_headings(|text, _| heading(text).map(|(_, length)| length));
    let mut parser = Parser::new(unindexed);
    parser.file(reader.start(Dialect::Agent));
    let (_, diagnostics) = reader.finish();
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics);
    }
    Ok((Program { beliefs: parser.beliefs.into(), ..parser.program }, diagnostics))
}

/// Reads a query that a person has typed. An error is a phrase that says what is wrong.
pub fn read_formula(text: &str, limits: &Limits) -> Result<Formula, String> {
    let (reader, mut parser) = (Reader::new(text, FileId::default(), limits), Parser::new(false));
    let start = reader.start(Dialect::Agent);
    let (rest, formula) = parser.queries(start).map_err(|error| start.explain(error).1.message)?;
    let rest = rest.after("?").or(rest.after(".")).unwrap_or(rest);
    if !rest.ends_section() {
        return Err(start.explain(rest.expected("`and`, `or` or the end")).1.message);
    }
    let mut numbering = Numbering::default();
    Ok(Formula { term: numbering.local(&formula), names: parser.program.local_names(&numbering.variables) })
}

/// The position of the section whose heading starts the text, and the length of that heading.
fn heading(text: &str) -> Option<(usize, usize)> {
    let length = |spelling: &&str| {
        let rest = spelling.split(' ').try_fold(text, |rest, word| Some(rest.strip_prefix(word)?.trim_start()))?;
        Some(text.len() - rest.strip_prefix(':')?.len())
    };
    SECTIONS
        .iter()
        .enumerate()
        .find_map(|(position, (spellings, _))| Some((position, spellings.iter().find_map(length)?)))
}

impl Parser {
    fn new(unindexed: bool) -> Parser {
        let mut beliefs = conatus_kr_prolog::Program::new(unindexed);
        crate::library::provide(&mut beliefs);
        Parser { program: Program { names: vec![None], ..Program::default() }, beliefs, variables: SmallMap::default() }
    }

    fn file(&mut self, start: Input<'_>) {
        if start.is("PROGRAM") {
            let error = Diagnostic::error("unsupported-dialect", "the Utrecht dialect of 3APL is not supported");
            let hint = "conatus runs the Nottingham dialect, whose programs start with `Name:`";
            return start.reader.report(error.at(start.span()).hint(hint));
        }
        let mut input = name(start).map_or_else(|error| start.report(error).skip_until(|_| false), |(rest, ())| rest);
        let (mut due, mut is_sound) = (0, start.is("Name"));
        while input.kind != TokenKind::EndOfFile && !input.reader.has_given_up() {
            let Some((position, _)) = heading(input.text()) else { break };
            if position != due && is_sound {
                input.reader.report(misplaced(input, due));
            }
            (input, is_sound) = self.section(input.advance(), position);
            due = due.max(position + 1);
        }
        // An error may have hidden a heading, which is then not worth a second one.
        if due < SECTIONS.len() && is_sound {
            input.reader.report(misplaced(input, due).at(input.gap()));
        }
    }

    /// Says whether it met no error. After one it goes on with the next clause, or else with the next section.
    fn section<'a>(&mut self, mut input: Input<'a>, position: usize) -> (Input<'a>, bool) {
        let mut is_sound = true;
        while !input.ends_section() && !input.reader.has_given_up() {
            input = match SECTIONS[position].1(self, input) {
                Ok((rest, ())) => rest,
                Err(error) => {
                    is_sound = false;
                    let rest = input.report(error).skip_until(|next| position == 0 && next.is("."));
                    rest.after(".").unwrap_or(rest)
                }
            };
        }
        (input, is_sound)
    }
}

/// The name is only a label.
fn name(input: Input<'_>) -> Parsed<'_, ()> {
    let input = input.after("Name").ok_or_else(|| input.expected("`Name:`, with which a 3APL program starts"))?;
    let (input, ()) = token(":", "`:`")(input)?;
    if !matches!(input.kind, TokenKind::Name | TokenKind::Variable | TokenKind::Quoted) {
        return Err(input.missing("the program's name"));
    }
    let rest = input.advance();
    if rest.ends_section() { Ok((rest, ())) } else { Err(rest.expected("the heading `Belief Base:`")) }
}

fn misplaced(input: Input<'_>, due: usize) -> Diagnostic {
    let message = match (SECTIONS.get(due), heading(input.text())) {
        (Some((spellings, _)), found) if found.is_none_or(|(position, _)| position > due) => {
            format!("the heading `{}:` is missing here", spellings[0])
        }
        _ => "this heading is repeated or out of order".into(),
    };
    let all = SECTIONS.map(|(spellings, _)| format!("`{}:`", spellings[0])).join(", ");
    Diagnostic::error("section-order", message)
        .at(input.span())
        .hint(format!("after `Name:` a program has {all}, even if they are empty"))
}
