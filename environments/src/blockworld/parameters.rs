//! Reading and checking the parameters.

use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, Span};

use super::{Cell, Object};
use crate::Request;
use crate::parameters::{Setting, read_all};

#[derive(Debug)]
pub(super) struct Parameters {
    pub(super) width: i64,
    pub(super) height: i64,
    pub(super) sense_range: i64,
    /// For each of [`Object::ALL`], with the place that asks for it.
    pub(super) objects: [(Placing, Option<Span>); 3],
    pub(super) entities: Option<u64>,
    pub(super) stops_when_clear: bool,
    pub(super) wraps_results: bool,
}

#[derive(Debug)]
pub(super) enum Placing {
    Seeded(u64),
    /// Each with its type.
    Listed(Vec<(Cell, Symbol)>),
}

const KEYS: [&str; 9] =
    ["gridWidth", "gridHeight", "senseRange", "bombs", "stones", "traps", "entities", "stopWhenClear", "results"];

/// Bounds every number, so that a slip of the finger can neither exhaust memory nor overflow a distance.
const LARGEST: i64 = 1_000_000;

pub(super) const DEFAULT_TYPE: &str = "default";

impl Parameters {
    pub(super) fn read(request: &Request) -> Result<Parameters, Vec<Diagnostic>> {
        let trap = Placing::Listed(vec![(Cell { x: 0, y: 0 }, Symbol::new(DEFAULT_TYPE))]);
        let mut parameters = Parameters {
            width: 16,
            height: 16,
            sense_range: 5,
            objects: [(trap, None), (Placing::Seeded(0), None), (Placing::Seeded(0), None)],
            entities: None,
            stops_when_clear: false,
            wraps_results: request.wraps_results,
        };
        read_all("blockworld", request, |setting| parameters.set(setting)).map(|()| parameters)
    }

    fn set(&mut self, setting: Setting<'_>) -> Result<(), Diagnostic> {
        let span = setting.parameter.span;
        match setting.key() {
            "gridWidth" => self.width = setting.number(1..=LARGEST)?,
            "gridHeight" => self.height = setting.number(1..=LARGEST)?,
            "senseRange" => self.sense_range = setting.number(0..=LARGEST)?,
            "entities" => self.entities = Some(setting.number(0..=LARGEST)? as u64),
            "traps" => self.objects[Object::Trap as usize] = (placing(setting)?, span),
            "stones" => self.objects[Object::Stone as usize] = (placing(setting)?, span),
            "bombs" => self.objects[Object::Bomb as usize] = (placing(setting)?, span),
            "stopWhenClear" => self.stops_when_clear = setting.choice("true", "false")?,
            "results" => self.wraps_results = setting.choice("wrapped", "plain")?,
            _ => return Err(setting.unknown(&KEYS)),
        }
        Ok(())
    }
}

fn placing(setting: Setting<'_>) -> Result<Placing, Diagnostic> {
    let seeded = setting.number(0..=LARGEST).ok().map(|count| Placing::Seeded(count as u64));
    seeded.or_else(|| cells(setting.value()).map(Placing::Listed)).ok_or_else(|| {
        setting.bad_value(&format!("a whole number up to {LARGEST}, or a list of cells such as `[[3,4],[9,1]]`"))
    })
}

/// Reads a list whose items are `[X,Y]` or `[Type,X,Y]`.
fn cells(text: &str) -> Option<Vec<(Cell, Symbol)>> {
    let mut rest = text.trim().strip_prefix('[')?.strip_suffix(']')?.trim();
    let mut cells = Vec::new();
    while !rest.is_empty() {
        if !cells.is_empty() {
            rest = rest.strip_prefix(',')?.trim_start();
        }
        let (item, after) = rest.strip_prefix('[')?.split_once(']')?;
        let (kind, x, y) = match item.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            [x, y] => (DEFAULT_TYPE, x, y),
            [kind, x, y] if is_name(kind) => (kind, x, y),
            _ => return None,
        };
        cells.push((Cell { x: x.parse().ok()?, y: y.parse().ok()? }, Symbol::new(kind)));
        rest = after.trim_start();
    }
    Some(cells)
}

fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_alphabetic() && !first.is_uppercase())
        && text.chars().all(|character| character.is_alphanumeric() || character == '_')
}
