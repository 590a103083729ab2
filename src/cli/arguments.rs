//! The groups of arguments that several subcommands share.

use super::{console, watch};
use crate::{
    Cardinality, Engine, Model, Problem, Ring, Search, Shape, SolverChoice,
    base::error::{Error, Result, bad_input},
    formats,
};
use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use std::{path::PathBuf, str::FromStr, time::Duration};

/// Parses one of a fixed list of words, which help and completions then show.
pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub fn seconds(text: &str) -> std::result::Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "expected a number of seconds, 0 or more".into())
}

/// `N M P`.
#[derive(Args)]
pub struct ShapeArguments {
    /// Rows of A
    #[arg(allow_negative_numbers = true)]
    n: usize,
    /// Columns of A, and rows of B
    #[arg(allow_negative_numbers = true)]
    m: usize,
    /// Columns of B
    #[arg(allow_negative_numbers = true)]
    p: usize,
}

impl ShapeArguments {
    pub fn shape(&self) -> Result<Shape> {
        Shape::new(self.n, self.m, self.p)
    }
}

/// `[N M P R] [MODEL]`.
#[derive(Args)]
pub struct ProblemArguments {
    /// An N×M by M×P product with at most R multiplications [default: 2 2 2 7]
    #[arg(value_name = "N M P R", allow_negative_numbers = true)]
    sizes: Vec<usize>,
    #[command(flatten)]
    model: ModelArguments,
}

#[derive(Args)]
#[command(next_help_heading = "Model")]
struct ModelArguments {
    /// The coefficients [default: ternary]
    #[arg(long, value_parser = one_of::<Ring>(&["ternary", "mod2"]))]
    ring: Option<Ring>,
    /// Order the products and fix their free signs
    #[arg(long)]
    symmetry: bool,
    /// Add the paper's six valid inequalities
    #[arg(long)]
    valid_inequalities: bool,
    /// At most K entries of A and B in each product
    #[arg(long, value_name = "K")]
    k1: Option<usize>,
    /// At most K products in each entry of C
    #[arg(long, value_name = "K")]
    k2: Option<usize>,
    /// Raise --k1 and --k2 until the question is settled
    #[arg(long)]
    widen: bool,
    /// Only schemes that are invariant under rotation (needs N = M = P)
    #[arg(long)]
    cyclic: bool,
    /// With --cyclic, the S in R = S + 3T [default: solve tries every S]
    #[arg(long, value_name = "S")]
    cubes: Option<usize>,
    /// How sums are written as clauses [default: totalizer]
    #[arg(long, value_parser = one_of::<Cardinality>(Cardinality::NAMES))]
    cardinality: Option<Cardinality>,
    /// Leave the redundant parity constraints out of a ternary formula
    #[arg(long)]
    no_parity: bool,
    /// base, symmetry, inequalities, full, sparse, cyclic, or a JSON file; flags override it
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<PathBuf>,
}

impl ProblemArguments {
    pub fn problem(&self) -> Result<Problem> {
        let model = self.model.model()?;
        match self.sizes[..] {
            [n, m, p, rank] => Problem::new(Shape::new(n, m, p)?, rank, model),
            [] => Problem::new(Shape::new(2, 2, 2)?, 7, model)
                .inspect(|_| console::note("No N M P R given; taking 2 2 2 7.")),
            _ => Err(bad_input!("give all four of N M P R, such as 2 2 3 11, not {} numbers", self.sizes.len())),
        }
    }
}

impl ModelArguments {
    fn model(&self) -> Result<Model> {
        let preset = self.preset.as_ref().map(Model::preset).transpose()?.unwrap_or_default();
        Ok(Model {
            ring: self.ring.unwrap_or(preset.ring),
            symmetry: self.symmetry || preset.symmetry,
            valid_inequalities: self.valid_inequalities || preset.valid_inequalities,
            k1: self.k1.or(preset.k1),
            k2: self.k2.or(preset.k2),
            widen: self.widen || preset.widen,
            cyclic: self.cyclic || preset.cyclic,
            cubes: self.cubes.or(preset.cubes),
            cardinality: self.cardinality.unwrap_or(preset.cardinality),
            parity: !self.no_parity && preset.parity,
        })
    }
}

/// The part of `[SEARCH]` that every long run takes.
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct EffortArguments {
    /// With one thread, a seed repeats a run exactly
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Cores to keep busy [default: all]
    #[arg(long, value_name = "T")]
    threads: Option<usize>,
    /// Give up after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    /// varisat, cadical, or the program kissat, minisat, cryptominisat, picosat, glucose or z3
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
    /// Any other solver: 'PROGRAM ARGS {cnf} {seed}', with {out} for a result file
    #[arg(long, value_name = "COMMAND", conflicts_with = "solver")]
    solver_command: Option<String>,
}

impl EffortArguments {
    /// From here on, Ctrl-C ends the search rather than the process.
    pub fn search(&self) -> Result<Search> {
        let named = self.solver.clone().map(SolverChoice::Named);
        let solver = named.or(self.solver_command.clone().map(SolverChoice::Command)).unwrap_or_default();
        let stop = watch::stop_on_signals()?;
        Ok(Search { solver, seed: self.seed, threads: self.threads, timeout: self.timeout, stop, ..Search::default() })
    }
}

/// `[SEARCH]`.
#[derive(Args)]
#[command(next_help_heading = "Search")]
pub struct SearchArguments {
    /// The methods to run [default: auto, or sat with an external solver]
    #[arg(long, value_parser = one_of::<Engine>(Engine::NAMES))]
    engine: Option<Engine>,
    /// Start from this scheme
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    #[command(flatten)]
    effort: EffortArguments,
}

impl SearchArguments {
    pub fn search(&self) -> Result<Search> {
        let from = self.from.as_deref().map(formats::read).transpose()?.map(|loaded| loaded.scheme);
        let search = self.effort.search()?;
        // Whoever names a program wants it to do the work.
        let usual = if search.solver.in_process().is_some() { Engine::Auto } else { Engine::Sat };
        Ok(Search { engine: self.engine.unwrap_or(usual), from, ..search })
    }
}
