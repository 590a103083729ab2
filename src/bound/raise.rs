//! Raising the bound of one orbit, with the rules in order of their cost.

use super::{
    capacities::Capacities,
    forced::{self, Forced},
    placement::{self, Placement, Tree},
    profiles::Profiles,
    sweep::Sweep,
};
use crate::{
    base::{error::Result, pace::Pace},
    certificate::{
        chain::{
            capacity::{self, Capacity},
            lemma::{Lemma, Profile, Rule},
            lines::Lines,
            space::{Quotient, Subspace},
            tensor::Tensor,
        },
        manifest::{Name, proof_file_names},
    },
    cnf::Formula,
    solver::Answer,
};
use itertools::Itertools;

/// The work for one attempt in round 0. Each round has four times that of the last.
const FIRST_BUDGET: u64 = 2_000;
const FIRST_CAPACITIES: usize = 30_000;
const MOST_CAPACITIES: usize = 300_000;
const FIRST_ROUND_WITH_PROFILES: u32 = 3;

/// Small steps are stored as a CNF with an LRAT proof, which any LRAT checker can check.
const MOST_ENTRIES_FOR_CNF: usize = 6;
const LARGEST_TREE_FOR_CNF: usize = 4096;
const CNF_BUDGET: u64 = 50_000;
const MOST_SYMMETRIES_IN_CNF: usize = 16;

/// What earlier attempts at an orbit showed, so that they are not repeated.
#[derive(Clone, Copy, Default)]
pub struct Memory {
    /// Forced products can never give this bound.
    forced_short_of: Option<usize>,
    /// The points fitted, with the orbit's bound and the sum of the bounds above it at these values.
    fitted_at: Option<(usize, usize)>,
    /// A scheme with as many products as the bound exists.
    is_exact: bool,
}

pub struct Raise<'a> {
    sweep: &'a Sweep,
    orbit: usize,
    goal: usize,
    tensor: Tensor,
    pub memory: Memory,
    bound: usize,
    /// In rising order; the later ones make the earlier ones needless.
    pub lemmas: Vec<Lemma>,
}

impl<'a> Raise<'a> {
    pub fn new(sweep: &'a Sweep, orbit: usize, goal: usize) -> Raise<'a> {
        let base = sweep.orbits.base;
        let tensor = Tensor::new(base, &Quotient::new(base, sweep.orbits.all[orbit].representative));
        Raise {
            sweep,
            orbit,
            goal,
            tensor,
            memory: sweep.memories[orbit],
            bound: sweep.bounds[orbit],
            lemmas: Vec::new(),
        }
    }

    pub fn bound(&self) -> usize {
        self.bound
    }

    pub fn is_open(&self) -> bool {
        self.bound < self.goal && self.tensor.dimension > 0 && !self.memory.is_exact
    }

    /// Flattening and restriction, which cost nothing.
    pub fn by_inspection(&mut self, pace: &Pace) -> Result<()> {
        let Sweep { orbits, bounds, .. } = self.sweep;
        let quotient = Quotient::new(orbits.base, orbits.all[self.orbit].representative);
        let lines = Lines::new(orbits.base, &quotient);
        let by_one_form = orbits.all[self.orbit].above.iter().map(|&above| (above, 0));
        let by_a_line = lines.spans.iter().filter(|line| line.dimension() > 0).map(|line| {
            let larger = line.basis().map(|point| quotient.form_of(point)).fold(quotient.kernel, Subspace::with);
            (orbits.locate(&larger), line.dimension())
        });
        let proved = by_one_form.chain(by_a_line).filter(|((orbit, _), _)| bounds[*orbit] > 0);
        let above =
            proved.map(|((orbit, witness), width)| (lines.needed(bounds[orbit], width, 0), orbit, witness)).max();
        let (inherited, flattening) = (above.map_or(0, |above| above.0), self.tensor.flattening_bound());
        match above {
            _ if inherited.max(flattening) <= self.bound => Ok(()),
            Some((_, orbit, witness)) if inherited > flattening => {
                self.keep(inherited, Rule::Restriction(self.sweep.citation(orbit, witness)), pace)
            }
            _ => self.keep(flattening, Rule::Flattening, pace),
        }
    }

    pub fn by_search(&mut self, round: u32, pace: &Pace) -> Result<()> {
        let budget = FIRST_BUDGET << (2 * round);
        self.by_forced_products(budget, pace)?;
        let with_profiles = round >= FIRST_ROUND_WITH_PROFILES;
        let above = self.sweep.sum_of_bounds_above(self.orbit);
        if !self.is_open() || !with_profiles && self.memory.fitted_at == Some((self.bound, above)) {
            return Ok(());
        }
        let most = (FIRST_CAPACITIES << round).min(MOST_CAPACITIES);
        let Some(capacities) = Capacities::collect(&self.sweep.orbits, self.orbit, &self.sweep.bounds, most, pace)
        else {
            return Ok(());
        };
        while self.is_open() {
            let before = self.bound;
            if self.memory.fitted_at != Some((before, above)) {
                let placed = placement::place(
                    &capacities,
                    &self.sweep.orbits.group,
                    before,
                    &mut |_| Ok(None),
                    &pace.limited(budget),
                )?;
                match placed {
                    Placement::Impossible(tree) => self.keep_placement(&capacities, tree, pace)?,
                    Placement::Possible if capacities.is_whole => self.memory.fitted_at = Some((before, above)),
                    Placement::Possible | Placement::Undecided => {}
                }
            }
            if with_profiles && self.memory.fitted_at == Some((before, above)) {
                self.by_profiles(&capacities, budget, pace)?;
            }
            if self.bound == before {
                break;
            }
        }
        Ok(())
    }

    fn by_forced_products(&mut self, budget: u64, pace: &Pace) -> Result<()> {
        let (mut bound, mut best) = (self.bound, None);
        while bound < self.goal && self.memory.forced_short_of.is_none_or(|short| bound + 1 < short) {
            match forced::reach(self.sweep.orbits.base, &self.tensor, bound + 1, budget, pace) {
                Forced::Reaches(rule) => (bound, best) = (bound + 1, Some(rule)),
                Forced::FallsShort => self.memory.forced_short_of = Some(bound + 1),
                Forced::Undecided => break,
            }
        }
        best.map_or(Ok(()), |rule| self.keep(bound, rule, pace))
    }

    fn by_profiles(&mut self, capacities: &Capacities, budget: u64, pace: &Pace) -> Result<()> {
        let Sweep { store, solver, orbits, .. } = self.sweep;
        let (tensor, motions, lemma) = (&self.tensor, &capacities.motions[..], self.name(self.bound + 1));
        let mut profiles =
            Profiles { tensor, motions, lemma, store, solver: &**solver, refuted: Vec::new(), met_scheme: false };
        let limited = pace.limited(budget);
        let placement = placement::place(
            capacities,
            &orbits.group,
            self.bound,
            &mut |points| profiles.refute(points, &limited),
            &limited,
        )?;
        let Profiles { refuted, met_scheme, .. } = profiles;
        self.memory.is_exact = met_scheme;
        match placement {
            Placement::Impossible(tree) => self.keep_tree(tree, refuted, pace),
            _ => {
                store.discard(refuted.iter().flat_map(|profile| proof_file_names(&profile.name)));
                Ok(())
            }
        }
    }

    fn keep_placement(&mut self, capacities: &Capacities, tree: Tree, pace: &Pace) -> Result<()> {
        let [n, m, _] = self.sweep.orbits.base.sides();
        if n * m <= MOST_ENTRIES_FOR_CNF
            && tree.bytes.len() <= LARGEST_TREE_FOR_CNF
            && let Some(rule) = self.as_cnf(capacities, &tree, &pace.limited(CNF_BUDGET))?
        {
            return self.keep(self.bound + 1, rule, pace);
        }
        self.keep_tree(tree, Vec::new(), pace)
    }

    /// The same step by the capacity formula, over the lemmas that the tree needed.
    fn as_cnf(&self, capacities: &Capacities, tree: &Tree, pace: &Pace) -> Result<Option<Rule>> {
        let cited = capacities.cited.iter().filter(|cited| tree.premises.contains(&cited.orbit)).collect_vec();
        let moving = &capacities.motions[1..];
        let motions = moving.iter().step_by(moving.len().div_ceil(MOST_SYMMETRIES_IN_CNF).max(1)).collect_vec();
        let limits = cited
            .iter()
            .map(|cited| Capacity { points: cited.points, most: capacities.room(cited, self.bound) })
            .collect_vec();
        let permutations = motions.iter().map(|motion| motion.permutation(capacities.dimension)).collect_vec();
        let (formula, ()) =
            Formula::build(|cnf| capacity::encode(cnf, capacities.dimension, self.bound, &limits, &permutations));
        let answer = self.sweep.store.refute(&self.name(self.bound + 1), &formula, &*self.sweep.solver, pace)?;
        Ok((answer == Answer::Unsatisfiable).then(|| Rule::Capacity {
            capacities: cited.iter().map(|cited| self.sweep.citation(cited.orbit, cited.witness)).collect(),
            symmetries: motions.iter().map(|motion| self.sweep.orbits.group.symmetry(motion.element)).collect(),
        }))
    }

    fn keep_tree(&mut self, tree: Tree, profiles: Vec<Profile>, pace: &Pace) -> Result<()> {
        self.sweep.store.save_tree(&self.name(self.bound + 1), &tree.bytes)?;
        let premises = tree.premises.iter().map(|&orbit| self.sweep.citation(orbit, 0).lemma).collect();
        self.keep(self.bound + 1, Rule::Tree { premises, profiles }, pace)
    }

    fn name(&self, bound: usize) -> Name {
        super::sweep::lemma_name(self.orbit, bound)
    }

    fn keep(&mut self, bound: usize, rule: Rule, pace: &Pace) -> Result<()> {
        let subspace = self.sweep.orbits.all[self.orbit].representative.basis().collect();
        let lemma = Lemma { name: self.name(bound), subspace, bound, rule };
        if self.sweep.check_and_save(&lemma, pace.stop())? {
            self.bound = bound;
            self.lemmas.push(lemma);
        }
        Ok(())
    }
}
