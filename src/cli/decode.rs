//! `fmm-sat decode`.

use super::{
    Status,
    console::{self, Style},
    output::{self, Output},
    verdict::{self, Provenance},
};
use crate::{
    Verdict,
    base::{
        error::{Result, require},
        files,
    },
    engine::{self, Decoded},
    solver::output::MAX_OUTPUT_MIB,
};
use serde_json::json;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// The formula from `fmm-sat encode`, with any clauses that you appended
    #[arg(value_name = "X.cnf")]
    cnf: PathBuf,
    /// What the solver printed, or its result file; - is standard input
    #[arg(value_name = "SOLVER_OUTPUT")]
    solver_output: PathBuf,
    /// Save the scheme as JSON
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    style: Style,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    require!([&arguments.cnf, &arguments.solver_output] != [Path::new("-"); 2], "only one of the two files can be -");
    let output = Output::for_scheme(arguments.output.as_deref())?;
    let solver_output = files::read(&arguments.solver_output, MAX_OUTPUT_MIB)?;
    let Decoded { problem, verdict, models } = engine::decode(files::open(&arguments.cnf)?, &solver_output)?;
    if models > 1 {
        console::note(&format!("The output holds {models} models; this is the first."));
    }
    let sentence = match verdict {
        Verdict::Infeasible(_) => "This rests on the solver's word; `fmm-sat check X.cnf X.lrat` checks a proof.",
        Verdict::Exhausted => {
            "The CNF is restricted by sparsity, the cyclic form, or clauses other than those of `encode`."
        }
        _ => "",
    };
    let provenance = Provenance { fields: json!({}), sentence: sentence.into(), reason: "the solver gave up" };
    let (saved, style) = match &verdict {
        Verdict::Found(scheme) => output::save_scheme(output.as_ref(), scheme, problem.model.ring, arguments.style),
        _ => (Ok(()), arguments.style),
    };
    saved.and(verdict::report(&problem, &verdict, provenance, style))
}
