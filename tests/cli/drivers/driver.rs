//! Compares the emitted 2×3×4 code with the ordinary product, on 2×2 blocks.

use std::array::from_fn;
use std::ops::{Add, BitXor, Mul, Neg, Sub};

include!("emitted");

#[derive(Clone, Copy, Debug, PartialEq)]
struct Block([f64; 4]);

const MODULUS: f64 = if cfg!(mod2) { 2.0 } else { f64::INFINITY };

impl Add for Block {
    type Output = Block;
    fn add(self, other: Block) -> Block {
        Block(from_fn(|i| (self.0[i] + other.0[i]) % MODULUS))
    }
}

impl BitXor for Block {
    type Output = Block;
    fn bitxor(self, other: Block) -> Block {
        self + other
    }
}

impl Neg for Block {
    type Output = Block;
    fn neg(self) -> Block {
        Block(self.0.map(|x| -x))
    }
}

impl Sub for Block {
    type Output = Block;
    fn sub(self, other: Block) -> Block {
        self + -other
    }
}

impl Mul for Block {
    type Output = Block;
    fn mul(self, other: Block) -> Block {
        Block(from_fn(|i| (self.0[i & 2] * other.0[i & 1] + self.0[i | 1] * other.0[i | 2]) % MODULUS))
    }
}

fn main() {
    let mut state = 1u32;
    let mut block = || {
        Block(from_fn(|_| {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            f64::from(state >> 28) % MODULUS
        }))
    };
    for _ in 0..20 {
        let a: [[Block; 3]; 2] = from_fn(|_| from_fn(|_| block()));
        let b: [[Block; 4]; 3] = from_fn(|_| from_fn(|_| block()));
        #[cfg(rational)]
        let c = fmm_2x3x4(&a, &b, |x: Block, n, d| Block(x.0.map(|x| x * f64::from(n) / f64::from(d))));
        #[cfg(not(rational))]
        let c = fmm_2x3x4(&a, &b);
        assert_eq!(c, from_fn(|i| from_fn(|k| a[i][0] * b[0][k] + a[i][1] * b[1][k] + a[i][2] * b[2][k])));
    }
    println!("ok");
}
