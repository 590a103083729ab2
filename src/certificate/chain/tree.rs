//! Replays a recorded search that finds no way to place R points within the capacities.
//!
//! A node stands for the true profiles that hold at least the `placed` points, and no more than
//! that at the `decided` ones. Its steps show that there are none. `docs/formats.md` has the bytes.

use super::{
    Context,
    lemma::Profile,
    space::{Form, MAX_ENTRIES, Symmetry},
};
use crate::{
    base::{bits::ones_in, error::Error},
    certificate::{Checking, Fault, manifest::Name, verify},
};
use itertools::Itertools;
use std::io::{BufRead, Bytes, Read};

pub const MAGIC: &[u8] = b"fmm-sat/tree/1\n";

/// The first number of each step.
pub const FULL: usize = 0;
pub const CASE: usize = 1;
pub const SUM: usize = 2;
pub const PROFILE: usize = 3;

const MAX_CAPACITIES: usize = 1 << 19;

#[derive(Clone, Copy, Default)]
struct Points([u64; 1 << (MAX_ENTRIES - 6)]);

impl Points {
    fn of(points: impl IntoIterator<Item = Form>) -> Points {
        let mut set = Points::default();
        points.into_iter().for_each(|point| set.0[usize::from(point) / 64] |= 1 << (point % 64));
        set
    }

    fn has(&self, point: Form) -> bool {
        self.0[usize::from(point) / 64] >> (point % 64) & 1 == 1
    }

    fn combined(self, other: &Points, operation: fn(u64, u64) -> u64) -> Points {
        Points(std::array::from_fn(|word| operation(self.0[word], other.0[word])))
    }
}

struct Replay<'a> {
    context: &'a Context<'a>,
    bytes: Bytes<Box<dyn BufRead>>,
    capacities: Vec<(Points, usize)>,
    profiles: &'a [Profile],
    placed: Vec<Form>,
    cover: Vec<i128>,
    numbers_read: u64,
}

/// The `profiles` must be refuted already.
pub(super) fn check(
    context: &Context,
    premises: &[Name],
    profiles: &[Profile],
    mut input: Box<dyn BufRead>,
) -> Checking<()> {
    let mut magic = [0; MAGIC.len()];
    verify!(input.read_exact(&mut magic).is_ok() && magic == MAGIC, "its file is not a search tree of version 1");
    let size = 1 << context.quotient.dimension();
    let (bytes, cover) = (input.bytes(), vec![0; size]);
    let mut replay =
        Replay { context, bytes, capacities: Vec::new(), profiles, placed: Vec::new(), cover, numbers_read: 0 };
    for _ in 0..replay.number(MAX_CAPACITIES)? {
        let capacity = context.capacity(&premises[replay.number(premises.len())?], replay.symmetry()?)?;
        replay.capacities.push((Points::of(capacity.points.members()), capacity.most));
    }
    replay.node(Points::of(1..size as Form), Points::default())?;
    verify!(replay.bytes.next().is_none(), "bytes follow the end of the tree");
    Ok(())
}

impl Replay<'_> {
    /// More points can go only to the `open` ones.
    fn node(&mut self, mut open: Points, mut decided: Points) -> Checking<()> {
        loop {
            let closed = match self.number(PROFILE + 1)? {
                FULL => {
                    let (points, room) = self.capacity()?;
                    verify!(room <= 0, "a subspace is called full but has room");
                    points
                }
                CASE => {
                    let settled = self.case(open, decided)?;
                    decided = decided.combined(&settled, |x, y| x | y);
                    settled
                }
                SUM => return self.weighted_sum(open),
                _ => return self.profile(),
            };
            open = open.combined(&closed, |x, y| x & !y);
        }
    }

    /// Refutes one more at a point, and so at its images under symmetries that keep this node.
    fn case(&mut self, open: Points, decided: Points) -> Checking<Points> {
        let point = self.number(self.cover.len())? as Form;
        verify!(open.has(point) && self.placed.len() < self.context.products, "a case is about a point that is closed");
        let mut settled = vec![point];
        for _ in 0..self.number(self.cover.len())? {
            let images = self.permutation()?;
            let keeps_decided = ones_in(&decided.0).all(|other| decided.has(images[other]));
            verify!(keeps_decided && is_image(&self.placed, &images, &self.placed), "a witness does not keep its case");
            settled.push(images[usize::from(point)]);
        }
        self.placed.push(point);
        self.node(open, decided)?;
        self.placed.pop();
        Ok(Points::of(settled))
    }

    /// Each missing point would use up at least the least cover of the weighted room.
    fn weighted_sum(&mut self, open: Points) -> Checking<()> {
        ones_in(&open.0).for_each(|point| self.cover[point] = 0);
        let mut weighted_room = 0;
        for _ in 0..self.number(MAX_CAPACITIES)? {
            let ((points, room), weight) = (self.capacity()?, self.number(1 << 31)? as i128);
            weighted_room += weight * room;
            ones_in(&points.combined(&open, |x, y| x & y).0).for_each(|point| self.cover[point] += weight);
        }
        let missing = (self.context.products - self.placed.len()) as i128;
        let least_cover = ones_in(&open.0).map(|point| self.cover[point]).min();
        let is_refuted = weighted_room < 0 || least_cover.map_or(missing > 0, |least| weighted_room < least * missing);
        verify!(is_refuted, "a case is missing: a weighted sum leaves room for the remaining points");
        Ok(())
    }

    fn profile(&mut self) -> Checking<()> {
        let (profile, images) = (&self.profiles[self.number(self.profiles.len())?], self.permutation()?);
        verify!(
            is_image(&self.placed, &images, &profile.points),
            "a witness does not lead to the profile {}",
            profile.name
        );
        Ok(())
    }

    /// The points of a cited capacity, and how many more it can take.
    fn capacity(&mut self) -> Checking<(Points, i128)> {
        let index = self.number(self.capacities.len())?;
        let (points, most) = self.capacities[index];
        Ok((points, most as i128 - self.placed.iter().filter(|&&point| points.has(point)).count() as i128))
    }

    fn permutation(&mut self) -> Checking<Vec<Form>> {
        self.context.quotient.permutation(self.context.base, self.symmetry()?)
    }

    fn symmetry(&mut self) -> Checking<Symmetry> {
        Ok(Symmetry {
            left: self.number(1 << 16)? as u16,
            right: self.number(1 << 16)? as u16,
            transposed: self.number(2)? == 1,
        })
    }

    /// An LEB128 number below `limit`.
    fn number(&mut self, limit: usize) -> Checking<usize> {
        self.numbers_read += 1;
        if self.numbers_read.is_multiple_of(4096) {
            self.context.require_running()?;
        }
        let mut value = 0;
        for shift in (0..35).step_by(7) {
            let byte = self.bytes.next().ok_or_else(|| Fault::Invalid("its tree is cut short".into()))?;
            let byte = byte.map_err(|source| Error::Io { action: "cannot read a search tree".into(), source })?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 && value < limit as u64 {
                return Ok(value as usize);
            }
            verify!(byte >= 0x80, "a number in its tree is out of range");
        }
        Err(Fault::Invalid("a number in its tree is too long".into()))
    }
}

/// Whether `images` takes the multiset `points` to the multiset `target`.
fn is_image(points: &[Form], images: &[Form], target: &[Form]) -> bool {
    points
        .iter()
        .map(|&point| images[usize::from(point)])
        .sorted_unstable()
        .eq(target.iter().copied().sorted_unstable())
}
