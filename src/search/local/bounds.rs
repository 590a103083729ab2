//! What a support must obey beside the equations. Clauses and sparsity are both of one kind: at least so many
//! of these bits have these values.

use super::board::{Bit, MAX_RANK, MAX_ROWS};

#[derive(Default)]
pub struct Rules {
    /// For each bound, its bits and their wanted values.
    wishes: Vec<Vec<(Bit, bool)>>,
    /// By how much each is exceeded when all bits are zero.
    slack_at_zero: Vec<i32>,
    /// For each bit, the bounds that it is in, and its wanted value there. Empty if there is no bound.
    uses: Vec<Vec<(u32, bool)>>,
}

impl Rules {
    pub fn require(&mut self, least: usize, wishes: Vec<(Bit, bool)>) {
        self.uses.resize(MAX_RANK * MAX_ROWS, Vec::new());
        wishes.iter().for_each(|&(bit, value)| self.uses[bit.index()].push((self.wishes.len() as u32, value)));
        self.slack_at_zero.push(wishes.iter().filter(|wish| !wish.1).count() as i32 - least as i32);
        self.wishes.push(wishes);
    }
}

/// Invariant: `broken` lists the bounds whose slack is negative.
#[derive(Clone)]
pub struct Bounds<'a> {
    rules: &'a Rules,
    slack: Vec<i32>,
    broken: Vec<u32>,
}

impl<'a> Bounds<'a> {
    /// For a board of zeros.
    pub fn new(rules: &'a Rules) -> Bounds<'a> {
        let slack = rules.slack_at_zero.clone();
        Bounds { rules, broken: (0..slack.len() as u32).filter(|&bound| slack[bound as usize] < 0).collect(), slack }
    }

    #[inline(always)]
    pub fn broken_count(&self) -> u32 {
        self.broken.len() as u32
    }

    pub fn wishes_of_broken(&self, index: usize) -> &'a [(Bit, bool)] {
        &self.rules.wishes[self.broken[index] as usize]
    }

    #[inline(always)]
    pub fn effect(&self, bit: Bit, is_set: impl Fn() -> bool) -> (u32, u32) {
        let (mut broken, mut mended) = (0, 0);
        for &(bound, wanted) in self.rules.uses.get(bit.index()).into_iter().flatten() {
            let slack = self.slack[bound as usize];
            broken += u32::from(wanted == is_set() && slack <= 0);
            mended += u32::from(wanted != is_set() && slack < 0);
        }
        (broken, mended)
    }

    #[inline(always)]
    pub fn flip(&mut self, bit: Bit, was_set: bool) {
        for &(bound, wanted) in self.rules.uses.get(bit.index()).into_iter().flatten() {
            let slack = &mut self.slack[bound as usize];
            *slack += if wanted == was_set { -1 } else { 1 };
            match (*slack, wanted == was_set) {
                (-1, true) => self.broken.push(bound),
                (0, false) => self.broken.retain(|&other| other != bound),
                _ => {}
            }
        }
    }
}
