//! The vectors that a network computes, with every way in which one is the sum or difference of two others.
//!
//! Besides the inputs and the targets it holds helpers, but only as long as a target cannot be reached without them.
//! Its size is thus the number of inputs and additions. A change is tried, and then kept or undone.

use super::network::Arithmetic;
use crate::base::random::Random;
use rand::RngExt;
use rustc_hash::FxHashMap;

const FILTER_BITS: u32 = 12;
const TRIES_FOR_A_HELPER: usize = 8;

type Slot = u16;

#[derive(Clone, Copy)]
pub enum Role {
    Input,
    Target,
}

#[derive(Clone, Default)]
struct Node {
    vector: u64,
    /// By role.
    uses: [i32; 2],
    is_dropped: bool,
    /// The pairs of which it is the sum or the difference.
    relations: Vec<[Slot; 2]>,
}

#[derive(Clone)]
pub struct Stock {
    arithmetic: Arithmetic,
    nodes: Vec<Node>,
    held: Vec<Slot>,
    free: Vec<Slot>,
    slots: FxHashMap<u64, Slot>,
    /// By their highest bits, how many vectors and negatives are held. Most lookups end here.
    filter: Vec<u16>,
    /// The change that is being tried.
    added: Vec<Slot>,
    dropped: Vec<Slot>,
    used: Vec<(Slot, Role, i32)>,
    is_reached: Vec<bool>,
    reached: Vec<Slot>,
}

impl Stock {
    /// The `helpers` must lead from the inputs to the targets.
    pub fn new(arithmetic: Arithmetic, inputs: &[u64], targets: &[u64], helpers: &[u64], random: &mut Random) -> Stock {
        let mut stock = Stock {
            arithmetic,
            nodes: Vec::new(),
            held: Vec::new(),
            free: Vec::new(),
            slots: FxHashMap::default(),
            filter: vec![0; 1 << FILTER_BITS],
            added: Vec::new(),
            dropped: Vec::new(),
            used: Vec::new(),
            is_reached: Vec::new(),
            reached: Vec::new(),
        };
        helpers.iter().filter(|&&helper| helper != 0).for_each(|&helper| _ = stock.slot_of(helper));
        stock.count(Role::Input, inputs, 1);
        stock.exchange(Role::Target, &[], targets, random);
        stock.keep();
        stock
    }

    pub fn size(&self) -> usize {
        self.held.len() - self.dropped.len()
    }

    /// Up to sign, and without the inputs.
    pub fn computed(&self) -> Vec<u64> {
        let nodes = self.held.iter().map(|&slot| self.node(slot));
        nodes.filter(|node| node.uses[Role::Input as usize] == 0).map(|node| node.vector).collect()
    }

    /// Each new target must be one addition from the stock, and each old input one from the new inputs.
    pub fn exchange(&mut self, role: Role, old: &[u64], new: &[u64], random: &mut Random) {
        self.count(role, new, 1);
        self.count(role, old, -1);
        self.drop_needless(None, random);
    }

    /// Adds a vector that could stand in for a helper, if a few tries find one.
    pub fn vary(&mut self, random: &mut Random) {
        let Some(helper) = self.in_random_order(random).map(|at| self.held[at]).find(|&slot| self.is_helper(slot))
        else {
            return;
        };
        let relations = &self.node(helper).relations;
        let Some(pair) = relations.get(random.random_range(0..relations.len().max(1))) else { return };
        let neighbour = self.node(pair[random.random_range(0..2)]).vector;
        for _ in 0..TRIES_FOR_A_HELPER {
            let other = self.node(self.held[random.random_range(0..self.held.len())]).vector;
            let vector = self.arithmetic.sum(neighbour, self.arithmetic.signed(other, random.random()));
            if vector != 0 && self.find(vector).is_none() && self.relations_of(vector, 2).len() > 1 {
                let new = self.slot_of(vector);
                return self.drop_needless(Some(new), random);
            }
        }
    }

    pub fn keep(&mut self) {
        self.added.clear();
        self.used.clear();
        while let Some(slot) = self.dropped.pop() {
            self.remove(slot);
        }
    }

    pub fn undo(&mut self) {
        self.used.drain(..).for_each(|(slot, role, by)| self.nodes[usize::from(slot)].uses[role as usize] -= by);
        self.dropped.drain(..).for_each(|slot| self.nodes[usize::from(slot)].is_dropped = false);
        while let Some(slot) = self.added.pop() {
            self.remove(slot);
        }
    }

    fn node(&self, slot: Slot) -> &Node {
        &self.nodes[usize::from(slot)]
    }

    fn is_helper(&self, slot: Slot) -> bool {
        self.node(slot).uses == [0, 0] && !self.node(slot).is_dropped
    }

    fn in_random_order(&self, random: &mut Random) -> impl Iterator<Item = usize> + use<> {
        let start = random.random_range(0..self.held.len());
        (start..self.held.len()).chain(0..start)
    }

    fn count(&mut self, role: Role, vectors: &[u64], by: i32) {
        for &vector in vectors.iter().filter(|&&vector| vector != 0) {
            let slot = self.slot_of(vector);
            self.nodes[usize::from(slot)].uses[role as usize] += by;
            self.used.push((slot, role, by));
        }
    }

    #[inline]
    fn find(&self, vector: u64) -> Option<Slot> {
        if self.filter[bucket(vector)] == 0 { None } else { self.slots.get(&self.arithmetic.unsigned(vector)).copied() }
    }

    fn relations_of(&self, vector: u64, most: usize) -> Vec<[Slot; 2]> {
        let mut relations = Vec::new();
        for &first in &self.held {
            let other = self.node(first).vector;
            let [sum, difference] =
                [other, self.arithmetic.signed(other, true)].map(|it| self.arithmetic.sum(vector, it));
            if self.filter[bucket(sum)] | self.filter[bucket(difference)] != 0 {
                let seconds = [self.find(sum), self.find(difference).filter(|_| difference != sum)];
                relations.extend(seconds.into_iter().flatten().filter(|&it| it > first).map(|second| [first, second]));
                if relations.len() >= most {
                    break;
                }
            }
        }
        relations
    }

    /// Adds the vector if it is new.
    fn slot_of(&mut self, vector: u64) -> Slot {
        if let Some(slot) = self.find(vector) {
            return slot;
        }
        let (vector, relations) = (self.arithmetic.unsigned(vector), self.relations_of(vector, usize::MAX));
        let slot = self.free.pop().unwrap_or(self.nodes.len() as Slot);
        self.nodes.resize_with(self.nodes.len().max(usize::from(slot) + 1), Node::default);
        for &[first, second] in &relations {
            self.nodes[usize::from(first)].relations.push([slot, second]);
            self.nodes[usize::from(second)].relations.push([slot, first]);
        }
        self.nodes[usize::from(slot)] = Node { vector, relations, ..Node::default() };
        [vector, self.arithmetic.signed(vector, true)].into_iter().for_each(|it| self.filter[bucket(it)] += 1);
        self.slots.insert(vector, slot);
        self.held.push(slot);
        self.added.push(slot);
        slot
    }

    fn remove(&mut self, slot: Slot) {
        let Node { vector, relations, .. } = std::mem::take(&mut self.nodes[usize::from(slot)]);
        for other in relations.into_iter().flatten() {
            self.nodes[usize::from(other)].relations.retain(|pair| !pair.contains(&slot));
        }
        [vector, self.arithmetic.signed(vector, true)].into_iter().for_each(|it| self.filter[bucket(it)] -= 1);
        self.slots.remove(&vector);
        self.held.swap_remove(self.held.iter().rposition(|&held| held == slot).expect("it is held"));
        self.free.push(slot);
    }

    fn drop_needless(&mut self, spared: Option<Slot>, random: &mut Random) {
        for place in self.in_random_order(random) {
            let slot = self.held[place];
            if self.is_helper(slot) && Some(slot) != spared {
                self.nodes[usize::from(slot)].is_dropped = true;
                if !self.strands_a_neighbour(slot) && self.reachable() + 1 == self.size() {
                    self.dropped.push(slot);
                } else {
                    self.nodes[usize::from(slot)].is_dropped = false;
                }
            }
        }
    }

    /// A quick way to tell that most helpers are needed.
    fn strands_a_neighbour(&self, dropped: Slot) -> bool {
        self.node(dropped).relations.as_flattened().iter().map(|&slot| self.node(slot)).any(|node| {
            let is_lost = |pair: &[Slot; 2]| pair.iter().any(|&other| self.node(other).is_dropped);
            !node.is_dropped && node.uses[Role::Input as usize] == 0 && node.relations.iter().all(is_lost)
        })
    }

    fn reachable(&mut self) -> usize {
        let Stock { nodes, is_reached, reached, .. } = self;
        is_reached.clear();
        is_reached.extend(nodes.iter().map(|node| node.uses[Role::Input as usize] > 0));
        reached.clear();
        reached.extend(self.held.iter().filter(|&&slot| is_reached[usize::from(slot)]));
        let mut next = 0;
        while let Some(&slot) = reached.get(next) {
            for &[first, second] in &nodes[usize::from(slot)].relations {
                let has_first = is_reached[usize::from(first)];
                let other = if has_first { second } else { first };
                if has_first != is_reached[usize::from(second)] && !nodes[usize::from(other)].is_dropped {
                    is_reached[usize::from(other)] = true;
                    reached.push(other);
                }
            }
            next += 1;
        }
        next
    }
}

#[inline]
fn bucket(vector: u64) -> usize {
    (vector >> (u64::BITS - FILTER_BITS)) as usize
}
