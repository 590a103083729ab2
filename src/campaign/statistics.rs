//! The paper's summary of a sample.

use serde::Serialize;

const SHIFT: f64 = 0.0001;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Spread {
    /// The shifted geometric mean, `(Π (x + shift))^(1/n) − shift`.
    pub geomean: Option<f64>,
    pub min: Option<f64>,
    pub median: Option<f64>,
    pub max: Option<f64>,
}

impl Spread {
    /// All `None` for an empty sample.
    pub fn of(values: impl Iterator<Item = f64>) -> Spread {
        let mut values: Vec<f64> = values.collect();
        values.sort_by(f64::total_cmp);
        let (Some(&min), Some(&max), count) = (values.first(), values.last(), values.len()) else {
            return Spread::default();
        };
        let mean_logarithm = values.iter().map(|value| (value + SHIFT).ln()).sum::<f64>() / count as f64;
        Spread {
            // Rounding must not carry the mean of equal values outside their range.
            geomean: Some((mean_logarithm.exp() - SHIFT).clamp(min, max)),
            min: Some(min),
            median: Some((values[(count - 1) / 2] + values[count / 2]) / 2.0),
            max: Some(max),
        }
    }

    pub fn figures(self) -> [Option<f64>; 4] {
        [self.geomean, self.min, self.median, self.max]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_is_shifted_and_the_median_is_between_the_middle_two() {
        let spread = Spread::of([0.9999, 0.0].into_iter());
        assert!((spread.geomean.unwrap() - 0.0099).abs() < 1e-12);
        assert_eq!(Spread::of([8.0, 1.0, 2.0, 4.0].into_iter()).figures()[1..], [Some(1.0), Some(3.0), Some(8.0)]);
        assert_eq!(Spread::of([].into_iter()).figures(), [None; 4]);
    }
}
