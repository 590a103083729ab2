//! A local search on which intermediate sums a network has. Unlike sharing pairs, it finds sums in
//! which terms cancel.

use super::{
    network::{Arithmetic, Network},
    stock::Stock,
};
use crate::base::{pace::Pace, random::Random};
use itertools::Itertools;
use rand::{Rng, RngExt};

/// A move takes time linear in the number of vectors, and so many moves are needed too.
const MAX_VECTORS: usize = 1000;
const MOVES_PER_ROUND_AND_VECTOR: usize = 6;
const TEMPERATURE: f64 = 0.2;

/// By how many additions a move may make things worse.
pub fn tolerance(temperature: f64, random: &mut Random) -> usize {
    (-temperature * random.random::<f64>().ln()).min(u8::MAX.into()) as usize
}

/// Returns a network for the same targets with no more steps.
pub fn improve(network: Network, mod2: bool, rounds: usize, random: &mut Random, pace: &Pace) -> Network {
    if rounds == 0 || network.inputs + network.steps.len() > MAX_VECTORS {
        return network;
    }
    let (arithmetic, inputs) = (Arithmetic { mod2 }, (0..network.inputs).map(|_| random.next_u64()).collect_vec());
    let [vectors, targets] = network.vectors(&inputs, arithmetic);
    let mut stock = Stock::new(arithmetic, &inputs, &targets, &vectors, random);
    let mut best = stock.computed();
    for _ in (0..rounds).take_while(|_| pace.spend((vectors.len().pow(2) / 4) as u64)) {
        for _ in 0..MOVES_PER_ROUND_AND_VECTOR * vectors.len() {
            let most = stock.size() + tolerance(TEMPERATURE, random);
            stock.vary(random);
            if stock.size() <= most {
                stock.keep()
            } else {
                stock.undo()
            }
            if stock.size() < inputs.len() + best.len() {
                best = stock.computed();
            }
        }
    }
    Network::wired(&inputs, best, &targets, arithmetic).unwrap_or(network)
}
