use super::{Effort, Program, Settings, optimize, sharing};
use crate::{
    base::{pace::Pace, progress::Progress, random::seeded, stop::Stop},
    scheme::{Factor, Ring, Scheme, Shape, coefficient, examples::strassen},
    solver::SolverChoice,
};
use rand::{RngExt, seq::IndexedRandom};

fn optimized(scheme: &Scheme) -> Program {
    let solver = SolverChoice::BuiltIn.resolve().unwrap();
    let settings = Settings {
        effort: Effort::Thorough,
        seed: 0,
        cores: 1,
        solver: &*solver,
        stop: &Stop::default(),
        progress: &Progress::default(),
    };
    optimize(scheme, Ring::Ternary, None, &settings).unwrap()
}

#[test]
fn circuits_expand_to_any_coefficients_and_never_cost_more() {
    let mut random = seeded(1);
    for case in 0..60 {
        let mod2 = case % 3 == 0;
        let values: &[&str] = [&["0", "1"][..], &["0", "1", "-1"], &["0", "1", "-1", "2", "-1/2"]][case % 3];
        let shape = Shape::of(std::array::from_fn(|_| random.random_range(1..=3)));
        let mut form = |factor| {
            coefficient::sparse(
                (0..shape.entries(factor)).map(|_| coefficient::parse(values.choose(&mut random).unwrap()).unwrap()),
            )
        };
        let random_products = (0..12).map(|_| Factor::ALL.map(&mut form));
        let scheme = Scheme::new(shape, random_products.chain(Scheme::naive(shape).products().to_vec()).collect())
            .without_zero_products();
        let circuits =
            Factor::ALL.map(|factor| sharing::circuit(&scheme, factor, mod2, 2, &mut random, &Pace::default()));
        let program = Program::checked(&scheme, if mod2 { Ring::Mod2 } else { Ring::Rational }, circuits)
            .expect("it expands to the scheme");
        assert!(program.additions() <= scheme.additions());
        let operators =
            program.lines().iter().map(|line| line.matches(" + ").count() + line.matches(" - ").count()).sum::<usize>();
        assert_eq!(operators, program.additions());
    }
}

#[test]
fn an_altered_circuit_is_no_program() {
    let program = optimized(&strassen());
    assert_eq!(program.additions(), 18);
    for factor in 0..3 {
        let mut circuits = program.circuits().clone();
        circuits[factor].outputs[0][0].1 *= coefficient::integer(-1);
        assert!(Program::checked(&strassen(), Ring::Ternary, circuits).is_none());
    }
}
