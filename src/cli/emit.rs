//! `fmm-sat emit`.

use super::{
    Status,
    arguments::one_of,
    input::{SchemeFile, deliver},
    optimize::optimized,
};
use crate::{
    Search,
    base::error::Result,
    program::emit::{self, Target},
};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: SchemeFile,
    /// Code with shared sums, equations, or a picture
    #[arg(long, value_parser = one_of::<Target>(Target::NAMES))]
    to: Target,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    arguments.input.with_verified(None, |loaded, ring| {
        let program = |loaded| optimized(loaded, ring, &Search::default());
        let text = match arguments.to {
            Target::C => emit::c(&program(loaded)?)?,
            Target::Rust => emit::rust(&program(loaded)?)?,
            Target::Python => emit::python(&program(loaded)?),
            Target::Latex => emit::latex(&loaded.scheme, ring),
            Target::Svg => emit::svg(&loaded.scheme, ring),
        };
        deliver(&text, arguments.output.as_deref())
    })
}
