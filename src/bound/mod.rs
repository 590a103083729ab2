//! The search for lower-bound lemmas. Nothing here is trusted: each lemma passes the checker
//! before it is kept, so a bug can only make a run fail.

mod capacities;
mod cover;
mod forced;
mod group;
mod orbits;
mod placement;
mod plan;
mod profiles;
mod prover;
mod raise;
mod stage;
mod store;
mod sweep;

#[cfg(test)]
mod tests;

pub use plan::Route;
pub use prover::{Patience, Proved, Prover};
pub use stage::Stage;
pub use store::is_store;
pub use sweep::Workers;
