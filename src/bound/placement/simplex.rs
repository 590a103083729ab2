//! Weighted sums of capacities that leave too little room for the missing points.
//!
//! That is a cheapest fractional cover of the points by capacities. The revised simplex method, with a
//! dense inverse, finds the weights; they count only once they are checked in integers.

use super::record::Id;
use crate::{base::bits::Set, bound::tuning::SIMPLEX_CANDIDATES};

/// Weights are rounded to multiples of one over this.
const SCALE: f32 = 4096.0;

/// How far a cost must be below the missing points to survive rounding.
const MARGIN: f32 = 0.02;

/// Rows are handled in blocks that fill the widest registers.
const BLOCK: usize = 16;

/// A capacity that can still bind: its open points, and how many more they can take.
#[derive(Clone, Copy)]
pub struct Live<const WORDS: usize> {
    pub points: Set<WORDS>,
    pub room: i32,
    pub id: Id,
}

/// How many more a single point can take, and the capacity that says so, unless it is closed or unlimited.
#[derive(Clone, Copy)]
pub struct Limit {
    pub room: i32,
    pub id: Option<Id>,
}

#[derive(Clone, Copy)]
enum Column<const WORDS: usize> {
    Cover(Set<WORDS>, Limit),
    /// By how much a point is covered more than once.
    Surplus(usize),
}

#[derive(Clone)]
pub struct Simplex<const WORDS: usize> {
    /// By point, its column of the inverse of the basis.
    inverse: Vec<[f32; BLOCK]>,
    /// By row.
    basis: Vec<Column<WORDS>>,
    weights: Vec<[f32; BLOCK]>,
    /// By point, the dual solution: how much is placed there.
    amounts: Vec<f32>,
    cost: f32,
}

/// Slightly unequal demands keep the method from stalling on ties.
fn demand(point: usize) -> f32 {
    1.0 + (point * 37 % 101) as f32 * 2e-6
}

impl<const WORDS: usize> Simplex<WORDS> {
    /// Starts with each point covered by its own limit.
    pub fn new(limits: &[Limit]) -> Self {
        let blocks = limits.len().div_ceil(BLOCK);
        let mut simplex = Simplex {
            inverse: vec![[0.0; BLOCK]; limits.len() * blocks],
            basis: limits.iter().enumerate().map(|(point, &limit)| Column::Cover(Set::of([point]), limit)).collect(),
            weights: vec![[0.0; BLOCK]; blocks],
            amounts: vec![0.0; 64 * WORDS],
            cost: 0.0,
        };
        for (point, limit) in limits.iter().enumerate() {
            simplex.inverse[point * blocks..].as_flattened_mut()[point] = 1.0;
            simplex.weights.as_flattened_mut()[point] = demand(point);
            simplex.amounts[point] = limit.room as f32;
            simplex.cost += limit.room as f32 * demand(point);
        }
        simplex
    }

    /// The same cover after one more is placed at a point, which takes room from each capacity that holds it.
    pub fn with(&self, point: usize) -> Self {
        let mut next = self.clone();
        for column in &mut next.basis {
            if let Column::Cover(points, limit) = column {
                limit.room -= i32::from(points.has(point));
            }
        }
        next.amounts[point] -= 1.0;
        next.cost -= demand(point);
        next
    }

    /// Until the cover is cheap enough, or the cheapest.
    #[inline(always)]
    pub fn improve(&mut self, live: &[Live<WORDS>], limits: &[Limit], missing: i32, nanoseconds: &mut u64) {
        let mut candidates: Vec<(f32, usize)> = Vec::new();
        let mut direction = self.weights.clone();
        for _ in 0..20 * limits.len() {
            if self.cost < missing as f32 - MARGIN {
                return;
            }
            let (mut worst, mut violation) = (None, 1e-3);
            for (point, (&amount, limit)) in self.amounts.iter().zip(limits).enumerate() {
                let beyond = (amount - limit.room as f32).max(-amount);
                if beyond > violation {
                    (worst, violation) = (Some(point), beyond);
                }
            }
            let mut best = None;
            if violation < 0.2 {
                candidates.retain_mut(|(score, index)| {
                    let excess = self.excess(&live[*index]);
                    *score = excess / (live[*index].room as f32 + 0.5).sqrt();
                    excess > 2e-3
                });
                if candidates.is_empty() && worst.is_none() {
                    self.scan(live, &mut candidates);
                    *nanoseconds += (live.len() * (2 + limits.len() / 12) + 4 * limits.len()) as u64;
                }
                best = candidates.iter().max_by(|x, y| x.0.total_cmp(&y.0)).map(|&(_, index)| &live[index]);
            }
            let (column, reduced_cost) = match (best, worst) {
                (Some(best), _) => {
                    (Column::Cover(best.points, Limit { room: best.room, id: Some(best.id) }), -self.excess(best))
                }
                (None, Some(point)) if self.amounts[point] < 0.0 => (Column::Surplus(point), -violation),
                (None, Some(point)) => (Column::Cover(Set::of([point]), limits[point]), -violation),
                (None, None) => return,
            };
            *nanoseconds += (100 + 4 * limits.len() + limits.len().pow(2) / 16 + 12 * candidates.len()) as u64;
            if !self.enter(column, reduced_cost, &mut direction) {
                return;
            }
        }
    }

    #[inline(always)]
    fn excess(&self, live: &Live<WORDS>) -> f32 {
        live.points.members().fold(-live.room as f32, |excess, point| excess + self.amounts[point])
    }

    /// Finds the capacities that the amounts exceed most, with a table of sums for each byte of a set.
    #[inline(always)]
    fn scan(&self, live: &[Live<WORDS>], candidates: &mut Vec<(f32, usize)>) {
        let mut note = |index: usize, excess: f32| {
            if excess > 1e-2 {
                candidates.push((excess / (live[index].room as f32 + 0.5).sqrt(), index));
            }
        };
        if live.len() < 64 {
            for (index, live) in live.iter().enumerate() {
                note(index, self.excess(live));
            }
        } else {
            let mut tables = [[[0.0; 256]; 8]; WORDS];
            for (sums, amounts) in tables.as_flattened_mut().iter_mut().zip(self.amounts.as_chunks::<8>().0) {
                for (bit, amount) in amounts.iter().enumerate() {
                    let (without, with) = sums.split_at_mut(1 << bit);
                    with.iter_mut().zip(without).for_each(|(with, without)| *with = *without + amount);
                }
            }
            for (index, live) in live.iter().enumerate() {
                let mut excess = -live.room as f32;
                for (tables, word) in tables.iter().zip(live.points.0) {
                    let at = |byte: usize| tables[byte][usize::from((word >> (8 * byte)) as u8)];
                    excess += ((at(0) + at(1)) + (at(2) + at(3))) + ((at(4) + at(5)) + (at(6) + at(7)));
                }
                note(index, excess);
            }
        }
        if candidates.len() > SIMPLEX_CANDIDATES {
            candidates.select_nth_unstable_by(SIMPLEX_CANDIDATES, |x, y| y.0.total_cmp(&x.0));
            candidates.truncate(SIMPLEX_CANDIDATES);
        }
    }

    /// Pivots in a column. Fails only through rounding.
    #[inline(always)]
    fn enter(&mut self, column: Column<WORDS>, reduced_cost: f32, direction: &mut [[f32; BLOCK]]) -> bool {
        let blocks = direction.len();
        direction.fill([0.0; BLOCK]);
        match column {
            Column::Cover(points, _) => {
                for point in points.members() {
                    add_multiple(direction, &self.inverse[point * blocks..], 1.0);
                }
            }
            Column::Surplus(point) => add_multiple(direction, &self.inverse[point * blocks..], -1.0),
        }
        let (mut leaving, mut steepest) = (None, 0.0);
        for (block, (steps, weights)) in direction.iter().zip(&self.weights).enumerate() {
            let slope =
                |lane: usize| if steps[lane] > 1e-3 { steps[lane] / (weights[lane].max(0.0) + 1e-6) } else { 0.0 };
            for (lane, slope) in std::array::from_fn::<f32, BLOCK, _>(slope).into_iter().enumerate() {
                if slope > steepest {
                    (leaving, steepest) = (Some(block * BLOCK + lane), slope);
                }
            }
        }
        let Some(row) = leaving else { return false };
        let reciprocal = direction.as_flattened()[row].recip();
        direction.as_flattened_mut()[row] -= 1.0;
        let step = self.weights.as_flattened()[row] * reciprocal;
        add_multiple(&mut self.weights, direction, -step);
        for (of_point, amount) in self.inverse.chunks_exact_mut(blocks).zip(&mut self.amounts) {
            let factor = of_point.as_flattened()[row] * reciprocal;
            if factor.abs() > 1e-7 {
                add_multiple(of_point, direction, -factor);
                *amount += reduced_cost * factor;
            }
        }
        self.basis[row] = column;
        self.cost += reduced_cost * step;
        true
    }

    /// The rounded weights and the points that they close by the checker's test, if any. They close all or refute.
    #[inline(always)]
    pub fn closing_sum(&self, open: Set<WORDS>, missing: i32) -> Option<(Vec<(Id, u32)>, Set<WORDS>)> {
        let (rows, spare) = (self.basis.iter().zip(self.weights.as_flattened()), self.cost + MARGIN - missing as f32);
        let closes = |(column, &weight): (&Column<WORDS>, &f32)| {
            weight > spare && matches!(*column, Column::Surplus(point) if open.has(point))
        };
        if spare >= 0.0 && !rows.clone().any(closes) {
            return None;
        }
        let (mut sum, mut cover, mut weighted_room) = (Vec::new(), vec![0; self.basis.len()], 0);
        for (column, weight) in rows {
            let weight = (weight.clamp(0.0, 64.0) * SCALE + 0.5) as u32;
            if let (Column::Cover(points, Limit { room, id: Some(id) }), 1..) = (*column, weight) {
                for point in points.within(&open).members() {
                    cover[point] += i64::from(weight);
                }
                weighted_room += i64::from(weight) * i64::from(room);
                sum.push((id, weight));
            }
        }
        let for_others = open.members().map(|point| cover[point]).min()? * i64::from(missing - 1);
        let closed = Set::of(open.members().filter(|&point| weighted_room < cover[point] + for_others));
        (!closed.is_empty()).then_some((sum, closed))
    }
}

#[inline(always)]
fn add_multiple(sum: &mut [[f32; BLOCK]], other: &[[f32; BLOCK]], factor: f32) {
    for (block, other) in sum.iter_mut().zip(other) {
        *block = std::array::from_fn(|lane| block[lane] + factor * other[lane]);
    }
}
