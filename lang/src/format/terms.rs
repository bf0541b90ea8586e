//! Terms, queries and Prolog clauses.
//!
//! A program can define operators, so two tokens touch as they did unless it is certain that a space means nothing.

use conatus_kr_prolog::deep;
use conatus_kr_prolog::syntax::{Dialect, TokenKind, is_agent_operator};

use super::layout::{CONTINUED, Gap, INDENT, Layout};
use super::printer::Piece;
use super::tokens::Token;

/// Operators that always have a space on each side.
const SPACED: &[&str] = &[
    "=", "\\=", "==", "\\==", "!=", "<", ">", "=<", "<=", ">=", "=:=", "=\\=", "=..", "@<", "@>", "@=<", "@>=", "+",
    "*", "->", "*->", ";", "|", ":-", "-->", "&", "&&", "and", "or", "is",
];

/// What a run of tokens stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Term,
    /// Items that have their lines to themselves, so that a continued line needs no indentation.
    Paragraph,
    List,
    /// A list of variables and numbers, such as `[X,Y]`.
    Tuple,
    /// Brackets around `;` or `->`.
    Choice {
        has_commas: bool,
    },
    /// The goals of a clause, with this gap between them.
    Body(Gap),
    /// Facts with commas between them.
    Facts(Gap),
    /// A clause with a `//` that divides. With other line breaks, that could be read as a comment.
    Division,
}

impl Layout<'_> {
    /// The tokens before the one at `end`, as a group.
    pub fn term(&mut self, end: usize) {
        self.group(|layout| layout.run(end, Place::Term));
    }

    pub fn run(&mut self, end: usize, place: Place) {
        let start = self.at;
        while self.at < end {
            if self.at > start {
                self.gap_in(place, start);
            }
            if self.next().partner > self.at { deep(|| self.brackets(place)) } else { self.token() }
        }
    }

    pub fn clauses(&mut self, end: usize, indent: usize, has_heading: bool) {
        let start = self.at;
        while self.at < end {
            if has_heading && self.at == start {
                self.gap(Gap::Newline, indent);
            } else {
                self.gap_between_items(Gap::Newline, indent);
            }
            let stop = (self.at..end).find(|&index| self.tokens[index].kind == TokenKind::FullStop);
            self.group(|layout| layout.clause(stop.map_or(end, |stop| stop + 1)));
        }
    }

    fn clause(&mut self, end: usize) {
        if self.tokens[self.at..end].iter().any(|token| token.text == "//") {
            return self.run(end, Place::Division);
        }
        let neck = self.outermost(self.at, end).find(|&index| matches!(self.tokens[index].text, ":-" | "-->"));
        let commas: Vec<_> = self.outermost(self.at, end).filter(|&index| self.tokens[index].text == ",").collect();
        let after_commas = commas.into_iter().map(|index| index + 1);
        match neck {
            None => self.run(end, Place::Facts(self.line_as_written(after_commas))),
            Some(neck) if neck == self.at || !self.is_infix(neck) => self.run(end, Place::Term),
            Some(neck) => {
                let gap = self.line_as_written(after_commas.filter(|&index| index > neck).chain([neck + 1]));
                self.term(neck + 1);
                self.gap(gap, INDENT);
                self.run(end, Place::Body(gap));
            }
        }
    }

    /// The indices of the tokens in a range that stand in no further brackets.
    fn outermost(&self, start: usize, end: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(start), |&index| Some(self.tokens.get(index)?.partner + 1))
            .take_while(move |&index| index < end)
    }

    fn brackets(&mut self, outer: Place) {
        let (open, start) = (self.next(), self.at + 1);
        let is_plain = |token: &Token| {
            matches!(token.kind, TokenKind::Variable | TokenKind::Number) || matches!(token.text, "," | "|" | "-")
        };
        let has_choice = || self.outermost(start, open.partner).any(|index| self.is_choice(index));
        let place = match open.text {
            _ if outer == Place::Division => outer,
            "[" if self.tokens[start..open.partner].iter().all(is_plain) => Place::Tuple,
            "[" => Place::List,
            "(" if matches!(outer, Place::Body(_) | Place::Choice { .. }) && has_choice() => Place::Choice {
                has_commas: self.outermost(start, open.partner).any(|index| self.tokens[index].text == ","),
            },
            _ => Place::Term,
        };
        let inside = match open.text {
            "{" if start < open.partner || open.dialect == Dialect::Agent => Gap::Space,
            _ => Gap::Tight,
        };
        let is_choice = matches!(place, Place::Choice { .. });
        self.push(if is_choice { Piece::OpenHere } else { Piece::Open });
        self.token();
        if is_choice {
            self.pad_choice(CONTINUED);
        }
        self.gap(self.unless_dividing(place, inside), CONTINUED);
        self.run(open.partner, place);
        if is_choice {
            self.closing_gap(Gap::TightLine, CONTINUED);
        } else if start < open.partner {
            self.closing_gap(self.unless_dividing(place, inside), CONTINUED);
        }
        self.token();
        self.push(Piece::Close);
    }

    fn unless_dividing(&self, place: Place, gap: Gap) -> Gap {
        match gap {
            _ if place != Place::Division => gap,
            _ if self.starts_line(self.at) => Gap::Newline,
            Gap::Tight => gap,
            _ => Gap::Space,
        }
    }

    fn pad_choice(&mut self, indent: usize) {
        if !self.has_comment() {
            self.push(Piece::Padding(indent));
        }
    }

    fn gap_in(&mut self, place: Place, start: usize) {
        let (previous, next) = (self.tokens[self.at - 1], self.next());
        let follows_choice = self.at > start + 1 && self.is_choice(self.at - 1);
        match (place, previous.text) {
            (Place::Division, _) => self.gap(self.unless_dividing(place, self.spacing()), INDENT),
            (Place::Body(gap), ",") => self.gap_between_items(gap, INDENT),
            (Place::Body(_), _) if self.is_choice(self.at) && next.text == ";" => self.gap(Gap::Line, 0),
            (Place::Body(_), _) if follows_choice && previous.text != ";" => self.gap(Gap::Line, INDENT),
            (Place::Facts(gap), ",") => self.gap_between_items(gap, 0),
            (Place::Choice { .. }, ",") => self.gap(Gap::Line, CONTINUED),
            (Place::Choice { .. }, _) if self.is_choice(self.at) => {
                let gap = self.line_as_written(self.at..self.at + 2);
                // Among single goals, a condition shares its line with its consequence.
                let shares = gap == Gap::Line && next.text != ";" && place == Place::Choice { has_commas: false };
                self.gap(if shares { Gap::Fill } else { gap }, 0);
            }
            (Place::Choice { .. }, _) if follows_choice => {
                self.pad_choice(CONTINUED - 1);
                self.gap(Gap::Space, CONTINUED);
            }
            (Place::Tuple, ",") => self.gap(Gap::TightFill, CONTINUED),
            (Place::List | Place::Tuple, _) if previous.text == "|" || next.text == "|" => {
                self.gap(Gap::Tight, CONTINUED);
            }
            (Place::Paragraph, _) => self.gap(self.spacing(), 0),
            _ => self.gap(self.spacing(), CONTINUED),
        }
    }

    /// The gap before the next token, wherever it stands.
    pub fn spacing(&self) -> Gap {
        let (previous, next) = (self.tokens[self.at - 1], self.next());
        let is_agent = next.dialect == Dialect::Agent;
        let is_word = matches!(previous.kind, TokenKind::Name | TokenKind::Variable | TokenKind::Quoted);
        match (previous.text, next.text) {
            (_, ",") => Gap::Tight,
            (",", _) => Gap::Fill,
            (_, ".") if previous.kind != TokenKind::Symbol => Gap::Tight,
            (_, ";" | "?") | ("." | "@" | "!", _) if is_agent => Gap::Tight,
            ("and" | "or" | "&" | "&&" | ";" | "->", _) if self.is_spaced(self.at - 1) => Gap::Fill,
            _ if self.is_spaced(self.at - 1) || self.is_spaced(self.at) => Gap::Space,
            (word, "(") if is_agent && is_word && !is_agent_operator(word) => Gap::Tight,
            (":-" | "\\+", _) if next.text != "(" => Gap::Space,
            _ if previous.end() == next.start => Gap::Tight,
            _ => Gap::Space,
        }
    }

    fn is_choice(&self, index: usize) -> bool {
        matches!(self.tokens[index].text, ";" | "->" | "*->") && self.is_infix(index)
    }

    fn is_spaced(&self, index: usize) -> bool {
        let token = self.tokens[index];
        let is_arithmetic = || {
            let (left, right) = (self.tokens[index - 1], self.tokens[index + 1]);
            // After a name, this may be a sign. Without spaces it may be a pair, as in `Key-Value`.
            token.end() < right.start
                || left.kind != TokenKind::Name && (left.end() < token.start || right.kind == TokenKind::Number)
        };
        match token.text {
            "-" | "/" => self.is_infix(index) && is_arithmetic(),
            "+" => self.is_infix(index) && self.tokens[index - 1].kind != TokenKind::Name,
            text => SPACED.contains(&text) && self.is_infix(index),
        }
    }

    /// Whether an operator stands between two operands. After a name, as in `not =(A, B)`, it may be a functor.
    fn is_infix(&self, index: usize) -> bool {
        let (Some(left), Some(right)) = (self.tokens[..index].last(), self.tokens.get(index + 1)) else { return false };
        let has_right = !right.closes() && !matches!(right.text, "," | "." | "|" | "");
        let is_functor = right.text == "(" && self.tokens[index].end() == right.start;
        has_right
            && match left.kind {
                TokenKind::Variable | TokenKind::Number | TokenKind::Quoted => true,
                TokenKind::Name if left.dialect == Dialect::Agent => !is_functor || !is_agent_operator(left.text),
                TokenKind::Name => !is_functor,
                _ => left.closes() || left.text == "!",
            }
    }
}
