mod out_of_memory;

fn main() -> std::process::ExitCode {
    out_of_memory::watch_the_solver();
    fmm_sat::run_command_line()
}
