//! The named bounds on everything that a program controls.

use crate::Diagnostic;

macro_rules! limits {
    ($($(#[$doc:meta])* $variant:ident, $field:ident, $name:literal, $default:expr, $unit:literal;)*) => {
        /// The value of each limit. The defaults lie far above real use.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Limits {
            $($(#[$doc])* pub $field: u64,)*
        }

        /// Names one of the [`Limits`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Limit {
            $($(#[$doc])* $variant,)*
        }

        impl Default for Limits {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl Limits {
            pub fn get(&self, limit: Limit) -> u64 {
                match limit { $(Limit::$variant => self.$field,)* }
            }

            pub fn set(&mut self, limit: Limit, value: u64) {
                match limit { $(Limit::$variant => self.$field = value,)* }
            }
        }

        impl Limit {
            pub const ALL: [Limit; [$($name),*].len()] = [$(Limit::$variant),*];

            /// What the command line and messages call it.
            pub fn name(self) -> &'static str {
                match self { $(Limit::$variant => $name,)* }
            }

            /// What it counts.
            pub fn unit(self) -> &'static str {
                match self { $(Limit::$variant => $unit,)* }
            }
        }
    };
}

limits! {
    /// Bytes in one file.
    FileSize, file_size, "file-size", 64 << 20, "bytes in one file";
    /// Brackets and blocks inside one another.
    Nesting, nesting, "nesting", 1_000, "levels inside one another";
    /// Inferences in one query.
    Inferences, inferences, "inferences", 50_000_000, "inferences in one query";
    /// Bytes that one query may hold.
    QueryMemory, query_memory, "query-memory", 512 << 20, "bytes for one query";
    /// Steps in one run of an atomic plan.
    AtomicSteps, atomic_steps, "atomic-steps", 5_000_000, "steps in one atomic plan";
    /// Inferences in one run of an atomic plan, which an endless loop around a long query reaches first.
    AtomicInferences, atomic_inferences, "atomic-inferences", 100_000_000, "inferences in one atomic plan";
    /// Module instances in a system, agents included.
    Instances, instances, "instances", 4_000_000, "agents and module instances";
    /// Module instances that are not agents, when another is to be created.
    Modules, modules, "modules", 500_000, "module instances besides the agents";
    /// Messages that one instance has to handle in one cycle.
    Messages, messages, "messages", 1_500_000, "messages for one instance in one cycle";
    /// Nested calls in one plan.
    PlanDepth, plan_depth, "plan-depth", 4_000_000, "nested calls in one plan";
    /// Steps in a plan that a repair has made.
    PlanLength, plan_length, "plan-length", 1_000_000, "steps in one repaired plan";
    /// Repairs after which a plan is longer than after any earlier one.
    RepairGrowth, repair_growth, "repair-growth", 2_000, "repairs that lengthen one plan";
    /// Intentions and pending events of one AgentSpeak agent.
    Intentions, intentions, "intentions", 2_000_000, "intentions and events in one agent";
    /// Nodes in the core rules of one program of mental state transformers.
    Expansion, expansion, "expansion", 5_000_000, "nodes in the expansion of one program";
    /// Nodes in one term.
    TermSize, term_size, "term-size", 50_000_000, "nodes in one term";
}

impl Limit {
    pub fn from_name(name: &str) -> Option<Limit> {
        Self::ALL.into_iter().find(|limit| limit.name() == name)
    }
}

impl Limits {
    /// The error for going past `limit`. The caller adds the place.
    pub fn exceeded(&self, limit: Limit) -> Diagnostic {
        let (name, value, unit) = (limit.name(), self.get(limit), limit.unit());
        Diagnostic::error("limit", format!("the `{name}` limit is exceeded: more than {value} {unit}"))
            .hint(format!("if this is intended, raise the limit with `--limit {name}=VALUE`"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_limit_is_set_alone_and_found_by_name() {
        for limit in Limit::ALL {
            let mut limits = Limits::default();
            limits.set(limit, 7);
            assert_eq!(Limit::ALL.into_iter().filter(|&other| limits.get(other) == 7).collect::<Vec<_>>(), [limit]);
            assert_eq!(Limit::from_name(limit.name()), Some(limit));
        }
    }
}
