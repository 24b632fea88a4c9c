//! The master linear program of the cutting planes.

/// The highest point, within `[0, reach]` on each axis, that lies under every plane. A plane is
/// its height at the origin, which is not negative, and its slopes.
///
/// This is the simplex method on a condensed tableau. Variable 0 is the height, the axes come next,
/// and then the slack of each row.
pub(super) fn solve_master(planes: &[(f64, Vec<f64>)], axes: usize, reach: f64) -> (f64, Vec<f64>) {
    const TINY: f64 = 1e-11;
    let last = axes + 1;
    let row = |entry: &dyn Fn(usize) -> f64, bound| (0..last).map(entry).chain([bound]).collect();
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for (height, slopes) in planes {
        rows.push(row(&|at| if at == 0 { 1.0 } else { -slopes[at - 1] }, *height));
    }
    rows.extend((1..last).map(|axis| row(&|at| f64::from(at == axis), reach)));
    let objective = rows.len();
    rows.push(row(&|at| -f64::from(at == 0), 0.0));
    let mut outside: Vec<usize> = (0..last).collect();
    let mut basis: Vec<usize> = (last..last + objective).collect();

    // Any point will do, so a cap on the pivots serves in place of a rule against cycling.
    for _ in 0..4 * planes.len() + 20 {
        let gain = |at: &usize| rows[objective][*at];
        let entering = (0..last).min_by(|x, y| gain(x).total_cmp(&gain(y)));
        let Some(entering) = entering.filter(|at| gain(at) < -TINY) else { break };
        let room = |at: &usize| rows[*at][last] / rows[*at][entering];
        let blocking = (0..objective).filter(|&at| rows[at][entering] > TINY);
        let Some(leaving) = blocking.min_by(|x, y| room(x).total_cmp(&room(y))) else { break };
        let mut pivot = std::mem::take(&mut rows[leaving]);
        let scale = std::mem::replace(&mut pivot[entering], 1.0);
        pivot.iter_mut().for_each(|entry| *entry /= scale);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let times = std::mem::take(&mut row[entering]);
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= times * pivot);
        }
        rows[leaving] = pivot;
        std::mem::swap(&mut outside[entering], &mut basis[leaving]);
    }
    let value = |variable| {
        let value = basis.iter().position(|&basic| basic == variable).map(|at| rows[at][last]);
        value.filter(|&value| value > 0.0).map_or(0.0, |value| value.min(reach))
    };
    (rows[objective][last], (1..last).map(value).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_optimum_is_where_the_planes_meet_or_the_reach_ends() {
        let planes = [(0.0, vec![1.0, 0.0]), (0.0, vec![0.0, 2.0]), (5.0, vec![-1.0, -1.0])];
        for (reach, height) in [(10.0, 2.0), (0.5, 0.5)] {
            let (found, at) = solve_master(&planes, 2, reach);
            assert!((found - height).abs() < 1e-9 && (at[0] - height).abs() < 1e-9);
            assert!(2.0 * at[1] >= height - 1e-9 && 5.0 - at[0] - at[1] >= height - 1e-9);
        }
    }
}
