//! Standard output and standard error. A closed pipe is quiet, and a full disk is an error.

use super::Status;
use crate::base::{
    error::{Error, Result},
    prose, text,
};
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn print(text: &str) -> Result<()> {
    print_bytes(text.as_bytes())
}

pub fn print_bytes(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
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

/// A remark on standard error.
pub fn note(message: &str) {
    note_lines(&format!("{}\n", prose::wrapped(&text::one_line(message))));
}

pub fn note_lines(text: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Always one line, for the sake of scripts.
pub fn error(error: &Error) {
    note_lines(&format!("error: {}\n", text::one_line(&error.to_string())));
}

/// The choice between text for people and JSON for scripts.
#[derive(clap::Args, Clone, Copy)]
pub struct Style {
    /// Print one JSON object a line
    #[arg(long)]
    pub json: bool,
    #[arg(skip)]
    is_on_standard_error: bool,
}

impl Style {
    /// For a command whose standard output is data.
    pub const BESIDE_DATA: Style = Style { json: false, is_on_standard_error: true };

    /// Prints `status` with `fields`, or else `text`.
    pub fn report(self, status: Status, fields: Value, text: impl FnOnce() -> String) -> Result<Status> {
        if self.json {
            print(&format!("{}\n", merged(json!({"status": status}), fields)))?;
        } else {
            let text = prose::wrapped(text().trim_end()) + "\n";
            if self.is_on_standard_error { note_lines(&text) } else { print(&text)? }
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
