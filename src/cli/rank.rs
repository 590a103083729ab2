//! `fmm-sat rank`.

use super::{
    Status,
    arguments::{SearchArguments, ShapeArguments},
    console::Style,
    keeper, watch,
};
use crate::{Interval, Ring, Search, base::error::Result, formats::native};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    shape: ShapeArguments,
    /// Save the certificate here, and the scheme as scheme.json
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    search: SearchArguments,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let shape = arguments.shape.shape()?;
    let scheme_file = arguments.output.as_ref().map(|folder| folder.join("scheme.json"));
    let listener = scheme_file
        .map(|path| keeper::Keeper::reading(&path))
        .transpose()?
        .map(|keeper| keeper.listener(shape, Ring::Ternary));
    let search =
        Search { proof: arguments.output, listener: listener.unwrap_or_default(), ..arguments.search.search()? };
    let Interval { lower, scheme } =
        watch::with_progress(&shape.to_string(), &search.progress, || crate::rank(shape, &search))?;
    let (least, most) = (lower.lower_bound, scheme.rank());
    let (status, claim) = match least == most {
        true => (Status::Proved, format!("Proved: the rank of {shape} is {most}")),
        false => (Status::Unknown, format!("Unknown: the rank of {shape} is between {least} and {most}")),
    };
    let found = native::to_value(&scheme, Ring::Ternary);
    let fields = json!({"shape": shape, "lower_bound": least, "upper_bound": most, "scheme": found});
    let rings = "with ternary coefficients, over the integers and mod 2. The lower bound does not cover the rationals";
    arguments.style.report(status, fields, || format!("{scheme}\n{claim}, {rings}."))
}
