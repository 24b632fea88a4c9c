//! The pairs of cost and delay that sums of arcs can have at all.
//!
//! Where the two are tied, as when a faster link costs that much more, the totals of all paths
//! lie on a sparse lattice. The nearest point that would beat a path is then well away from it,
//! and a Lagrangian bound proves what would otherwise take very many labels.

use super::types::{Totals, Weight};

/// The sums of multiples of `(cost_step, shear)` and `(0, delay_step)`: Hermite's normal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lattice {
    cost_step: i128,
    shear: i128,
    delay_step: i128,
}

impl Lattice {
    const EVERY_PAIR: Self = Self { cost_step: 1, shear: 0, delay_step: 1 };

    /// A lattice that holds all of `points`: the sparsest, unless they lie on one line.
    pub fn spanned_by(points: impl Iterator<Item = Totals>) -> Self {
        let (mut first, mut delay_step) = ((0, 0), 0);
        for point in points {
            // Euclid's algorithm on the costs, with the delays carried along.
            let mut other = (i128::from(point.cost), i128::from(point.delay));
            while other.0 != 0 {
                let times = first.0 / other.0;
                let delay = first.1 - times * other.1;
                (first, other) = (
                    other,
                    (
                        first.0 - times * other.0,
                        if delay_step > 0 { delay % delay_step } else { delay },
                    ),
                );
            }
            let mut rest = other.1.abs();
            while rest != 0 {
                (delay_step, rest) = (rest, delay_step % rest);
            }
            // Beyond 2^62, the next point's products could overflow.
            if (first.0, delay_step) == (1, 1) || delay_step.max(first.1.abs()) >> 62 != 0 {
                return Self::EVERY_PAIR;
            }
        }
        if first.0 == 0 || delay_step == 0 {
            return Self::EVERY_PAIR;
        }
        Self { cost_step: first.0, shear: first.1.rem_euclid(delay_step), delay_step }
    }

    /// Points within `most` that cost `least_cost` or more. Under any multiplier, the heaviest of
    /// all such points of the lattice is among them. There are O(log) of them.
    pub fn corners(self, most: Totals, least_cost: Weight) -> Vec<Totals> {
        let Self { cost_step, shear, delay_step } = self;
        let mut steps = i128::from(most.cost) / cost_step;
        let fewest_steps = (i128::from(least_cost) + cost_step - 1) / cost_step;
        // How far the point at `steps` falls short of the most delay. A cheaper point matters only
        // if it falls less short, and the continued fraction of the shear gives the moves to those.
        let mut short = (i128::from(most.delay) - steps * shear).rem_euclid(delay_step);
        let (mut closer, mut farther) = ((0, delay_step), (1, shear));
        let mut corners = Vec::new();
        while steps >= fewest_steps {
            // Raising a negative delay to zero can only make the corners heavier.
            let delay = (i128::from(most.delay) - short).max(0);
            corners.push(Totals { cost: (steps * cost_step) as Weight, delay: delay as Weight });
            while closer.1 > short {
                if farther.1 == 0 || short == 0 {
                    return corners;
                } else if closer.1 > farther.1 {
                    let times =
                        ((closer.1 - 1) / farther.1).min((closer.1 - short - 1) / farther.1 + 1);
                    closer = (closer.0 + times * farther.0, closer.1 - times * farther.1);
                } else {
                    let times = farther.1 / closer.1;
                    farther = (farther.0 + times * closer.0, farther.1 - times * closer.1);
                }
            }
            let times = (short / closer.1).min((steps - fewest_steps) / closer.0).max(1);
            (steps, short) = (steps - times * closer.0, short - times * closer.1);
        }
        corners
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn holds(lattice: Lattice, cost: Weight, delay: Weight) -> bool {
        let (cost, delay) = (i128::from(cost), i128::from(delay));
        cost % lattice.cost_step == 0
            && (delay - cost / lattice.cost_step * lattice.shear) % lattice.delay_step == 0
    }

    #[test]
    fn a_constant_sum_is_found() {
        let points =
            [(30, 70), (1, 99), (64, 36), (2, 98)].map(|(cost, delay)| Totals { cost, delay });
        assert_eq!(
            Lattice::spanned_by(points.into_iter()),
            Lattice { cost_step: 1, shear: 99, delay_step: 100 }
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn holds_its_points_at_any_size(points in prop::collection::vec((0u64..1 << 62, 0u64..1 << 62, 0u32..62, 0u32..62), 0..4)) {
            let points = points.iter().map(|&(cost, delay, x, y)| Totals { cost: cost >> x, delay: delay >> y });
            let lattice = Lattice::spanned_by(points.clone());
            for point in points {
                prop_assert!(holds(lattice, point.cost, point.delay));
                prop_assert_eq!(lattice.corners(point, 0), [point]);
            }
        }

        #[test]
        fn the_corners_have_the_heaviest_point(
            points in prop::collection::vec((0u64..12, 0u64..12), 2..4),
            (least_cost, cost, delay) in (0u64..40, 0u64..90, 0u64..200),
            (per_cost, per_delay) in (0u64..9, 0u64..9),
        ) {
            let lattice = Lattice::spanned_by(points.iter().map(|&(cost, delay)| Totals { cost, delay }));
            let all = (least_cost..=cost).flat_map(|cost| (0..=delay).map(move |delay| (cost, delay)));
            let heaviest = all.filter(|&(cost, delay)| holds(lattice, cost, delay)).map(|(cost, delay)| per_cost * cost + per_delay * delay).max();
            let corners = lattice.corners(Totals { cost, delay }, least_cost);
            let found = corners.iter().map(|corner| per_cost * corner.cost + per_delay * corner.delay).max();
            prop_assert!(found >= heaviest);
            prop_assert!(found == heaviest || i128::from(delay) < lattice.delay_step);
            prop_assert!(corners.iter().all(|corner| corner.cost <= cost && corner.delay <= delay));
        }
    }
}
