//! `fmm-sat symmetries`.

use super::{
    Status,
    arguments::{duration, one_of},
    console::Style,
    input::SchemeFile,
    output::Output,
    signals,
};
use crate::{
    Ring,
    base::{error::Result, json, pace::Pace, text::counted},
    equivalence::symmetries::{Symmetries, symmetries},
    group::MAX_ORDER,
};
use itertools::Itertools;
use serde_json::{Value, json};
use std::{path::PathBuf, time::Duration};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: SchemeFile,
    /// Where the symmetries must hold; mod2 and mod3 often have more [default: where the scheme holds]
    #[arg(long, value_parser = one_of::<Ring>(&["ternary", "integer", "rational", "mod2", "mod3"]))]
    ring: Option<Ring>,
    /// Save the group, for --group
    #[arg(short, long, value_name = "GROUP.json")]
    output: Option<PathBuf>,
    /// Give up after this time: seconds, or 10s, 5m, 2h
    #[arg(long, value_name = "TIME", value_parser = duration, allow_negative_numbers = true)]
    timeout: Option<Duration>,
    #[command(flatten)]
    style: Style,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let output = arguments.output.as_deref().map(Output::new).transpose()?;
    let (stop, style) = (signals::watch(arguments.timeout)?, arguments.style);
    arguments.input.with_verified_in(arguments.ring, style, |loaded, ring| {
        match symmetries(&loaded.scheme, ring, &Pace::new(&stop))? {
            Some(symmetries) => report(&symmetries, ring, output.as_ref(), style),
            None => {
                let reason = stop.reason().unwrap_or_default();
                style.report(Status::Unknown, json!({"reason": reason}), || format!("Unknown: {reason}."))
            }
        }
    })
}

fn report(
    Symmetries { order, stored, group }: &Symmetries,
    ring: Ring,
    output: Option<&Output>,
    style: Style,
) -> Result<Status> {
    let style = match output {
        Some(Output::Dash) if style.json => style,
        Some(output) => {
            output.write(json::readable(stored).as_bytes())?;
            if *output == Output::Dash { Style::BESIDE_DATA } else { style }
        }
        None => style,
    };
    let sizes = group.as_ref().map(|group| group.orbit_sizes());
    let number = u64::try_from(order).map_or_else(|_| Value::from(order.to_string()), Value::from);
    let (ring, place) = match ring.modulus() {
        Some(prime) => (ring, format!("mod {prime}")),
        None => (Ring::Rational, "over the reals".into()),
    };
    style.report(Status::Done, json!({"order": number, "ring": ring, "orbits": sizes, "group": stored}), || {
        let alike =
            |(count, size): (usize, &usize)| format!("{} of {}", counted(count, "orbit"), counted(*size, "product"));
        let orbits = match &sizes {
            Some(sizes) => format!("It has {}.", sizes.iter().dedup_with_count().map(alike).join(" and ")),
            None => format!("A search takes orders up to {MAX_ORDER}, so leave some generators out for --group."),
        };
        let shown = if output.is_none() { json::readable(stored) + "\n" } else { String::new() };
        format!("{shown}The scheme's symmetry group {place} has the order {order}.\n{orbits}")
    })
}
