//! A child process that shares the cores like any other search, and never outlives it.

use crate::base::pace::Pace;
use std::{
    io,
    process::{Child, Command, ExitStatus},
    thread,
    time::Duration,
};

const LONGEST_NAP_MICROSECONDS: u64 = 2_000;

/// Runs a command to its end, or kills it and returns `None` when the pace ends.
pub fn run(command: &mut Command, pace: &Pace) -> io::Result<Option<ExitStatus>> {
    let mut family = Family::spawn(command)?;
    let mut nap = 100;
    loop {
        if let Some(status) = family.0.try_wait()? {
            return Ok(Some(status));
        }
        thread::sleep(Duration::from_micros(nap));
        let mut was_paused = false;
        let goes_on = pace.spend_with_pause(nap, || {
            family.signal(Signal::Pause);
            was_paused = true;
        });
        if !goes_on {
            return Ok(None);
        }
        if was_paused {
            family.signal(Signal::Resume);
        }
        nap = (2 * nap).min(LONGEST_NAP_MICROSECONDS);
    }
}

enum Signal {
    Pause,
    Resume,
    Kill,
}

/// A child and all that it starts, since a solver is often a wrapper script.
struct Family(Child);

#[cfg(unix)]
impl Family {
    fn spawn(command: &mut Command) -> io::Result<Family> {
        use std::os::unix::process::CommandExt;
        #[cfg(target_os = "linux")]
        // SAFETY: prctl is async-signal-safe and touches no memory of the process.
        unsafe {
            command.pre_exec(|| {
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
                Ok(())
            });
        }
        command.process_group(0).spawn().map(Family)
    }

    fn signal(&self, signal: Signal) {
        let number = match signal {
            Signal::Pause => libc::SIGSTOP,
            Signal::Resume => libc::SIGCONT,
            Signal::Kill => libc::SIGKILL,
        };
        // SAFETY: killpg takes no pointers, and the group is the one made for this child.
        unsafe { libc::killpg(self.0.id() as libc::pid_t, number) };
    }
}

#[cfg(not(unix))]
impl Family {
    fn spawn(command: &mut Command) -> io::Result<Family> {
        command.spawn().map(Family)
    }

    fn signal(&self, _: Signal) {}
}

impl Drop for Family {
    fn drop(&mut self) {
        self.signal(Signal::Kill);
        // Both fail only if the child is gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
