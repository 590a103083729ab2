//! Any solver that is a program.

use super::{Answer, Job, Run, Solver, output, process};
use crate::base::{
    error::{Error, Result, bad_input, require},
    files,
    pace::Pace,
    text,
};
use itertools::Itertools;
use std::{
    env,
    ffi::OsString,
    fs::File,
    path::{Path, PathBuf},
    process::{Command, ExitStatus, Stdio},
};

/// A name for `--solver`, and its command.
const KNOWN: [(&str, &str); 8] = [
    ("kissat", "kissat --seed={seed} {cnf}"),
    ("cadical", "cadical --seed={seed} {cnf}"),
    ("minisat", "minisat -rnd-seed={seed} -rnd-init {cnf} {out}"),
    ("cryptominisat", "cryptominisat5 --random {seed} {cnf}"),
    ("cryptominisat5", "cryptominisat5 --random {seed} {cnf}"),
    ("picosat", "picosat -s {seed} {cnf}"),
    ("glucose", "glucose -model -rnd-seed={seed} -rnd-init {cnf}"),
    ("z3", "z3 -dimacs sat.random_seed={seed} {cnf}"),
];

/// Every solver takes the seeds from 1 to this.
const LARGEST_SEED: u64 = 2_000_000_000;

pub struct External {
    name: String,
    program: PathBuf,
    arguments: Vec<String>,
}

impl External {
    pub fn named(name: &str) -> Result<External> {
        let (name, command) = KNOWN.iter().find(|known| known.0.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let known = KNOWN.iter().map(|known| known.0).join(", ");
            bad_input!(
                "--solver {} is not one of varisat, {known}; run any other with --solver-command",
                text::excerpt(name)
            )
        })?;
        Ok(External { name: name.to_string(), ..External::command(command)? })
    }

    pub fn command(command: &str) -> Result<External> {
        let words = shlex::split(command).ok_or_else(|| bad_input!("--solver-command has an unclosed quote"))?;
        let (program, arguments) = words.split_first().ok_or_else(|| bad_input!("--solver-command is empty"))?;
        let found = find_program(program).ok_or_else(|| {
            Error::Solver(format!(
                "the solver {program} was not found; install it, or change --solver or --solver-command"
            ))
        })?;
        require!(command.contains("{cnf}"), "--solver-command needs {{cnf}} where the formula's file goes");
        let name = Path::new(program).file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(External { name, program: found, arguments: arguments.to_vec() })
    }

    fn failure(&self, cause: impl std::fmt::Display) -> Error {
        Error::Solver(format!("the solver {} {cause}; change --solver or --solver-command", self.name))
    }

    /// An answer counts only if the exit code agrees with it and its model satisfies the formula.
    fn interpret(&self, job: &Job, status: ExitStatus, [stdout, stderr, result]: [&Path; 3]) -> Result<Run> {
        if !matches!(status.code(), Some(0 | 10 | 15 | 20)) {
            let complaint = text::decode(&files::read(stderr, output::MAX_OUTPUT_MIB)?);
            let last_line = complaint.lines().rfind(|line| !line.trim().is_empty());
            let quoted = last_line.map(|line| format!(" after printing {}", text::excerpt(line)));
            return Err(self.failure(format!("failed ({status}){}", quoted.unwrap_or_default())));
        }
        let printed = text::decode(&files::read(stdout, output::MAX_OUTPUT_MIB)?);
        let written = result
            .exists()
            .then(|| files::read(result, output::MAX_OUTPUT_MIB))
            .transpose()?
            .map(|bytes| text::decode(&bytes));
        let answer = output::parse(written.as_ref().unwrap_or(&printed), job.formula.variables())
            .map_err(|error| self.failure(format!("gave no usable answer ({error})")))?;
        match (&answer, status.code()) {
            (Answer::Satisfiable(_), Some(20)) | (Answer::Unsatisfiable, Some(10 | 15)) => {
                Err(self.failure(format!("contradicted its own answer with its {status}")))
            }
            (Answer::Satisfiable(model), _) if job.formula.clauses().any(|clause| model.falsifies(clause)) => {
                Err(self.failure("gave a model that does not satisfy the formula"))
            }
            _ => Ok(Run { answer, statistics: output::statistics(&printed) }),
        }
    }
}

impl Solver for External {
    fn name(&self) -> &str {
        &self.name
    }

    fn solve(&self, job: &Job, pace: &Pace) -> Result<Run> {
        if job.proof.is_some() {
            return Err(self.failure("cannot write a certificate"));
        }
        let scratch = files::scratch_folder(&env::temp_dir())?;
        let [cnf, stdout, stderr, result] =
            ["formula.cnf", "stdout", "stderr", "result"].map(|name| scratch.path().join(name));
        if !job.write_formula(&cnf, pace)? {
            return Ok(Answer::Undecided.into());
        }
        let seed = match job.seed % LARGEST_SEED {
            0 => LARGEST_SEED,
            seed => seed,
        };
        let values = [("{cnf}", cnf.into()), ("{out}", result.clone().into()), ("{seed}", seed.to_string().into())];
        let create = |path: &Path| File::create(path).map_err(Error::writing(path));
        let mut command = Command::new(&self.program);
        command.args(self.arguments.iter().map(|argument| filled(argument, &values)));
        command.stdin(Stdio::null()).stdout(create(&stdout)?).stderr(create(&stderr)?);
        match process::run(&mut command, pace).map_err(|error| self.failure(format!("could not be run ({error})")))? {
            Some(status) => self.interpret(job, status, [&stdout, &stderr, &result]),
            None => Ok(Answer::Undecided.into()),
        }
    }
}

/// Replaces placeholders in one pass, so that a value is never taken for another placeholder.
fn filled(mut template: &str, values: &[(&str, OsString)]) -> OsString {
    let mut argument = OsString::new();
    while let Some((at, (placeholder, value))) =
        values.iter().filter_map(|pair| Some((template.find(pair.0)?, pair))).min_by_key(|found| found.0)
    {
        argument.push(&template[..at]);
        argument.push(value);
        template = &template[at + placeholder.len()..];
    }
    argument.push(template);
    argument
}

fn find_program(program: &str) -> Option<PathBuf> {
    if program.contains(std::path::is_separator) {
        return Some(PathBuf::from(program)).filter(|path| path.is_file());
    }
    let file = format!("{program}{}", env::consts::EXE_SUFFIX);
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(&file)).find(|path| path.is_file())
}
