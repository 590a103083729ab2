//! `fmm-sat emit`.

use super::{Status, arguments::one_of, console::Style, input::SchemeFile, optimize::optimized, output::Output};
use crate::{
    Search,
    base::error::Result,
    formats::Loaded,
    program::{
        Program,
        emit::{self, Target},
    },
};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: SchemeFile,
    /// Code with shared sums, equations, or a picture
    #[arg(long, value_parser = one_of::<Target>(Target::NAMES))]
    to: Target,
    /// Do not look for sums to share. Those that the file holds are always used as they are
    #[arg(long)]
    no_optimize: bool,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let output = Output::or_standard(arguments.output.as_deref())?;
    arguments.input.with_verified(Style::BESIDE_DATA, |loaded, ring| {
        let program = |loaded: Loaded| match loaded
            .circuits
            .clone()
            .and_then(|circuits| Program::checked(&loaded.scheme, ring, circuits))
        {
            Some(saved) => Ok(saved),
            None if arguments.no_optimize => Ok(Program::without_shared_sums(&loaded.scheme, ring)),
            None => optimized(loaded, ring, &Search::default()),
        };
        let text = match arguments.to {
            Target::C => emit::c(&program(loaded)?)?,
            Target::Rust => emit::rust(&program(loaded)?)?,
            Target::Python => emit::python(&program(loaded)?),
            Target::Latex => emit::latex(&loaded.scheme, ring),
            Target::Svg => emit::svg(&loaded.scheme, ring),
        };
        output.write(text.as_bytes()).map(|()| Status::Done)
    })
}
