//! `fmm-sat convert`.

use super::{
    Status,
    arguments::one_of,
    console,
    input::{SchemeFile, deliver},
    verdict::MOD2_WARNING,
};
use crate::{
    Ring,
    base::{
        error::{Result, require},
        files,
    },
    formats::{self, Format, sms},
};
use itertools::Itertools;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: SchemeFile,
    /// The format to write
    #[arg(long, value_parser = one_of::<Format>(Format::NAMES))]
    to: Format,
    /// The file to write [default: standard output]; sms writes NAME_L.sms, NAME_R.sms and NAME_P.sms
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<Status> {
    let output = arguments.output.as_deref().filter(|path| *path != Path::new("-"));
    arguments.input.with_verified(None, |loaded, ring| {
        let status = match output.filter(|path| arguments.to == Format::Sms && !files::is_stream(path)) {
            Some(path) => {
                let (paths, texts) = (sms::output_triple(path), sms::write(&loaded.scheme, ring));
                require!(
                    !paths.iter().chain([&path.into()]).any(|path| path.is_dir()),
                    "-o names a folder; give the start of the three file names"
                );
                let staged: Vec<_> =
                    paths.iter().zip(&texts).map(|(path, text)| files::stage(path, text.as_bytes())).try_collect()?;
                staged.into_iter().try_for_each(files::Staged::commit).map(|()| Status::Done)
            }
            None => deliver(&formats::write(&loaded.scheme, ring, arguments.to)?, output),
        };
        if ring == Ring::Mod2 && status.is_ok() {
            console::note(&format!("The scheme is {MOD2_WARNING}."));
        }
        status
    })
}
