//! Many runs in one folder: a plan of numbered tasks, a result file for each, and their statistics.
//! Any scheduler can run the tasks, in any order and more than once.

mod cactus;
mod cubes;
mod description;
mod folder;
mod plan;
mod report;
mod runner;
pub mod slurm;
mod statistics;
pub mod tables;
mod task;

pub use cactus::cactus;
pub use description::{Overrides, describe};
pub use folder::Campaign;
pub use report::{Summary, summarise};
pub use runner::Runner;
