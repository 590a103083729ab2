//! `fmm-sat emit`.

use super::{Status, arguments::one_of, console::Style, input::SchemeFile, optimize::optimized, output::Output};
use crate::{
    Goal, Program, Search, Target,
    base::error::{Result, bad_input},
};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: SchemeFile,
    /// Code with shared sums, equations, or a picture
    #[arg(long, value_parser = one_of::<Target>(&["c", "rust", "python", "latex", "svg"]))]
    to: Target,
    /// A whole product of real matrices of any size: C over CBLAS, or Python over NumPy
    #[arg(long)]
    recursive: bool,
    /// Do not look for sums to share. Those that the file holds are always used as they are
    #[arg(long)]
    no_optimize: bool,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let target = match (arguments.to, arguments.recursive) {
        (target, false) => target,
        (Target::C, true) => Target::RecursiveC,
        (Target::Python, true) => Target::RecursivePython,
        _ => return Err(bad_input!("--recursive needs --to c or --to python")),
    };
    let output = Output::or_standard(arguments.output.as_deref())?;
    arguments.input.with_verified(Style::BESIDE_DATA, |loaded, ring| {
        let saved = loaded.circuits.clone().and_then(|circuits| Program::checked(&loaded.scheme, ring, circuits));
        let program = match saved {
            Some(saved) => saved,
            None if arguments.no_optimize || !target.uses_shared_sums() => {
                Program::without_shared_sums(&loaded.scheme, ring)
            }
            None => optimized(loaded, ring, Goal::Additions, &Search::default())?,
        };
        output.write(program.emit(target)?.as_bytes()).map(|()| Status::Done)
    })
}
