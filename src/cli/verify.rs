//! `fmm-sat verify`.

use super::{
    Status,
    console::{self, Style, merged},
    verdict::MOD2_WARNING,
};
use crate::{
    Ring,
    base::{
        error::Result,
        text::{counted, one_line},
    },
    formats::{self, Loaded},
};
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Scheme files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    style: Style,
}

/// Goes on after a bad file, and exits with the worst result.
pub fn run(arguments: Arguments) -> Result<Status> {
    let mut worst = Status::Valid;
    for path in &arguments.files {
        let status = match formats::read(path) {
            Ok(loaded) => report(&path.display().to_string(), &loaded, arguments.style)?,
            Err(error) => {
                console::error(&error);
                Status::Failed
            }
        };
        worst = std::cmp::max_by_key(worst, status, |status| status.exit_code());
    }
    Ok(worst)
}

fn report(name: &str, loaded: &Loaded, style: Style) -> Result<Status> {
    let scheme = &loaded.scheme;
    let fields = json!({"file": name, "shape": scheme.shape(), "rank": scheme.rank()});
    let heading = format!("{}: {} with {}", one_line(name), scheme.shape(), counted(scheme.rank(), "product"));
    if let Some(ring) = scheme.verify() {
        return style.report(
            Status::Valid,
            merged(fields, json!({"ring": ring, "additions": scheme.additions()})),
            || match ring {
                Ring::Mod2 => format!("{heading}: {MOD2_WARNING}"),
                _ => format!("{heading}: valid, {ring}"),
            },
        );
    }
    let failures = scheme.failures();
    let first: Vec<String> = failures.first.iter().map(|failure| failure.describe(scheme.shape())).collect();
    let fields = merged(fields, json!({"failed_equations": failures.count, "first_failures": first}));
    style.report(Status::Invalid, fields, || {
        format!("{heading}: INVALID, failing in {}\n  {}", counted(failures.count, "equation"), first.join("\n  "))
    })
}
