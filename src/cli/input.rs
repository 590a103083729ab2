//! The scheme file of a command that must not work on a wrong scheme.

use super::{Status, console::Style, verify};
use crate::{
    Ring,
    base::error::Result,
    formats::{self, Loaded},
    scheme::Support,
};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct SchemeFile {
    /// A scheme in any format; - is standard input, and FILE.npz#3,3,3 is one member
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Read the third factor with C transposed the other way
    #[arg(long)]
    transpose_c: bool,
    #[arg(skip)]
    pub ring: Option<Ring>,
}

impl SchemeFile {
    /// Calls `work` with the scheme and the ring it holds in. A wrong scheme is reported as `verify` would.
    pub fn with_verified(&self, style: Style, work: impl FnOnce(Loaded, Ring) -> Result<Status>) -> Result<Status> {
        let mut loaded = formats::read(&self.file)?;
        if self.transpose_c {
            loaded.scheme = loaded.with_c_the_other_way();
        }
        match loaded.verify_in(self.ring) {
            Ok(ring) => {
                // Signs mean nothing mod 2, and a file that has them would be judged over the integers.
                if let Some(support) = Support::of(&loaded.scheme).filter(|_| ring == Ring::Mod2) {
                    loaded.scheme = support.unsigned();
                }
                work(loaded, ring)
            }
            Err(failures) => {
                let (fields, text) = verify::invalid(&self.file.display().to_string(), &loaded, &failures);
                style.report(Status::Invalid, fields, || text)
            }
        }
    }
}
