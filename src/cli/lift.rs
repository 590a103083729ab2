//! `fmm-sat lift`.

use super::{Status, arguments::EffortArguments, console::Style, input::SchemeFile, verdict, watch};
use crate::{
    Ring,
    base::{error::Result, files},
    engine::{self, Lifted},
    formats::native,
};
use serde_json::json;
use std::path::{Path, PathBuf};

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
    let output = arguments.output.as_deref();
    output.map(files::ensure_writable).transpose()?;
    arguments.input.with_verified(Some(arguments.style), |loaded, ring| {
        let search = arguments.effort.search()?;
        let lift = || engine::lift(&loaded.scheme, ring, !arguments.no_thinning, &search);
        report(watch::with_progress("lifting", &search.progress, lift)?, output, arguments.style)
    })
}

fn report(lifted: Lifted, output: Option<&Path>, style: Style) -> Result<Status> {
    let refuted = json!({"support_has_signs": false});
    match lifted {
        Lifted::Found { scheme, was_thinned } => {
            let saved = output.map(|path| verdict::save(path, &scheme, Ring::Ternary)).transpose();
            let how = if was_thinned { "after thinning, on another support" } else { "on the same support" };
            let fields = json!({"thinned": was_thinned, "scheme": native::to_value(&scheme, Ring::Ternary)});
            let summary = verdict::summary(&scheme, Ring::Ternary);
            saved.and(style.report(Status::Found, fields, || format!("{scheme}\nFound {summary}, {how}.")))
        }
        Lifted::NoSigns => style.report(Status::Exhausted, refuted, || {
            "Exhausted: this support has no ternary signs. Others of this rank may; --timeout thins for longer.".into()
        }),
        Lifted::NoneYet { is_support_refuted: true } => style.report(Status::Unknown, refuted, || {
            "Unknown: this support has no ternary signs, and none were found yet after thinning.".into()
        }),
        Lifted::NoneYet { is_support_refuted: false } => style.report(Status::Unknown, json!({}), || {
            "Unknown: no signs were found yet, and this support may have some.".into()
        }),
    }
}
