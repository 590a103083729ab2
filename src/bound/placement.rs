//! Tries to place R points within the capacities, and records a tree of why they do not fit.
//!
//! It branches on "one more at this point, or none at any point of its orbit" (orbital branching:
//! Ostrowski, Linderoth, Rossi and Smriglio), closes the points of full subspaces, and cuts with covers.

use super::{
    capacities::{Capacities, Cited, Motion},
    cover::{self, Live, Sum, size, within, without},
    group::{Element, Group},
};
use crate::{
    base::{bits::ones_in, error::Result, pace::Pace},
    certificate::chain::{
        space::Form,
        tree::{CASE, FULL, MAGIC, PROFILE, SUM},
    },
};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// The search counts simple steps, such as a look at one capacity.
const STEPS_PER_MICROSECOND: u64 = 400;
const MAX_TREE_BYTES: usize = 1 << 28;

/// Outside these limits, branching is cheaper than a linear program.
const LEAST_MISSING_FOR_SIMPLEX: u32 = 4;
const MOST_OPEN_FOR_SIMPLEX: u32 = 130;

pub enum Placement {
    Impossible(Tree),
    /// The points fit, and that profile was not refuted.
    Possible,
    Undecided,
}

pub struct Tree {
    /// The orbits whose lemmas it cites, in the order of their numbers in `bytes`.
    pub premises: Vec<usize>,
    pub bytes: Vec<u8>,
}

/// Given points that fit, gives the number of a refuted profile and the element that leads to it.
pub type ProfileRefuter<'a> = &'a mut dyn FnMut(&[Form]) -> Result<Option<(usize, Element)>>;

pub fn place(
    capacities: &Capacities,
    group: &Group,
    products: usize,
    refuter: ProfileRefuter,
    pace: &Pace,
) -> Result<Placement> {
    match capacities.dimension {
        ..=6 => Search::<1>::run(capacities, group, products, refuter, pace),
        7 => Search::<2>::run(capacities, group, products, refuter, pace),
        8 => Search::<4>::run(capacities, group, products, refuter, pace),
        _ => Search::<8>::run(capacities, group, products, refuter, pace),
    }
}

/// Why the search ended before the tree was whole.
enum Exit {
    Fits,
    Stopped,
    Failed(crate::Error),
}

struct Search<'a, const WORDS: usize> {
    group: &'a Group,
    refuter: ProfileRefuter<'a>,
    pace: &'a Pace,
    placed: Vec<Form>,
    steps: u64,
    nodes: Vec<u8>,
    /// The number in the tree of each capacity that it cites.
    numbers: FxHashMap<u32, usize>,
}

fn set_of<const WORDS: usize>(points: impl IntoIterator<Item = Form>) -> [u64; WORDS] {
    let mut set = [0; WORDS];
    points.into_iter().for_each(|point| set[usize::from(point) / 64] |= 1 << (point % 64));
    set
}

impl<'a, const WORDS: usize> Search<'a, WORDS> {
    fn run(
        capacities: &Capacities,
        group: &'a Group,
        products: usize,
        refuter: ProfileRefuter<'a>,
        pace: &'a Pace,
    ) -> Result<Placement> {
        let live = |(id, cited): (u32, &Cited)| Live {
            points: set_of(cited.points.members()),
            room: capacities.room(cited, products) as u32,
            id,
        };
        let mut search: Search<WORDS> = Search {
            group,
            refuter,
            pace,
            placed: Vec::new(),
            steps: 0,
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
        };
        let live = (0..).zip(&capacities.cited).map(live).collect();
        match search.node(live, set_of(1..1 << capacities.dimension), products as u32, &capacities.motions) {
            Ok(()) => Ok(Placement::Impossible(search.into_tree(capacities))),
            Err(Exit::Fits) => Ok(Placement::Possible),
            Err(Exit::Stopped) => Ok(Placement::Undecided),
            Err(Exit::Failed(error)) => Err(error),
        }
    }

    fn node(
        &mut self,
        mut live: Vec<Live<WORDS>>,
        mut open: [u64; WORDS],
        missing: u32,
        motions: &[Motion],
    ) -> std::result::Result<(), Exit> {
        if missing == 0 {
            let (profile, element) = (self.refuter)(&self.placed).map_err(Exit::Failed)?.ok_or(Exit::Fits)?;
            self.write([PROFILE, profile]);
            self.write(symmetry_numbers(self.group, element));
            return Ok(());
        }
        for full in live.iter().filter(|capacity| capacity.room == 0) {
            if within(full.points, &open) != [0; WORDS] {
                open = without(open, &full.points);
                let number = self.number_of(full.id);
                self.write([FULL, number]);
            }
        }
        loop {
            self.steps += 100 + (4 * live.len() * WORDS + motions.len()) as u64;
            if !self.pace.spend(self.steps / STEPS_PER_MICROSECOND) || self.nodes.len() > MAX_TREE_BYTES {
                return Err(Exit::Stopped);
            }
            self.steps %= STEPS_PER_MICROSECOND;
            keep_binding(&mut live, &open, missing);
            let point = match self.cut_or_branch(&live, open, missing) {
                Ok(point) => point,
                Err(sum) => {
                    self.write([SUM, sum.len()]);
                    for (id, weight) in sum {
                        let number = self.number_of(id);
                        self.write([number, weight as usize]);
                    }
                    return Ok(());
                }
            };
            let (mut orbit, mut witnesses) = (set_of::<WORDS>([point]), Vec::new());
            for motion in motions {
                let image = motion.applied(point);
                if without(set_of([image]), &orbit) != [0; WORDS] {
                    orbit[usize::from(image) / 64] |= 1 << (image % 64);
                    witnesses.push(motion.element);
                }
            }
            self.write([CASE, point.into(), witnesses.len()]);
            witnesses.iter().for_each(|&element| self.write(symmetry_numbers(self.group, element)));

            let holds = |capacity: &Live<WORDS>| (capacity.points[usize::from(point) / 64] >> (point % 64) & 1) as u32;
            let after =
                live.iter().map(|capacity| Live { room: capacity.room - holds(capacity), ..*capacity }).collect();
            let fixing: Vec<Motion> = motions.iter().filter(|motion| motion.applied(point) == point).copied().collect();
            self.placed.push(point);
            self.node(after, open, missing - 1, &fixing)?;
            self.placed.pop();
            open = without(open, &orbit);
        }
    }

    /// A point to branch on, or else the sum that refutes the node.
    fn cut_or_branch(
        &mut self,
        live: &[Live<WORDS>],
        open: [u64; WORDS],
        missing: u32,
    ) -> std::result::Result<Form, Sum> {
        if let Some(sum) = cover::greedy(live, open, missing, &mut self.steps) {
            return Err(sum);
        }
        if missing >= LEAST_MISSING_FOR_SIMPLEX
            && size(&open) <= MOST_OPEN_FOR_SIMPLEX
            && let Some(sum) = cover::fractional(live, open, missing, &mut self.steps)
        {
            return Err(sum);
        }
        let mut scores = vec![0.0; 64 * WORDS];
        // The point that takes most room from the others.
        for capacity in live.iter().filter(|capacity| capacity.room <= 3) {
            let score = size(&capacity.points) as f32 / (1 << (3 * capacity.room)) as f32;
            ones_in(&capacity.points).for_each(|point| scores[point] += score);
        }
        Ok(ones_in(&open).max_by(|&x, &y| scores[x].total_cmp(&scores[y])).expect("an empty set has a cover") as Form)
    }

    fn number_of(&mut self, id: u32) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(id).or_insert(next)
    }

    fn write(&mut self, numbers: impl IntoIterator<Item = usize>) {
        write_numbers(&mut self.nodes, numbers);
    }

    fn into_tree(self, capacities: &Capacities) -> Tree {
        let cited = self
            .numbers
            .iter()
            .sorted_by_key(|entry| entry.1)
            .map(|(&id, _)| &capacities.cited[id as usize])
            .collect_vec();
        let premises = cited.iter().map(|cited| cited.orbit).sorted().dedup().collect_vec();
        let mut bytes = MAGIC.to_vec();
        write_numbers(&mut bytes, [cited.len()]);
        for cited in cited {
            write_numbers(&mut bytes, [premises.partition_point(|&orbit| orbit < cited.orbit)]);
            write_numbers(&mut bytes, symmetry_numbers(self.group, cited.witness));
        }
        bytes.extend(self.nodes);
        Tree { premises, bytes }
    }
}

/// Drops the capacities that the missing points cannot exceed, and the closed points of the others.
fn keep_binding<const WORDS: usize>(live: &mut Vec<Live<WORDS>>, open: &[u64; WORDS], missing: u32) {
    // The open points that no kept capacity limits to one more.
    let mut repeatable = *open;
    for capacity in live.iter_mut() {
        capacity.points = within(capacity.points, open);
        if capacity.room == 1 && size(&capacity.points) > 1 {
            repeatable = without(repeatable, &capacity.points);
        }
    }
    live.retain(|capacity| {
        let can_bind = size(&capacity.points) > capacity.room || within(capacity.points, &repeatable) != [0; WORDS];
        if capacity.room == 1 {
            repeatable = without(repeatable, &capacity.points);
        }
        can_bind && capacity.room < missing
    });
}

fn symmetry_numbers(group: &Group, element: Element) -> [usize; 3] {
    let symmetry = group.symmetry(element);
    [symmetry.left.into(), symmetry.right.into(), symmetry.transposed.into()]
}

/// LEB128.
fn write_numbers(bytes: &mut Vec<u8>, numbers: impl IntoIterator<Item = usize>) {
    for mut number in numbers {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
}
