//! `fmm-sat catalogue`.

use super::{
    Status,
    arguments::{SearchArguments, one_of},
    console::{self, Style, merged},
    input, output, signals, watch,
};
use crate::{
    Ring, Shape,
    base::{
        error::{Result, require},
        files,
        text::{counted, one_line},
    },
    catalogue::{self, Access, Catalogue, Entry, KEPT},
    construct::Recipes,
    engine,
    formats::{self, Loaded},
    scheme::{bit_matrix::MAX_SIDE, published},
};
use clap::Subcommand;
use serde_json::json;
use std::{
    cmp::Ordering,
    path::{Path, PathBuf},
    sync::Arc,
    time::Instant,
};

#[derive(Subcommand)]
pub enum Command {
    /// Look for better schemes of all shapes, until stopped; any number of runs may share the folder
    Grow {
        /// The catalogue, which is made if it is not there
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Work on shapes with sides up to this
        #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u8).range(2..=MAX_SIDE as i64))]
        max_side: u8,
        /// The coefficients
        #[arg(long, default_value = "ternary", value_parser = one_of::<Ring>(&["ternary", "integer", "rational", "mod2"]))]
        ring: Ring,
        #[command(flatten)]
        style: Style,
        #[command(flatten)]
        search: SearchArguments,
    },
    /// Verify schemes, and keep copies of those that are among the best
    Add {
        /// The catalogue, which is made if it is not there
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// Schemes in any format, or folders of them; - is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        style: Style,
    },
    /// List the best scheme of each shape beside the best published rank
    Show {
        /// The catalogue
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// The coefficients
        #[arg(long, default_value = "ternary", value_parser = one_of::<Ring>(&["ternary", "integer", "rational", "mod2", "mod3"]))]
        ring: Ring,
        #[command(flatten)]
        style: Style,
    },
}

pub fn run(command: Command) -> Result<Status> {
    match command {
        Command::Grow { folder, max_side, ring, style, search } => grow(&folder, max_side.into(), ring, &search, style),
        Command::Add { folder, files, style } => add(&folder, &files, style),
        Command::Show { folder, ring, style } => show(&folder, ring, style),
    }
}

/// The catalogue of `--catalogue`, as far as a search for one shape can use it.
pub fn around(shape: Shape, folder: Option<&Path>) -> Result<Option<Arc<Catalogue>>> {
    let within = Recipes::room_for_leaves(shape);
    folder.map(|folder| open(folder, "--catalogue", true, Some(within))).transpose()
}

pub fn read_only(folder: &Path, argument: &str, within: Option<Shape>) -> Result<Arc<Catalogue>> {
    require!(folder.exists(), "{} is not there; `fmm-sat catalogue grow` or `add` makes it", folder.display());
    open(folder, argument, false, within)
}

fn open(folder: &Path, argument: &str, writes: bool, within: Option<Shape>) -> Result<Arc<Catalogue>> {
    let warn = |warning: &str| console::note(&format!("warning: {warning}"));
    Catalogue::open(output::folder(folder, argument)?, Access { writes, within, stop: signals::run_stop(), warn })
        .map(Arc::new)
}

fn grow(folder: &Path, longest: usize, ring: Ring, search: &SearchArguments, style: Style) -> Result<Status> {
    let (started, search, largest) = (Instant::now(), search.walk_with_own_seed()?, Shape::of([longest; 3]));
    let catalogue = open(folder, "DIR", true, Some(Shape::of([longest + 1; 3])))?;
    let before = catalogue.best(ring);
    let reason =
        watch::with_progress("catalogue", &search.progress, || engine::grow(&catalogue, longest, ring, &search))?;
    let mut best = catalogue.best(ring);
    best.retain(|&shape, _| largest.contains(shape));
    let improved = best.iter().filter(|(shape, now)| before.get(shape).is_none_or(|it| now.rank() < it.rank())).count();
    let standing = Standing::of(best.values(), ring);
    let fields = json!({
        "shapes": best.len(), "improved": improved, "at_best_known": standing.level + standing.below,
        "seed": search.seed, "seconds": started.elapsed().as_secs_f64(), "reason": reason,
    });
    style.report(Status::Done, fields, || {
        format!(
            "Improved {} with seed {}, until {reason}.\n{}",
            counted(improved, "shape"),
            search.seed,
            standing.sentence()
        )
    })
}

/// Goes on after a bad file, and exits with the worst result.
fn add(folder: &Path, paths: &[PathBuf], style: Style) -> Result<Status> {
    let paths = files::with_folders_listed(paths)?;
    let (catalogue, mut worst) = (open(folder, "DIR", true, None)?, Status::Done);
    catalogue.require_writable()?;
    for path in paths {
        let found = catalogue::how_found(&path);
        formats::for_each_scheme(&path, None, |name, loaded| {
            let status = match loaded.and_then(|loaded| verified(name, loaded, found.clone(), style)) {
                Ok(Some(entry)) => report_added(name, &entry, catalogue.add(entry.clone())?, style)?,
                Ok(None) => Status::Invalid,
                Err(error) => {
                    console::error(&error);
                    Status::Failed
                }
            };
            worst = std::cmp::max_by_key(worst, status, |status| status.exit_code());
            Ok(())
        })?;
    }
    Ok(worst)
}

/// A wrong scheme is reported as `verify` would.
fn verified(name: &str, loaded: Loaded, found: Option<String>, style: Style) -> Result<Option<Entry>> {
    loaded.scheme.tensor().require_shape("a catalogue").map_err(|error| error.at(name))?;
    match input::judge(name, loaded, None) {
        Ok((loaded, ring)) => {
            let origin = Path::new(name).file_name().unwrap_or_default().to_string_lossy();
            let found = found.unwrap_or_else(|| format!("added from {origin}"));
            Ok(Some(Entry::new(loaded.into_scheme().map_err(|error| error.at(name))?, ring, Some(found))))
        }
        Err((fields, text)) => style.report(Status::Invalid, fields, || text).map(|_| None),
    }
}

fn report_added(name: &str, entry: &Entry, kept: Option<Entry>, style: Style) -> Result<Status> {
    let (shape, rank, ring) = (entry.scheme.shape(), entry.rank(), entry.ring);
    let kept_as = kept.and_then(|kept| kept.file).map(|file| file.to_string_lossy().into_owned());
    let fields = json!({"file": name, "shape": shape, "rank": rank, "ring": ring, "kept": kept_as.is_some()});
    style.report(Status::Valid, merged(fields, json!({"kept_as": kept_as})), || {
        let fate =
            kept_as.as_ref().map_or(format!("not kept, as {KEPT} are as good"), |file| format!("kept as {file}"));
        one_line(&format!("{name}: {shape}:{rank}, {ring}; {fate}"))
    })
}

fn show(folder: &Path, ring: Ring, style: Style) -> Result<Status> {
    let best = read_only(folder, "DIR", None)?.best(ring);
    if !style.json && !best.is_empty() {
        console::print("shape     rank   published  file\n")?;
    }
    for (&shape, entry) in &best {
        let (rank, (published, published_ring)) = (entry.rank(), published::reference(shape, ring).unzip());
        let file = entry.file.as_deref().unwrap_or(Path::new("")).to_string_lossy();
        if style.json {
            let fields = json!({
                "shape": shape, "rank": rank, "best_known_rank": published, "best_known_ring": published_ring,
                "file": file, "ring": entry.ring, "found": entry.found,
            });
            style.report(Status::Valid, fields, String::new)?;
        } else {
            let mark = if published_ring.is_some_and(|other| other != ring) { " in Q" } else { "" };
            let published = published.map(|rank| format!("{rank}{mark}")).unwrap_or_default();
            console::print(&format!("{shape:8} {rank:5}  {published:>10}  {}\n", one_line(&file)))?;
        }
    }
    if !style.json {
        style.report(Status::Done, json!({}), || Standing::of(best.values(), ring).sentence())?;
    }
    Ok(Status::Done)
}

/// How many shapes have fewer products than the best published rank, as many, and more.
struct Standing {
    below: usize,
    level: usize,
    above: usize,
}

impl Standing {
    fn of<'a>(best: impl Iterator<Item = &'a Entry> + Clone, ring: Ring) -> Standing {
        let compared =
            best.filter_map(|entry| Some(entry.rank().cmp(&published::reference(entry.scheme.shape(), ring)?.0)));
        let count = |ordering: Ordering| compared.clone().filter(|&other| other == ordering).count();
        Standing { below: count(Ordering::Less), level: count(Ordering::Equal), above: count(Ordering::Greater) }
    }

    fn sentence(&self) -> String {
        let Standing { below, level, above } = *self;
        let shapes = counted(below + level + above, "shape");
        format!("Of {shapes} with a published rank: {below} below it, {level} equal, {above} above.")
    }
}
