//! The members of each engine, and their shares of the cores.

use super::Engine;
use crate::{
    base::{error::Result, pace::Pace, turns::Share},
    model::Problem,
    scheme::Ring,
    search::{Report, Task, complete, finders},
};

type Method = Box<dyn FnOnce(&Task, &Pace) -> Result<Option<Report>> + Send>;

pub struct Entry {
    /// The engine that an answer is credited to.
    pub engine: Engine,
    /// Chooses the seed.
    pub worker: usize,
    pub share: Share,
    pub method: Method,
}

pub fn entries(engine: Engine, problem: &Problem, cores: usize) -> Result<Vec<Entry>> {
    let on_each_core = |share: Share, method: fn(&Task, &Pace) -> Result<Option<Report>>| {
        (0..cores).map(move |worker| Entry { engine, worker, share, method: Box::new(method) })
    };
    match engine {
        Engine::Plain => {
            problem.require_encodable()?;
            Ok(on_each_core(Share::weighted(1), complete::plain).collect())
        }
        Engine::Sat => {
            problem.with_model(|model| model.ring = Ring::Mod2).require_encodable()?;
            let complete = on_each_core(Share::weighted(2 * cores as u32), complete::staged).take(1);
            let finders = on_each_core(Share::weighted(3), finders::streamlined)
                .chain(on_each_core(Share::weighted(1), finders::unguided));
            Ok(finders.chain(complete).collect())
        }
    }
}
