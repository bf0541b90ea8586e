//! The formats of `.printf`, which are those of `java.util.Formatter`.

use crate::write::Double;

/// What is to be formatted.
#[derive(Clone, Debug)]
pub enum Value {
    Number(f64),
    Text(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    TooLong,
    Wrong(String),
}

/// The result has at most `most` bytes.
pub fn format(pattern: &str, values: &[Value], most: usize) -> Result<String, Fault> {
    let (mut text, mut rest, mut next, mut last) = (String::new(), pattern, 0, None);
    while let Some(start) = rest.find('%') {
        text += &rest[..start];
        rest = &rest[start..];
        let Some((field, after)) = Field::read(&rest[1..]) else {
            return Err(Fault::Wrong("the format ends in the middle of a `%` field".into()));
        };
        let written = &rest[..rest.len() - after.len()];
        let wrong = |reason: &str| Fault::Wrong(format!("`{written}` {reason}"));
        if field.width.max(field.precision.unwrap_or(0)) > most {
            return Err(Fault::TooLong);
        }
        text += &field.padded(match field.conversion {
            '%' => "%".into(),
            'n' => "\n".into(),
            _ => {
                last = match field.position {
                    _ if field.flags.contains('<') => last,
                    Some(position) => position.checked_sub(1),
                    None => {
                        next += 1;
                        Some(next - 1)
                    }
                };
                let value = last.and_then(|position| values.get(position)).ok_or_else(|| wrong("has no argument"))?;
                field.converted(value).map_err(wrong)?
            }
        });
        if text.len() > most {
            return Err(Fault::TooLong);
        }
        rest = after;
    }
    Ok(text + rest)
}

/// `%[position$][flags][width][.precision]conversion`.
struct Field<'a> {
    position: Option<usize>,
    flags: &'a str,
    width: usize,
    precision: Option<usize>,
    conversion: char,
}

impl<'a> Field<'a> {
    fn read(text: &'a str) -> Option<(Field<'a>, &'a str)> {
        let number = |text: &'a str| {
            let rest = text.trim_start_matches(|digit: char| digit.is_ascii_digit());
            let digits = &text[..text.len() - rest.len()];
            ((!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX)), rest)
        };
        let (position, text) = match number(text) {
            (Some(position), rest) if let Some(rest) = rest.strip_prefix('$') => (Some(position), rest),
            _ => (None, text),
        };
        let rest = text.trim_start_matches(['-', '#', '+', ' ', '0', ',', '(', '<']);
        let flags = &text[..text.len() - rest.len()];
        let (width, rest) = number(rest);
        let (precision, rest) = rest.strip_prefix('.').map_or((None, rest), number);
        let mut rest = rest.chars();
        let field = Field { position, flags, width: width.unwrap_or(0), precision, conversion: rest.next()? };
        Some((field, rest.as_str()))
    }

    fn converted(&self, value: &Value) -> Result<String, &'static str> {
        let cut = |text: &str| text.chars().take(self.precision.unwrap_or(usize::MAX)).collect::<String>();
        let text = match (self.conversion.to_ascii_lowercase(), value) {
            ('s', Value::Text(text)) => cut(text),
            ('s', Value::Number(number)) => cut(&Double(*number).to_string()),
            ('b', value) => cut(if matches!(value, Value::Text(text) if text == "false") { "false" } else { "true" }),
            ('f' | 'e' | 'g', Value::Number(number)) => self.number(*number),
            ('f' | 'e' | 'g', Value::Text(_)) => return Err("needs a number"),
            ('d' | 'x' | 'o' | 'c', _) => return Err("needs an integer, but every number is a double: use `%.0f`"),
            _ => return Err("is not a format: use `%s`, `%f`, `%e`, `%g`, `%b`, `%n` or `%%`"),
        };
        Ok(if self.conversion.is_ascii_uppercase() { text.to_uppercase() } else { text })
    }

    fn number(&self, value: f64) -> String {
        if value.is_nan() {
            return "NaN".into();
        }
        let (before, after) = match value < 0.0 {
            true if self.flags.contains('(') => ("(", ")"),
            true => ("-", ""),
            false => (["+", " "].into_iter().find(|sign| self.flags.contains(sign)).unwrap_or(""), ""),
        };
        if value.is_infinite() {
            return format!("{before}Infinity{after}");
        }
        let (decimal, precision) = (Decimal::of(value.abs()), self.precision.unwrap_or(6));
        let is_grouped = self.flags.contains(',');
        let digits = match self.conversion.to_ascii_lowercase() {
            'f' => decimal.fixed(precision, is_grouped),
            'e' => decimal.scientific(precision),
            _ => {
                let significant = precision.max(1) as i64;
                let rounded = decimal.rounded(significant);
                match rounded.point {
                    point if (-3..=significant).contains(&point) => {
                        rounded.fixed((significant - point) as usize, is_grouped)
                    }
                    _ => rounded.scientific(significant as usize - 1),
                }
            }
        };
        let length = before.len() + digits.len() + after.len();
        let zeros = if self.flags.contains('0') { self.width.saturating_sub(length) } else { 0 };
        format!("{before}{}{digits}{after}", "0".repeat(zeros))
    }

    fn padded(&self, text: String) -> String {
        let padding = " ".repeat(self.width.saturating_sub(text.encode_utf16().count()));
        if self.flags.contains('-') { text + &padding } else { padding + &text }
    }
}

/// The shortest digits of a double. Java rounds these, and halves up, so that 2.675 gives 2.68.
struct Decimal {
    digits: Vec<u8>,
    /// How many of them come before the point.
    point: i64,
}

impl Decimal {
    fn of(value: f64) -> Decimal {
        let text = format!("{value:e}");
        let (digits, exponent) = text.split_once('e').unwrap_or_default();
        Decimal { digits: digits.replace('.', "").into_bytes(), point: exponent.parse().unwrap_or(0) + 1 }
    }

    fn digit(&self, position: i64) -> char {
        usize::try_from(position).ok().and_then(|position| self.digits.get(position)).map_or('0', |&digit| digit.into())
    }

    fn rounded(mut self, kept: i64) -> Decimal {
        let rounds_up = self.digit(kept) >= '5';
        self.digits.truncate(kept.max(0) as usize);
        if rounds_up {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(digit) => *digit += 1,
                None => (self.digits, self.point) = (vec![b'1'], self.point + 1),
            }
        }
        self
    }

    fn fixed(self, precision: usize, is_grouped: bool) -> String {
        let kept = self.point + precision as i64;
        let rounded = self.rounded(kept);
        let mut text = String::new();
        for place in (1..=rounded.point.max(1)).rev() {
            text.push(rounded.digit(rounded.point - place));
            if is_grouped && place > 1 && place % 3 == 1 {
                text.push(',');
            }
        }
        text + &rounded.fraction(rounded.point, precision)
    }

    fn scientific(self, precision: usize) -> String {
        let rounded = self.rounded(precision as i64 + 1);
        format!("{}{}e{:+03}", rounded.digit(0), rounded.fraction(1, precision), rounded.point - 1)
    }

    fn fraction(&self, start: i64, precision: usize) -> String {
        let digits = (start..).take(precision).map(|position| self.digit(position));
        (precision > 0).then_some('.').into_iter().chain(digits).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_out_as_in_java() {
        for (pattern, value, text) in [
            ("%5.2f", 2.675, " 2.68"),
            ("%+.0f", 0.5, "+1"),
            ("%.1f", 99.96, "100.0"),
            ("%.2f", 0.0009, "0.00"),
            ("%.2f", 0.005, "0.01"),
            ("%f", 0.0, "0.000000"),
            ("%,.1f", 1234567.25, "1,234,567.3"),
            ("%08.3f", -1.5, "-001.500"),
            ("%(.1f", -1.5, "(1.5)"),
            ("%e", 12345.678, "1.234568e+04"),
            ("%.1E", 0.000996, "1.0E-03"),
            ("%g", 12.5, "12.5000"),
            ("%.2g", 99.9, "1.0e+02"),
            ("%-5s|%<s|%1$.0f%%%n", 3.0, "3.0  |3.0|3%\n"),
            ("%010f", f64::INFINITY, "  Infinity"),
        ] {
            assert_eq!(format(pattern, &[Value::Number(value)], 100).as_deref(), Ok(text), "{pattern}");
        }
    }

    #[test]
    fn a_bad_field_is_named() {
        let fault = |pattern| format(pattern, &[Value::Text("a".into())], 100).unwrap_err();
        assert_eq!(fault("%s %2s"), Fault::Wrong("`%2s` has no argument".into()));
        assert_eq!(fault("%0$s"), Fault::Wrong("`%0$s` has no argument".into()));
        assert_eq!(fault("%.2f"), Fault::Wrong("`%.2f` needs a number".into()));
        assert_eq!(fault("50%"), Fault::Wrong("the format ends in the middle of a `%` field".into()));
        assert_eq!(fault("%99999999999999999999999s"), Fault::TooLong);
        assert_eq!(fault("%60s%<60s"), Fault::TooLong);
    }
}
