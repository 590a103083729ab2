//! Matrices mod 2 of up to 8×8 in one word: the entry in row i and column j is bit `8i + j`.

use crate::base::bits::ones;

pub const MAX_SIDE: usize = 8;

pub const FIRST_ROW: u64 = 0xff;
pub const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;

pub fn unit(row: usize, column: usize) -> u64 {
    1 << (8 * row + column)
}

/// Row and column of each nonzero entry, in row-major order.
pub fn entries(matrix: u64) -> impl Iterator<Item = (usize, usize)> {
    ones(matrix).map(|bit| (bit / 8, bit % 8))
}

pub fn transposed(matrix: u64) -> u64 {
    // Swaps the corners of 2×2, then 4×4, then 8×8 blocks.
    [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0xf0f0_f0f0)].iter().fold(
        matrix,
        |x, (shift, mask)| {
            let differing = (x ^ x >> shift) & mask;
            x ^ differing ^ differing << shift
        },
    )
}

#[inline]
pub fn with_row_added(matrix: u64, from: usize, to: usize) -> u64 {
    matrix ^ (matrix >> (8 * from) & FIRST_ROW) << (8 * to)
}

#[inline]
pub fn with_column_added(matrix: u64, from: usize, to: usize) -> u64 {
    matrix ^ (matrix >> from & FIRST_COLUMN) << to
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposing_mirrors_every_entry() {
        for (row, column) in entries(u64::MAX) {
            assert_eq!(transposed(unit(row, column)), unit(column, row));
        }
    }
}
