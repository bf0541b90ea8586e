//! A small stock market. Prices follow a seeded walk, and a day ends when every trader is done with it.

use conatus_kr_prolog::{Random, Symbol, Term};
use conatus_mas::{Effects, Environment, Figure, OrderedMap, PerceptStore, Picture, Refusal, Shape, Tool};
use conatus_source::{Diagnostic, excerpt};
use serde_json::{Value, json};

use crate::Request;
use crate::parameters::read_all;

pub(crate) const ACTIONS: [(&str, usize); 3] = [("buy", 2), ("sell", 2), ("done", 0)];

/// The name, the usual price and the colour of each stock.
const STOCKS: [(&str, i64, &str); 3] = [("ore", 12, "steelblue"), ("tea", 22, "seagreen"), ("silk", 32, "orchid")];
const HIGHEST: i64 = 40;
/// How many days an average covers.
const WEEK: usize = 5;
const DAYS_DRAWN: usize = 60;
const DAYS_OF_TURMOIL: i64 = 3;

type PerStock = [i64; STOCKS.len()];

#[derive(Clone, Debug)]
pub(crate) struct Market {
    random: Random,
    last_day: usize,
    /// The day on which a crash comes by itself, or zero.
    crash_day: usize,
    first_cash: i64,
    /// Never empty. The last is today.
    days: Vec<Day>,
    turmoil_left: i64,
    is_closed: bool,
    traders: OrderedMap<Symbol, Account>,
    trades: u64,
    has_changed: bool,
    percepts: PerceptStore,
}

#[derive(Clone, Copy, Debug, Default)]
struct Day {
    prices: PerStock,
    /// Shares bought less shares sold.
    demand: PerStock,
}

#[derive(Clone, Copy, Debug, Default)]
struct Account {
    cash: i64,
    shares: PerStock,
    is_done: bool,
}

impl Market {
    pub(crate) fn new(request: &Request) -> Result<Market, Vec<Diagnostic>> {
        let (mut days, mut cash, mut crash) = (40, 500, 0);
        read_all("market", request, |setting| {
            match setting.key() {
                "days" => days = setting.number(1..=1_000_000)?,
                "cash" => cash = setting.number(0..=1_000_000_000)?,
                "crash" => crash = setting.number(0..=1_000_000)?,
                _ => return Err(setting.unknown(&["days", "cash", "crash"])),
            }
            Ok(())
        })?;
        Ok(Market {
            random: Random::derived(request.seed, &request.name.text()),
            last_day: days as usize,
            crash_day: crash as usize,
            first_cash: cash,
            days: vec![Day { prices: STOCKS.map(|(_, usual, _)| usual), ..Day::default() }],
            turmoil_left: if crash == 1 { DAYS_OF_TURMOIL } else { 0 },
            is_closed: false,
            traders: OrderedMap::default(),
            trades: 0,
            has_changed: true,
            percepts: PerceptStore::default(),
        })
    }

    fn prices(&self) -> PerStock {
        self.days.last().copied().unwrap_or_default().prices
    }

    /// A negative count sells. Gives the price.
    fn trade(&mut self, trader: Symbol, stock: &Term, count: i64) -> Result<Term, Refusal> {
        let stock = STOCKS.iter().position(|(name, ..)| *stock == Term::atom(name)).ok_or("no such stock is traded")?;
        let price = self.prices()[stock];
        let account = self.traders.get_mut(&trader).ok_or("the trader has no account")?;
        let cash = account.cash.checked_sub(count.saturating_mul(price));
        let shares = account.shares[stock].checked_add(count);
        let shares = shares.filter(|shares| *shares >= 0).ok_or("the trader does not hold that many shares")?;
        account.cash = cash.filter(|cash| *cash >= 0).ok_or("the trader cannot pay for that")?;
        account.shares[stock] = shares;
        self.trades += 1;
        if let Some(today) = self.days.last_mut() {
            today.demand[stock] = today.demand[stock].saturating_add(count);
        }
        Ok(price.into())
    }

    fn next_day(&mut self) {
        self.has_changed = true;
        if self.days.len() == self.last_day {
            self.is_closed = true;
            return;
        }
        let mut prices = self.prices();
        for (price, (_, usual, _)) in prices.iter_mut().zip(STOCKS) {
            let drift = if self.turmoil_left > 0 { -*price / 5 } else { (usual - *price) / 3 };
            *price = (*price + drift + self.random.below(5) as i64 - 2).clamp(1, HIGHEST);
        }
        self.days.push(Day { prices, ..Day::default() });
        self.turmoil_left = if self.days.len() == self.crash_day { DAYS_OF_TURMOIL } else { self.turmoil_left - 1 };
        self.traders.values_mut().for_each(|account| account.is_done = false);
    }

    fn update_percepts(&mut self) {
        let per_stock = |name: &'static str, values: PerStock| {
            STOCKS
                .iter()
                .zip(values)
                .map(move |((stock, ..), value)| Term::structure(name, [Term::atom(stock), value.into()]))
        };
        let week = &self.days[self.days.len().saturating_sub(WEEK)..];
        let total = |stock: usize| week.iter().map(|day| day.prices[stock]).sum::<i64>();
        let averages = std::array::from_fn(|stock| total(stock) / week.len() as i64);
        let (day, last_day) = (self.days.len() as i64, self.last_day as i64);
        let states = [(self.turmoil_left > 0, "turmoil"), (self.is_closed, "closed")];
        let common = [Term::structure("day", [day.into(), last_day.into()])]
            .into_iter()
            .chain(per_stock("price", self.prices()))
            .chain(per_stock("average", averages))
            .chain(states.into_iter().filter(|(holds, _)| *holds).map(|(_, name)| Term::atom(name)));
        self.percepts.replace(None, common);
        for (&trader, account) in &self.traders {
            let own = per_stock("shares", account.shares).chain([Term::structure("cash", [account.cash.into()])]);
            self.percepts.replace(Some(trader), own.chain((!account.is_done).then(|| Term::atom("trading"))));
        }
    }
}

impl Environment for Market {
    fn act(&mut self, trader: Symbol, action: &Term, effects: &mut Effects) -> Result<Term, Refusal> {
        let (name, arguments) = action.parts().unwrap_or((Symbol::NIL, &[]));
        let result = match (&*name.text(), arguments) {
            ("buy" | "sell", [_, _]) | ("done", []) if self.is_closed => return Err("the market has closed".into()),
            ("buy", [stock, Term::Integer(count @ 1..)]) => self.trade(trader, stock, *count)?,
            ("sell", [stock, Term::Integer(count @ 1..)]) => self.trade(trader, stock, -count)?,
            ("buy" | "sell", [_, _]) => return Err("the number of shares must be a whole number above zero".into()),
            ("done", []) => {
                self.traders.get_mut(&trader).ok_or("the trader has no account")?.is_done = true;
                Term::TRUE
            }
            _ => return Err(format!("the market has no action `{}`", excerpt(&action.written().abridged(200))).into()),
        };
        (self.has_changed, effects.changed) = (true, true);
        Ok(result)
    }

    fn attach(&mut self, trader: Symbol) {
        self.traders.insert(trader, Account { cash: self.first_cash, is_done: self.is_closed, ..Account::default() });
        self.percepts.attach(trader);
        self.has_changed = true;
    }

    fn detach(&mut self, trader: Symbol) {
        self.traders.shift_remove(&trader);
        self.percepts.detach(trader);
        self.has_changed = true;
    }

    fn end_round(&mut self, _: u64, effects: &mut Effects) {
        if !self.has_changed {
            return;
        }
        if !self.is_closed && !self.traders.is_empty() && self.traders.values().all(|account| account.is_done) {
            self.next_day();
            effects.changed = true;
        }
        self.has_changed = false;
        self.update_percepts();
        self.percepts.publish(effects);
    }

    fn intervene(&mut self, action: &Term, _: &mut Effects) -> Result<(), Refusal> {
        if *action != Term::atom("crash") {
            return Err("the one thing that can be done to the market from outside is `crash`".into());
        }
        (self.turmoil_left, self.has_changed) = (DAYS_OF_TURMOIL, true);
        Ok(())
    }

    fn snapshot(&self) -> Option<Box<dyn Environment>> {
        Some(Box::new(self.clone()))
    }

    /// A chart of the prices, with a column for each day.
    fn picture(&self, _: usize) -> Option<Picture> {
        let (first, mut figures) = (self.days.len().saturating_sub(DAYS_DRAWN), Vec::new());
        for (column, day) in self.days[first..].iter().enumerate() {
            for (((stock, _, colour), price), demand) in STOCKS.into_iter().zip(day.prices).zip(day.demand) {
                let (shape, deal) = match demand {
                    0 => (Shape::Disc, ""),
                    1.. => (Shape::Block, ", bought"),
                    _ => (Shape::Ring, ", sold"),
                };
                let name = format!("{stock} for {price} on day {}{deal}", first + column + 1);
                figures.push(Figure { x: column as i64, y: HIGHEST - price, shape, colour: Some(colour), name });
            }
        }
        let prices = STOCKS.iter().zip(self.prices()).map(|((stock, ..), price)| format!("{stock} {price}"));
        let mood = if self.is_closed {
            ", closed"
        } else if self.turmoil_left > 0 {
            ", in turmoil"
        } else {
            ""
        };
        let (day, prices) = (self.days.len(), prices.collect::<Vec<_>>().join(", "));
        let caption = format!("Day {day} of {}{mood}: {prices}. Squares are purchases, rings sales", self.last_day);
        let tools = vec![Tool { name: "start a crash", shape: None, action: "crash" }];
        Some(Picture { width: self.last_day.min(DAYS_DRAWN) as i64, height: HIGHEST, figures, tools, caption })
    }

    fn state(&self) -> Value {
        let per_stock = |values: PerStock| STOCKS.iter().zip(values).map(|(it, value)| json!([it.0, value])).collect();
        let account = |(trader, account): (&Symbol, &Account)| {
            json!([trader.text(), account.cash, Value::Array(per_stock(account.shares))])
        };
        json!({
            "day": self.days.len(),
            "closed": self.is_closed,
            "prices": Value::Array(per_stock(self.prices())),
            "accounts": self.traders.iter().map(account).collect::<Vec<_>>(),
            "trades": self.trades,
        })
    }
}
