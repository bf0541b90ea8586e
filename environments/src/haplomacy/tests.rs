//! The scenarios of the thesis's Appendix B, rebuilt from their captions, and the other rules.

use conatus_kr_prolog::Random;

use super::adjudicator::{resolve, retreat};
use super::board::{Board, Order, Unit, centres, name};
use super::game::{Game, Notice};
use super::strategy::General;

/// The figures number the provinces D3 to F5 from 0 to 8.
fn province(digit: u8) -> usize {
    let number = usize::from(digit - b'0');
    (3 + number / 3) * 9 + 3 + number % 3
}

/// A unit is a player from `a` to `d` and a province, then `>` and a destination or `+` and the unit that it supports.
fn board(orders: &str) -> Board {
    let written: Vec<_> = orders.split(' ').map(str::as_bytes).collect();
    let unit = |text: &&[u8]| {
        let order = match text[2..] {
            [b'>', to] => Order::Move(province(to)),
            [b'+', leader] => Order::Support(written.iter().position(|other| other[1] == leader).unwrap()),
            _ => Order::Hold,
        };
        Unit { owner: usize::from(text[0] - b'a'), at: province(text[1]), order }
    };
    Board { units: written.iter().map(unit).collect(), ..Board::new() }
}

/// The outcome has each unit's province, or `x` if it is dislodged. No arbitrary choice may affect it.
#[track_caller]
fn assert_outcome(figure: &str, orders: &str, outcome: &str) {
    for seed in 0..20 {
        let mut board = board(orders);
        let aftermath = resolve(&mut board, &mut Random::derived(seed, ""));
        let digit = |unit: &Unit| (b'0'..=b'8').find(|&digit| province(digit) == unit.at).unwrap();
        let places = board.units.iter().zip(aftermath.dislodged).map(|(it, gone)| if gone { b'x' } else { digit(it) });
        assert_eq!(places.map(char::from).collect::<String>(), outcome, "{figure}");
    }
}

#[test]
fn the_figures_of_appendix_b() {
    for (figure, orders, outcome) in [
        ("B.2", "a0>4 b2>4 c4 a6>7 b8>7", "02468"),
        ("B.3", "a3>7 b7>5 c5", "375"),
        ("B.4", "a3>4 b4>3", "34"),
        ("B.5", "a3>1 b1>5 c5>7 d7>3", "3157"),
        ("B.6", "a0>1 a2+0 b1 c6>4 c7+6 d4 d5+4", "12x6745"),
        ("B.7", "a0>4 a1+0 b6>4 b7+6 c4", "01674"),
        ("B.8", "a7>3 a6+7 b3>4 c5>4", "36x5"),
        ("B.9", "a7>4 a3+7 b4>7 b5>7", "43x7"),
        ("B.10", "a0>4 a6+0 a7+0 b4>0 b3+4 c1>0", "467x30"),
        ("B.11", "a0>4 a1+0 a4", "014"),
        ("B.12", "a0>4 b2+0 a4>7 c7>4", "0247"),
        ("B.13", "a0+2 b2>4 a4", "024"),
        ("B.14", "a0>1 a4+0 b1 b7>4", "0417"),
        ("B.15", "a0>4 a3+0 b4>3", "43x"),
        ("B.16", "a3>4 a7+3 b4>7 b8+4 b2>4", "3x782"),
        ("B.17", "a8>4 a7+8 b4>5 c5+2 c2>1 b1", "47x521"),
        ("B.18", "a0+5 a3>0 a5>4 b6>4", "0346"),
    ] {
        assert_outcome(figure, orders, outcome);
    }
}

#[test]
fn further_disputes() {
    assert_outcome("a column follows its head", "a0>1 b1>2 c2>5", "125");
    assert_outcome("equal armies meet head on", "a3>4 a1+3 b4>3 b6+4", "3146");
    assert_outcome("a move too far", "a0>8", "0");
    assert_outcome("support from too far", "a0>1 a8+0 b1", "081");
}

#[test]
fn a_dislodged_unit_retreats_towards_home_but_not_into_a_standoff() {
    let (mut board, mut random) = (board("b5>4 b8+5 a4 c1>0 d3>0"), Random::default());
    let aftermath = resolve(&mut board, &mut random);
    retreat(&mut board, &aftermath, &mut random);
    assert!([province(b'2'), province(b'6')].contains(&board.units[2].at), "{}", name(board.units[2].at));
}

#[test]
fn a_unit_with_no_retreat_is_disbanded() {
    let (mut board, mut random) = (board("b5>4 b8+5 a4 c0 c1 c2 c3 c6 c7"), Random::default());
    let mut aftermath = resolve(&mut board, &mut random);
    aftermath.standoffs[province(b'5')] = true;
    retreat(&mut board, &aftermath, &mut random);
    assert!(board.units.len() == 8 && board.units.iter().all(|unit| unit.owner != 0));
}

#[test]
fn centres_change_hands_only_in_the_fall() {
    let (mut game, mut random) = (Game::new(), Random::default());
    // Blue leaves G0 for I1, and Red's unit from C0 stands beside it.
    (game.board.units[4].at, game.board.units[1].at) = (17, 5);
    game.board.units[1].order = Order::Move(6);
    assert_eq!(game.play_turn(&mut random), [Notice { receiver: 1, kind: "supportCentreAttacked", subject: 0 }]);
    assert_eq!((centres().count(), game.board.centres_of(0)), (21, 3));
    assert_eq!(game.play_turn(&mut random), [Notice { receiver: 1, kind: "supportCentreConquered", subject: 0 }]);
    assert_eq!([0, 1].map(|player| game.board.units_of(player).count()), [4, 2]);
}

#[test]
fn an_attack_has_one_leader_and_spares_friends() {
    let (mut board, mut random) = (board("a0 a1 a2"), Random::default());
    General::new(&mut board, &mut random, 0, [true; 4]).attack(1.0).unwrap();
    assert_eq!(board.units.iter().filter(|unit| matches!(unit.order, Order::Support(_))).count(), 2);
    centres().for_each(|centre| board.owners[centre] = Some(1));
    assert!(General::new(&mut board, &mut random, 0, [true; 4]).attack(1.0).is_err());
    assert!(General::new(&mut board, &mut random, 0, [false; 4]).attack(0.1).is_err());
}

#[test]
fn a_defence_holds_supports_and_returns() {
    let (mut board, mut random) = (Board::new(), Random::default());
    // Red has units at A0, B0 and A4, and a friend stands in C0.
    (board.units[1].at, board.units[2].at, board.units[3].at) = (1, 36, 2);
    General::new(&mut board, &mut random, 0, [true; 4]).defend();
    assert_eq!([board.units[0].order, board.units[1].order], [Order::Hold, Order::Support(0)]);
    assert!(matches!(board.units[2].order, Order::Move(27 | 28)));
}
