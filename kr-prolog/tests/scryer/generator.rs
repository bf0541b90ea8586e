//! Seeded Prolog programs that end, over the part of the language on which 2APL and ISO agree.

use conatus_kr_prolog::Random;

pub struct Generator(pub Random);

/// A rule calls only predicates with lower numbers.
const PREDICATES: u64 = 4;

impl Generator {
    pub fn program(&mut self) -> String {
        let mut text = String::from(":- dynamic d/1. d(a). d(1).\n");
        for predicate in 0..PREDICATES {
            for _ in 0..=self.0.below(3) {
                text += &format!("p{predicate}({}, {})", self.term(), self.term());
                if predicate > 0 && self.0.below(4) > 0 {
                    text += &format!(" :- {}", self.goal(predicate, 2));
                }
                text += ".\n";
            }
        }
        text
    }

    pub fn query(&mut self) -> String {
        format!("({}, X = A - B)", self.goal(PREDICATES, 2))
    }

    fn goal(&mut self, below: u64, depth: u32) -> String {
        let composite = [
            "(G, G)",
            "(G, G)",
            "(G, G, G)",
            "(G ; G)",
            "(G -> G ; G)",
            "(G -> G)",
            "(G, !)",
            "\\+ (G)",
            "call((G))",
            "catch((G), ball(T), (G))",
            "catch((G), error(V, _), true)",
            "findall(T, (G), V)",
            "(bagof(C, A^B^(G), V))",
            "(setof(N, (member(N, [3, 1, 2, 1]), \\+ \\+ (G)), V))",
            "bagof(C, member(C - A, [2 - b, 1 - a, 3 - b]), B)",
        ];
        let simple = [
            "P(T, T)",
            "P(V, V)",
            "P(V, _)",
            "P(_, V)",
            "d(V)",
            "!",
            "member(V, [K, K, K])",
            "V = K",
            "V \\= T",
            "V == T",
            "K @< K",
            "V is E",
            "E < E",
            "throw(ball(K))",
            "functor(T, V, _)",
            "arg(1, f(K, K), V)",
            "f(K, K) =.. V",
            "copy_term(T, V)",
            "atom(T)",
            "var(V)",
            "compound(T)",
            "atom_length(abc, V)",
            "atom_chars(V, [a, b])",
            "atom_concat(V, _, ab)",
            "sub_atom(abc, _, 2, _, V)",
            "sort([K, K, K], V)",
            "assertz(d(K))",
            "asserta(d(K))",
            "retract(d(V))",
            "(d(V), retract(d(_)), assertz(d(K)))",
        ];
        let is_composite = depth > 0 && self.0.below(4) > 0;
        let template = self.pick(if is_composite { &composite } else { &simple });
        let part = |symbol| match symbol {
            'G' => self.goal(below, depth - 1),
            'P' => format!("p{}", self.0.below(below)),
            'T' => self.term(),
            'K' => self.constant().into(),
            'V' => self.pick(&["A", "B", "C"]).into(),
            'E' => self.expression(2),
            other => other.to_string(),
        };
        template.chars().map(part).collect()
    }

    fn term(&mut self) -> String {
        match self.0.below(8) {
            0 => format!("f({}, _)", self.constant()),
            1 => format!("[{}|_]", self.constant()),
            2 | 3 => self.constant().into(),
            _ => self.pick(&["A", "B", "C"]).into(),
        }
    }

    fn constant(&mut self) -> &'static str {
        self.pick(&["a", "b", "1", "2", "[]", "g(a)", "[a, b]", "'X y'"])
    }

    fn expression(&mut self, depth: u32) -> String {
        if depth == 0 || self.0.below(4) == 0 {
            return self.pick(&["0", "1", "7", "(-3)", "12", "4294967296", "9223372036854775807", "1000003"]).into();
        }
        let (left, right) = (self.expression(depth - 1), self.expression(depth - 1));
        format!("'{}'({left}, {right})", self.pick(&["+", "-", "*", "*", "//", "div", "rem", "min", "max"]))
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.below(choices.len() as u64) as usize]
    }
}
