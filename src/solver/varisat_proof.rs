//! LRAT from varisat's checked proof steps.
//!
//! varisat sees a shuffled formula, and it derives clauses while it still reads others, numbering
//! both alike. LRAT wants the original variables, and the ids 1 to m for the input clauses.

use super::shuffle::Shuffle;
use std::io::{self, Write};
use varisat::checker::{CheckedProofStep, CheckerData, ProofProcessor};

pub struct LratWriter<'a> {
    output: &'a mut dyn Write,
    shuffle: &'a Shuffle<'a>,
    /// By varisat's id, which counts up from 0.
    ids: Vec<usize>,
    inputs_seen: usize,
    last_id: usize,
    /// varisat would hide the cause inside its own error.
    pub failure: Option<io::Error>,
}

impl<'a> LratWriter<'a> {
    pub fn new(output: &'a mut dyn Write, shuffle: &'a Shuffle<'a>) -> LratWriter<'a> {
        LratWriter {
            output,
            shuffle,
            ids: Vec::new(),
            inputs_seen: 0,
            last_id: shuffle.clauses().count(),
            failure: None,
        }
    }

    fn name(&mut self, varisat_id: u64, id: usize) {
        self.ids.resize(self.ids.len().max(varisat_id as usize + 1), 0);
        self.ids[varisat_id as usize] = id;
    }

    fn write(&mut self, step: &CheckedProofStep, data: CheckerData) -> io::Result<()> {
        match *step {
            CheckedProofStep::AddClause { id, .. }
            | CheckedProofStep::DuplicatedClause { id, .. }
            | CheckedProofStep::TautologicalClause { id, .. } => {
                self.name(id, self.shuffle.original_id(self.inputs_seen));
                self.inputs_seen += 1;
                Ok(())
            }
            CheckedProofStep::AtClause { id, clause, propagations, .. } => {
                self.last_id += 1;
                self.name(id, self.last_id);
                write!(self.output, "{}", self.last_id)?;
                for literal in clause {
                    let variable = data.user_from_proof_var(literal.var()).unwrap_or(literal.var());
                    write!(
                        self.output,
                        " {}",
                        self.shuffle.original(variable.lit(literal.is_positive()).to_dimacs() as i32)
                    )?;
                }
                write!(self.output, " 0")?;
                propagations.iter().try_for_each(|&hint| write!(self.output, " {}", self.ids[hint as usize]))?;
                writeln!(self.output, " 0")
            }
            CheckedProofStep::DeleteClause { id, .. }
            | CheckedProofStep::DeleteAtClause { id, keep_as_redundant: false, .. } => {
                writeln!(self.output, "{} d {} 0", self.last_id, self.ids[id as usize])
            }
            _ => Ok(()),
        }
    }
}

impl ProofProcessor for LratWriter<'_> {
    fn process_step(&mut self, step: &CheckedProofStep, data: CheckerData) -> anyhow::Result<()> {
        self.write(step, data).map_err(|error| {
            self.failure = Some(error);
            anyhow::anyhow!("the proof could not be written")
        })
    }
}
