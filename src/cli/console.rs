//! Standard output and standard error. A closed pipe is quiet, and a full disk is an error.

use super::Status;
use crate::base::{
    error::{Error, Result},
    text,
};
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn print(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush());
    ignoring_closed_pipe(
        written.map_err(|source| Error::Io { action: "cannot write to standard output".into(), source }),
    )
}

pub fn ignoring_closed_pipe(result: Result<()>) -> Result<()> {
    match result {
        Err(Error::Io { source, .. }) if source.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// One line on standard error.
pub fn note(message: &str) {
    note_lines(&format!("{}\n", text::one_line(message)));
}

pub fn note_lines(text: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = io::stderr().write_all(text.as_bytes());
}

pub fn error(error: &Error) {
    note(&format!("error: {error}"));
}

/// The choice between text for people and JSON for scripts.
#[derive(clap::Args, Clone, Copy)]
pub struct Style {
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
}

impl Style {
    /// Prints `status` with `fields`, or else `text`.
    pub fn report(self, status: Status, fields: Value, text: impl FnOnce() -> String) -> Result<Status> {
        if self.json {
            print(&format!("{}\n", merged(json!({"status": status}), fields)))?;
        } else {
            print(&format!("{}\n", text().trim_end()))?;
        }
        Ok(status)
    }
}

/// One object with the fields of both, leaving out those that are null.
pub fn merged(mut object: Value, more: Value) -> Value {
    if let (Value::Object(fields), Value::Object(more)) = (&mut object, more) {
        fields.extend(more.into_iter().filter(|(_, value)| !value.is_null()));
    }
    object
}
