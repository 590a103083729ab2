//! Tensors, schemes and programs. Arrays cross as the bytes of 64-bit integers.

use crate::{
    errors::{raised, released, word},
    options::{Keywords, Search},
};
use fmm_sat::{Code, Format, Fraction, Ring, Target};
use pyo3::{prelude::*, types::PyDict};
use std::{collections::HashMap, path::PathBuf};

#[pyclass(frozen, eq, str = "{0}", module = "fmm_sat._native")]
#[derive(PartialEq)]
pub struct Tensor(pub fmm_sat::Tensor);

#[pymethods]
impl Tensor {
    #[new]
    fn new(sizes: [usize; 3], terms: Vec<([usize; 3], i64)>) -> PyResult<Tensor> {
        fmm_sat::Tensor::new(sizes, terms).map(Tensor).map_err(raised)
    }

    #[staticmethod]
    fn described(text: &str, ring: &str) -> PyResult<Tensor> {
        fmm_sat::Tensor::described(text, word("ring", ring)?).map(Tensor).map_err(raised)
    }

    #[staticmethod]
    fn of_matrices(n: usize, m: usize, p: usize) -> PyResult<Tensor> {
        Ok(Tensor(fmm_sat::Shape::new(n, m, p).map_err(raised)?.into()))
    }

    fn sizes(&self) -> (usize, usize, usize) {
        self.0.sizes().into()
    }

    fn shape(&self) -> Option<(usize, usize, usize)> {
        self.0.shape().map(|shape| shape.sides().into())
    }

    fn terms(&self) -> Vec<([usize; 3], i64)> {
        self.0.terms().collect()
    }
}

#[pyclass(frozen, eq, str = "{0}", module = "fmm_sat._native")]
#[derive(PartialEq)]
pub struct Scheme(pub fmm_sat::Scheme);

#[pymethods]
impl Scheme {
    /// `dense` has U, V and W one below the other. `more` has what is no small integer, by its place there.
    #[new]
    fn new(py: Python, tensor: &Tensor, rank: usize, dense: &[u8], more: Vec<(usize, String)>) -> PyResult<Scheme> {
        let [a, b, _] = tensor.0.sizes();
        let place = |index: usize| {
            let (row, product) = (index / rank, index % rank);
            let matrix = usize::from(row >= a) + usize::from(row >= a + b);
            [matrix, row - [0, a, a + b][matrix], product]
        };
        let build = || {
            let integers: Vec<i64> = dense.as_chunks().0.iter().map(|&word| i64::from_ne_bytes(word)).collect();
            let small = fmm_sat::Scheme::from_integers(tensor.0.clone(), rank, &integers)?;
            if more.is_empty() {
                return Ok(small);
            }
            let more = more.iter().map(|(index, text)| Ok((place(*index), text.parse()?)));
            let more = more.collect::<fmm_sat::Result<Vec<(_, Fraction)>>>()?;
            fmm_sat::Scheme::from_terms(tensor.0.clone(), rank, small.terms().chain(more))
        };
        py.detach(build).map(Scheme).map_err(raised)
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf, tensor: Option<&Tensor>) -> PyResult<Scheme> {
        released(py, || fmm_sat::Scheme::read(path, tensor.map(|it| &it.0))).map(Scheme)
    }

    fn tensor(&self) -> Tensor {
        Tensor(self.0.tensor().clone())
    }

    fn rank(&self) -> usize {
        self.0.rank()
    }

    /// The distinct nonzero values; and for each nonzero coefficient its matrix, entry, product and place among those.
    fn terms(&self) -> (Vec<String>, Vec<u8>) {
        let (mut places, mut values, mut terms) = (HashMap::new(), Vec::new(), Vec::new());
        for (term, value) in self.0.terms() {
            let place = *places.entry(value).or_insert_with_key(|value| {
                values.push(value.to_string());
                values.len() - 1
            });
            terms.extend(term.into_iter().chain([place]).flat_map(|number| (number as i64).to_ne_bytes()));
        }
        (values, terms)
    }

    fn verify(&self, py: Python, ring: Option<&str>) -> PyResult<Option<String>> {
        let asked: Option<Ring> = ring.map(|ring| word("ring", ring)).transpose()?;
        let ring = py.detach(|| asked.map_or_else(|| self.0.ring().ok(), |it| self.0.holds_in(it).then_some(it)));
        Ok(ring.map(|ring| ring.to_string()))
    }

    fn is_verified_exactly(&self) -> bool {
        self.0.is_verified_exactly()
    }

    fn failing_equations(&self, py: Python, ring: &str) -> PyResult<usize> {
        let ring = word("ring", ring)?;
        py.detach(|| self.0.failing_equations(ring)).map_err(raised)
    }

    fn to_bytes(&self, py: Python, to: &str) -> PyResult<Vec<u8>> {
        let format: Format = word("to", to)?;
        released(py, || self.0.to_bytes(format))
    }

    fn optimize(&self, py: Python, goal: &str, search: &Search) -> PyResult<Program> {
        let goal = word("goal", goal)?;
        released(py, || fmm_sat::optimize(&self.0, goal, &search.0)).map(Program)
    }

    fn emit(&self, py: Python, keywords: &Bound<PyDict>, search: &Search) -> PyResult<String> {
        let code = code(keywords)?;
        released(py, || fmm_sat::emit(&self.0, &code, &search.0))
    }
}

#[pyclass(frozen, str = "{0}", module = "fmm_sat._native")]
pub struct Program(fmm_sat::Program);

#[pymethods]
impl Program {
    #[staticmethod]
    fn read(py: Python, path: PathBuf, tensor: Option<&Tensor>) -> PyResult<Program> {
        released(py, || fmm_sat::Program::read(path, tensor.map(|it| &it.0))).map(Program)
    }

    fn scheme(&self) -> Scheme {
        Scheme(self.0.scheme().clone())
    }

    fn additions(&self) -> usize {
        self.0.additions()
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn emit(&self, py: Python, keywords: &Bound<PyDict>, _search: &Search) -> PyResult<String> {
        let code = code(keywords)?;
        released(py, || self.0.emit_as(&code))
    }
}

fn code(keywords: &Bound<PyDict>) -> PyResult<Code> {
    let keywords = Keywords(keywords);
    let target = match (keywords.word("to")?.unwrap_or(Target::C), keywords.flag("recursive")?) {
        (target, false) => target,
        (Target::C, true) => Target::RecursiveC,
        (Target::Python, true) => Target::RecursivePython,
        _ => return Err(raised(fmm_sat::Error::Input("--recursive needs --to c or --to python".into()))),
    };
    let named = Code::new(target).named(keywords.text("name")?.as_deref().unwrap_or("fmm")).map_err(raised)?;
    keywords.word("type")?.into_iter().try_fold(named, Code::of_type).map_err(raised)
}
