//! Finds a scheme for 2×2 matrices with 7 products, then certifies that 6 are too few.

use fmm_sat::{Model, Problem, Search, Shape, Verdict};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let shape = Shape::new(2, 2, 2)?;
    let folder = tempfile::tempdir()?;
    let mut search = Search::default();
    search.proof = Some(folder.path().into());

    for rank in [7, 6] {
        match fmm_sat::solve(&Problem::new(shape, rank, Model::default())?, &search)?.verdict {
            Verdict::Found(scheme) => println!("{scheme}"),
            Verdict::Infeasible(Some(theorem)) => println!("{theorem}"),
            other => println!("undecided: {other:?}"),
        }
    }
    Ok(())
}
