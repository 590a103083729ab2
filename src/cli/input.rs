//! The scheme file of a command that must not work on a wrong scheme.

use super::{
    Status,
    console::{self, Style},
    verify,
};
use crate::{
    Ring,
    base::{error::Result, files},
    formats::{self, Loaded},
};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct SchemeFile {
    /// A scheme in any format; - is standard input, and FILE.npz#3,3,3 is one member
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Read the third factor with C transposed the other way
    #[arg(long)]
    transpose_c: bool,
}

impl SchemeFile {
    /// Calls `work` with the scheme and the ring it holds in. A wrong scheme is reported as `verify`
    /// would, or on standard error by a command that has no `style` because its output is data.
    pub fn with_verified(
        &self,
        style: Option<Style>,
        work: impl FnOnce(Loaded, Ring) -> Result<Status>,
    ) -> Result<Status> {
        let mut loaded = formats::read(&self.file)?;
        if self.transpose_c {
            loaded.scheme = loaded.with_c_the_other_way();
        }
        if let Some(ring) = loaded.scheme.verify() {
            return work(loaded, ring);
        }
        let (fields, text) = verify::invalid(&self.file.display().to_string(), &loaded);
        match style {
            Some(style) => style.report(Status::Invalid, fields, || text),
            None => {
                console::note_lines(&format!("{text}\n"));
                Ok(Status::Invalid)
            }
        }
    }
}

/// Writes data to a file, or else to standard output.
pub fn deliver(text: &str, output: Option<&Path>) -> Result<Status> {
    match output.filter(|path| *path != Path::new("-")) {
        Some(path) => files::write(path, text.as_bytes()),
        None => console::print(text),
    }
    .map(|()| Status::Done)
}
