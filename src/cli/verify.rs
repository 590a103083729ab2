//! `fmm-sat verify`.

use super::{
    Status,
    arguments::one_of,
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
    scheme::{records::best_known_rank, verify::Failures},
};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// Schemes in any format; - is standard input, and FILE.npz#3,3,3 is one member
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Judge in this ring, whatever the file says
    #[arg(long, value_parser = one_of::<Ring>(Ring::NAMES))]
    ring: Option<Ring>,
    #[command(flatten)]
    style: Style,
}

/// Goes on after a bad file, and exits with the worst result.
pub fn run(arguments: Arguments) -> Result<Status> {
    let mut worst = Status::Valid;
    for path in &arguments.files {
        formats::for_each_scheme(path, |name, loaded| {
            let (status, (fields, text)) = match loaded.map(|loaded| (loaded.verify_in(arguments.ring), loaded)) {
                Ok((Ok(ring), loaded)) => (Status::Valid, valid(name, &loaded.scheme, ring)),
                Ok((Err(failures), loaded)) => (Status::Invalid, invalid(name, &loaded, &failures)),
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

fn valid(name: &str, scheme: &Scheme, ring: Ring) -> (Value, String) {
    let (fields, mut text) = heading(name, scheme);
    let (additions, reference) = (scheme.additions(), best_known_rank(scheme.shape(), ring));
    text += &match ring {
        Ring::Mod2 if scheme.failures().count > 0 => format!(":\n  {MOD2_WARNING}"),
        _ => format!(": valid, {ring}"),
    };
    text += &format!("\n  {} without shared sums", counted(additions, "addition"));
    text.extend(reference.map(|rank| format!("; the best known rank in this ring is {rank}")));
    (merged(fields, json!({"ring": ring, "additions": additions, "best_known_rank": reference})), text)
}

pub fn invalid(name: &str, loaded: &Loaded, failures: &Failures) -> (Value, String) {
    let scheme = &loaded.scheme;
    let (fields, mut text) = heading(name, scheme);
    let first: Vec<String> = failures.first.iter().map(|failure| failure.describe(scheme.shape())).collect();
    let other_way = loaded.with_c_the_other_way().verify_as(loaded.declared).ok().filter(|_| failures.count > 0);
    let equations = counted(failures.count, "equation") + if failures.is_mod2 { " mod 2" } else { "" };
    text += &match failures.count {
        0 => ": INVALID in this ring\n  Its equations hold, but a coefficient lies outside the ring.".into(),
        _ => format!(": INVALID, failing in {equations}\n  {}", first.join("\n  ")),
    };
    text.extend(other_way.map(|ring| {
        format!("\n  It is valid ({ring}) with C transposed the other way; `fmm-sat convert --transpose-c` mends it.")
    }));
    if failures.count > 0 && !failures.is_mod2 && scheme.verify_in(Ring::Mod2).is_ok() {
        text +=
            "\n  It holds mod 2, so a sign may be wrong. If it is meant mod 2, give `verify` or `convert` --ring mod2.";
    }
    let more =
        json!({"failed_equations": failures.count, "first_failures": first, "ring_with_c_transposed": other_way});
    (merged(fields, more), text)
}
