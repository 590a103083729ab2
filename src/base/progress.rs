//! A status line that searches write and the command line shows.

use std::sync::{Arc, Mutex, PoisonError};

/// Clones share one line, which holds the latest note on each topic.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    notes: Arc<Mutex<Vec<(&'static str, String)>>>,
}

impl Progress {
    pub fn note(&self, topic: &'static str, text: String) {
        let mut notes = self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        match notes.iter_mut().find(|note| note.0 == topic) {
            Some(note) => note.1 = text,
            None => notes.push((topic, text)),
        }
    }

    pub fn line(&self) -> String {
        let notes = self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        notes.iter().map(|(topic, text)| format!("{topic}: {text}")).collect::<Vec<_>>().join("; ")
    }
}
