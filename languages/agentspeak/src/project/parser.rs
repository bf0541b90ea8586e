//! The grammar of a project file. Jason fixes the order of its sections, which need not matter here.

use std::collections::HashMap;

use conatus_source::{Diagnostic, FileId, Limit, Limits, did_you_mean, excerpt};

use super::scanner::{Scanned, Scanner};
use super::{AgentEntry, Class, Project, Word};
use crate::syntax::MOST_ERRORS;

const SECTIONS: [&str; 7] =
    ["infrastructure", "environment", "executionControl", "agents", "directives", "classpath", "aslSourcePath"];
const CLASSES: [&str; 3] = ["agentClass", "agentArchClass", "beliefBaseClass"];

pub(super) fn parse(text: &str, file: FileId, limits: &Limits) -> Result<(Project, Vec<Diagnostic>), Vec<Diagnostic>> {
    let mut parser =
        Parser { scanner: Scanner::new(text, file), limits, project: Project::default(), diagnostics: Vec::new() };
    if let Err(error) = parser.project() {
        parser.diagnostics.push(error);
    }
    let Parser { project, diagnostics, .. } = parser;
    if diagnostics.iter().any(Diagnostic::is_error) { Err(diagnostics) } else { Ok((project, diagnostics)) }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    limits: &'a Limits,
    project: Project,
    diagnostics: Vec<Diagnostic>,
}

impl Parser<'_> {
    fn project(&mut self) -> Scanned<()> {
        if self.scanner.peek() != "MAS" {
            return Err(self.scanner.unexpected("`MAS`").hint("a project reads `MAS name { agents: first; second; }`"));
        }
        self.scanner.skip();
        self.project.name = self.scanner.word("the name of the project")?;
        self.scanner.expect('{')?;
        let mut seen = HashMap::new();
        while !self.scanner.eat('}') {
            let heading = self.scanner.word("a section such as `agents:`, or `}`")?;
            if let Some(first) = seen.insert(heading.text.clone(), heading.span) {
                let error = Diagnostic::error("syntax", format!("there are two `{}` sections", heading.text));
                return Err(error.at(heading.span).label(first, "the first one").hint("keep one of them"));
            }
            self.section(&heading)?;
        }
        if !self.scanner.rest().is_empty() {
            let ignored = self.scanner.unexpected("nothing").span;
            self.diagnostics.push(Diagnostic::warning("syntax", "the text after the project is ignored").at(ignored));
        }
        Ok(())
    }

    fn section(&mut self, heading: &Word) -> Scanned<()> {
        if !SECTIONS.contains(&heading.text.as_str()) {
            let hint = match did_you_mean(&heading.text, SECTIONS) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the sections are {}", SECTIONS.join(", ")),
            };
            let message = format!("a project has no section `{}`", excerpt(&heading.text));
            return Err(Diagnostic::error("syntax", message).at(heading.span).hint(hint));
        }
        self.scanner.expect(':')?;
        match heading.text.as_str() {
            "infrastructure" => self.project.infrastructure = Some(self.placed_class()?),
            "environment" => self.project.environment = Some(self.placed_class()?),
            "executionControl" => self.project.execution_control = Some(self.placed_class()?),
            "agents" => self.agents()?,
            "directives" => {
                while !self.at_section_end() {
                    let name = self.scanner.word("the name of a directive")?;
                    self.scanner.expect('=')?;
                    let class = self.placed_class()?;
                    self.project.directives.push((name, class));
                }
            }
            "classpath" => self.project.class_path = self.paths()?,
            _ => self.project.source_paths = self.paths()?,
        }
        Ok(())
    }

    fn at_section_end(&self) -> bool {
        let mut after = self.scanner;
        after.skip();
        self.scanner.at('}') || self.scanner.rest().is_empty() || after.at(':')
    }

    fn paths(&mut self) -> Scanned<Vec<Word>> {
        let mut paths = Vec::new();
        while !self.at_section_end() {
            paths.push(self.scanner.word("a path in quotes")?);
            self.scanner.eat(';');
        }
        Ok(paths)
    }

    fn placed_class(&mut self) -> Scanned<Class> {
        let mut class = self.class()?;
        if self.scanner.peek() == "at" {
            self.scanner.skip();
            class.host = Some(self.scanner.word("a host")?);
        }
        self.scanner.eat(';');
        Ok(class)
    }

    fn class(&mut self) -> Scanned<Class> {
        if self.at_section_end() {
            return Err(self.scanner.unexpected("the name of a class"));
        }
        let mut class = Class { name: self.scanner.word("the name of a class")?, ..Class::default() };
        if self.scanner.eat('(') {
            while !self.scanner.eat(')') {
                class.arguments.push(self.scanner.value()?);
                if !self.scanner.eat(',') && !self.scanner.at(')') {
                    return Err(self.scanner.unexpected("`,` or `)`"));
                }
            }
        }
        Ok(class)
    }

    fn agents(&mut self) -> Scanned<()> {
        let mut total = 0_u64;
        while !self.at_section_end() {
            match self.agent() {
                Ok(agent) => {
                    total = total.saturating_add(agent.count);
                    if total > self.limits.instances {
                        return Err(self.limits.exceeded(Limit::Instances).at(agent.span));
                    }
                    self.project.agents.push(agent);
                }
                Err(error) if self.diagnostics.len() + 1 >= MOST_ERRORS || self.scanner.rest().is_empty() => {
                    return Err(error);
                }
                Err(error) => {
                    self.diagnostics.push(error);
                    while !self.at_section_end() && !self.scanner.eat(';') {
                        self.scanner.skip();
                    }
                }
            }
        }
        Ok(())
    }

    fn agent(&mut self) -> Scanned<AgentEntry> {
        let name = self.scanner.word("the name of an agent")?;
        if name.text.is_empty() || name.text.contains(['/', '\\', '$']) || name.text.ends_with(".asl") {
            let error = Diagnostic::error("syntax", "an agent needs a name before its file").at(name.span);
            return Err(error.hint("write as in `bob bob.asl;`, or only `bob;`"));
        }
        let mut agent = AgentEntry { span: name.span, name, count: 1, ..AgentEntry::default() };
        let mut is_first = true;
        while !self.scanner.eat(';') {
            match self.scanner.peek() {
                "" if self.scanner.eat('[') => self.options(&mut agent)?,
                "" if self.scanner.eat('#') => agent.count = self.count()?,
                "at" => {
                    self.scanner.skip();
                    agent.host = Some(self.scanner.word("a host")?);
                }
                keyword if CLASSES.contains(&keyword) => {
                    self.scanner.skip();
                    let class = self.class()?;
                    match keyword {
                        "agentClass" => agent.agent_class = Some(class),
                        "agentArchClass" => agent.architecture_classes.push(class),
                        _ => agent.belief_base_class = Some(class),
                    }
                }
                word if is_first && !self.at_section_end() && (!word.is_empty() || self.scanner.at('"')) => {
                    agent.file = Some(self.scanner.word("a file")?);
                }
                word => {
                    let mut error = self.scanner.unexpected("`;`");
                    let near = did_you_mean(word, CLASSES).map(|near| format!("did you mean `{near}`?"));
                    let is_ended = self.scanner.starts_line() || self.scanner.at(',') || self.scanner.at('}');
                    error.hints.extend(near.or(is_ended.then(|| "end each agent with `;`".to_owned())));
                    return Err(error);
                }
            }
            is_first = false;
        }
        agent.span = self.scanner.span_from(agent.span);
        Ok(agent)
    }

    fn count(&mut self) -> Scanned<u64> {
        let word = self.scanner.peek();
        if word.is_empty() || !word.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(self.scanner.unexpected("the number of agents"));
        }
        self.scanner.skip();
        Ok(word.parse().unwrap_or(u64::MAX))
    }

    fn options(&mut self, agent: &mut AgentEntry) -> Scanned<()> {
        while !self.scanner.eat(']') {
            let key = self.scanner.word("an option")?;
            self.scanner.expect('=')?;
            let warning = agent.options.set(key, self.scanner.value()?, self.limits)?;
            self.diagnostics.extend(warning.filter(|_| self.diagnostics.len() < MOST_ERRORS / 2));
            if !self.scanner.eat(',') && !self.scanner.at(']') {
                return Err(self.scanner.unexpected("`,` or `]`"));
            }
        }
        Ok(())
    }
}
