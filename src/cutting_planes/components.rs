//! Solves the formulas grounded so far, one independent component at a time.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::aggregation::{Formulas, translate};
use super::program::{Atom, Literal, Program};
use crate::control::Control;
use crate::error::Result;
use crate::solver::{Column, MipOptions, MipStatus, Model, solve_mip};

/// The best world of a program, which may violate what is not grounded yet.
pub(super) struct Candidate {
    pub world: Vec<bool>,
    pub lower_bound: f64,
    pub rows: usize,
    pub proven: bool,
}

#[derive(Default)]
struct Component<'a> {
    atoms: Vec<Atom>,
    formulas: Formulas<'a>,
}

/// Components only grow, so a first atom and a number of formulas identify one.
#[derive(Default)]
pub(super) struct Cache(FxHashMap<(Option<Atom>, usize), Candidate>);

/// `None` if the hard formulas have no world. `gap` is absolute, and shared among the components by size.
pub(super) fn optimise(
    program: &Program,
    start: &[bool],
    (aggregate, gap): (bool, f64),
    cache: &mut Cache,
    control: &Control,
) -> Result<Option<Candidate>> {
    let mut whole = Candidate {
        world: program.weights.iter().map(|&weight| weight > 0.0).collect(),
        lower_bound: 0.0,
        rows: 0,
        proven: true,
    };
    let mut earlier = std::mem::take(&mut cache.0);
    for component in components(program) {
        let Formulas {
            clauses,
            limits,
            soft,
        } = &component.formulas;
        let size = clauses.len() + limits.len() + soft.len();
        let key = (component.atoms.first().copied(), size);
        let gap = gap * size as f64 / program.size() as f64;
        let part = match earlier.remove(&key) {
            Some(part) => part,
            None => match component.solve(program, start, aggregate, gap, control)? {
                Some(part) => part,
                None => return Ok(None),
            },
        };
        for (atom, &value) in component.atoms.iter().zip(&part.world) {
            whole.world[atom.index()] = value;
        }
        whole.lower_bound += part.lower_bound;
        whole.rows += part.rows;
        whole.proven &= part.proven;
        if part.proven {
            cache.0.insert(key, part);
        }
    }
    Ok(Some(whole))
}

/// Smallest first, so that a time limit leaves the fewest unsolved.
fn components(program: &Program) -> Vec<Component<'_>> {
    let mut sets = UnionFind::<u32>::new(program.weights.len());
    let clauses = program.clauses.iter().map(|clause| &clause[..]);
    let limits = program.limits.iter().map(|limit| &limit.literals[..]);
    let soft = program.soft.iter().map(|soft| &soft.literals[..]);
    for pair in clauses
        .chain(limits)
        .chain(soft)
        .flat_map(|literals| literals.windows(2))
    {
        sets.union(pair[0].atom().0, pair[1].atom().0);
    }
    let roots = sets.into_labeling();
    let root = |literals: &[Literal]| literals.first().map(|l| roots[l.atom().index()]);
    let mut parts: IndexMap<Option<u32>, Component, FxBuildHasher> = IndexMap::default();
    for clause in &program.clauses {
        parts
            .entry(root(clause))
            .or_default()
            .formulas
            .clauses
            .push(clause);
    }
    for limit in &program.limits {
        parts
            .entry(root(&limit.literals))
            .or_default()
            .formulas
            .limits
            .push(limit);
    }
    for soft in &program.soft {
        parts
            .entry(root(&soft.literals))
            .or_default()
            .formulas
            .soft
            .push(soft);
    }
    for (atom, &root) in roots.iter().enumerate() {
        if let Some(part) = parts.get_mut(&Some(root)) {
            part.atoms.push(Atom(atom as u32));
        }
    }
    let mut parts: Vec<_> = parts.into_values().collect();
    parts.sort_by_key(|part| part.atoms.len());
    parts
}

impl Component<'_> {
    /// The candidate's world is indexed like `self.atoms`.
    fn solve(
        &self,
        program: &Program,
        start: &[bool],
        aggregate: bool,
        gap: f64,
        control: &Control,
    ) -> Result<Option<Candidate>> {
        let mut model = Model::default();
        for atom in &self.atoms {
            let weight = program.weights[atom.index()];
            model.add_column(Column::binary(-weight));
            model.offset += weight.max(0.0);
        }
        let column_of = |atom| self.atoms.partition_point(|&other| other < atom);
        let counters = translate(&self.formulas, aggregate, &column_of, &mut model);
        let values = self
            .atoms
            .iter()
            .map(|atom| f64::from(atom.is(true).holds(start)));
        let mut start = values.collect();
        counters.complete(&model, &mut start);
        let options = MipOptions {
            start: Some(start.clone()),
            gap,
            ..MipOptions::default()
        };
        let found = solve_mip(&model, &options, control)?;
        let values = found.values.unwrap_or(start);
        Ok((found.status != MipStatus::Infeasible).then(|| Candidate {
            world: values[..self.atoms.len()]
                .iter()
                .map(|&x| x > 0.5)
                .collect(),
            lower_bound: found.bound,
            rows: model.rows.len(),
            proven: found.status == MipStatus::Proven,
        }))
    }
}
