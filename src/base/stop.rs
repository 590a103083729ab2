//! Cooperative cancellation.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

/// Ends a search from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    flag: Arc<AtomicBool>,
    deadline: Option<Instant>,
    parent: Option<Arc<Stop>>,
}

impl Stop {
    /// Asks every search that holds this handle to end.
    pub fn request(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether an end was asked for, or the time is up.
    pub fn is_requested(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
            || self.parent.as_ref().is_some_and(|parent| parent.is_requested())
    }

    /// Why a search that holds this handle was ended, if it was.
    pub(crate) fn reason(&self) -> Option<&'static str> {
        let own = match self.deadline {
            _ if self.flag.load(Ordering::Relaxed) => Some("it was interrupted"),
            Some(deadline) if Instant::now() >= deadline => Some("the time limit was reached"),
            _ => None,
        };
        self.parent.as_ref().and_then(|parent| parent.reason()).or(own)
    }

    /// A handle that ends with this one, after `timeout`, or on its own request.
    pub(crate) fn child(&self, timeout: Option<Duration>) -> Stop {
        Stop {
            flag: Arc::default(),
            deadline: timeout.and_then(|timeout| Instant::now().checked_add(timeout)),
            parent: Some(Arc::new(self.clone())),
        }
    }

    /// The flag itself, for a signal handler to set.
    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        Arc::clone(&self.flag)
    }
}
