//! Every tuning constant of the local search. The weights and efforts were set by the rate of solutions on Heule's first
//! challenge, and on 2×3×4:20 and 3×3×3:23 with dealt terms. The others are estimates.

use std::ops::RangeInclusive;

/// A factor in the weight of a flip: `base ^ (count ^ exponent)`.
pub struct Curve {
    base: f32,
    exponent: f32,
}

impl Curve {
    pub fn weight(&self, count: usize) -> f32 {
        self.base.powf((count as f32).powf(self.exponent))
    }
}

/// Each further broken equation costs less, or dense factors could never change.
pub const BROKEN: Curve = Curve { base: 1.0 / 7.5, exponent: 0.64 };
pub const MENDED: Curve = Curve { base: 4.7, exponent: 1.2 };
pub const HEAVY_BROKEN: Curve = Curve { base: 1.0 / 3.25, exponent: 1.0 };
pub const HEAVY_MENDED: Curve = Curve { base: 4.0, exponent: 1.0 };

/// For a flip that sets a bit, and for one that does not toggle the chosen equation.
pub const SETTING: f32 = 0.44;
pub const PROSPECT: f32 = 0.55;

/// For undoing the last flip, which then happens only if nothing else is left.
pub const TABOO: f32 = 1e-9;

/// How often a prospect is any free bit of its row.
pub const FAR_PROSPECTS_IN_256: u8 = 50;

/// The equations are weighed again after each round. Its work is for each word of a slab.
pub const STEPS_PER_ROUND: u64 = 256;
pub const WORK_OF_A_ROUND: u64 = 12;
pub const WORK_OF_A_START: u64 = 20;

/// Most starts lead nowhere, so a descent earns its steps by coming close.
#[derive(Clone, Copy)]
pub struct Effort {
    least_steps: f64,
    close: u32,
}

impl Effort {
    pub fn steps(self, fewest_violated: u32) -> u64 {
        (self.least_steps * 1.6f64.powi(self.close.saturating_sub(fewest_violated) as i32)) as u64
    }
}

pub const ON_A_GUESS: Effort = Effort { least_steps: 750.0, close: 10 };
pub const WITHOUT_A_GUESS: Effort = Effort { least_steps: 20_000.0, close: 7 };

/// Under constraints, which a deal may not suit. Such a descent is some thirty times longer.
pub const CHANCE_OF_NO_GUESS: f64 = 0.03;

/// That the guessed cubes stay open to change, since not every scheme has cubes that can be guessed.
pub const CHANCE_OF_FREE_CUBES: f64 = 0.1;

/// Beyond those that a given scheme has too many.
pub const PRODUCTS_DROPPED: RangeInclusive<usize> = 0..=6;
