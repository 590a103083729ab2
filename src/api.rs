//! The library's entry points that are not a type's or a module's own.

use crate::{
    Checked, Constraints, Error, Numbering, Problem, Result, Scheme, Stop, Verdict,
    base::error::bad_input,
    certificate::{self, Folder},
    cnf::dimacs,
    engine, formats,
    model::header,
};
use std::{
    io::{BufRead, Write},
    path::Path,
};

/// Streams the problem's formula as DIMACS. The same problem gives the same bytes.
///
/// A cyclic problem without `cubes` takes the smallest S, and `widen` gives its first formula.
/// Fails at once if the formula would have more than 64 million clauses.
pub fn encode(problem: &Problem, output: &mut dyn Write) -> Result<()> {
    encode_with(problem, &Constraints::default(), Numbering::Own, output)
}

/// As [`encode`], with constraints. Symmetry breaking leaves the products that they name alone.
pub fn encode_with(
    problem: &Problem,
    constraints: &Constraints,
    numbering: Numbering,
    output: &mut dyn Write,
) -> Result<()> {
    let case = problem.widenings()[0].cases()[0];
    case.require_encodable()?;
    constraints.require_for(&case)?;
    let comments = header::comments(header::Stated::new(case, constraints, numbering)?);
    dimacs::stream(output, &comments, |cnf| _ = case.encode_with(cnf, constraints, numbering))
        .map_err(|source| Error::Io { action: "cannot write the formula".into(), source })
}

/// Reads a solver's output for a CNF from [`encode`]. A scheme is verified; "unsatisfiable" is
/// taken on the solver's word.
pub fn decode(cnf: impl BufRead, solver_output: &[u8]) -> Result<Verdict> {
    engine::decode(Box::new(cnf), solver_output, None).map(|decoded| decoded.verdict)
}

/// Checks the certificate in a folder. Fails if its manifest cannot be read.
pub fn check(folder: impl AsRef<Path>) -> Result<Checked> {
    certificate::check(&Folder::new(folder.as_ref()), &Stop::default())
}

impl Scheme {
    /// Reads the content of a scheme file in any supported format, without verifying it.
    pub fn parse(bytes: &[u8]) -> Result<Scheme> {
        formats::parse(bytes)?.into_scheme()
    }

    /// The scheme in the format `fmm-sat/scheme/1`. Fails if the scheme is wrong.
    pub fn to_json(&self) -> Result<String> {
        let ring = self.verify().ok_or_else(|| bad_input!("the scheme is wrong, so it has no ring"))?;
        Ok(formats::native::write(self, ring))
    }
}
