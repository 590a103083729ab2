//! Weighted sums of capacities that show the missing points cannot fit.
//!
//! That is a fractional cover of the open points by subspaces, at a cost below the number of
//! missing points. The simplex method finds the weights; they count only once checked in integers.

use crate::base::bits::ones_in;

/// Weights are rounded to multiples of one over this.
const SCALE: f32 = 4096.0;
const TOLERANCE: f32 = 1e-4;
const CANDIDATES: usize = 48;

/// A capacity that can still bind: its open points, and how many more they can take.
#[derive(Clone, Copy)]
pub struct Live<const WORDS: usize> {
    pub points: [u64; WORDS],
    pub room: u32,
    pub id: u32,
}

pub fn size<const WORDS: usize>(points: &[u64; WORDS]) -> u32 {
    points.iter().map(|word| word.count_ones()).sum()
}

pub fn without<const WORDS: usize>(points: [u64; WORDS], removed: &[u64; WORDS]) -> [u64; WORDS] {
    std::array::from_fn(|word| points[word] & !removed[word])
}

pub fn within<const WORDS: usize>(points: [u64; WORDS], kept: &[u64; WORDS]) -> [u64; WORDS] {
    std::array::from_fn(|word| points[word] & kept[word])
}

/// Capacities by id, each with a weight.
pub type Sum = Vec<(u32, u32)>;

/// A cover with weights of 1, taking the best bargain each time.
pub fn greedy<const WORDS: usize>(
    live: &[Live<WORDS>],
    mut open: [u64; WORDS],
    missing: u32,
    work: &mut u64,
) -> Option<Sum> {
    let (mut sum, mut spare) = (Sum::new(), missing);
    while open != [0; WORDS] {
        let (mut best, mut best_gain, mut best_room) = (None, 0, 1);
        for capacity in live {
            let gain = size(&within(capacity.points, &open));
            if gain * best_room > best_gain * capacity.room {
                (best, best_gain, best_room) = (Some(capacity), gain, capacity.room);
            }
        }
        *work += (live.len() * WORDS) as u64;
        // Later bargains are no better.
        let best = best.filter(|_| size(&open) * best_room < spare * best_gain)?;
        (open, spare) = (without(open, &best.points), spare - best.room);
        sum.push((best.id, 1));
    }
    Some(sum)
}

/// A fractional cover that is cheap enough, by the revised simplex method with a dense inverse.
pub fn fractional<const WORDS: usize>(
    live: &[Live<WORDS>],
    open: [u64; WORDS],
    missing: u32,
    work: &mut u64,
) -> Option<Sum> {
    let mut simplex = Simplex::new(&open, missing);
    let mut candidates: Vec<(f32, usize)> = Vec::new();
    for _ in 0..20 * simplex.points.len() {
        if simplex.cost < missing as f32 - 0.01
            && let Some(sum) = simplex.checked_sum(live, missing)
        {
            return Some(sum);
        }
        *work += (simplex.points.len().pow(2) / 8 + 8 * candidates.len()) as u64;
        let least = simplex.points.iter().copied().min_by(|&x, &y| simplex.amounts[x].total_cmp(&simplex.amounts[y]));
        if let Some(point) = least.filter(|&point| simplex.amounts[point] < -0.1) {
            simplex.enter(None, [point].into_iter(), -1.0, simplex.amounts[point]);
            continue;
        }
        candidates.iter_mut().for_each(|(score, index)| *score = simplex.score(&live[*index]));
        candidates.retain(|&(score, _)| score > TOLERANCE);
        if candidates.is_empty() {
            candidates.extend(
                live.iter().map(|capacity| simplex.score(capacity)).zip(0..).filter(|&(score, _)| score > TOLERANCE),
            );
            *work += 8 * live.len() as u64;
            if candidates.len() > CANDIDATES {
                candidates.select_nth_unstable_by(CANDIDATES, |x, y| y.0.total_cmp(&x.0));
                candidates.truncate(CANDIDATES);
            }
        }
        match (candidates.iter().max_by(|x, y| x.0.total_cmp(&y.0)), least) {
            (Some(&(_, index)), _) => {
                simplex.enter(Some(index), ones_in(&live[index].points), 1.0, -simplex.excess(&live[index]))
            }
            (None, Some(point)) if simplex.amounts[point] < -TOLERANCE => {
                simplex.enter(None, [point].into_iter(), -1.0, simplex.amounts[point])
            }
            _ => break,
        }
    }
    None
}

struct Simplex {
    points: Vec<usize>,
    /// By point, its column of the inverse of the basis.
    column_of: Vec<usize>,
    inverse: Vec<f32>,
    /// By row: the capacity in the basis, if it is one, and its weight.
    basis: Vec<Option<usize>>,
    weights: Vec<f32>,
    /// By point, the dual solution: how much is placed there.
    amounts: Vec<f32>,
    cost: f32,
}

impl Simplex {
    /// Starts with each point covered by itself, at the price of all the missing points.
    fn new(open: &[u64], missing: u32) -> Simplex {
        let points: Vec<usize> = ones_in(open).collect();
        let count = points.len();
        let (mut column_of, mut amounts, mut inverse) =
            (vec![0; 64 * open.len()], vec![0.0; 64 * open.len()], vec![0.0; count * count]);
        for (row, &point) in points.iter().enumerate() {
            (column_of[point], amounts[point], inverse[row * count + row]) = (row * count, missing as f32, 1.0);
        }
        // Slightly unequal demands keep the method from stalling on ties.
        let weights: Vec<f32> = (0..count).map(|row| 1.0 + (row * 37 % 101) as f32 * 2e-5).collect();
        let cost = missing as f32 * weights.iter().sum::<f32>();
        Simplex { points, column_of, inverse, basis: vec![None; count], weights, amounts, cost }
    }

    fn excess<const WORDS: usize>(&self, capacity: &Live<WORDS>) -> f32 {
        let mut placed = -(capacity.room as f32);
        ones_in(&capacity.points).for_each(|point| placed += self.amounts[point]);
        placed
    }

    fn score<const WORDS: usize>(&self, capacity: &Live<WORDS>) -> f32 {
        self.excess(capacity) / (capacity.room as f32).sqrt()
    }

    /// Pivots in the column with `sign` at `points`.
    fn enter(&mut self, capacity: Option<usize>, points: impl Iterator<Item = usize>, sign: f32, reduced_cost: f32) {
        let count = self.points.len();
        let mut direction = vec![0.0; count];
        points.for_each(|point| add_multiple(&mut direction, &self.inverse[self.column_of[point]..], sign));
        let ratio = |row: usize| (self.weights[row].max(0.0) + 1e-6) / direction[row];
        let Some(row) = (0..count).filter(|&row| direction[row] > 1e-3).min_by(|&x, &y| ratio(x).total_cmp(&ratio(y)))
        else {
            return;
        };
        let pivot = direction[row];
        direction[row] -= 1.0;
        let step = self.weights[row] / pivot;
        add_multiple(&mut self.weights, &direction, -step);
        for (column, &point) in self.inverse.chunks_exact_mut(count).zip(&self.points) {
            let factor = column[row] / pivot;
            if factor.abs() > 1e-7 {
                add_multiple(column, &direction, -factor);
                self.amounts[point] += reduced_cost * factor;
            }
        }
        self.basis[row] = capacity;
        self.cost += reduced_cost * step;
    }

    /// The rounded weights, if they pass the checker's test.
    fn checked_sum<const WORDS: usize>(&self, live: &[Live<WORDS>], missing: u32) -> Option<Sum> {
        let (mut sum, mut cover, mut room) = (Sum::new(), vec![0; self.amounts.len()], 0);
        for (capacity, weight) in self.basis.iter().zip(&self.weights) {
            let weight = (weight.min(64.0) * SCALE).round() as u32;
            if let Some(capacity) = capacity.map(|index| &live[index]).filter(|_| weight > 0) {
                ones_in(&capacity.points).for_each(|point| cover[point] += u64::from(weight));
                room += u64::from(weight) * u64::from(capacity.room);
                sum.push((capacity.id, weight));
            }
        }
        self.points.iter().all(|&point| room < cover[point] * u64::from(missing)).then_some(sum)
    }
}

fn add_multiple(sum: &mut [f32], other: &[f32], factor: f32) {
    sum.iter_mut().zip(other).for_each(|(value, other)| *value += factor * other);
}
