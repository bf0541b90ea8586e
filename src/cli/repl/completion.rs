//! What Tab offers: commands, the names of instances, and predicates.

use std::collections::BTreeSet;

use super::command::{COMMANDS, first_word};
use crate::System;
use crate::insight::predicate_names;

/// Names are gathered before each prompt, which must stay quick in a system of a million agents.
const MOST_AGENTS: usize = 10_000;

#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    instances: BTreeSet<String>,
    predicates: BTreeSet<String>,
    /// How many files the predicates come from. A run may read more.
    files: usize,
}

impl Vocabulary {
    /// Catches up with the system, and with a line that may have brought in new predicates.
    pub(super) fn refresh(&mut self, system: &System, line: &str) {
        self.instances = system.instance_names(MOST_AGENTS).into_iter().collect();
        let sources = system.programs.sources();
        let texts = sources.ids().skip(self.files).map(|file| sources.text(file));
        let added = line.split_once(":believe ").or_else(|| line.split_once(":adopt ")).map(|(_, added)| added);
        self.predicates.extend(texts.chain(added).flat_map(predicate_names).map(String::from));
        self.files = sources.ids().len();
    }

    /// Where the word that ends `before` starts, and what it might become.
    pub(super) fn complete(&self, before: &str) -> (usize, Vec<String>) {
        let offer = |word: &str, candidates: &mut dyn Iterator<Item = &str>| {
            (before.len() - word.len(), candidates.filter(|it| it.starts_with(word)).map(String::from).collect())
        };
        let instance = |word| offer(word, &mut self.instances.iter().map(String::as_str));
        let is_one_word = |text: &str| !text.contains(char::is_whitespace);
        let line = match before.trim_start().strip_prefix('@') {
            Some(name) if is_one_word(name) => return instance(name),
            Some(rest) => first_word(rest).1,
            None => before.trim_start(),
        };
        if line.starts_with(':') && is_one_word(line) {
            return offer(line, &mut COMMANDS.iter().map(|command| command.name));
        }
        let (name, operand) = first_word(line);
        if is_one_word(operand) && COMMANDS.iter().any(|it| it.name == name && it.operand.contains("NAME")) {
            return instance(operand);
        }
        let start = line.trim_end_matches(|letter: char| letter.is_alphanumeric() || letter == '_').len();
        offer(&line[start..], &mut self.predicates.iter().map(String::as_str))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;

    #[test]
    fn offers_what_fits_the_place() {
        let program = "Beliefs: price(tea, 3). pricey. // prices of things\nPlans: create(pantry)";
        let mut system = System::from_texts("shop.2apl", [("shop.2apl", program)], &Options::new()).unwrap();
        system.run();
        let mut vocabulary = Vocabulary::default();
        vocabulary.refresh(&system, ":believe prize(1)");
        for (before, start, expected) in [
            (":wh", 0, ":why :why-not"),
            (":use p", 5, "pantry"),
            ("@s", 1, "shop"),
            ("@shop :sh", 6, ":show"),
            ("é(X) and pri", 10, "price pricey prize"),
            (":send shop inform priz", 18, "prize"),
        ] {
            let (found, candidates) = vocabulary.complete(before);
            assert_eq!((found, candidates.join(" ").as_str()), (start, expected), "{before}");
        }
    }
}
