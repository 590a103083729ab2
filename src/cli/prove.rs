//! `fmm-sat prove`.

use super::{
    Status,
    arguments::{SearchArguments, ShapeArguments},
    check,
    console::{Style, merged},
    verdict, watch,
};
use crate::{Bound, Ring, base::error::Result, engine, formats::native};
use serde_json::json;
use std::{path::PathBuf, time::Instant};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    shape: ShapeArguments,
    /// The number of products that is too few
    #[arg(value_name = "R", allow_negative_numbers = true)]
    rank: usize,
    /// The certificate's folder; the same command resumes from it
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    search: SearchArguments,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let Arguments { rank, output, style, .. } = &arguments;
    let (shape, search, started) = (arguments.shape.shape()?, arguments.search.search()?, Instant::now());
    let bound = watch::with_progress(&format!("{shape}:{rank}"), &search.progress, || {
        crate::prove(shape, *rank, output, &search)
    })?;
    let (seconds, folder) = (started.elapsed().as_secs_f64(), output.display());
    let timed = |fields| merged(fields, json!({"seconds": seconds}));
    match bound {
        Bound::Proved(theorem) => style.report(Status::Proved, timed(check::fields(&theorem)), || {
            format!("Proved in {seconds:.3} s. {theorem}\nThe certificate is in {folder}.")
        }),
        Bound::Unknown(theorem) => {
            let reason = if engine::reach(shape) <= *rank {
                "this shape has too many subspaces to list, so its bounds come from flattening and shapes inside it"
            } else {
                "the same command goes on from the lemmas so far"
            };
            style.report(Status::Unknown, timed(merged(check::fields(&theorem), json!({"reason": reason}))), || {
                format!("Unknown: R = {rank} is not refuted; {reason}.\n{folder} certifies the best bound. {theorem}")
            })
        }
        Bound::Feasible(scheme) => {
            let ring = scheme.verify().unwrap_or(Ring::Mod2);
            let fields = timed(json!({"shape": shape, "scheme": native::to_value(&scheme, ring)}));
            let summary = verdict::summary(&scheme, ring);
            style.report(Status::Feasible, fields, || format!("{scheme}\nFeasible: this is {summary}."))
        }
    }
}
