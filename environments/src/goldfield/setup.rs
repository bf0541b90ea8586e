//! A new gold field, from its parameters and the seed.

use conatus_kr_prolog::{Random, Symbol, Term};
use conatus_mas::PerceptStore;
use conatus_source::Diagnostic;

use super::Goldfield;
use super::terrain::{Ground, Terrain};
use crate::parameters::read_all;
use crate::{Cell, Request};

const KEYS: [&str; 7] = ["width", "height", "gold", "trees", "sight", "observers", "stopWhenClear"];

/// Finding a way may visit every cell, and must stay a small part of a second.
const LONGEST_SIDE: i64 = 256;
const FARTHEST_SIGHT: i64 = 16;

impl Goldfield {
    pub(crate) fn new(request: &Request) -> Result<Goldfield, Vec<Diagnostic>> {
        let (mut width, mut height, mut sight, mut stops_when_clear) = (20, 20, 1, false);
        let (mut gold, mut trees, mut observers) = ((10, None), (0, None), vec![Symbol::new("leader")]);
        read_all("goldfield", request, |setting| {
            let count = || Ok((setting.number(0..=LONGEST_SIDE * LONGEST_SIDE)?, setting.parameter.span));
            match setting.key() {
                "width" => width = setting.number(1..=LONGEST_SIDE)?,
                "height" => height = setting.number(1..=LONGEST_SIDE)?,
                "gold" => gold = count()?,
                "trees" => trees = count()?,
                "sight" => sight = setting.number(0..=FARTHEST_SIGHT)?,
                "observers" => observers = names(setting.value()),
                "stopWhenClear" => stops_when_clear = setting.choice("true", "false")?,
                _ => return Err(setting.unknown(&KEYS)),
            }
            Ok(())
        })?;
        let mut random = Random::derived(request.seed, &request.name.text());
        let (mut terrain, depot) = (Terrain::new(width, height), Cell { x: width / 2, y: height / 2 });
        terrain.set(depot, Ground::Depot);
        let mut scatter =
            |terrain: &mut Terrain, mut free: Vec<Cell>, ground, what, (count, span): (i64, Option<_>)| {
                if count > free.len() as i64 {
                    let message = format!("goldfield's `{what}` is {count}, but only {} cells are free", free.len());
                    return Err(vec![Diagnostic::error("bad-parameter", message).at(span)]);
                }
                (0..count)
                    .for_each(|_| terrain.set(free.swap_remove(random.below(free.len() as u64) as usize), ground));
                Ok(())
            };
        // Trees leave the depot's row clear, so that they cannot shut it in.
        let free = terrain.all(Ground::Bare).filter(|cell| cell.y != depot.y).collect();
        scatter(&mut terrain, free, Ground::Tree, "trees", trees)?;
        let reachable: Vec<_> = terrain.spread(depot).map(|(cell, _)| cell).collect();
        scatter(&mut terrain, reachable[1..].to_vec(), Ground::Gold, "gold", gold)?;
        // The first argument numbers the simulation, of which the book's contest had several.
        let fact = |name: &str, x: i64, y: i64| Term::structure(name, [1.into(), x.into(), y.into()]);
        let mut percepts = PerceptStore::default();
        percepts.replace(None, [fact("gsize", width, height), fact("depot", depot.x, depot.y)]);
        Ok(Goldfield {
            terrain,
            depot,
            starts: reachable.into(),
            random,
            sight,
            observers,
            stops_when_clear,
            miners: Default::default(),
            outstanding: gold.0 as u64,
            delivered: 0,
            percepts,
        })
    }
}

/// One name, or a list of them.
fn names(text: &str) -> Vec<Symbol> {
    let items = text.trim_matches(['[', ']']).split(',').map(|name| name.trim().trim_matches(['"', '\'']));
    items.filter(|name| !name.is_empty()).map(Symbol::new).collect()
}
