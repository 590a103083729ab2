use std::{env, process::ExitCode};

fn main() -> ExitCode {
    // CaDiCaL takes options from the environment, which would change what a seed gives.
    for (name, _) in env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"CADICAL_")) {
        // SAFETY: no other thread exists yet.
        unsafe { env::remove_var(name) };
    }
    fmm_sat::run_command_line()
}
