//! Lexicographic order between bit strings.

use super::{Cnf, Lit};

impl Cnf<'_> {
    /// Requires `low ≤ high`, first bits weighing most, and `low < high` where `strict` holds.
    pub fn lexicographic(&mut self, low: &[Lit], high: &[Lit], strict: Lit) {
        let mut equal_so_far = Lit::TRUE;
        for (&low_bit, &high_bit) in low.iter().zip(high).filter(|(low_bit, high_bit)| low_bit != high_bit) {
            self.clause(&[!equal_so_far, !low_bit, high_bit]);
            let still_equal = self.variable();
            self.clause(&[!equal_so_far, !low_bit, still_equal]);
            self.clause(&[!equal_so_far, high_bit, still_equal]);
            equal_so_far = still_equal;
        }
        self.clause(&[!equal_so_far, !strict]);
    }
}
