//! Sums of two, as the searches for shared sums see them.

use rustc_hash::FxHashMap;

/// A node, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signed {
    pub node: usize,
    pub is_negative: bool,
}

impl Signed {
    pub fn positive(node: usize) -> Signed {
        Signed { node, is_negative: false }
    }
}

/// The nodes are the inputs and then the steps, each the sum of two earlier nodes. Each step is one addition.
#[derive(Clone, Debug)]
pub struct Network {
    pub inputs: usize,
    pub steps: Vec<[Signed; 2]>,
    /// `None` for a target that is zero.
    pub targets: Vec<Option<Signed>>,
}

/// On vectors over the integers or mod 2, each known by a random linear hash, so that `x ± y` is one machine
/// operation. A collision would give a wrong network, which expanding it then exposes.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    pub mod2: bool,
}

impl Arithmetic {
    #[inline]
    pub fn signed(self, vector: u64, is_negative: bool) -> u64 {
        if is_negative && !self.mod2 { vector.wrapping_neg() } else { vector }
    }

    #[inline]
    pub fn sum(self, x: u64, y: u64) -> u64 {
        if self.mod2 { x ^ y } else { x.wrapping_add(y) }
    }

    #[inline]
    pub fn unsigned(self, vector: u64) -> u64 {
        vector.min(self.signed(vector, true))
    }
}

impl Network {
    /// The vectors of all nodes, and of the targets.
    pub fn vectors(&self, inputs: &[u64], arithmetic: Arithmetic) -> [Vec<u64>; 2] {
        let mut values = inputs.to_vec();
        let value = |values: &[u64], term: Signed| arithmetic.signed(values[term.node], term.is_negative);
        self.steps.iter().for_each(|&[x, y]| values.push(arithmetic.sum(value(&values, x), value(&values, y))));
        let targets = self.targets.iter().map(|target| target.map_or(0, |target| value(&values, target))).collect();
        [values, targets]
    }

    /// Finds the steps that compute the `waiting` vectors, which are given up to sign.
    pub fn wired(inputs: &[u64], mut waiting: Vec<u64>, targets: &[u64], arithmetic: Arithmetic) -> Option<Network> {
        let (mut values, mut steps) = (inputs.to_vec(), Vec::new());
        let mut nodes: FxHashMap<u64, usize> =
            values.iter().map(|&value| arithmetic.unsigned(value)).zip(0..).collect();
        let signed = |nodes: &FxHashMap<u64, usize>, values: &[u64], value: u64| {
            nodes.get(&arithmetic.unsigned(value)).map(|&node| Signed { node, is_negative: values[node] != value })
        };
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

        let target = |&value: &u64| if value == 0 { Some(None) } else { signed(&nodes, &values, value).map(Some) };
        Some(Network { inputs: inputs.len(), steps, targets: targets.iter().map(target).collect::<Option<_>>()? })
    }
}
