//! `fmm-sat verify`.

use super::{
    Status,
    console::{self, Style, merged},
    verdict::MOD2_WARNING,
};
use crate::{
    Ring, Scheme,
    base::{
        error::Result,
        text::{counted, one_line},
    },
    formats::{self, Loaded},
    scheme::records::best_known_rank,
};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Schemes in any format; - is standard input, and FILE.npz#3,3,3 is one member
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    style: Style,
}

/// Goes on after a bad file, and exits with the worst result.
pub fn run(arguments: Arguments) -> Result<Status> {
    let mut worst = Status::Valid;
    for path in &arguments.files {
        formats::for_each_scheme(path, |name, loaded| {
            let (status, (fields, text)) = match loaded.map(|loaded| (loaded.scheme.verify(), loaded)) {
                Ok((Some(ring), loaded)) => (Status::Valid, valid(name, &loaded, ring)),
                Ok((None, loaded)) => (Status::Invalid, invalid(name, &loaded)),
                Err(error) => {
                    console::error(&error);
                    worst = Status::Failed;
                    return Ok(());
                }
            };
            worst = std::cmp::max_by_key(worst, status, |status| status.exit_code());
            arguments.style.report(status, fields, || text).map(drop)
        })?;
    }
    Ok(worst)
}

fn heading(name: &str, scheme: &Scheme) -> (Value, String) {
    let fields = json!({"file": name, "shape": scheme.shape(), "rank": scheme.rank()});
    (fields, format!("{}: {} with {}", one_line(name), scheme.shape(), counted(scheme.rank(), "product")))
}

fn valid(name: &str, loaded: &Loaded, ring: Ring) -> (Value, String) {
    let scheme = &loaded.scheme;
    let (fields, mut text) = heading(name, scheme);
    let (additions, reference) = (scheme.additions(), best_known_rank(scheme.shape(), ring));
    text += &match (ring, loaded.declared) {
        (Ring::Mod2, Some(declared)) if declared != Ring::Mod2 => {
            format!(": {MOD2_WARNING}, although the file says {declared}")
        }
        (Ring::Mod2, _) => format!(": {MOD2_WARNING}"),
        _ => format!(": valid, {ring}"),
    };
    text += &format!("\n  {} without shared sums", counted(additions, "addition"));
    text.extend(reference.map(|rank| format!("; for reference, the best known rank in this ring is {rank}")));
    (merged(fields, json!({"ring": ring, "additions": additions, "best_known_rank": reference})), text)
}

pub fn invalid(name: &str, loaded: &Loaded) -> (Value, String) {
    let scheme = &loaded.scheme;
    let (fields, mut text) = heading(name, scheme);
    let mod2 = (loaded.declared == Some(Ring::Mod2)).then(|| scheme.failures_mod2()).flatten();
    let failures = mod2.unwrap_or_else(|| scheme.failures());
    let first: Vec<String> = failures.first.iter().map(|failure| failure.describe(scheme.shape())).collect();
    let other_way = loaded.with_c_the_other_way().verify();
    text += &format!(": INVALID, failing in {}\n  {}", counted(failures.count, "equation"), first.join("\n  "));
    text.extend(other_way.map(|ring| {
        format!("\n  It is valid ({ring}) with C transposed the other way; `fmm-sat convert --transpose-c` mends it.")
    }));
    (
        merged(
            fields,
            json!({"failed_equations": failures.count, "first_failures": first, "ring_with_c_transposed": other_way}),
        ),
        text,
    )
}
