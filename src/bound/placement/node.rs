//! What the capacities leave for the missing points.
//!
//! A node numbers its own points, so that a set of them takes few words. It may believe a capacity to have
//! fewer points or more room than it has; every step that it records then holds all the more for the checker.

use super::{
    record::{Id, Record},
    simplex::{Limit, Live, Simplex},
};
use crate::{
    base::{
        bits::Set,
        lanes::{InstructionSet, Kernel, Lanes},
    },
    bound::{capacities::Capacity, tuning::MOST_OPEN_FOR_SIMPLEX},
    certificate::chain::{
        space::{Form, MAX_ENTRIES, set_of},
        tree::{CLOSING_SUM, SUM},
    },
};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Only a capacity with less room than this lowers the limit of its single points.
const LIMITING_ROOM: i32 = 4;

pub trait Node {
    fn step(&mut self, record: &mut Record) -> Step;

    /// The node with one more at an open point.
    fn with(&self, point: Form, record: &mut Record) -> Box<dyn Node>;

    fn close(&mut self, points: &[Form]);

    /// In rising order.
    fn open(&self) -> Vec<Form>;
}

pub enum Step {
    Refuted,
    BranchOn(Form),
    /// So few points are open that this node, with shorter sets, takes over.
    Narrowed(Box<dyn Node>),
}

/// Records what closes points without branching. Returns a point to branch on, unless the node is refuted.
pub fn examine(node: &mut Box<dyn Node>, record: &mut Record) -> Option<Form> {
    loop {
        match node.step(record) {
            Step::Refuted => return None,
            Step::BranchOn(point) => return Some(point),
            Step::Narrowed(narrower) => *node = narrower,
        }
    }
}

pub fn start(
    capacities: &[Capacity],
    placed: &[Form],
    open: &[Form],
    missing: usize,
    record: &mut Record,
) -> Box<dyn Node> {
    let live = |(id, capacity): (Id, &Capacity)| {
        let inside = placed.iter().filter(|&&point| capacity.points.has(point.into())).count();
        Live { points: capacity.points, room: i32::from(capacity.most) - inside as i32, id }
    };
    record.nanoseconds += (capacities.len() * (20 + placed.len())) as u64;
    Box::new(Narrow {
        points: (0..1 << MAX_ENTRIES).collect(),
        open: set_of(open),
        limits: vec![Limit { room: missing as i32, id: None }; 1 << MAX_ENTRIES],
        live: (0..).zip(capacities).map(live).collect(),
        missing: missing as i32,
        simplex: None,
        distinct_at: u32::MAX,
        has_new_rooms: true,
        instructions: InstructionSet::fastest(),
    })
}

struct Narrow<const WORDS: usize> {
    /// The point that each of this node's numbers stands for.
    points: Rc<[Form]>,
    open: Set<WORDS>,
    limits: Vec<Limit>,
    live: Vec<Live<WORDS>>,
    missing: i32,
    /// The last cover, from which the next is found in a few steps.
    simplex: Option<Simplex<WORDS>>,
    /// How many points were open when no two live capacities had the same ones.
    distinct_at: u32,
    has_new_rooms: bool,
    instructions: InstructionSet,
}

struct Stepping<'a, 'b, const WORDS: usize>(&'a mut Narrow<WORDS>, &'a mut Record<'b>);

impl<const WORDS: usize> Kernel for Stepping<'_, '_, WORDS> {
    type Output = Step;

    #[inline(always)]
    fn run(self, _: impl Lanes) -> Step {
        let Stepping(node, record) = self;
        if std::mem::take(&mut node.has_new_rooms) && node.is_overfull(record) {
            return Step::Refuted;
        }
        loop {
            record.nanoseconds += (300 + 3 * WORDS * node.live.len()) as u64;
            if node.limits_fall_short(record) {
                return Step::Refuted;
            }
            node.keep_binding();
            match node.open.size() {
                ..=64 if WORDS > 1 => return Step::Narrowed(node.narrowed::<1>(record)),
                ..=128 if WORDS > 2 => return Step::Narrowed(node.narrowed::<2>(record)),
                ..=256 if WORDS > 4 => return Step::Narrowed(node.narrowed::<4>(record)),
                _ => node.merge_equal(record),
            }
            if node.missing < 2 || node.points.len() > MOST_OPEN_FOR_SIMPLEX {
                return Step::BranchOn(node.most_crowding(record));
            }
            let simplex = node.simplex.get_or_insert_with(|| Simplex::new(&node.limits));
            simplex.improve(&node.live, &node.limits, node.missing, &mut record.nanoseconds);
            let Some((sum, closed)) = simplex.closing_sum(node.open, node.missing) else {
                return Step::BranchOn(node.most_crowding(record));
            };
            if closed == node.open {
                record.write_sum(SUM, &sum);
                return Step::Refuted;
            }
            record.write_sum(CLOSING_SUM, &sum);
            node.open = node.open.without(&closed);
        }
    }
}

impl<const WORDS: usize> Node for Narrow<WORDS> {
    fn step(&mut self, record: &mut Record) -> Step {
        self.instructions.run(Stepping(self, record))
    }

    fn with(&self, point: Form, record: &mut Record) -> Box<dyn Node> {
        let number = self.points.binary_search(&point).expect("the point is open");
        let after = |live: &Live<WORDS>| Live { room: live.room - i32::from(live.points.has(number)), ..*live };
        let mut limits = self.limits.clone();
        limits[number].room -= 1;
        record.nanoseconds += (400 + 3 * WORDS * self.live.len() + self.points.len().pow(2) / 8) as u64;
        Box::new(Narrow {
            points: Rc::clone(&self.points),
            limits,
            live: self.live.iter().map(after).collect(),
            missing: self.missing - 1,
            simplex: self.simplex.as_ref().filter(|_| self.missing > 2).map(|simplex| simplex.with(number)),
            has_new_rooms: true,
            ..*self
        })
    }

    fn close(&mut self, points: &[Form]) {
        self.open =
            self.open.without(&Set::of(points.iter().filter_map(|point| self.points.binary_search(point).ok())));
    }

    fn open(&self) -> Vec<Form> {
        self.open.members().map(|number| self.points[number]).collect()
    }
}

impl<const WORDS: usize> Narrow<WORDS> {
    /// Also closes the points of full capacities, and lowers the limits of the others.
    #[inline(always)]
    fn is_overfull(&mut self, record: &mut Record) -> bool {
        for live in self.live.iter().filter(|live| live.room <= 0) {
            if live.room < 0 {
                record.write_sum(SUM, &[(live.id, 1)]);
                return true;
            }
            if !live.points.within(&self.open).is_empty() {
                record.write_full(live.id);
                self.open = self.open.without(&live.points);
            }
        }
        for room in 1..LIMITING_ROOM {
            let mut looser = Set::of(self.open.members().filter(|&number| self.limits[number].room > room));
            let mut live = self.live.iter().filter(|live| live.room == room);
            while !looser.is_empty()
                && let Some(live) = live.next()
            {
                for number in live.points.within(&looser).members() {
                    self.limits[number] = Limit { room, id: Some(live.id) };
                }
                looser = looser.without(&live.points);
            }
        }
        false
    }

    /// Whether the open points take fewer than are missing, even if each is filled to its own limit.
    #[inline(always)]
    fn limits_fall_short(&mut self, record: &mut Record) -> bool {
        let mut total = 0;
        for (number, limit) in self.limits.iter_mut().enumerate() {
            match *limit {
                _ if !self.open.has(number) => *limit = Limit { room: 0, id: None },
                Limit { room: 0, id: Some(id) } => {
                    record.write_full(id);
                    (self.open, limit.id) = (self.open.without(&Set::of([number])), None);
                }
                Limit { room, .. } if room >= self.missing => *limit = Limit { room: self.missing, id: None },
                _ => {}
            }
            total += limit.room;
        }
        if total < self.missing {
            record.write_sum(SUM, &self.limits.iter().filter_map(|limit| Some((limit.id?, 1))).collect_vec());
        }
        total < self.missing
    }

    /// Drops the capacities that the missing points cannot exceed, and the closed points of the others.
    #[inline(always)]
    fn keep_binding(&mut self) {
        let above = |room: i32| Set::of(self.open.members().filter(|&number| self.limits[number].room > room));
        let (twice, thrice, mut kept) = (above(1), above(2), 0);
        for index in 0..self.live.len() {
            let live = Live { points: self.live[index].points.within(&self.open), ..self.live[index] };
            let by_limits = live.points.size() + live.points.within(&twice).size();
            let can_bind = (by_limits as i32 > live.room) | !live.points.within(&thrice).is_empty();
            self.live[kept] = live;
            kept += usize::from(can_bind & (live.room < self.missing));
        }
        self.live.truncate(kept);
    }

    /// Keeps the tightest of the capacities that have the same open points, once enough have closed.
    fn merge_equal(&mut self, record: &mut Record) {
        if self.live.len() < 200 || 8 * self.open.size() >= self.distinct_at.saturating_mul(7) {
            return;
        }
        record.nanoseconds += (15 + 3 * WORDS as u64) * self.live.len() as u64;
        let mut places = FxHashMap::with_capacity_and_hasher(self.live.len(), Default::default());
        for index in 0..self.live.len() {
            let (live, next) = (self.live[index], places.len());
            let place = *places.entry(live.points).or_insert(next);
            if place == next || live.room < self.live[place].room {
                self.live[place] = live;
            }
        }
        self.live.truncate(places.len());
        self.distinct_at = self.open.size();
    }

    fn narrowed<const FEWER: usize>(&self, record: &mut Record) -> Box<dyn Node> {
        let (kept, mut new_numbers) = (self.open.members().collect_vec(), vec![0; self.points.len()]);
        kept.iter().enumerate().for_each(|(new, &old)| new_numbers[old] = new);
        let renumbered = |&Live { points, room, id }: &Live<WORDS>| Live {
            points: Set::<FEWER>::of(points.members().map(|old| new_numbers[old])),
            room,
            id,
        };
        record.nanoseconds += 40 * self.live.len() as u64;
        Box::new(Narrow {
            points: kept.iter().map(|&old| self.points[old]).collect(),
            open: Set::of(0..kept.len()),
            limits: kept.iter().map(|&old| self.limits[old]).collect(),
            live: self.live.iter().map(renumbered).collect(),
            missing: self.missing,
            simplex: None,
            distinct_at: u32::MAX,
            has_new_rooms: false,
            instructions: self.instructions,
        })
    }

    /// The point that takes most room from the others.
    #[inline(always)]
    fn most_crowding(&self, record: &mut Record) -> Form {
        let (mut scores, mut steps) = (vec![0u64; self.points.len()], 0);
        let least_room = self.live.iter().map(|live| live.room).min().unwrap_or(0);
        for live in self.live.iter().filter(|live| live.room <= least_room + 2) {
            let score = u64::from(live.points.size()) << (6 - 3 * (live.room - least_room));
            for number in live.points.members() {
                scores[number] += score;
            }
            steps += 5 + u64::from(live.points.size());
        }
        record.nanoseconds += steps;
        let best = self.open.members().max_by_key(|&number| (scores[number], std::cmp::Reverse(number)));
        self.points[best.expect("the limits leave room")]
    }
}
