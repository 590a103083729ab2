//! Points and triangles whose entries of C are independent mod 2, and enough to give all of C.

use super::point::Point;
use crate::{base::random::Random, scheme::bit_matrix::unit};
use itertools::{Itertools, iproduct};
use rand::{RngExt, seq::IndexedRandom};

/// Sums alone never leave the span of the points so far, and a stray point may start a better one.
const CHANCE_OF_A_STRAY_POINT: f64 = 0.05;
const MOST_POINTS_DROPPED: usize = 4;

pub struct Figure {
    /// p and n.
    pub sides: [usize; 2],
    pub points: Vec<Point>,
    /// Those of the points.
    keys: Vec<u32>,
    /// The points of each, in the order of their colours.
    pub triangles: Vec<[usize; 3]>,
    /// A basis of the linear forms that vanish on all entries so far. It is empty once the figure is whole.
    gaps: Vec<u64>,
}

impl Figure {
    /// Keeps what it can of `points`, and completes that greedily.
    pub fn around(sides: [usize; 2], points: &[Point], random: &mut Random) -> Figure {
        let gaps = iproduct!(0..sides[0], 0..sides[1]).map(|(row, column)| unit(row, column)).collect();
        let mut figure = Figure { sides, points: Vec::new(), keys: Vec::new(), triangles: Vec::new(), gaps };
        points.iter().for_each(|&point| figure.add(point));
        while !figure.gaps.is_empty() {
            let best = figure
                .best_sum(random)
                .filter(|&(_, closed)| closed > 1 || !random.random_bool(CHANCE_OF_A_STRAY_POINT));
            figure.add(best.map_or_else(|| Point::random(sides, random), |(point, _)| point));
        }
        figure
    }

    pub fn rank(&self) -> usize {
        2 * self.points.len() + self.triangles.len()
    }

    /// The points but for a few, mostly ones that are in few triangles.
    pub fn without_some(&self, random: &mut Random) -> Vec<Point> {
        let degree = |index: usize| self.triangles.as_flattened().iter().filter(|&&corner| corner == index).count();
        let mut kept = (0..self.points.len()).collect_vec();
        for _ in 0..random.random_range(1..=MOST_POINTS_DROPPED).min(kept.len()) {
            let [first, second] = [(); 2].map(|()| random.random_range(0..kept.len()));
            kept.swap_remove(if degree(kept[first]) <= degree(kept[second]) { first } else { second });
        }
        kept.into_iter().map(|index| self.points[index]).collect()
    }

    /// The points with one entry of each u, or of each v, added to another; `None` if they are then not ternary.
    pub fn in_another_basis(&self, random: &mut Random) -> Option<Vec<Point>> {
        let (side, sign) = (random.random_range(0..2), if random.random() { 1 } else { -1 });
        let from = random.random_range(0..self.sides[side]);
        let to = (from + random.random_range(1..self.sides[side])) % self.sides[side];
        let changed = |&(mut point): &Point| {
            point.vectors[side] = point.vectors[side].with_entry_added(from, sign, to)?;
            Some(point)
        };
        self.points.iter().map(changed).collect()
    }

    /// Adds a point if its entry is new, with each triangle on it whose entry is new.
    fn add(&mut self, point: Point) {
        if !self.take(point.entry_with(point)) {
            return;
        }
        let own = self.points.len();
        self.points.push(point);
        self.keys.push(point.key());
        for second in 0..own {
            let key = point.key() ^ self.keys[second];
            if let Some(third) = self.keys[..second].iter().position(|&other| other == key)
                && point.signs_of_triangle(self.points[second], self.points[third]).is_some()
                && self.take(point.entry_with(self.points[second]))
            {
                let mut corners = [own, second, third];
                corners.sort_by_key(|&corner| self.points[corner].colour);
                self.triangles.push(corners);
            }
        }
    }

    /// Counts an entry as known, and returns whether it was new.
    fn take(&mut self, entry: u64) -> bool {
        let Some(index) = self.gaps.iter().position(|&gap| value(gap, entry) == 1) else { return false };
        let closed = self.gaps.swap_remove(index);
        self.gaps.iter_mut().for_each(|gap| *gap ^= closed & value(*gap, entry).wrapping_neg());
        true
    }

    /// A new point that closes the most triangles, and their number, if any closes one.
    fn best_sum(&self, random: &mut Random) -> Option<(Point, usize)> {
        let pairs =
            self.points.iter().enumerate().flat_map(|(index, x)| self.points[..index].iter().map(move |y| (*x, *y)));
        let mut sums = pairs.filter_map(|(x, y)| Some((x.third(y, [1, 1])?.key(), x, y))).collect_vec();
        sums.sort_by_key(|sum| sum.0);
        let unknown_part = |entry: u64| self.gaps.iter().fold(0, |part, &gap| part << 1 | value(gap, entry));
        let (mut best, mut ties, mut parts) = (None, 0, Vec::new());
        for pairs in sums.chunk_by(|x, y| x.0 == y.0) {
            let most = best.map_or(1, |(_, closed)| closed);
            if pairs.len() < most {
                continue;
            }
            let &(_, x, y) = pairs.choose(random)?;
            let point = x.third(y, [(); 2].map(|()| if random.random() { 1 } else { -1 }))?;
            let corners = pairs.iter().filter(|&&(_, x, y)| point.signs_of_triangle(x, y).is_some()).map(|pair| pair.1);
            parts.clear();
            for corner in std::iter::once(point).chain(corners) {
                match parts.iter().fold(unknown_part(point.entry_with(corner)), |part, held| part.min(part ^ held)) {
                    0 if parts.is_empty() => break,
                    0 => {}
                    part => parts.push(part),
                }
            }
            let closed = parts.len().saturating_sub(1);
            ties = if closed > most { 1 } else { ties + u32::from(closed == most) };
            if closed >= most && random.random_ratio(1, ties) {
                best = Some((point, closed));
            }
        }
        best
    }
}

/// Of a linear form, mod 2.
fn value(form: u64, entry: u64) -> u64 {
    u64::from((form & entry).count_ones() % 2)
}
