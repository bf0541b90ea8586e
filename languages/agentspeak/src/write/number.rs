//! Numbers as text.

use std::fmt::{self, Display, Formatter};

/// Prints a double as Java does: `2.0`, `0.001`, `1.0E-4`, `1.0E7`.
#[derive(Clone, Copy, Debug)]
pub struct Double(pub f64);

impl Display for Double {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Double(value) = *self;
        if value.is_nan() {
            out.write_str("NaN")
        } else if value.is_infinite() {
            out.write_str(if value < 0.0 { "-Infinity" } else { "Infinity" })
        } else if value == 0.0 || (1e-3..1e7).contains(&value.abs()) {
            write!(out, "{value}{}", if value.fract() == 0.0 { ".0" } else { "" })
        } else {
            let text = format!("{value:E}");
            out.write_str(&if text.contains('.') { text } else { text.replace('E', ".0E") })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_form_changes_at_a_thousandth_and_at_ten_million() {
        for (value, text) in [
            (0.001, "0.001"),
            (0.0001, "1.0E-4"),
            (-9999999.5, "-9999999.5"),
            (10000000.5, "1.00000005E7"),
            (2f64.powi(70), "1.1805916207174113E21"),
            (2.0, "2.0"),
            (f64::NEG_INFINITY, "-Infinity"),
            (f64::NAN, "NaN"),
        ] {
            assert_eq!(Double(value).to_string(), text);
        }
    }
}
