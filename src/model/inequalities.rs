//! The six valid inequalities of the paper's section 4.2, in a form that is sound for "at most R".

use super::{Constraints, Problem, Variables, variables::support};
use crate::{
    cnf::{Cardinality, Cnf, Lit},
    scheme::Factor,
};
use itertools::Itertools;

pub fn all(cnf: &mut Cnf, problem: &Problem, variables: &Variables, constraints: &Constraints) {
    every_product_is_used(cnf, variables, constraints);
    every_output_has_m_products(cnf, problem.model.cardinality, variables);
    outputs_differ_in_two_products(cnf, problem.model.cardinality, variables);
    every_input_is_used(cnf, variables, Factor::U);
    every_input_is_used(cnf, variables, Factor::V);
    every_term_is_multiplied(cnf, variables);
}

/// (8): `Σ_c |w_cr| ≥ 1`, unless product r is absent altogether, or the constraints name it.
fn every_product_is_used(cnf: &mut Cnf, variables: &Variables, constraints: &Constraints) {
    for (_, [u, v, w]) in variables.products.iter().enumerate().filter(|it| variables.is_unnamed(it.0, constraints)) {
        let is_present = cnf.variable();
        support(u.iter().chain(v)).into_iter().for_each(|nonzero| cnf.clause(&[!nonzero, is_present]));
        cnf.clause(&[support(w), vec![!is_present]].concat());
    }
}

/// (9): `Σ_r |w_cr| ≥ M`.
fn every_output_has_m_products(cnf: &mut Cnf, encoding: Cardinality, variables: &Variables) {
    for c in 0..variables.shape.entries(Factor::W) {
        cnf.at_least(encoding, &variables.row(Factor::W, c), variables.shape.sides()[1]);
    }
}

/// (10): two rows of W differ in at least two places, even mod 2. That is false for M = 1.
fn outputs_differ_in_two_products(cnf: &mut Cnf, encoding: Cardinality, variables: &Variables) {
    if variables.shape.sides()[1] == 1 {
        return;
    }
    let rows: Vec<_> = (0..variables.shape.entries(Factor::W)).map(|c| variables.row(Factor::W, c)).collect();
    for [first, second] in rows.iter().array_combinations() {
        let differences: Vec<Lit> = first.iter().zip(second).map(|(&x, &y)| cnf.xor(x, y)).collect();
        cnf.at_least(encoding, &differences, 2);
    }
}

/// (11) and (12): `Σ_r |u_ar| ≥ 1` and `Σ_r |v_br| ≥ 1`.
fn every_input_is_used(cnf: &mut Cnf, variables: &Variables, factor: Factor) {
    for entry in 0..variables.shape.entries(factor) {
        cnf.clause(&variables.row(factor, entry));
    }
}

/// (13): `Σ_r |u_ar · v_br| ≥ 1` for each term `a·b` of the product.
fn every_term_is_multiplied(cnf: &mut Cnf, variables: &Variables) {
    for [a, b, _] in variables.shape.terms() {
        let pairs: Vec<Lit> = variables.products.iter().map(|[u, v, _]| cnf.and(u[a].nonzero, v[b].nonzero)).collect();
        cnf.clause(&pairs);
    }
}
