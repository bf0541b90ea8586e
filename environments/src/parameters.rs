//! Reading the values of parameters, with the same messages for every world.

use std::ops::RangeInclusive;

use conatus_source::{Diagnostic, did_you_mean, excerpt};

use crate::{Parameter, Request};

/// A parameter, with the name of the world that it is for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting<'a> {
    world: &'static str,
    pub(crate) parameter: &'a Parameter,
}

/// Offers each parameter to `set`, and gathers the errors with their places.
pub(crate) fn read_all(
    world: &'static str,
    request: &Request,
    mut set: impl FnMut(Setting<'_>) -> Result<(), Diagnostic>,
) -> Result<(), Vec<Diagnostic>> {
    let fault = |parameter: &Parameter| set(Setting { world, parameter }).err().map(|error| error.at(parameter.span));
    let errors: Vec<_> = request.parameters.iter().filter_map(fault).collect();
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

impl<'a> Setting<'a> {
    pub(crate) fn key(self) -> &'a str {
        self.parameter.key.trim()
    }

    pub(crate) fn value(self) -> &'a str {
        self.parameter.value.trim()
    }

    pub(crate) fn number(self, range: RangeInclusive<i64>) -> Result<i64, Diagnostic> {
        let number = self.value().parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| self.bad_value(&format!("a whole number from {} to {}", range.start(), range.end())))
    }

    pub(crate) fn choice(self, yes: &str, no: &str) -> Result<bool, Diagnostic> {
        match self.value() {
            value if value.eq_ignore_ascii_case(yes) => Ok(true),
            value if value.eq_ignore_ascii_case(no) => Ok(false),
            _ => Err(self.bad_value(&format!("`{yes}` or `{no}`"))),
        }
    }

    pub(crate) fn bad_value(self, expected: &str) -> Diagnostic {
        let Setting { world, parameter: Parameter { key, value, .. } } = self;
        let found = if self.value().is_empty() { "has no value".into() } else { format!("is `{}`", excerpt(value)) };
        Diagnostic::error("bad-parameter", format!("{world}'s `{key}` {found}, but must be {expected}"))
    }

    pub(crate) fn unknown(self, keys: &[&str]) -> Diagnostic {
        let (world, all) = (self.world, format!("its parameters are {}", keys.join(", ")));
        if self.key().is_empty() {
            let message = format!("{world} takes its parameters by name, and `{}` has none", excerpt(self.value()));
            return Diagnostic::error("unknown-parameter", message).hint(format!("write `name(value)`; {all}"));
        }
        let hint = did_you_mean(self.key(), keys).map_or(all, |near| format!("did you mean `{near}`?"));
        Diagnostic::error("unknown-parameter", format!("{world} has no parameter `{}`", excerpt(self.key()))).hint(hint)
    }
}
