//! The capacities and symmetries that bear on one restricted product.

use super::{group::Element, orbits::Orbits};
use crate::{
    base::pace::Pace,
    certificate::chain::{
        lines::Lines,
        space::{Form, MAX_ENTRIES, Quotient, Subspace, linear_extension},
    },
};
use itertools::Itertools;

const SUBSPACES_PER_REPORT: u64 = 4096;
const SUBSPACES_PER_MICROSECOND: u64 = 32;

/// A larger subspace, where it lies, and the bound known for it.
#[derive(Clone, Copy)]
pub struct Cited {
    pub points: Subspace,
    pub orbit: usize,
    pub witness: Element,
    bound: usize,
    width: usize,
}

/// A member of the stabiliser, by what it does to the quotient's unit vectors.
#[derive(Clone, Copy)]
pub struct Motion {
    pub element: Element,
    images: [Form; MAX_ENTRIES],
}

impl Motion {
    #[inline]
    pub fn applied(&self, point: Form) -> Form {
        self.images.iter().enumerate().fold(0, |sum, (place, image)| sum ^ (image * (point >> place & 1)))
    }

    pub fn permutation(&self, dimension: usize) -> Vec<Form> {
        linear_extension(self.images.into_iter().take(dimension))
    }
}

pub struct Capacities {
    pub dimension: usize,
    lines: Lines,
    pub cited: Vec<Cited>,
    /// Whether `cited` implies every capacity that is known.
    pub is_whole: bool,
    /// Distinct on the quotient, the identity first.
    pub motions: Vec<Motion>,
}

impl Capacities {
    /// Leaves out a subspace if a larger one has the same bound, and the loosest ones beyond `most`.
    pub fn collect(orbits: &Orbits, orbit: usize, bounds: &[usize], most: usize, pace: &Pace) -> Option<Capacities> {
        let quotient = Quotient::new(orbits.base, orbits.all[orbit].representative);
        let is_tight = |orbit: usize| {
            bounds[orbit] > orbits.all[orbit].above.iter().map(|above| bounds[above.0]).max().unwrap_or(0)
        };
        let mut wanted: Vec<bool> = (0..bounds.len()).map(is_tight).collect();

        let mut sizes = vec![0; bounds.len()];
        for_each_above(&quotient, pace, |larger, _| sizes[orbits.locate(larger).0] += 1)?;
        let (mut total, mut is_whole) = (0, true);
        // The highest bounds bind first, and a small orbit costs little to keep.
        let by_worth = (0..bounds.len()).filter(|&other| is_tight(other) && sizes[other] > 0);
        for other in
            by_worth.sorted_by_key(|&other| (sizes[other] > most / 64, usize::MAX - bounds[other], sizes[other]))
        {
            wanted[other] = total + sizes[other] <= most;
            total += if wanted[other] { sizes[other] } else { 0 };
            is_whole &= wanted[other];
        }
        let (mut cited, lines) = (Vec::with_capacity(total), Lines::new(orbits.base, &quotient));
        for_each_above(&quotient, pace, |larger, basis| {
            let (orbit, witness) = orbits.locate(larger);
            if wanted[orbit] {
                let points = Subspace::spanned_by(basis.iter().copied());
                cited.push(Cited { points, orbit, witness, bound: bounds[orbit], width: lines.width_in(&points) });
            }
        })?;
        // Large subspaces first, so that few are needed to close a set of points.
        cited.sort_by_key(|cited| std::cmp::Reverse(cited.points.dimension()));

        let motion = |&element: &Element| {
            let image =
                |place: usize| quotient.point_of(orbits.group.applied(element, quotient.form_of(1u16 << place)));
            Motion {
                element,
                images: std::array::from_fn(|place| if place < quotient.dimension() { image(place) } else { 0 }),
            }
        };
        let motions = orbits.all[orbit].stabiliser.iter().map(motion).unique_by(|motion| motion.images).collect();
        Some(Capacities { dimension: quotient.dimension(), lines, cited, is_whole, motions })
    }

    /// How many of `products` first factors a cited subspace can hold.
    pub fn room(&self, cited: &Cited, products: usize) -> usize {
        self.lines.capacity(cited.bound, cited.width, products)
    }
}

/// Visits each subspace that properly contains the kernel, with a basis of its points.
fn for_each_above(quotient: &Quotient, pace: &Pace, mut visit: impl FnMut(&Subspace, &[Form])) -> Option<()> {
    fn extend(
        subspace: &Subspace,
        basis: &mut Vec<Form>,
        forms: &[Form],
        visit: &mut impl FnMut(&Subspace, &[Form]) -> bool,
    ) -> Option<()> {
        let pivots: Form = basis.iter().map(|row| 1 << row.ilog2()).sum();
        let least = pivots.checked_ilog2().map_or(1, |highest| 2 << highest);
        // The next row of the echelon form: a higher pivot, and no bit at an earlier one.
        let rows = std::iter::successors(Some(least), |row: &Form| Some(((row | pivots) + 1) & !pivots));
        for row in rows.take_while(|&row| usize::from(row) < forms.len()) {
            let larger = subspace.with(forms[usize::from(row)]);
            basis.push(row);
            visit(&larger, basis).then_some(())?;
            extend(&larger, basis, forms, visit)?;
            basis.pop();
        }
        Some(())
    }
    let forms = linear_extension((0..quotient.dimension()).map(|place| quotient.form_of(1 << place)));
    let mut visited = 0u64;
    extend(&quotient.kernel, &mut Vec::new(), &forms, &mut |larger, basis| {
        visit(larger, basis);
        visited += 1;
        !visited.is_multiple_of(SUBSPACES_PER_REPORT) || pace.spend(SUBSPACES_PER_REPORT / SUBSPACES_PER_MICROSECOND)
    })
}
