use super::{Annealing, figure::Figure, weights::Weights};
use crate::base::random::seeded;
use itertools::iproduct;

#[test]
fn every_figure_with_weights_is_an_integer_scheme() {
    let (mut random, mut checked) = (seeded(1), 0);
    for (p, n, _) in iproduct!(2..=8, 2..=8, 0..3) {
        let figure = Figure::around([p, n], &[], &mut random);
        let Some(weights) = Weights::of(&figure) else { continue };
        let scheme = weights.scheme(&figure);
        assert_eq!((scheme.rank(), scheme.failures().count), (2 * p * n - figure.triangles.len(), 0));
        checked += 1;
    }
    assert!(checked > 100, "{checked}");
}

#[test]
fn annealing_passes_hopcroft_and_kerrs_48_for_5x2x6() {
    let mut random = seeded(1);
    let mut annealing = Annealing::new([5, 6], 13, &mut random);
    let is_reached = |(figure, weights): (&Figure, Weights)| figure.rank() == 47 && weights.are_ternary();
    assert!((0..1_000_000).any(|_| annealing.step(&mut random).is_some_and(is_reached)));
}
