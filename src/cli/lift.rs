//! `fmm-sat lift`.

use super::{
    Status,
    arguments::EffortArguments,
    console::Style,
    input::SchemeFile,
    output::{self, Output},
    verdict, watch,
};
use crate::{
    Ring,
    base::error::Result,
    engine::{self, Lifted},
    formats::native,
};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: SchemeFile,
    /// Save the ternary scheme as JSON
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep the support as it is
    #[arg(long)]
    no_thinning: bool,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    effort: EffortArguments,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let output = Output::for_scheme(arguments.output.as_deref())?;
    arguments.input.with_verified(arguments.style, |loaded, ring| {
        let search = arguments.effort.search()?;
        let lift = || engine::lift(&loaded.scheme, ring, !arguments.no_thinning, &search);
        report(watch::with_progress("lifting", &search.progress, lift)?, output.as_ref(), arguments.style)
    })
}

fn report(lifted: Lifted, output: Option<&Output>, style: Style) -> Result<Status> {
    match lifted {
        Lifted::Found { scheme, was_thinned } => {
            let (saved, style) = output::save_scheme(output, &scheme, Ring::Ternary, style);
            let how = if was_thinned { "after thinning, on another support" } else { "on the same support" };
            let fields = json!({"thinned": was_thinned, "scheme": native::to_value(&scheme, Ring::Ternary)});
            let summary = verdict::summary(&scheme, Ring::Ternary);
            saved.and(style.report(Status::Found, fields, || format!("{scheme}\nFound {summary}, {how}.")))
        }
        Lifted::NoSigns => style.report(Status::Exhausted, json!({"support_has_signs": false}), || {
            "Exhausted: this support has no ternary signs. Others of this rank may; --timeout thins for longer.".into()
        }),
        Lifted::NoneYet { is_support_refuted, reason } => {
            let fields = json!({"support_has_signs": is_support_refuted.then_some(false), "reason": reason});
            style.report(Status::Unknown, fields, || match is_support_refuted {
                true => format!("Unknown: {reason}.\nThis support has no ternary signs, and thinning found none yet."),
                false => format!("Unknown: {reason}.\nNo signs were found yet, and this support may have some."),
            })
        }
    }
}
