//! What can be written at the cursor. It goes by tokens, since the text there seldom parses yet.

use std::path::Path;

use conatus_kr_prolog::hashing::FastSet;
use conatus_kr_prolog::syntax::TokenKind;
use conatus_kr_prolog::{Symbol, predicates};
use conatus_lang::index::Role;
use conatus_lang::tree::{Contents, Syntax};
use conatus_source::Span;

use super::file::{ACTIONS, File, INSTANCE_ACTIONS, Token, sole_token};
use super::{Loaded, has_suffix, outline};
use crate::{Category, Completion, Edit};

const HEADINGS: [&str; 9] =
    ["Include:", "Interface:", "Beliefs:", "BeliefUpdates:", "Goals:", "Plans:", "PG-rules:", "PC-rules:", "PR-rules:"];

struct Offers<'a> {
    loaded: &'a Loaded,
    file: &'a File,
    /// The part of a word that has been typed.
    typed: Span,
    /// The tokens before that.
    before: &'a [Token],
    found: Vec<Completion>,
}

pub(super) fn complete(loaded: &Loaded, file: &File, cursor: Span) -> Vec<Completion> {
    let (sources, at) = (&loaded.sources, cursor.start);
    let mut before = &file.tokens[..file.tokens.len() - file.tokens_from(at).len()];
    let is_in = |span: Span, is_open: bool| span.start < at && (at < span.end || is_open && at == span.end);
    if file.comments().iter().any(|&span| is_in(span, !sources.slice(span).starts_with("/*"))) {
        return vec![];
    }
    let mut typed = cursor;
    if let Some((last, earlier)) = before.split_last() {
        match last.kind {
            TokenKind::Name | TokenKind::Variable if is_in(last.span, true) => {
                (typed.start, before) = (last.span.start, earlier);
            }
            TokenKind::UnclosedQuote | TokenKind::UnclosedComment if is_in(last.span, true) => return vec![],
            _ if is_in(last.span, false) => return vec![],
            _ => {}
        }
    }
    let mut offers = Offers { loaded, file, typed, before, found: vec![] };
    offers.by_context();
    offers.found
}

impl Offers<'_> {
    fn by_context(&mut self) {
        let (file, sources) = (self.file, &self.loaded.sources);
        let contents = file.section_at(self.typed.start).map(|section| &section.contents);
        let back = |count| self.before.iter().rev().nth(count).map_or("", |it: &Token| sources.slice(it.span));
        let is_prolog = matches!(contents, Some(Contents::Beliefs(_)));
        match (contents, [back(2), back(1), back(0)]) {
            (_, [.., "@"]) if !is_prolog => return self.environments(),
            (None, [.., ":"]) if file.system.is_some() => return self.specifications(),
            (None, _) => {}
            (Some(Contents::Include(_)), _) => self.specifications(),
            (_, ["@", environment, "("]) => return self.external_actions(environment),
            (_, [_, "create", "("]) if !is_prolog => return self.specifications(),
            (Some(Contents::Interface(_)), _) => {
                self.own(Category::Predicate);
                self.entries_of_others();
            }
            (Some(Contents::Goals(_)), _) => self.own(Category::Predicate),
            (Some(Contents::Beliefs(_) | Contents::BeliefUpdates(_)), _) => self.terms(),
            (_, [.., "."]) => {
                let goal_actions = ACTIONS.iter().filter(|(_, parameters)| *parameters == "(Goal)").map(|it| it.0);
                let words = goal_actions.chain(INSTANCE_ACTIONS.iter().copied()).chain(["B", "G", "P"]);
                return self.keywords(words);
            }
            (_, [.., "if" | "while" | "&" | "&&"]) => return self.keywords(["B", "G"]),
            (Some(contents), _) if self.starts_step(contents) => self.steps(),
            _ => self.terms(),
        }
        let line = sources.text(file.id)[..self.typed.start as usize].rsplit('\n').next();
        if line == Some("") && has_suffix(sources.path(file.id), "2apl") {
            let is_lowercase = file.program.sections.first().is_some_and(|it| it.syntax == Syntax::Lowercase);
            for heading in HEADINGS {
                let text = if is_lowercase { heading.to_lowercase().replace('-', "") } else { heading.to_owned() };
                self.offer(Category::Keyword, &text, "section".into());
            }
        }
    }

    fn starts_step(&self, contents: &Contents) -> bool {
        let text = |token: &Token| self.loaded.sources.slice(token.span);
        let mut depth = 0;
        for token in self.before.iter().rev().take_while(|it| it.kind != TokenKind::Heading) {
            match text(token) {
                ";" | "{" | "}" | "<-" => break,
                ")" => depth += 1,
                "(" if depth == 0 => return false,
                "(" => depth -= 1,
                _ => {}
            }
        }
        let is_in_goal_rules = matches!(contents, Contents::GoalRules(_));
        self.before.last().is_some_and(|last| match text(last) {
            ";" | "{" | "[" | "|" | "then" | "else" | "do" => true,
            "," => matches!(contents, Contents::Plans(_)),
            // The next rule may start here, and the head of a PG-rule is a query.
            "}" | "]" | ")" => !is_in_goal_rules || self.is_within_braces(),
            _ => last.kind == TokenKind::Heading && !is_in_goal_rules,
        })
    }

    fn is_within_braces(&self) -> bool {
        let texts = self.before.iter().rev().map(|token| self.loaded.sources.slice(token.span));
        let nesting = |text| i32::from(text == "{") - i32::from(text == "}");
        texts.take_while(|&text| text != "<-").map(nesting).sum::<i32>() > 0
    }

    fn steps(&mut self) {
        self.own(Category::Procedure);
        self.own(Category::Action);
        ACTIONS
            .iter()
            .for_each(|(name, parameters)| self.offer(Category::Keyword, name, format!("{name}{parameters}")));
        self.keywords(["B", "G", "if", "while"]);
    }

    fn terms(&mut self) {
        self.variables();
        self.own(Category::Predicate);
        self.keywords(["and", "or", "not"]);
        let mut built_in: Vec<_> = predicates().map(|it| (it.name.text(), it.arity)).collect();
        built_in.sort();
        for (name, arity) in built_in.iter().filter(|(name, _)| sole_token(name) == Some(TokenKind::Name)) {
            self.offer(Category::Predicate, name, format!("{name}/{arity}, built in"));
        }
    }

    /// Those since the start of the clause, of the belief update, or of the line that has the rule's arrow.
    fn variables(&mut self) {
        let sources = &self.loaded.sources;
        let section = self.file.section_at(self.typed.start).map(|section| &section.contents);
        let (mut start, mut braces, mut seen) = (0, 0, FastSet::default());
        let mut next = "";
        for token in self.before.iter().rev().take_while(|token| token.kind != TokenKind::Heading) {
            let text = sources.slice(token.span);
            braces += usize::from(text == "{");
            match (section, text) {
                _ if token.span.start < start => break,
                (Some(Contents::Beliefs(_)), ".") => break,
                (Some(Contents::BeliefUpdates(_)), "}") if next == "{" || braces == 2 => break,
                (_, "<-") => {
                    start = sources.text(self.file.id)[..token.span.start as usize].rfind('\n').unwrap_or(0) as u32
                }
                _ if token.kind == TokenKind::Variable && text != "_" && next != "(" && seen.insert(text) => {
                    self.offer(Category::Variable, text, "variable".into());
                }
                _ => {}
            }
            next = text;
        }
    }

    /// The module's own names of one kind, each shown as it is defined.
    fn own(&mut self, category: Category) {
        let (loaded, file, typed) = (self.loaded, self.file, self.typed);
        let mut mentions: Vec<_> = (loaded.names().mentions.iter())
            .filter(|it| it.key.category() == category && (it.span.file, it.span.start) != (typed.file, typed.start))
            .filter(|it| it.key.in_module().is_some_and(|(module, _)| file.modules.contains(&module)))
            .filter(|it| it.is_definition || category == Category::Predicate)
            .collect();
        mentions.sort_by_key(|it| (it.role != Some(Role::InterfaceEntry), !it.is_definition));
        let mut seen = FastSet::default();
        for mention in mentions {
            let Some((_, functor)) = mention.key.in_module() else { continue };
            if seen.insert(functor) && (mention.is_definition || !conatus_kr_prolog::is_provided(functor)) {
                self.offer(category, loaded.sources.slice(mention.span), outline::label(&loaded.sources, mention.term));
            }
        }
    }

    fn entries_of_others(&mut self) {
        let (loaded, mut seen) = (self.loaded, FastSet::default());
        for entry in loaded.names().mentions.iter().filter(|it| it.role == Some(Role::InterfaceEntry)) {
            let Some((module, functor)) = entry.key.in_module() else { continue };
            if let Some(name) = loaded.module_name(module).filter(|_| !self.file.modules.contains(&module))
                && seen.insert(functor)
            {
                let text = outline::label(&loaded.sources, entry.term);
                self.offer(Category::Predicate, &text, format!("in the interface of {name}"));
            }
        }
    }

    fn specifications(&mut self) {
        let path = self.loaded.sources.path(self.file.id);
        let names = path.parent().and_then(|folder| self.loaded.disk.list(folder).ok()).unwrap_or_default();
        for name in names.iter().map(Path::new).filter(|name| has_suffix(name, "2apl") && !path.ends_with(name)) {
            let stem = name.file_stem().unwrap_or_default().to_string_lossy();
            let text = if sole_token(&stem) == Some(TokenKind::Name) { stem.into() } else { format!("'{stem}'") };
            self.offer(Category::Module, &text, name.display().to_string());
        }
    }

    fn environments(&mut self) {
        let mut names: Vec<_> = self.loaded.system.environments.iter().map(|it| it.name.symbol.text()).collect();
        if self.file.system.is_some() || self.loaded.system.is_lone_program() {
            names.retain(|name| name != self.loaded.sources.slice(self.typed));
            names.extend(self.loaded.host.environments.iter().map(|&name| name.into()));
        }
        names.sort();
        names.dedup();
        names.iter().for_each(|name| self.offer(Category::Module, name, "environment".into()));
    }

    fn external_actions(&mut self, environment: &str) {
        let declared = self.loaded.system.environments.iter().find(|it| it.name.symbol == Symbol::new(environment));
        let implementation = declared.map_or(environment.into(), |it| it.implementation.symbol.text());
        for (name, arity) in (self.loaded.host.actions)(&implementation).unwrap_or_default() {
            self.offer(Category::Action, name, format!("{name}/{arity}"));
        }
    }

    fn keywords(&mut self, words: impl IntoIterator<Item = &'static str>) {
        words.into_iter().for_each(|word| self.offer(Category::Keyword, word, String::new()));
    }

    fn offer(&mut self, category: Category, text: &str, detail: String) {
        self.found.push(Completion { category, detail, edit: Edit { span: self.typed, text: text.to_owned() } });
    }
}
