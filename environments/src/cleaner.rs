//! The cleaners' world of the 3APL dissertation's section 7.2: bins, stations and chargers on a large grid.

use std::collections::BTreeMap;

use conatus_kr_prolog::{Random, Symbol, Term};
use conatus_mas::{Effects, Environment, Figure, OrderedMap, Picture, Refusal, Shape};
use conatus_source::{Diagnostic, excerpt};
use serde_json::{Value, json};

use crate::Request;
use crate::parameters::read_all;

pub(crate) const ACTIONS: [(&str, usize); 5] = [("init", 0), ("move", 1), ("pickup", 1), ("throw", 0), ("recharge", 0)];

const CAPACITY: i64 = 200;
const FULL_BATTERY: i64 = 500;
const SIGHT: i64 = 30;
const LARGEST: i64 = 2_000;
/// Each tick fills an empty bin with 0 to 99 units once in a thousand times, and with 0 it stays empty.
const CHANCE_OF_FILLING: f64 = 0.001 * 0.99;
const DIRECTIONS: [(&str, i64, i64); 8] = [
    ("up", 0, 1),
    ("down", 0, -1),
    ("left", -1, 0),
    ("right", 1, 0),
    ("upleft", -1, 1),
    ("upright", 1, 1),
    ("downleft", -1, -1),
    ("downright", 1, -1),
];

#[derive(Clone, Debug)]
pub(crate) struct CleanerWorld {
    size: i64,
    sites: BTreeMap<(i64, i64), Site>,
    cleaners: OrderedMap<Symbol, Cleaner>,
    random: Random,
    /// One for each round.
    tick: u64,
    /// The ticks that have had a request, and how many of those end the run.
    busy_ticks: i64,
    most_busy_ticks: i64,
    has_request: bool,
    collected: i64,
    score: i64,
}

type Kind = &'static str;

#[derive(Clone, Copy, Debug)]
enum Site {
    /// It is empty until the tick `filled`, which is drawn in advance so that a tick costs nothing.
    Bin {
        kind: Kind,
        amount: i64,
        filled: u64,
    },
    Station(Kind),
    Charger,
}

#[derive(Clone, Copy, Debug)]
struct Cleaner {
    cell: (i64, i64),
    kind: Option<Kind>,
    load: i64,
    battery: i64,
}

impl CleanerWorld {
    pub(crate) fn new(request: &Request) -> Result<CleanerWorld, Vec<Diagnostic>> {
        let (mut size, mut most_busy_ticks) = (1_000, 10_000);
        read_all("cleaner", request, |setting| {
            match setting.key() {
                "size" => size = setting.number(1..=LARGEST)?,
                "ticks" => most_busy_ticks = setting.number(1..=i64::MAX)?,
                _ => return Err(setting.unknown(&["size", "ticks"])),
            }
            Ok(())
        })?;
        let mut random = Random::derived(request.seed, &request.name.text());
        let cells = (0..size).flat_map(|x| (0..size).map(move |y| (x, y)));
        let sites = cells.filter_map(|cell| Some((cell, Site::draw(&mut random)?))).collect();
        let (cleaners, tick, busy_ticks, has_request, collected, score) = Default::default();
        Ok(CleanerWorld {
            size,
            sites,
            cleaners,
            random,
            tick,
            busy_ticks,
            most_busy_ticks,
            has_request,
            collected,
            score,
        })
    }

    fn perform(&mut self, cleaner: &mut Cleaner, action: &Term) -> Result<(), Refusal> {
        let (name, arguments) = action.parts().unwrap_or((Symbol::NIL, &[]));
        match (&*name.text(), arguments, self.sites.get_mut(&cleaner.cell)) {
            ("init", [], _) => {}
            ("move", [Term::Atom(direction)], _) => cleaner.step(*direction, self.size)?,
            ("pickup", [Term::Integer(0..)], Some(Site::Bin { kind, .. }))
                if cleaner.kind.is_some_and(|it| it != *kind) =>
            {
                return Err("the cleaner carries another kind".into());
            }
            ("pickup", &[Term::Integer(wanted @ 0..)], Some(site @ Site::Bin { .. })) => {
                let taken = wanted.min(site.contents(self.tick)).min(CAPACITY - cleaner.load);
                if let (Site::Bin { kind, amount, .. }, 1..) = (&mut *site, taken) {
                    (cleaner.kind, cleaner.load, *amount) = (Some(*kind), cleaner.load + taken, *amount - taken);
                    self.collected += taken;
                    if *amount == 0 {
                        *site = Site::empty_bin(kind, self.tick, &mut self.random);
                    }
                }
            }
            ("pickup", [Term::Integer(0..)], _) => return Err("there is no bin here".into()),
            ("throw", [], Some(Site::Station(kind))) if cleaner.kind == Some(*kind) => {
                self.score += std::mem::take(&mut cleaner.load);
                cleaner.kind = None;
            }
            ("throw", [], _) => return Err("there is no station here for what the cleaner carries".into()),
            ("recharge", [], Some(Site::Charger)) => cleaner.battery = FULL_BATTERY,
            ("recharge", [], _) => return Err("there is no charger here".into()),
            _ => return Err(format!("a cleaner has no action `{}`", excerpt(&action.written().abridged(200))).into()),
        }
        Ok(())
    }

    /// The sites in a square, column by column.
    fn around(&self, (x, y): (i64, i64), radius: i64) -> impl Iterator<Item = (&(i64, i64), &Site)> {
        (x - radius..=x + radius).flat_map(move |x| self.sites.range((x, y - radius)..=(x, y + radius)))
    }

    fn view(&self, cleaner: &Cleaner) -> Term {
        let position = |(x, y): (i64, i64), what, attributes: &[Term]| {
            let attribute = Term::structure("attribute", attributes.to_vec());
            Term::structure("position", [x.into(), y.into(), Term::atom(what), attribute])
        };
        let own = [Term::atom(cleaner.kind.unwrap_or("none")), cleaner.load.into(), cleaner.battery.into()];
        let sites = self.around(cleaner.cell, SIGHT).map(|(&cell, site)| match site {
            Site::Bin { kind, .. } => position(cell, "bin", &[Term::atom(kind), site.contents(self.tick).into()]),
            Site::Station(kind) => position(cell, "station", &[Term::atom(kind)]),
            Site::Charger => position(cell, "recharge", &[]),
        });
        Term::list(std::iter::once(position(cleaner.cell, "self", &own)).chain(sites).collect::<Vec<_>>())
    }
}

impl Site {
    fn draw(random: &mut Random) -> Option<Site> {
        let kind = |random: &mut Random| if random.below(2) == 0 { "recycling" } else { "waste" };
        match random.below(10_000) {
            0..80 => Some(Site::empty_bin(kind(random), 0, random)),
            80..120 => Some(Site::Station(kind(random))),
            120..124 => Some(Site::Charger),
            _ => None,
        }
    }

    fn empty_bin(kind: Kind, tick: u64, random: &mut Random) -> Site {
        let wait = ((1.0 - random.unit()).ln() / (1.0 - CHANCE_OF_FILLING).ln()) as u64;
        Site::Bin { kind, amount: 1 + random.below(99) as i64, filled: tick + 1 + wait }
    }

    fn contents(self, tick: u64) -> i64 {
        match self {
            Site::Bin { amount, filled, .. } if filled <= tick => amount,
            _ => 0,
        }
    }
}

impl Cleaner {
    fn step(&mut self, direction: Symbol, size: i64) -> Result<(), Refusal> {
        let found = DIRECTIONS.iter().find(|(name, ..)| direction.text() == *name);
        let (_, across, up) = found.ok_or("there is no such direction")?;
        let (x, y) = (self.cell.0 + across, self.cell.1 + up);
        if !(0..size).contains(&x) || !(0..size).contains(&y) {
            return Err("the grid ends here".into());
        }
        if self.battery == 0 {
            return Err("the battery is empty".into());
        }
        (self.cell, self.battery) = ((x, y), self.battery - 1);
        Ok(())
    }
}

fn colour(kind: Kind) -> &'static str {
    if kind == "recycling" { "seagreen" } else { "sienna" }
}

impl Environment for CleanerWorld {
    fn act(&mut self, actor: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        let mut cleaner = *self.cleaners.get(&actor).ok_or("the agent is not attached to this world")?;
        self.has_request = true;
        self.perform(&mut cleaner, action)?;
        self.cleaners.insert(actor, cleaner);
        effects.changed = true;
        Ok(self.view(&cleaner))
    }

    fn attach(&mut self, actor: Symbol) {
        let middle = self.size / 2;
        self.cleaners.insert(actor, Cleaner { cell: (middle, middle), kind: None, load: 0, battery: FULL_BATTERY });
    }

    fn detach(&mut self, actor: Symbol) {
        self.cleaners.shift_remove(&actor);
    }

    fn end_round(&mut self, _: u64, _: &mut Effects) {
        self.tick += 1;
        self.busy_ticks += i64::from(std::mem::take(&mut self.has_request));
    }

    fn is_finished(&self) -> bool {
        self.busy_ticks >= self.most_busy_ticks
    }

    fn snapshot(&self) -> Option<Box<dyn Environment>> {
        Some(Box::new(self.clone()))
    }

    /// The whole grid would be too fine to see, so this is what the first cleaner sees.
    fn picture(&self, most: usize) -> Option<Picture> {
        let side = self.size.min(2 * SIGHT + 1);
        let (x, y) = self.cleaners.first().map_or((self.size / 2, self.size / 2), |(_, cleaner)| cleaner.cell);
        let [left, bottom] = [x, y].map(|middle| (middle - SIGHT).clamp(0, self.size - side));
        let (right, top) = (left + side - 1, bottom + side - 1);
        let figure = |(x, y): (i64, i64), shape, colour, name| Figure { x: x - left, y: top - y, shape, colour, name };
        let site = |(&cell, site): (_, &Site)| match (*site, site.contents(self.tick)) {
            (Site::Bin { kind, .. }, 0) => figure(cell, Shape::Ring, Some(colour(kind)), format!("empty {kind} bin")),
            (Site::Bin { kind, .. }, held) => {
                figure(cell, Shape::Disc, Some(colour(kind)), format!("{kind} bin with {held}"))
            }
            (Site::Station(kind), _) => figure(cell, Shape::Block, Some(colour(kind)), format!("{kind} station")),
            (Site::Charger, _) => figure(cell, Shape::Block, Some("goldenrod"), "charger".into()),
        };
        let mut figures: Vec<_> = self.around((left + SIGHT, bottom + SIGHT), SIGHT).map(site).collect();
        for (name, cleaner) in self.cleaners.iter().take(most) {
            figures.push(figure(cleaner.cell, Shape::Actor, None, name.to_string()));
            let load =
                |kind| figure(cleaner.cell, Shape::Badge, Some(colour(kind)), format!("{} {kind}", cleaner.load));
            figures.extend(cleaner.kind.map(load));
        }
        figures.retain(|figure| (0..side).contains(&figure.x) && (0..side).contains(&figure.y));
        let CleanerWorld { score, busy_ticks, .. } = self;
        let caption =
            format!("Score {score} after {busy_ticks} ticks. Shown: x {left} to {right}, y {bottom} to {top}");
        Some(Picture { width: side, height: side, figures, tools: Vec::new(), caption })
    }

    fn state(&self) -> Value {
        let cleaner = |(name, Cleaner { cell: (x, y), kind, load, battery }): (&Symbol, &Cleaner)| {
            (
                name.to_string(),
                json!({ "at": [x, y], "kind": kind.unwrap_or("none"), "load": load, "battery": battery }),
            )
        };
        let cleaners: serde_json::Map<_, _> = self.cleaners.iter().map(cleaner).collect();
        json!({ "score": self.score, "collected": self.collected, "ticks": self.busy_ticks, "cleaners": cleaners })
    }
}
