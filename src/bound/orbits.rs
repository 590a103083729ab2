//! Every subspace of forms in A, with its orbit and a symmetry that leads to it from the orbit's representative.

use super::group::{Element, Group};
use crate::{
    base::{bits::ones, pace::Pace},
    certificate::chain::space::{Form, Quotient, Subspace, linear_extension},
    scheme::Shape,
};
use itertools::Itertools;

/// A table entry holds an element in these low bits, and the orbit above them.
const ELEMENT_BITS: u32 = 18;
const UNSEEN: u32 = u32::MAX;
const IMAGES_PER_MICROSECOND: u64 = 20;

pub struct Orbit {
    pub representative: Subspace,
    /// For each orbit that one more form leads to, the element that leads from its representative there.
    pub above: Vec<(usize, Element)>,
}

pub struct Orbits {
    pub base: Shape,
    pub group: Group,
    /// In order of dimension, so the first is that of the unrestricted product.
    pub all: Vec<Orbit>,
    numbering: Numbering,
    table: Vec<u32>,
}

impl Orbits {
    /// A `table` from [`Orbits::table`] saves most of the work. `None` if the pace ends first.
    pub fn new(base: Shape, table: Option<Vec<u32>>, pace: &Pace) -> Option<Orbits> {
        let [n, m, _] = base.sides();
        let numbering = Numbering::new(n * m);
        let table =
            table.filter(|table| table.len() == numbering.count).unwrap_or_else(|| vec![UNSEEN; numbering.count]);
        let mut orbits = Orbits { base, group: Group::new(base), all: Vec::new(), table, numbering };
        orbits.add(Subspace::default());
        let mut next = 0;
        while next < orbits.all.len() {
            let (quotient, mut above) = (orbits.quotient(next), Vec::new());
            for point in 1..1 << quotient.dimension() {
                let larger = quotient.kernel.with(quotient.form_of(point));
                if orbits.locate(&larger).0 >= orbits.all.len() {
                    pace.spend(orbits.add(larger) / IMAGES_PER_MICROSECOND).then_some(())?;
                }
                above.push(orbits.locate(&larger));
            }
            orbits.all[next].above = above.into_iter().unique_by(|&(orbit, _)| orbit).collect();
            next += 1;
        }
        Some(orbits)
    }

    /// Returns how many images it entered in the table.
    fn add(&mut self, representative: Subspace) -> u64 {
        let (orbit, mut entered) = (self.all.len() as u32, 0);
        for coset in self.group.cosets() {
            let mut places =
                self.group.images(&coset, &representative).map(|image| self.numbering.index(&image)).peekable();
            // The images under two cosets are the same or have none in common.
            if places.peek().is_some_and(|&first| self.table[first] == UNSEEN) {
                entered += coset.len() as u64;
                coset
                    .clone()
                    .zip(places)
                    .for_each(|(element, place)| self.table[place] = orbit << ELEMENT_BITS | element);
            }
        }
        self.all.push(Orbit { representative, above: Vec::new() });
        entered
    }

    pub fn table(&self) -> &[u32] {
        &self.table
    }

    /// By the representative of an orbit.
    pub fn quotient(&self, orbit: usize) -> Quotient {
        Quotient::new(self.base, self.all[orbit].representative)
    }

    /// The orbit of a subspace, and an element that takes the representative to it.
    #[inline]
    pub fn locate(&self, subspace: &Subspace) -> (usize, Element) {
        let entry = self.table[self.numbering.index(subspace)];
        ((entry >> ELEMENT_BITS) as usize, entry % (1 << ELEMENT_BITS))
    }

    /// The orbits whose subspaces have this dimension.
    pub fn of_dimension(&self, dimension: usize) -> std::ops::Range<usize> {
        let below = |dimension| self.all.partition_point(|orbit| orbit.representative.dimension() < dimension);
        below(dimension)..below(dimension + 1)
    }
}

/// Numbers subspaces without gaps: by their pivots, and then by the free bits of their echelon form.
struct Numbering {
    entries: usize,
    /// By set of pivots.
    offsets: Vec<usize>,
    /// By set of pivots and form, the form's bits outside the pivots.
    squeezed: Vec<Form>,
    count: usize,
}

impl Numbering {
    fn new(entries: usize) -> Numbering {
        let mut numbering = Numbering { entries, offsets: Vec::new(), squeezed: Vec::new(), count: 0 };
        for pivots in 0..1u64 << entries {
            numbering.offsets.push(numbering.count);
            numbering.count += 1 << ones(pivots).enumerate().map(|(below, pivot)| pivot - below).sum::<usize>();
            let squeezed_unit = |bit: usize| (!pivots >> bit & 1) << (!pivots % (1 << bit)).count_ones();
            numbering.squeezed.extend(linear_extension((0..entries).map(|bit| squeezed_unit(bit) as Form)));
        }
        numbering
    }

    #[inline]
    fn index(&self, subspace: &Subspace) -> usize {
        let pivots = usize::from(subspace.pivots());
        let free_bits = subspace.basis().enumerate().fold(0, |bits, (below, row)| {
            bits << (row.ilog2() as usize - below)
                | usize::from(self.squeezed[pivots << self.entries | usize::from(row)])
        });
        self.offsets[pivots] + free_bits
    }
}
