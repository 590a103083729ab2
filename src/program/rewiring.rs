//! A local search on which intermediate sums a network has. Unlike sharing pairs, it finds sums in
//! which terms cancel.
//!
//! A vector is known by a random linear hash, so `x ± y` is one machine operation. A collision would
//! give a wrong network, which expanding it then exposes. The cost of a network is its number of
//! vectors, and a move drops a few helpers and adds the most useful ones until all targets are reached.

use super::network::{Network, Signed};
use crate::base::{pace::Pace, random::Random};
use itertools::Itertools;
use rand::{
    Rng, RngExt,
    seq::{IndexedRandom, SliceRandom},
};
use rustc_hash::FxHashMap;

/// A round takes time quadratic in the number of vectors.
const MAX_VECTORS: usize = 600;
const CANDIDATES_PER_VECTOR: usize = 2;
const MOVES_PER_ROUND: usize = 200;
const CHANCE_TO_GROW: f64 = 0.01;

/// Vectors over the integers up to sign, or mod 2.
#[derive(Clone, Copy)]
struct Arithmetic {
    mod2: bool,
}

impl Arithmetic {
    fn signed(self, vector: u64, is_negative: bool) -> u64 {
        if is_negative && !self.mod2 { vector.wrapping_neg() } else { vector }
    }

    fn sum(self, x: u64, y: u64) -> u64 {
        if self.mod2 { x ^ y } else { x.wrapping_add(y) }
    }

    fn unsigned(self, vector: u64) -> u64 {
        vector.min(self.signed(vector, true))
    }

    /// `x + y` and `x - y`, up to sign.
    fn combinations(self, x: u64, y: u64) -> impl Iterator<Item = u64> {
        [false, true]
            .into_iter()
            .take(if self.mod2 { 1 } else { 2 })
            .map(move |minus| self.unsigned(self.sum(x, self.signed(y, minus))))
    }
}

/// Returns a network for the same targets with no more steps.
pub fn improve(network: Network, mod2: bool, rounds: usize, random: &mut Random, pace: &Pace) -> Network {
    if network.inputs + network.steps.len() > MAX_VECTORS {
        return network;
    }
    let arithmetic = Arithmetic { mod2 };
    let mut values: Vec<u64> = (0..network.inputs).map(|_| random.next_u64() >> 8).collect();
    let value = |values: &[u64], term: Signed| arithmetic.signed(values[term.node], term.is_negative);
    network.steps.iter().for_each(|&[x, y]| values.push(arithmetic.sum(value(&values, x), value(&values, y))));
    let targets = network.targets.iter().map(|target| target.map(|target| value(&values, target))).collect_vec();

    let needed = values[..network.inputs]
        .iter()
        .chain(targets.iter().flatten())
        .map(|&vector| arithmetic.unsigned(vector))
        .unique()
        .collect_vec();
    let mut current =
        needed.iter().copied().chain(values.iter().map(|&vector| arithmetic.unsigned(vector))).unique().collect_vec();
    let mut best = current.clone();
    for _ in 0..rounds {
        if best.len() == needed.len() || !pace.spend(current.len().pow(2) as u64 / 4) {
            break;
        }
        let mut universe = Universe::around(&current, network.inputs, needed.len(), arithmetic, random);
        let mut helpers = (needed.len()..current.len()).collect_vec();
        let vectors_of = |universe: &Universe, helpers: &[usize]| {
            needed.iter().copied().chain(helpers.iter().map(|&helper| universe.vectors[helper])).collect_vec()
        };
        for _ in 0..MOVES_PER_ROUND {
            let most = helpers.len()
                + usize::from(needed.len() + helpers.len() <= best.len() && random.random_bool(CHANCE_TO_GROW));
            helpers = universe.rewired(&helpers, most, random).unwrap_or(helpers);
            if needed.len() + helpers.len() < best.len() {
                best = vectors_of(&universe, &helpers);
            }
        }
        current = vectors_of(&universe, &helpers);
    }
    wired(&best, network.inputs, &targets, arithmetic).unwrap_or(network)
}

/// The vectors of a network, some others that are sums of them in several ways, and all relations among these.
struct Universe {
    /// The inputs, the targets, and then the possible helpers.
    vectors: Vec<u64>,
    inputs: usize,
    needed: usize,
    /// For each vector x, the pairs (y, z) with `z = ±x ± y`.
    relations: Vec<Vec<(u16, u16)>>,
    states: Vec<State>,
    pending: Vec<usize>,
    missing: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Spare,
    /// A spare that is a sum of two reached vectors.
    Available,
    Wanted,
    Queued,
    Reached,
}

impl Universe {
    fn around(current: &[u64], inputs: usize, needed: usize, arithmetic: Arithmetic, random: &mut Random) -> Universe {
        let mut ways: FxHashMap<u64, u32> = FxHashMap::default();
        for [&x, &y] in current.iter().array_combinations() {
            arithmetic.combinations(x, y).for_each(|sum| *ways.entry(sum).or_default() += 1);
        }
        current.iter().chain(&[0]).for_each(|vector| _ = ways.remove(vector));
        let mut candidates = ways.into_iter().filter(|&(_, ways)| ways > 1).collect_vec();
        candidates.sort_by_cached_key(|&(_, ways)| random.next_u32() / (ways - 1).pow(2));
        let extra = candidates.into_iter().map(|(vector, _)| vector).take(CANDIDATES_PER_VECTOR * current.len());
        let vectors = current.iter().copied().chain(extra).collect_vec();

        let places: FxHashMap<u64, u16> = vectors.iter().copied().zip(0..).collect();
        let mut relations = vec![Vec::new(); vectors.len()];
        for [(x, &first), (y, &second)] in vectors.iter().enumerate().array_combinations() {
            for &z in arithmetic.combinations(first, second).filter_map(|sum| places.get(&sum)) {
                relations[x].push((y as u16, z));
                relations[y].push((x as u16, z));
            }
        }
        Universe {
            states: vec![State::Spare; vectors.len()],
            vectors,
            inputs,
            needed,
            relations,
            pending: Vec::new(),
            missing: 0,
        }
    }

    /// Other helpers that reach all targets, if at most `most` do.
    fn rewired(&mut self, helpers: &[usize], most: usize, random: &mut Random) -> Option<Vec<usize>> {
        let mut kept = helpers.to_vec();
        kept.shuffle(random);
        let dropped = kept.split_off(kept.len().saturating_sub(*[1, 1, 2, 2, 3, 4].choose(random)?));
        self.start(&kept);
        while self.missing > 0 {
            let is_reached = |&&helper: &&usize| self.states[helper] == State::Reached;
            if kept.iter().filter(is_reached).count() > most {
                return None;
            }
            let helper = self.most_useful(&dropped, random)?;
            kept.push(helper);
            self.reach(helper);
        }
        kept.retain(|&helper| self.states[helper] == State::Reached);
        // A new helper may have made an old one needless.
        if let Some(old) = (kept.len() >= helpers.len())
            .then(|| random.random_range(0..kept.len().max(1)))
            .filter(|_| !kept.is_empty())
        {
            let helper = kept.swap_remove(old);
            self.start(&kept);
            kept.extend((self.missing > 0).then_some(helper));
        }
        (kept.len() <= most).then_some(kept)
    }

    fn start(&mut self, helpers: &[usize]) {
        self.states[..self.needed].fill(State::Wanted);
        self.states[self.needed..].fill(State::Spare);
        helpers.iter().for_each(|&helper| self.states[helper] = State::Wanted);
        self.missing = self.needed;
        for input in 0..self.inputs {
            if self.states[input] == State::Wanted {
                self.reach(input);
            }
        }
    }

    /// Takes a vector as computed, and then every wanted one that follows.
    fn reach(&mut self, vector: usize) {
        self.pending.push(vector);
        while let Some(x) = self.pending.pop() {
            self.states[x] = State::Reached;
            self.missing -= usize::from(x < self.needed);
            for &(y, z) in &self.relations[x] {
                match (self.states[usize::from(y)], self.states[usize::from(z)]) {
                    (State::Reached, State::Wanted) => {
                        self.states[usize::from(z)] = State::Queued;
                        self.pending.push(z.into());
                    }
                    (State::Reached, State::Spare) => self.states[usize::from(z)] = State::Available,
                    _ => {}
                }
            }
        }
    }

    /// The available vector that leads to most wanted ones, with noise, and shy of those just dropped.
    fn most_useful(&self, dropped: &[usize], random: &mut Random) -> Option<usize> {
        let score = |&x: &usize| {
            let gain = |&(y, z): &(u16, u16)| match (self.states[usize::from(y)], self.states[usize::from(z)]) {
                (State::Reached, State::Wanted) => 8,
                (State::Wanted, State::Wanted) => 1,
                _ => 0,
            };
            let gain: u32 = self.relations[x].iter().map(gain).sum();
            gain * random.random_range(if dropped.contains(&x) { 1..16 } else { 8..24 })
        };
        (self.needed..self.vectors.len()).filter(|&x| self.states[x] == State::Available).max_by_key(score)
    }
}

/// Finds the steps that compute `vectors`, of which the first are the inputs.
fn wired(vectors: &[u64], inputs: usize, targets: &[Option<u64>], arithmetic: Arithmetic) -> Option<Network> {
    let mut values = vectors[..inputs].to_vec();
    let mut nodes: FxHashMap<u64, usize> = values.iter().map(|&value| arithmetic.unsigned(value)).zip(0..).collect();
    let signed = |nodes: &FxHashMap<u64, usize>, values: &[u64], value: u64| {
        nodes.get(&arithmetic.unsigned(value)).map(|&node| Signed { node, is_negative: values[node] != value })
    };
    let (mut steps, mut waiting) = (Vec::new(), vectors[inputs..].to_vec());
    while !waiting.is_empty() {
        // A step starts with a plus, so that it needs no negation.
        let step_to = |vector: u64| {
            itertools::iproduct!(0..values.len(), [false, true]).find_map(|(node, is_negative)| {
                let value = arithmetic.signed(vector, is_negative);
                let rest = signed(&nodes, &values, arithmetic.sum(value, arithmetic.signed(values[node], true)))?;
                (rest.node != node).then_some(([Signed::positive(node), rest], value))
            })
        };
        let (place, (step, value)) =
            waiting.iter().enumerate().find_map(|(place, &vector)| Some((place, step_to(vector)?)))?;
        nodes.insert(waiting.remove(place), values.len());
        values.push(value);
        steps.push(step);
    }
    let targets =
        targets.iter().map(|target| target.map_or(Some(None), |value| signed(&nodes, &values, value).map(Some)));
    Some(Network { inputs, steps, targets: targets.collect::<Option<_>>()? })
}
