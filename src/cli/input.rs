//! The scheme file of a command that must not work on a wrong scheme.

use super::{
    Status,
    console::{self, Style},
    verify,
};
use crate::{
    Ring,
    base::error::{Result, require},
    formats::{self, Loaded},
};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct SchemeFile {
    /// A scheme in any format; - is standard input, and FILE#NAME is one of several
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Read the third factor with C transposed the other way
    #[arg(long)]
    transpose_c: bool,
    /// Read all three matrices column by column, as MATLAB's vec() has them
    #[arg(long)]
    column_major: bool,
}

impl SchemeFile {
    /// Calls `work` with the scheme and the ring it holds in, which is one that programs can be made for.
    pub fn with_verified(&self, style: Style, work: impl FnOnce(Loaded, Ring) -> Result<Status>) -> Result<Status> {
        self.with_verified_in(None, style, |loaded, ring| {
            require!(
                ring != Ring::Mod3,
                "the scheme holds only mod 3, which only `verify`, `convert` and `catalogue add` take"
            );
            work(loaded, ring)
        })
    }

    /// A wrong scheme is reported as `verify` would.
    pub fn with_verified_in(
        &self,
        asked: Option<Ring>,
        style: Style,
        work: impl FnOnce(Loaded, Ring) -> Result<Status>,
    ) -> Result<Status> {
        let mut loaded = formats::read(&self.file)?;
        // A layout that was found is the right one already.
        if loaded.layout.is_none() {
            loaded = if self.transpose_c { loaded.with_c_the_other_way() } else { loaded };
            loaded = if self.column_major { loaded.column_major() } else { loaded };
        }
        match loaded.verify_in(asked) {
            Ok(ring) => {
                require!(ring != Ring::Complex, "the scheme has complex coefficients, which only `verify` takes");
                // With signs, a scheme mod 2 would be judged over the integers when it is read again.
                loaded.scheme = loaded.scheme.in_ring(ring);
                let layout = loaded.layout.clone();
                work(loaded, ring)
                    .inspect(|_| layout.iter().for_each(|layout| console::note(&format!("The input has {layout}."))))
            }
            Err(failures) => {
                let (fields, text) = verify::invalid(&self.file.display().to_string(), &loaded, &failures);
                style.report(Status::Invalid, fields, || text)
            }
        }
    }
}
