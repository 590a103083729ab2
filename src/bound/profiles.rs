//! Refutes the profiles that the capacities admit, one of each orbit, with the Brent equations.

use super::{capacities::Motion, group::Element, store::Store};
use crate::{
    base::{error::Result, pace::Pace},
    certificate::{
        chain::{lemma::Profile, profile, space::Form, tensor::Tensor},
        manifest::Name,
    },
    cnf::Formula,
    solver::{Answer, Solver},
};
use itertools::Itertools;

pub struct Profiles<'a> {
    pub tensor: &'a Tensor,
    pub motions: &'a [Motion],
    pub lemma: Name,
    pub store: &'a Store,
    pub solver: &'a dyn Solver,
    pub refuted: Vec<Profile>,
    /// Whether some profile turned out to be that of a scheme.
    pub met_scheme: bool,
}

impl Profiles<'_> {
    /// The number of the refuted profile that an element takes `points` to, if the solver refutes it in time.
    pub fn refute(&mut self, points: &[Form], pace: &Pace) -> Result<Option<(usize, Element)>> {
        let image = |motion: &Motion| {
            (points.iter().map(|&point| motion.applied(point)).sorted_unstable().collect_vec(), motion.element)
        };
        let (least, element) = self.motions.iter().map(image).min().expect("the identity is a motion");
        if let Some(known) = self.refuted.iter().position(|profile| profile.points == least) {
            return Ok(pace.spend(self.motions.len() as u64 / 4).then_some((known, element)));
        }
        let name = Name::of(format!("{}-p{}", self.lemma, self.refuted.len()));
        let (formula, ()) = Formula::build(|cnf| profile::encode(cnf, self.tensor, &least));
        match self.store.refute(&name, &formula, self.solver, pace)? {
            Answer::Unsatisfiable => self.refuted.push(Profile { name, points: least }),
            other => {
                self.met_scheme = other != Answer::Undecided;
                return Ok(None);
            }
        }
        Ok(Some((self.refuted.len() - 1, element)))
    }
}
