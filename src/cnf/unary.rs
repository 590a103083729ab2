//! Counting in unary: the totalizer (Bailleux and Boufkhad) and the sequential counter (Sinz).

use super::{Cnf, Lit};

/// Digit `i` is true exactly when the count is above `i`. The count cannot exceed the number of digits.
#[derive(Clone, Debug, Default)]
pub struct Unary(pub Vec<Lit>);

impl Unary {
    /// The literal for "the count is at least `count`".
    pub fn at_least(&self, count: usize) -> Lit {
        match count {
            0 => Lit::TRUE,
            _ => self.0.get(count - 1).copied().unwrap_or(Lit::FALSE),
        }
    }
}

impl Cnf<'_> {
    /// A free count from 0 to `most`.
    pub fn unary_variable(&mut self, most: usize) -> Unary {
        let digits: Vec<Lit> = (0..most).map(|_| self.variable()).collect();
        for pair in digits.windows(2) {
            self.clause(&[pair[0], !pair[1]]);
        }
        Unary(digits)
    }

    /// `x + y`, which is required to be at most `most`.
    pub fn unary_sum(&mut self, x: &Unary, y: &Unary, most: usize) -> Unary {
        if let Some((only, _)) = [(x, y), (y, x)].into_iter().find(|(_, other)| other.0.is_empty()) {
            self.clause(&[!only.at_least(most + 1)]);
            return Unary(only.0.iter().copied().take(most).collect());
        }
        let sum = Unary((0..most.min(x.0.len() + y.0.len())).map(|_| self.variable()).collect());
        for i in 0..=x.0.len().min(most + 1) {
            for j in 0..=y.0.len().min(most + 1 - i) {
                self.clause(&[!x.at_least(i), !y.at_least(j), sum.at_least(i + j)]);
                self.clause(&[x.at_least(i + 1), y.at_least(j + 1), !sum.at_least(i + j + 1)]);
            }
        }
        sum
    }

    /// The number of true literals, at most `most`, summed in a balanced tree.
    pub fn totalizer(&mut self, literals: &[Lit], most: usize) -> Unary {
        if literals.len() <= 1 {
            return self.unary_sum(&Unary(literals.to_vec()), &Unary::default(), most);
        }
        let (left, right) = literals.split_at(literals.len() / 2);
        let (left, right) = (self.totalizer(left, most), self.totalizer(right, most));
        self.unary_sum(&left, &right, most)
    }

    /// The number of true literals, at most `most`, summed one literal at a time.
    pub fn sequential_counter(&mut self, literals: &[Lit], most: usize) -> Unary {
        literals.iter().fold(Unary::default(), |count, &literal| self.unary_sum(&count, &Unary(vec![literal]), most))
    }
}
