//! From a scheme mod 2 to C code for real matrices: `cargo run --release --example to_code > fmm.c`.

use fmm_sat::{Format, Goal, Model, Problem, Ring, Search, Shape, Target, Verdict};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut model, search) = (Model::default(), Search::default());
    model.ring = Ring::Mod2;
    let Verdict::Found(unsigned) = fmm_sat::solve(&Problem::new(Shape::new(2, 2, 2)?, 7, model)?, &search)?.verdict
    else {
        return Err("no scheme was found".into());
    };
    let signed = fmm_sat::lift(&unsigned, Ring::Ternary, &search)?.ok_or("no signs were found")?;
    let program = fmm_sat::optimize(&signed, Goal::Growth, &search)?;

    eprintln!("{}", String::from_utf8(program.scheme().to_bytes(Format::Equations)?)?);
    eprintln!("{} additions, growth factor {:.2}", program.additions(), program.scheme().growth_factor());
    print!("{}", program.emit(Target::RecursiveC)?);
    Ok(())
}
