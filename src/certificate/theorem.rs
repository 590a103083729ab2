//! What a checked certificate says.

use super::{Checking, Fault};
use crate::{
    base::{error::Result, text::counted},
    scheme::{Ring, Shape},
};
use std::fmt;

/// Every scheme for `shape` over `ring` has at least `lower_bound` products.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Theorem {
    /// The matrix product.
    pub shape: Shape,
    /// The fewest products that a scheme can have.
    pub lower_bound: usize,
    /// [`Ring::Mod2`], which covers integer and ternary schemes too, or [`Ring::Ternary`] alone.
    pub ring: Ring,
}

impl Theorem {
    pub(crate) fn rings(&self) -> &'static [Ring] {
        match self.ring {
            Ring::Mod2 => &[Ring::Mod2, Ring::Integer, Ring::Ternary],
            _ => &[Ring::Ternary],
        }
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (shape, products) = (self.shape, counted(self.lower_bound, "product"));
        match self.ring {
            Ring::Mod2 => write!(
                formatter,
                "Every scheme for {shape} needs at least {products} mod 2, hence also over the integers and with \
                 ternary coefficients. This does not cover the rationals."
            ),
            _ => write!(
                formatter,
                "Every scheme for {shape} with ternary coefficients needs at least {products}. \
                 This does not cover other integers, the rationals, or schemes mod 2."
            ),
        }
    }
}

/// The result of checking a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Checked {
    /// The certificate is right.
    Proved(Theorem),
    /// The proof is right, but its formula is restricted by sparsity or symmetry: no bound follows.
    Restricted,
    /// The certificate is wrong; the text names the step.
    Invalid(String),
    /// The check was stopped.
    Stopped,
}

impl Checked {
    pub(super) fn from_checking(checking: Checking<Checked>) -> Result<Checked> {
        match checking {
            Ok(checked) => Ok(checked),
            Err(Fault::Invalid(reason)) => Ok(Checked::Invalid(reason)),
            Err(Fault::Stopped) => Ok(Checked::Stopped),
            Err(Fault::Unreadable(error)) => Err(error),
        }
    }
}
