//! `fmm-sat check`.

use super::{Status, console::Style, watch};
use crate::{
    Checked, Stop, Theorem,
    base::{
        error::{Result, require},
        progress::Progress,
        text,
    },
    certificate::{self, Folder},
};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    /// A certificate's folder, or a formula from `fmm-sat encode`
    #[arg(value_name = "DIR|X.cnf")]
    path: PathBuf,
    /// The formula's LRAT proof, as text or binary
    #[arg(value_name = "X.lrat")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    style: Style,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let Arguments { path, proof, style } = arguments;
    require!(path != Path::new("-") || proof.as_ref() != Some(&path), "only one of the two files can be -");
    let checked = watch::with_progress("checking", &Progress::default(), || match proof {
        Some(proof) => certificate::check_pair(&path, &proof, &Stop::default()),
        None => certificate::check(&Folder::new(path), &Stop::default()),
    })?;
    match checked {
        Checked::Proved(theorem) => style.report(Status::Proved, fields(&theorem), || format!("Proved.\n{theorem}")),
        Checked::Invalid(reason) => {
            let shown = text::one_line(&reason);
            style.report(Status::Invalid, json!({"reason": reason}), || format!("Invalid: {shown}."))
        }
        Checked::Restricted => style.report(Status::Exhausted, json!({}), || {
            "Exhausted: the proof is right, but a sparse or cyclic formula proves nothing about the rank.".into()
        }),
        Checked::Stopped => style.report(Status::Unknown, json!({"reason": "the check was stopped"}), || {
            "Unknown: the check was stopped.".into()
        }),
    }
}

pub fn fields(theorem: &Theorem) -> Value {
    json!({"shape": theorem.shape, "lower_bound": theorem.lower_bound, "rings": theorem.rings()})
}
