//! `fmm-sat optimize`.

use super::{
    Status,
    arguments::EffortArguments,
    console::Style,
    input::SchemeFile,
    output::{self, Output},
    verdict, watch,
};
use crate::{
    Ring, Search,
    base::{error::Result, text::counted},
    formats::{Loaded, native},
    program::{self, Effort, Program, Settings},
};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "With --timeout, that time goes into a search among equivalent schemes.")]
pub struct Arguments {
    #[command(flatten)]
    input: SchemeFile,
    /// Save the scheme with its shared sums as JSON, which `emit` then uses
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    effort: EffortArguments,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let output = Output::for_scheme(arguments.output.as_deref())?;
    arguments.input.with_verified(arguments.style, |loaded, ring| {
        let before = loaded.scheme.additions();
        let program = optimized(loaded, ring, &arguments.effort.search()?)?;
        let (scheme, ring, lines) = (program.scheme(), program.ring(), program.lines());
        let stored = || native::write_with_circuits(scheme, ring, program.circuits());
        let (saved, style) = output::save_json(output.as_ref(), stored, arguments.style);
        let fields = json!({
            "additions": program.additions(), "additions_before": before,
            "scheme": native::to_value(scheme, ring), "program": lines,
        });
        let status = style.report(Status::Done, fields, || {
            let (additions, summary) = (counted(program.additions(), "addition"), verdict::summary(scheme, ring));
            let listing = lines.join("\n");
            format!("{listing}\n\n{additions}, from {before} without shared sums.\nThe program expands to {summary}.")
        });
        saved.and(status)
    })
}

pub fn optimized(loaded: Loaded, ring: Ring, search: &Search) -> Result<Program> {
    let settings = Settings {
        effort: if search.timeout.is_some() { Effort::UntilStopped } else { Effort::Thorough },
        seed: search.seed,
        cores: search.cores()?,
        solver: &*search.solver.resolve()?,
        stop: &search.started(),
        progress: &search.progress,
    };
    watch::with_progress("sharing sums", &search.progress, || {
        program::optimize(&loaded.scheme, ring, loaded.circuits, &settings)
    })
}
