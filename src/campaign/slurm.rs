//! A Slurm job array for a campaign.

use super::{Campaign, plan::Runs};
use crate::base::error::{Error, Result, bad_input, require};
use std::{path::Path, process::Command};

/// Slurm's own default.
const USUAL_MAX_ARRAY_SIZE: usize = 1001;

/// For starting a task, and for storing its result.
const SPARE_SECONDS_PER_TASK: f64 = 5.0;

/// The cluster's `MaxArraySize`, or Slurm's default where there is no cluster to ask.
pub fn max_array_size() -> usize {
    let configuration =
        Command::new("scontrol").args(["show", "config"]).output().map(|output| output.stdout).unwrap_or_default();
    let stated = |line: &str| line.strip_prefix("MaxArraySize")?.trim_start().strip_prefix('=')?.trim().parse().ok();
    String::from_utf8_lossy(&configuration).lines().find_map(stated).unwrap_or(USUAL_MAX_ARRAY_SIZE)
}

/// With more tasks than the array may have elements, each element runs several.
pub fn script(campaign: &Campaign, program: &Path, max_array_size: usize) -> Result<String> {
    require!(max_array_size > 0, "job arrays are switched off on this cluster; set --max-array-size");
    let quoted = |path: &Path| {
        let absolute = path.canonicalize().map_err(Error::reading(path))?;
        let text = absolute.to_str().filter(|text| !text.contains(['\n', '\r']));
        let quoted = text.and_then(|text| shlex::try_quote(text).ok()).map(String::from);
        quoted.ok_or_else(|| bad_input!("the path {} cannot go into a script; rename it", path.display()))
    };
    let (plan, tasks) = (&campaign.plan, campaign.plan.task_count());
    let elements = tasks.min(max_array_size);
    // Lemmas help the stages after them, so only one stage runs at a time.
    let throttle = if let Runs::Lemmas { parts, .. } = plan.runs { format!("%{parts}") } else { String::new() };
    let minutes = plan
        .timeout
        .map(|seconds| ((seconds + SPARE_SECONDS_PER_TASK) * tasks.div_ceil(elements) as f64 / 60.0).ceil() + 1.0);
    // Paths stay out of the #SBATCH lines, where Slurm would expand % and cannot quote everything.
    Ok(format!(
        r#"#!/bin/bash
#SBATCH --job-name=fmm-sat
#SBATCH --array=0-{last}{throttle}
#SBATCH --cpus-per-task={threads}
#SBATCH --output=/dev/null
#SBATCH --requeue
{time}
# Finished tasks are left alone, so submit this again to resume.
program={program}
folder={folder}
mkdir -p "$folder/logs" && exec >> "$folder/logs/$SLURM_ARRAY_TASK_ID.log" 2>&1
status=0
for ((task = SLURM_ARRAY_TASK_ID; task < {tasks}; task += {elements})); do
    "$program" campaign run "$folder" --task "$task" || status=$?
    # 3 means that the job is being cancelled.
    [ "$status" = 3 ] && break
done
exit "$status"
"#,
        last = elements - 1,
        threads = plan.threads,
        time = minutes.map(|minutes| format!("#SBATCH --time={minutes}\n")).unwrap_or_default(),
        program = quoted(program)?,
        folder = quoted(&campaign.path)?,
    ))
}
