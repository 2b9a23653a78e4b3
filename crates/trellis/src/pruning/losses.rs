//! Turns weights into the small integers that a sieve adds up, with nothing but ⊗ and the order.
//!
//! Let r(s) be the best rest of a run from the state s. A *unit* is a pair of weights a < b, which stands for the
//! ratio a/b; a semiring has no division. A move of weight w from s to t *loses n units* if
//!
//! > w · r(t) · bⁿ ≤ r(s) · aⁿ.
//!
//! Multiplying these inequalities along a run shows that one of weight W which loses N units in all has
//! W · bᴺ ≤ best · aᴺ. So if best · aᴺ < θ · bᴺ, it has W < θ. Losses are rounded down, which only lets more
//! runs through. The finest unit for which such an N fits in a byte lets through the fewest.

use std::sync::Arc;

use wspan_scan::{Graph, LOST, Move, Sieve, Unrolled};
use wspan_semiring::{Semiring, boxed::Boxed};

use super::{Floor, Order, Outlook, bounds::Bound};

/// The distinct weights among which a unit is sought.
const WEIGHTS: usize = 128;
/// Exact powers of more bits than this take too long to multiply.
const BITS: usize = 1 << 13;

/// The worse weight and the better.
type Unit = [Boxed; 2];

pub(super) fn sieve(
    outlook: &Outlook,
    graph: &Graph,
    unrolled: &Arc<Unrolled>,
    threshold: &Boxed,
) -> Option<Sieve> {
    let (order, bounds) = (outlook.order, &outlook.bounds);
    let floor = Floor { weight: threshold.clone(), strict: false };
    let mut best = Bound(Some(Boxed::zero()));
    bounds.after[1..graph.first_busy as usize].iter().for_each(|rest| _ = best.raise(rest.clone(), order));
    let best = best.0?;

    // Whether a run that has lost this power of the unit cannot reach the threshold.
    let is_too_much = |[a, b]: &Unit| {
        !order.may_admit(&Floor { weight: threshold.times(b), strict: false }, &best.times(a))
    };
    let weights = unrolled.moves().map(|(_, it)| outlook.weight(it.weights));
    let unit = finest_unit(weights, order, &is_too_much);
    // The powers of the unit, up to the first that is too much. Without a unit, only whole moves can be ruled out.
    let mut powers = vec![[Boxed::one(), Boxed::one()]];
    while let Some(unit) = unit.as_ref().filter(|_| powers.len() <= usize::from(LOST)) {
        powers.push(product(&powers[powers.len() - 1], unit));
        if is_too_much(&powers[powers.len() - 1]) {
            break;
        }
    }
    if !is_too_much(&powers[powers.len() - 1]) {
        powers.truncate(1);
    }

    // Floats are compared as they print, or a cost of exactly one unit could round down to none.
    let units = |got: &Boxed, possible: &Boxed| {
        let loses = |[a, b]: &Unit| {
            order.compare(&order.rounded(&got.times(b)), &order.rounded(&possible.times(a))).is_le()
        };
        if got == possible { 0 } else { powers[1..].partition_point(loses) as u8 }
    };
    let loss = |state: u32, it: &Move| {
        let got = bounds.after[it.target as usize].times(&outlook.weight(it.weights));
        if !outlook.may_reach(&bounds.before[state as usize].then(&got), &floor) {
            return LOST;
        }
        got.0.zip(bounds.after[state as usize].0.as_ref()).map_or(0, |(got, possible)| units(&got, possible))
    };
    let first_loss = |idle: u32| bounds.after[idle as usize].0.as_ref().map_or(0, |rest| units(rest, &best));
    let allowance = powers.len().saturating_sub(2) as u8;
    Some(Sieve::new(graph, unrolled.clone(), allowance, &first_loss, &loss))
}

fn product(x: &Unit, y: &Unit) -> Unit {
    [x[0].times(&y[0]), x[1].times(&y[1])]
}

/// The ratio of two of the weights, or a power of one, that is closest to one and of which 255 are too much.
fn finest_unit(
    weights: impl Iterator<Item = Boxed>,
    order: Order,
    is_too_much: &dyn Fn(&Unit) -> bool,
) -> Option<Unit> {
    let mut distinct = vec![Boxed::one()];
    for weight in weights.filter(|weight| !weight.is_zero()).map(|weight| order.rounded(&weight)) {
        if let Err(place) = distinct.binary_search_by(|known| order.compare(known, &weight))
            && distinct.len() < WEIGHTS
        {
            distinct.insert(place, weight);
        }
    }
    let one = distinct.iter().position(Boxed::is_one)?;
    let pairs =
        (0..distinct.len()).flat_map(|i| [(i, i + 1), (i, i + 2), (i, i + 4), (i.min(one), i.max(one))]);
    let units = pairs
        .filter(|&(i, j)| i < j && j < distinct.len())
        .map(|(i, j)| [i, j].map(|at| distinct[at].clone()));

    let suffices = |unit: &Unit| {
        // 255 = 1 + 2 + 4 + … + 128.
        let (mut square, mut power) = (unit.clone(), unit.clone());
        for _ in 1..u8::BITS {
            square = product(&square, &square);
            if square.iter().any(|weight| weight.bits() > BITS / 2) {
                break;
            }
            power = product(&power, &square);
        }
        is_too_much(&power)
    };
    let is_finer = |x: &Unit, y: &Unit| order.compare(&x[0].times(&y[1]), &y[0].times(&x[1])).is_gt();
    let (mut finest, mut too_fine) = (None::<Unit>, None::<Unit>);
    for unit in units {
        if finest.as_ref().is_none_or(|it| is_finer(&unit, it))
            && too_fine.as_ref().is_none_or(|it| !is_finer(&unit, it))
        {
            *if suffices(&unit) { &mut finest } else { &mut too_fine } = Some(unit.clone());
        }
    }
    finest
        .or_else(|| std::iter::successors(too_fine, |unit| Some(product(unit, unit))).take(4).find(suffices))
}
