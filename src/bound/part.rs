//! One part of a search tree, as it waits on disk and as it goes into the tree's file.

use crate::{
    base::stop::Stop,
    certificate::{
        Checking,
        chain::{
            space::{MAX_ENTRIES, Symmetry},
            tree::{CITED_WITH_LINE, Claim, MAX_CAPACITIES, MAX_PART_BYTES, RANK_SUM, numbers::Numbers},
        },
        name::Name,
    },
};

/// The lemma that an orbit has a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Premise {
    pub orbit: usize,
    pub bound: usize,
}

impl Premise {
    pub fn name(self) -> Name {
        Name::of(format!("orbit{}-bound{}", self.orbit, self.bound))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Part {
    pub claim: Claim,
    /// The claims that other parts must prove.
    pub uses: Vec<Claim>,
    /// In rising order. The `body` numbers them by their places here.
    pub premises: Vec<Premise>,
    pub body: Vec<u8>,
}

impl Part {
    /// With the premises numbered by their places in `all`, which is in rising order too.
    pub fn in_tree(&self, all: &[Premise]) -> Checking<Vec<u8>> {
        let (mut rest, mut body, stop) = (&self.body[..], Vec::new(), Stop::default());
        let mut numbers = Numbers::new(&mut rest, &stop);
        let count = numbers.below(MAX_CAPACITIES)?;
        write_numbers(&mut body, [count]);
        for _ in 0..count {
            let kind = numbers.below(RANK_SUM + 1)?;
            write_numbers(&mut body, [kind]);
            if kind != RANK_SUM {
                let premise = self.premises[numbers.below(self.premises.len())?];
                write_numbers(&mut body, [all.partition_point(|&other| other < premise)]);
                write_symmetry(&mut body, numbers.symmetry()?);
            }
            if [RANK_SUM, CITED_WITH_LINE].contains(&kind) {
                write_numbers(&mut body, [numbers.below(MAX_CAPACITIES)?]);
            }
        }
        let mut bytes = Vec::new();
        write_numbers(&mut bytes, [self.uses.len()]);
        write_claim(&mut bytes, &self.claim);
        write_numbers(&mut bytes, [body.len() + rest.len()]);
        Ok([&bytes, &body, rest].concat())
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        write_claim(&mut bytes, &self.claim);
        write_numbers(&mut bytes, [self.uses.len()]);
        self.uses.iter().for_each(|claim| write_claim(&mut bytes, claim));
        write_numbers(&mut bytes, [self.premises.len()]);
        write_numbers(&mut bytes, self.premises.iter().flat_map(|premise| [premise.orbit, premise.bound]));
        write_numbers(&mut bytes, [self.body.len()]);
        bytes.extend(&self.body);
        bytes
    }

    pub fn from_bytes(mut bytes: &[u8], products: usize, dimension: usize) -> Checking<Part> {
        let stop = Stop::default();
        let (numbers, many) = (&mut Numbers::new(&mut bytes, &stop), 1 << (2 * MAX_ENTRIES));
        let premise = |numbers: &mut Numbers| Ok(Premise { orbit: numbers.below(many)?, bound: numbers.below(many)? });
        Ok(Part {
            claim: Claim::read(numbers, products, dimension)?,
            uses: (0..numbers.below(many)?)
                .map(|_| Claim::read(numbers, products, dimension))
                .collect::<Checking<_>>()?,
            premises: (0..numbers.below(many)?).map(|_| premise(numbers)).collect::<Checking<_>>()?,
            body: numbers.bytes(MAX_PART_BYTES)?,
        })
    }
}

pub fn write_claim(bytes: &mut Vec<u8>, claim: &Claim) {
    for points in [&claim.placed, &claim.open] {
        write_numbers(bytes, [points.len()]);
        write_numbers(bytes, points.iter().map(|&point| point.into()));
    }
}

pub fn write_symmetry(bytes: &mut Vec<u8>, symmetry: Symmetry) {
    write_numbers(bytes, [symmetry.left.into(), symmetry.right.into(), symmetry.transposed.into()]);
}

/// LEB128.
pub fn write_numbers(bytes: &mut Vec<u8>, numbers: impl IntoIterator<Item = usize>) {
    for mut number in numbers {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
}
