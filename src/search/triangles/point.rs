//! Points, and when three of them are a triangle.

use crate::{
    base::{bits::ones, random::Random},
    scheme::bit_matrix::MAX_SIDE,
};
use rand::RngExt;

/// A vector with entries -1, 0 and 1. `negative` is a part of `nonzero`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Vector {
    nonzero: u8,
    negative: u8,
}

impl Vector {
    /// With one or two entries.
    fn random(side: usize, random: &mut Random) -> Vector {
        let nonzero = (0..random.random_range(1..=2)).fold(0, |bits, _| bits | 1 << random.random_range(0..side));
        Vector { nonzero, negative: nonzero & random.random::<u8>() }
    }

    pub fn entries(self) -> [i16; MAX_SIDE] {
        std::array::from_fn(|at| i16::from(self.nonzero >> at & 1) - 2 * i16::from(self.negative >> at & 1))
    }

    pub fn times(self, sign: i16) -> Vector {
        Vector { negative: if sign < 0 { self.nonzero ^ self.negative } else { self.negative }, ..self }
    }

    /// `None` if an entry would be 2 or -2.
    fn plus(self, other: Vector) -> Option<Vector> {
        let (both, nonzero) = (self.nonzero & other.nonzero, self.nonzero ^ other.nonzero);
        ((self.negative ^ other.negative) & both == both)
            .then_some(Vector { nonzero, negative: (self.negative | other.negative) & nonzero })
    }

    /// The signs s and t with `self + s·second + t·third = 0`.
    fn signs_to_zero(self, second: Vector, third: Vector) -> Option<[i16; 2]> {
        [[1, 1], [1, -1], [-1, 1], [-1, -1]]
            .into_iter()
            .find(|&[s, t]| self.plus(second.times(s)) == Some(third.times(-t)))
    }

    /// Adds one entry, times a sign, to another.
    pub fn with_entry_added(self, from: usize, sign: i16, to: usize) -> Option<Vector> {
        let [nonzero, negative] = [self.nonzero, self.negative].map(|bits| (bits >> from & 1) << to);
        self.plus(Vector { nonzero, negative }.times(sign))
    }
}

#[derive(Clone, Copy)]
pub struct Point {
    /// u and v.
    pub vectors: [Vector; 2],
    /// From 1 to 3, so that the third colour is the exclusive or of the other two.
    pub colour: u8,
}

impl Point {
    pub fn random(sides: [usize; 2], random: &mut Random) -> Point {
        Point { vectors: sides.map(|side| Vector::random(side, random)), colour: random.random_range(1..=3) }
    }

    /// The point mod 2. Those of a triangle add up to zero.
    pub fn key(self) -> u32 {
        u32::from_le_bytes([self.vectors[0].nonzero, self.vectors[1].nonzero, self.colour, 0])
    }

    /// Mod 2, the entry of C with this point's u and the other's v, as a matrix of bits.
    pub fn entry_with(self, other: Point) -> u64 {
        ones(self.vectors[0].nonzero.into()).map(|row| u64::from(other.vectors[1].nonzero) << (8 * row)).sum()
    }

    /// A point that makes a triangle with these two. Where both signs do, the given ones are taken.
    pub fn third(self, other: Point, signs: [i16; 2]) -> Option<Point> {
        let sum = |side: usize| {
            let with = |sign: i16| self.vectors[side].plus(other.vectors[side].times(sign));
            with(signs[side]).or_else(|| with(-signs[side])).filter(|sum| sum.nonzero != 0)
        };
        let colour = Some(self.colour ^ other.colour).filter(|&colour| colour != 0)?;
        Some(Point { vectors: [sum(0)?, sum(1)?], colour })
    }

    /// For three points whose keys add up to zero: the signs of the other two, for u and for v, if they are a triangle.
    pub fn signs_of_triangle(self, second: Point, third: Point) -> Option<[[i16; 2]; 2]> {
        let signs = |side: usize| self.vectors[side].signs_to_zero(second.vectors[side], third.vectors[side]);
        Some([signs(0)?, signs(1)?])
    }
}
