//! Sums of two, as the searches for shared sums see them.

/// A node, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Signed {
    pub node: usize,
    pub is_negative: bool,
}

impl Signed {
    pub fn positive(node: usize) -> Signed {
        Signed { node, is_negative: false }
    }
}

/// The nodes are the inputs and then the steps, each the sum of two earlier nodes. Each step is one addition.
#[derive(Clone, Debug)]
pub struct Network {
    pub inputs: usize,
    pub steps: Vec<[Signed; 2]>,
    /// `None` for a target that is zero.
    pub targets: Vec<Option<Signed>>,
}
