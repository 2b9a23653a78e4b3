//! Decides from counts whether a bound holds.
//!
//! A bound g is a prediction. The curve a + b·g(n) is fitted to the smaller half of the inputs by least
//! squares, and must foretell each count of the larger half to within [`MARGIN`]. One rule thus serves
//! constant, logarithmic, polynomial and exponential bounds, and set-up costs do not mislead it as they
//! do a slope on a log-log plot.

use serde::Serialize;

/// The factor by which a count may miss its prediction. Over two orders of magnitude it is less than what
/// one more factor of log n adds to a constant or a polynomial.
pub(crate) const MARGIN: f64 = 1.2;

/// One input of a family, and what it cost.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Point {
    pub(crate) size: usize,
    pub(crate) count: f64,
    pub(crate) seconds: f64,
    /// See [`Witness`](super::Witness).
    pub(crate) witness: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Growth {
    Constant,
    Logarithmic,
    /// With this degree.
    Polynomial(i32),
    /// With this base.
    Exponential(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Bound {
    AtMost(Growth),
    AtLeast(Growth),
    Exactly(Growth),
}

pub(crate) const CONSTANT: Bound = Bound::AtMost(Growth::Constant);
pub(crate) const LOGARITHMIC: Bound = Bound::AtMost(Growth::Logarithmic);
pub(crate) const LINEAR: Bound = Bound::AtMost(Growth::Polynomial(1));
pub(crate) const QUADRATIC: Bound = Bound::AtMost(Growth::Polynomial(2));
pub(crate) const CUBIC: Bound = Bound::AtMost(Growth::Polynomial(3));

impl Growth {
    fn at(self, size: usize) -> f64 {
        let size = size as f64;
        match self {
            Self::Constant => 1.0,
            Self::Logarithmic => size.log2(),
            Self::Polynomial(degree) => size.powi(degree),
            Self::Exponential(base) => base.powf(size),
        }
    }
}

impl Bound {
    fn growth(self) -> Growth {
        let (Self::AtMost(growth) | Self::AtLeast(growth) | Self::Exactly(growth)) = self;
        growth
    }

    /// The worst factor by which a count of the larger half is on the wrong side of its prediction. The
    /// bound holds if that is at most [`MARGIN`]. The points ascend by size.
    pub(crate) fn miss(self, points: &[Point]) -> f64 {
        let (smaller, larger) = points.split_at(points.len().div_ceil(2));
        let growth = self.growth();
        let (intercept, slope) = line(smaller, |point| (growth.at(point.size), point.count));
        // Counts that fall promise no further fall.
        let last = smaller.last().map_or(0, |point| point.size);
        let predict = |size| intercept + slope * growth.at(if slope < 0.0 { last } else { size });
        let miss = |point: &Point| {
            let ratio = point.count / predict(point.size).max(1.0);
            match self {
                Self::AtMost(_) => ratio,
                Self::AtLeast(_) => ratio.recip(),
                Self::Exactly(_) => ratio.max(ratio.recip()),
            }
        };
        larger.iter().map(miss).fold(0.0, f64::max)
    }

    /// In Landau's notation, with `n` for the size.
    pub(crate) fn notation(self, n: &str) -> String {
        let growth = match self.growth() {
            Growth::Constant => "1".to_owned(),
            Growth::Logarithmic => format!("log {n}"),
            Growth::Polynomial(1) => n.to_owned(),
            Growth::Polynomial(degree) => format!("{n}^{degree}"),
            Growth::Exponential(base) => format!("{base}^{n}"),
        };
        match self {
            Self::AtMost(_) => format!("O({growth})"),
            Self::AtLeast(_) => format!("Ω({growth})"),
            Self::Exactly(_) => format!("Θ({growth})"),
        }
    }

    /// How the counts of the larger half grow: as a base if the bound is exponential, else as a degree.
    pub(crate) fn fitted(self, points: &[Point], n: &str) -> String {
        let larger = &points[points.len() / 2..];
        let slope = |scale: fn(f64) -> f64| line(larger, |it| (scale(it.size as f64), it.count.ln())).1;
        match self.growth() {
            Growth::Exponential(_) => format!("{:.2}^{n}", slope(|size| size).exp()),
            // Adding zero keeps -0.00 from printing.
            _ => format!("{n}^{:.2}", (slope(f64::ln) * 100.0).round() / 100.0 + 0.0),
        }
    }
}

/// The intercept and slope of the least-squares line, which is level if all x are equal.
fn line(points: &[Point], coordinates: impl Fn(&Point) -> (f64, f64)) -> (f64, f64) {
    let mean = |term: &dyn Fn((f64, f64)) -> f64| {
        points.iter().map(|point| term(coordinates(point))).sum::<f64>() / points.len() as f64
    };
    let (mean_x, mean_y) = (mean(&|(x, _)| x), mean(&|(_, y)| y));
    let variance = mean(&|(x, _)| (x - mean_x).powi(2));
    let slope = if variance > 0.0 { mean(&|(x, y)| (x - mean_x) * (y - mean_y)) / variance } else { 0.0 };
    (mean_y - slope * mean_x, slope)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::claims::Effort;

    type Count = fn(f64) -> f64;

    fn points(sizes: impl IntoIterator<Item = usize>, count: Count) -> Vec<Point> {
        sizes
            .into_iter()
            .map(|size| Point { size, count: count(size as f64), seconds: 0.0, witness: 0.0 })
            .collect()
    }

    fn holds(bound: Bound, count: Count) -> bool {
        bound.miss(&points(Effort::Quick.sizes(1000), count)) <= MARGIN
    }

    #[test]
    fn each_bound_accepts_its_own_growth_and_slower_ones_and_rejects_faster_ones() {
        let ladder: [(Bound, Count); 5] = [
            (CONSTANT, |n| 100.0 + 10.0 * n.sin()),
            (LOGARITHMIC, |n| 30.0 * (n / 32.0).log2()),
            (LINEAR, |n| 7.0 * n + 50_000.0),
            (QUADRATIC, |n| n * (n - 1.0) / 2.0 + 900.0 * n),
            (CUBIC, |n| n.powi(3)),
        ];
        for (rung, (bound, _)) in ladder.iter().enumerate() {
            for (other, (_, count)) in ladder.iter().enumerate() {
                assert_eq!(holds(*bound, *count), other <= rung, "{bound:?} on growth {other}");
            }
        }
    }

    #[test]
    fn near_misses_are_rejected() {
        assert!(!holds(CONSTANT, |n| 10.0 * n.ln()));
        assert!(!holds(CONSTANT, |n| 100.0 + n / 1000.0));
        assert!(!holds(CONSTANT, |n| if (40_000.0..50_000.0).contains(&n) { 200.0 } else { 100.0 }));
        assert!(!holds(LOGARITHMIC, |n| 10.0 * n.powf(0.25)));
        assert!(!holds(LINEAR, |n| n * n.ln()));
        assert!(!holds(LINEAR, |n| 1e6 + n * n / 1000.0));
        assert!(!holds(QUADRATIC, |n| n.powf(2.2)));
    }

    #[test]
    fn exponential_bounds_tell_bases_apart_and_reject_polynomials() {
        let holds = |bound: Bound, count| bound.miss(&points(4..=14, count)) <= MARGIN;
        let exactly = Bound::Exactly(Growth::Exponential(3.0));
        assert!(holds(exactly, |k| 5.0 * 3f64.powf(k) + 40.0));
        assert!(!holds(exactly, |k| 2.8f64.powf(k)));
        assert!(!holds(exactly, |k| k * 3f64.powf(k)));
        let at_least = Bound::AtLeast(Growth::Exponential(1.5));
        assert!(holds(at_least, |k| k * 2f64.powf(k)));
        assert!(!holds(at_least, |k| k.powi(4)));
        assert!(!holds(CUBIC, |k| 2f64.powf(k)));
    }

    #[test]
    fn the_fitted_rate_is_a_degree_or_a_base() {
        assert_eq!(LINEAR.fitted(&points(Effort::Quick.sizes(100), |n| n.powf(1.5)), "n"), "n^1.50");
        let exponential = Bound::Exactly(Growth::Exponential(3.0));
        assert_eq!(exponential.fitted(&points(1..=8, |k| 2f64.powf(k)), "k"), "2.00^k");
    }
}
