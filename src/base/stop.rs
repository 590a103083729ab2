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
