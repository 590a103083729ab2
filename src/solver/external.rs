//! Any solver that is a program.

use super::{Answer, Job, Run, Solver, output, process, shuffle::Shuffle};
use crate::{
    base::{
        error::{Error, Result, bad_input, require},
        files,
        pace::Pace,
        text,
    },
    cnf::Formula,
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

/// The exit code of `timeout`, which wrappers use.
const TIMED_OUT: i32 = 124;

/// Every solver takes the seeds from 1 to this.
const LARGEST_SEED: u64 = 2_000_000_000;

pub struct External {
    name: String,
    program: PathBuf,
    arguments: Vec<String>,
    /// The seeds of most solvers act late or not at all, so a named one also gets its formula shuffled.
    is_shuffled: bool,
}

pub fn names() -> impl Iterator<Item = &'static str> {
    KNOWN.iter().map(|known| known.0)
}

impl External {
    pub fn named(name: &str) -> Result<External> {
        let (name, command) = KNOWN.iter().find(|known| known.0.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let known = names().join(", ");
            bad_input!(
                "--solver {} is not one of varisat, {known}; run any other with --solver-command",
                text::excerpt(name)
            )
        })?;
        Ok(External { name: name.to_string(), is_shuffled: true, ..External::command(command)? })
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
        Ok(External { name, program: found, arguments: arguments.to_vec(), is_shuffled: false })
    }

    fn run(&self, job: &Job, pace: &Pace) -> Result<Run> {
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
            Some(status) => self.interpret(job.formula, status, [&stdout, &stderr, &result]),
            None => Ok(Answer::Undecided.into()),
        }
    }

    fn failure(&self, cause: impl std::fmt::Display) -> Error {
        Error::Solver(format!("the solver {} {cause}; change --solver or --solver-command", self.name))
    }

    /// An answer counts only if the exit code agrees with it and its model satisfies the formula.
    fn interpret(&self, formula: &Formula, status: ExitStatus, outputs: [&Path; 3]) -> Result<Run> {
        let read = |path: &Path| match path.exists() {
            true => files::read(path, output::MAX_OUTPUT_MIB).map(|bytes| text::decode(&bytes)),
            false => Ok(String::new()),
        };
        let [printed, complaint, written] = outputs.map(read);
        let (printed, written) = (printed?, written?);
        let answer = output::parse(if written.trim().is_empty() { &printed } else { &written }, formula.variables());
        let answer = match (answer.map(|printed| printed.answer), status.code()) {
            (Ok(Some(Answer::Undecided)), _) | (_, Some(TIMED_OUT)) | (Ok(None), Some(0 | 15)) => Answer::Undecided,
            (answer, Some(0 | 10 | 15 | 20)) => answer
                .and_then(|answer| answer.ok_or_else(|| bad_input!("{}", output::NO_STATUS)))
                .map_err(|error| self.failure(format!("gave no usable answer ({error})")))?,
            _ => {
                let last_line = complaint?.lines().rfind(|line| !line.trim().is_empty()).map(text::excerpt);
                let quoted = last_line.map(|line| format!(" after printing {line}"));
                return Err(self.failure(format!("failed ({status}){}", quoted.unwrap_or_default())));
            }
        };
        match (&answer, status.code()) {
            (Answer::Satisfiable(_), Some(20)) | (Answer::Unsatisfiable, Some(10 | 15)) => {
                Err(self.failure(format!("contradicted its own answer with its {status}")))
            }
            (Answer::Satisfiable(model), _) if formula.clauses().any(|clause| model.falsifies(clause)) => {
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
        if !self.is_shuffled || job.seed == 0 {
            return self.run(job, pace);
        }
        let shuffle = Shuffle::new(job.formula, job.seed);
        let mut run = self.run(&Job::new(&shuffle.formula(), job.seed), pace)?;
        if let Answer::Satisfiable(model) = &mut run.answer {
            let literal =
                |variable: i32| if model.get(shuffle.shuffled(variable)) == Some(true) { variable } else { -variable };
            *model = (1..=job.formula.variables() as i32).map(literal).collect();
        }
        Ok(run)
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
