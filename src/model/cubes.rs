//! Guesses for the cubes of a cyclic scheme, mod 2.
//!
//! The triples of an integer scheme add a multiple of 3 to tr(X³), and tr(X³) ≡ tr(X)³ mod 3. So
//! the cubes add up to the identity mod 3, and in the known schemes they add up to it exactly.
//! A guess starts from a partition of the diagonal (Moosbauer and Poole) and keeps that sum.

use crate::{base::random::Random, scheme::bit_matrix::unit};
use itertools::iproduct;
use rand::{RngExt, seq::SliceRandom};

/// At most `count` distinct nonzero matrices with sides of `side`, which is at most 8.
pub fn random(side: usize, count: usize, random: &mut Random) -> Vec<u64> {
    if count == 0 {
        return Vec::new();
    }
    let most_blocks = side.min(count);
    let mut cubes = vec![0; if random.random_bool(0.75) { most_blocks } else { random.random_range(1..=most_blocks) }];
    let mut indices: Vec<usize> = (0..side).collect();
    indices.shuffle(random);
    for (place, &index) in indices.iter().enumerate() {
        let block = if place < cubes.len() { place } else { random.random_range(0..cubes.len()) };
        cubes[block] |= unit(index, index);
    }
    let mut corner = 0..side.min(2);
    for _ in 0..16 * count {
        if cubes.len() == count {
            break;
        }
        if random.random_bool(0.2) {
            indices.shuffle(random);
            corner = 0..random.random_range(1..=side.min(3));
        }
        let block = &indices[corner.clone()];
        let piece = iproduct!(block, block).filter(|_| random.random()).map(|(&row, &column)| unit(row, column)).sum();
        let split = random.random_range(0..cubes.len());
        let rest = cubes[split] ^ piece;
        if piece != 0 && rest != 0 && !cubes.contains(&piece) && !cubes.contains(&rest) {
            cubes[split] = rest;
            cubes.push(piece);
        }
    }
    cubes
}
