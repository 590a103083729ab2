//! Counting in binary with a network of full and half adders (Warners).

use super::{Cnf, Lit};
use std::collections::VecDeque;

impl Cnf<'_> {
    /// The number of true literals as `width` bits, the highest first. The count must fit.
    pub fn binary_count(&mut self, literals: &[Lit], width: usize) -> Vec<Lit> {
        let mut column: VecDeque<Lit> = literals.iter().copied().collect();
        let mut bits = Vec::new();
        for _ in 0..width {
            let mut carries = VecDeque::new();
            while column.len() > 1 {
                let inputs = [(); 3].map(|()| column.pop_front().unwrap_or(Lit::FALSE));
                column.push_back(self.xor_all(&inputs));
                carries.push_back(self.majority(inputs));
            }
            bits.push(column.pop_front().unwrap_or(Lit::FALSE));
            column = carries;
        }
        bits.reverse();
        bits
    }

    fn majority(&mut self, [x, y, z]: [Lit; 3]) -> Lit {
        if z == Lit::FALSE {
            return self.and(x, y);
        }
        let output = self.variable();
        for (first, second) in [(x, y), (x, z), (y, z)] {
            self.clause(&[!first, !second, output]);
            self.clause(&[first, second, !output]);
        }
        output
    }
}
