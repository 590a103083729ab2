//! What goes on around a long run: signals, and progress on a terminal.

use super::console;
use crate::base::{
    error::{Error, Result},
    locks,
    progress::Progress,
    stop::Stop,
    ticking::with_ticks,
};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::{consts::signal, flag};
use std::{path::Path, time::Duration};

/// A run that ends sooner shows no progress.
const REFRESH: Duration = Duration::from_millis(100);

/// A handle that Ctrl-C, SIGTERM and SIGHUP set, so that a run can save its work and end its children.
pub fn stop_on_signals() -> Result<Stop> {
    let stop = Stop::default();
    for number in ending_signals() {
        flag::register(number, stop.flag())
            .map_err(|source| Error::Io { action: "cannot watch for Ctrl-C".into(), source })?;
    }
    Ok(stop)
}

#[cfg(unix)]
fn ending_signals() -> Vec<i32> {
    // SAFETY: with a null action, sigaction only fills in the zeroed struct.
    let ignores_hangup = unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal::SIGHUP, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    };
    // Under nohup, a hang-up must stay harmless.
    [signal::SIGINT, signal::SIGTERM].into_iter().chain((!ignores_hangup).then_some(signal::SIGHUP)).collect()
}

#[cfg(not(unix))]
fn ending_signals() -> Vec<i32> {
    vec![signal::SIGINT, signal::SIGTERM]
}

pub fn warn_without_locks(folder: &Path) {
    if let Some(defect) = locks::defect(folder) {
        let folder = folder.display();
        console::note(&format!("warning: runs that share {folder} may repeat or spoil each other's work: {defect}"));
    }
}

/// Makes a write past `ulimit -f` an error like any other, rather than a sudden end.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal::SIGXFSZ, Stop::default().flag());
}

/// Runs `work`, showing `progress` if standard error is a terminal.
pub fn with_progress<T>(title: &str, progress: &Progress, work: impl FnOnce() -> T) -> T {
    with_warning(None, title, progress, work)
}

/// As [`with_progress`]. The warning comes after a moment, so that a run which is refused has only its error.
pub fn with_warning<T>(mut warning: Option<String>, title: &str, progress: &Progress, work: impl FnOnce() -> T) -> T {
    let style = ProgressStyle::with_template("{spinner} {elapsed_precise} {wide_msg}").expect("the template is valid");
    let spinner = ProgressBar::new_spinner().with_style(style);
    if spinner.is_hidden() && warning.is_none() {
        return work();
    }
    let show = || {
        warning.take().inspect(|warning| spinner.suspend(|| console::note(warning)));
        spinner.set_message(format!("{title}  {}", progress.line()));
        spinner.tick();
    };
    let result = with_ticks(REFRESH, show, work);
    spinner.finish_and_clear();
    result
}
