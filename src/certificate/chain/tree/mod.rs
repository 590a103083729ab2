//! The file of a recorded search that finds no place for R terms. `docs/formats.md` has the bytes.
//!
//! It consists of parts. Each proves a [`Claim`] from those of earlier parts, so they are checked side by side.

pub mod numbers;
mod replay;

use super::{Context, lemma::Profile, space::Form};
use crate::certificate::{Checking, name::Name, verify};
use numbers::Numbers;
use rayon::prelude::*;
use replay::Replay;
use std::io::{BufRead, Read};

pub const MAGIC: &[u8] = b"fmm-sat/tree/2\n";

/// One part without a heading, whose capacities are all [`CITED`].
const MAGIC_OF_VERSION_1: &[u8] = b"fmm-sat/tree/1\n";

/// The first number of each capacity.
pub const CITED: usize = 0;
pub const CITED_WITH_LINE: usize = 1;
pub const RANK_SUM: usize = 2;

/// The first number of each step.
pub const FULL: usize = 0;
pub const CASE: usize = 1;
pub const SUM: usize = 2;
pub const PROFILE: usize = 3;
pub const CLOSING_SUM: usize = 4;
pub const COMPLETION: usize = 5;
pub const PART: usize = 6;
pub const SPANNING: usize = 7;

pub const MAX_CAPACITIES: usize = 1 << 19;
pub const MAX_PART_BYTES: usize = 1 << 28;
const MAX_UNUSED_CLAIMS: usize = 1 << 16;
const BYTES_AT_ONCE: usize = 1 << 27;
const PARTS_AT_ONCE: usize = 1 << 12;

/// No scheme's profile holds `placed`, provided that none holds it with one more at a point outside `open`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub placed: Vec<Form>,
    pub open: Vec<Form>,
}

impl Claim {
    /// No scheme at all has so few terms.
    pub fn whole(dimension: usize) -> Claim {
        Claim { placed: Vec::new(), open: (1..1 << dimension).collect() }
    }

    pub fn read(numbers: &mut Numbers, products: usize, dimension: usize) -> Checking<Claim> {
        Ok(Claim { placed: numbers.points(products, dimension)?, open: numbers.points(1 << dimension, dimension)? })
    }
}

/// What all parts of a tree may cite. The `profiles` must be refuted already.
#[derive(Clone, Copy)]
pub(super) struct Tree<'a> {
    pub context: &'a Context<'a>,
    pub premises: &'a [Name],
    pub profiles: &'a [Profile],
}

struct Part {
    claim: Claim,
    uses: Vec<Claim>,
    body: Vec<u8>,
}

impl Tree<'_> {
    pub fn check(self, mut input: Box<dyn BufRead>) -> Checking<()> {
        let (mut magic, dimension) = ([0; MAGIC.len()], self.context.quotient.dimension());
        verify!(
            input.read_exact(&mut magic).is_ok() && [MAGIC, MAGIC_OF_VERSION_1].contains(&&magic[..]),
            "its file is not a search tree of version 1 or 2"
        );
        let mut numbers = Numbers::new(&mut input, self.context.stop);
        if magic == MAGIC_OF_VERSION_1 {
            return Replay::check(self, numbers, false, &Claim::whole(dimension), &[]);
        }
        let mut unused = Vec::new();
        while !numbers.have_ended()? {
            let (mut parts, mut bytes) = (Vec::new(), 0);
            while bytes < BYTES_AT_ONCE && parts.len() < PARTS_AT_ONCE && !numbers.have_ended()? {
                let uses = unused.split_off(unused.len() - numbers.below(unused.len() + 1)?);
                let claim = Claim::read(&mut numbers, self.context.products, dimension)?;
                unused.push(claim.clone());
                verify!(unused.len() <= MAX_UNUSED_CLAIMS, "too many parts of its tree wait to be used");
                let body = numbers.bytes(MAX_PART_BYTES)?;
                bytes += body.len();
                parts.push(Part { claim, uses, body });
            }
            self.check_parts(&parts)?;
        }
        verify!(unused == [Claim::whole(dimension)], "the parts of its tree do not end with the whole claim");
        Ok(())
    }

    fn check_parts(self, parts: &[Part]) -> Checking<()> {
        let fault = |Part { claim, uses, body }: &Part| {
            Replay::check(self, Numbers::new(&mut &body[..], self.context.stop), true, claim, uses).err()
        };
        // A caller outside any pool has one core only.
        let first_fault = match rayon::current_thread_index() {
            Some(_) => parts.par_iter().find_map_first(fault),
            None => parts.iter().find_map(fault),
        };
        first_fault.map_or(Ok(()), Err)
    }
}
