//! A seed for a solver that has none, or a weak one: the same formula with its variables and clauses shuffled.
//! Signs stay, because deciding "zero" first is what finds sparse schemes.

use crate::{base::random::seeded, cnf::Formula};
use rand::seq::SliceRandom;

pub struct Shuffle<'a> {
    /// The clauses in their new order, each with its original id.
    clauses: Vec<(usize, &'a [i32])>,
    /// By variable, the variable that it becomes and the one that it came from.
    forward: Vec<i32>,
    backward: Vec<i32>,
}

impl<'a> Shuffle<'a> {
    pub fn new(formula: &'a Formula, seed: u64) -> Shuffle<'a> {
        let mut random = seeded(seed);
        let mut clauses: Vec<_> = (1..).zip(formula.clauses()).collect();
        clauses.shuffle(&mut random);
        let mut forward: Vec<i32> = (0..=formula.variables() as i32).collect();
        forward[1..].shuffle(&mut random);
        let mut backward = forward.clone();
        for (variable, image) in forward.iter().enumerate() {
            backward[*image as usize] = variable as i32;
        }
        Shuffle { clauses, forward, backward }
    }

    /// The original clauses in their new order.
    pub fn clauses(&self) -> impl Iterator<Item = &'a [i32]> {
        self.clauses.iter().map(|clause| clause.1)
    }

    pub fn formula(&self) -> Formula {
        let (mut formula, ()) = Formula::build(|cnf| self.forward[1..].iter().for_each(|_| _ = cnf.variable()));
        for clause in self.clauses() {
            formula.push(&clause.iter().map(|&literal| self.shuffled(literal)).collect::<Vec<_>>());
        }
        formula
    }

    pub fn shuffled(&self, literal: i32) -> i32 {
        literal.signum() * self.forward[literal.unsigned_abs() as usize]
    }

    pub fn original(&self, literal: i32) -> i32 {
        literal.signum() * self.backward[literal.unsigned_abs() as usize]
    }

    /// The id, from 1, of the clause that is now at `place`.
    pub fn original_id(&self, place: usize) -> usize {
        self.clauses[place].0
    }
}
