//! The hot loop: flips from one start, for as long as it keeps coming closer.

use super::{
    board::{Bit, Board, Effect},
    tuning::{self, Effort},
};
use crate::base::{
    lanes::{Kernel, Lanes},
    pace::Pace,
    random::Random,
};
use rand::{Rng, RngExt};
use std::{array::from_fn, hint::select_unpredictable};

/// Each product at each of an equation's three rows.
const MOST_CANDIDATES: usize = 256;

pub struct Descent<'a, 'b, const WORDS: usize> {
    pub board: &'a mut Board<'b, WORDS>,
    pub effort: Effort,
    pub lottery: &'a mut Lottery,
    pub random: &'a mut Random,
    pub pace: &'a Pace,
}

impl<const WORDS: usize> Kernel for Descent<'_, '_, WORDS> {
    /// The fewest violations met. If there were none, the board is left there.
    type Output = u32;

    #[inline(always)]
    fn run(self, lanes: impl Lanes) -> u32 {
        let Descent { board, effort, lottery, random, pace } = self;
        let bits_per_variable = board.layout.variable_of(Bit::default()).count() as u32;
        let (mut lowest, mut steps) = (u32::MAX, 0);
        while steps < effort.steps(lowest / bits_per_variable) && pace.spend(tuning::WORK_OF_A_ROUND * WORDS as u64) {
            for _ in 0..tuning::STEPS_PER_ROUND {
                let draws = random.next_u64();
                let (equations, rows) = board.violated_equation(lanes, draws as u32);
                let violated = equations + board.bounds.broken_count();
                lowest = lowest.min(violated);
                if violated == 0 {
                    return 0;
                }
                let total = if violated > equations && random.random_range(0..violated) >= equations {
                    lottery.enter_for_bound(board, random)
                } else {
                    lottery.enter_for_equation(board, lanes, rows, (draws >> 32) as u32)
                };
                if let Some(bit) = lottery.draw(total, random.random()) {
                    board.flip(bit);
                }
            }
            board.reweigh(random);
            steps += tuning::STEPS_PER_ROUND;
        }
        lowest
    }
}

/// The choice of a flip, by weights that depend on what it breaks and mends (as in probSAT, by Balint and Schöning).
pub struct Lottery {
    by_broken: [f32; 64],
    by_mended: [f32; 16],
    by_heavy_broken: [f32; 16],
    by_heavy_mended: [f32; 16],
    /// For setting a bit and for clearing it, and the same if that is taboo.
    by_kind: [f32; 4],
    candidates: [Bit; MOST_CANDIDATES],
    /// The sum of the weights up to each candidate.
    sums: [f32; MOST_CANDIDATES],
    /// The index of the bit that was flipped last.
    last: usize,
}

/// How many candidates were entered, and the sum of their weights.
type Total = (usize, f32);

impl Lottery {
    pub fn new() -> Lottery {
        Lottery {
            by_broken: from_fn(|count| tuning::BROKEN.weight(count)),
            by_mended: from_fn(|count| tuning::MENDED.weight(count)),
            by_heavy_broken: from_fn(|count| tuning::HEAVY_BROKEN.weight(count)),
            by_heavy_mended: from_fn(|count| tuning::HEAVY_MENDED.weight(count)),
            by_kind: [tuning::SETTING, 1.0, tuning::TABOO, tuning::TABOO],
            candidates: [Bit::default(); MOST_CANDIDATES],
            sums: [0.0; MOST_CANDIDATES],
            last: usize::MAX,
        }
    }

    /// The free bits that toggle the equation, and one *prospect*, which mostly brings a product nearer to doing so.
    #[inline(always)]
    fn enter_for_equation<const WORDS: usize>(
        &mut self,
        board: &Board<WORDS>,
        lanes: impl Lanes,
        rows: [usize; 3],
        draws: u32,
    ) -> Total {
        let ([a, b, c], free) = (rows.map(|row| board.set[row]), rows.map(|row| board.free[row]));
        let toggling = [b & c & free[0], c & a & free[1], a & b & free[2]];
        let factor = ((3 * (draws & 0xff)) >> 8) as usize % 3;
        let have_one_other = (a ^ b ^ c) & ![a, b, c][factor];
        let is_near = (draws >> 8) as u8 > tuning::FAR_PROSPECTS_IN_256;
        let prospects = free[factor] & select_unpredictable(is_near, have_one_other, u64::MAX);
        let chosen = lanes.select(prospects, (prospects.count_ones() * (draws >> 16)) >> 16);
        let mut left = toggling;
        left[factor] |= 1 << (chosen % 64) & prospects;
        let mut total = (0, 0.0);
        // One loop for all three factors ends, and is mispredicted, only once.
        for _ in 0..left.iter().map(|products| products.count_ones()).sum() {
            let factor = usize::from(left[0] == 0) + usize::from(left[0] | left[1] == 0);
            let product = left[factor].trailing_zeros() as usize % 64;
            left[factor] &= left[factor].wrapping_sub(1);
            let bias = [tuning::PROSPECT, 1.0][(toggling[factor] >> product & 1) as usize];
            total = self.enter(board, Bit::new(product, factor, rows[factor]), bias, total);
        }
        total
    }

    #[inline(always)]
    fn enter_for_bound<const WORDS: usize>(&mut self, board: &Board<WORDS>, random: &mut Random) -> Total {
        let wishes = board.bounds.wishes_of_broken(random.random_range(0..board.bounds.broken_count() as usize));
        let (before, after) = wishes.split_at(random.random_range(0..wishes.len()));
        let mut total = (0, 0.0);
        for &(bit, wanted) in after.iter().chain(before).take(MOST_CANDIDATES) {
            if board.has(bit) != wanted && board.is_free(bit) {
                total = self.enter(board, bit, 1.0, total);
            }
        }
        total
    }

    #[inline(always)]
    fn enter<const WORDS: usize>(&mut self, board: &Board<WORDS>, bit: Bit, bias: f32, (count, sum): Total) -> Total {
        let Effect { broken, mended, heavy_broken, heavy_mended } = board.effect(bit);
        let of = |table: &[f32], count: u32| table[(count as usize).min(table.len() - 1)];
        let by_effect = (of(&self.by_broken, broken) * of(&self.by_mended, mended))
            * (of(&self.by_heavy_broken, heavy_broken) * of(&self.by_heavy_mended, heavy_mended));
        let kind = usize::from(board.has(bit)) | usize::from(bit.index() == self.last) << 1;
        let sum = sum + by_effect * (bias * self.by_kind[kind]);
        (self.candidates[count % MOST_CANDIDATES], self.sums[count % MOST_CANDIDATES]) = (bit, sum);
        (count + 1, sum)
    }

    /// `fraction` is below 1.
    #[inline(always)]
    fn draw(&mut self, (count, sum): Total, fraction: f32) -> Option<Bit> {
        const USUAL: usize = 8;
        let (others, threshold) = (count.checked_sub(1)?, fraction * sum);
        // A fixed number of comparisons needs no branch.
        let mut passed = (0..USUAL).filter(|&index| (index < others) & (self.sums[index] < threshold)).count();
        if others > USUAL {
            passed += self.sums[USUAL..others].partition_point(|&sum| sum < threshold);
        }
        let bit = self.candidates[passed % MOST_CANDIDATES];
        self.last = bit.index();
        Some(bit)
    }
}
