//! The best world of the formulas grounded so far, found component by component.

use super::components::{Component, Part, components};
use super::inequality::Inequality;
use super::relaxation::cost_at;
use super::search::Search;
use super::{TOLERANCE, knob};
use crate::error::Result;

/// The best world of the program as it stands, which may violate what is not grounded yet.
pub(super) struct Candidate {
    /// Whole numbers, except in a component that is left unsolved.
    pub point: Vec<f64>,
    pub is_proven: bool,
    /// By atom, whether it is in that component; empty if there is none.
    pub is_hard: Vec<bool>,
    /// For each component that costs more than its relaxation, the inequality that says so.
    pub floors: Vec<Inequality>,
}

impl Search<'_, '_> {
    /// Solves each component, but leaves one that dwarfs the rest to [`Self::branch_and_cut`] if the relaxation is
    /// solved. `None` if the hard formulas have no world.
    pub(super) fn optimise(&mut self, is_relaxed: bool) -> Result<Option<Candidate>> {
        let (program, relaxed) = (
            &*self.program,
            is_relaxed.then_some(&self.relaxation.point[..]),
        );
        let point = program
            .weights
            .iter()
            .map(|&weight| f64::from(weight > 0.0))
            .collect();
        let mut candidate = Candidate {
            point,
            is_proven: true,
            is_hard: Vec::new(),
            floors: Vec::new(),
        };
        let (mut lower_bound, mut rows) = (0.0, 0);
        let mut earlier = std::mem::take(&mut self.solved);
        let cuts = self
            .relaxation
            .rows
            .iter()
            .filter(|row| row.is_cut)
            .map(|row| &row.inequality);
        let known = |component| {
            let component: Component = component;
            let bound = relaxed.map_or(0.0, |point| {
                component
                    .atoms
                    .iter()
                    .map(|&atom| cost_at(program, atom, point))
                    .sum()
            });
            let part = earlier
                .remove(&component.key())
                .or_else(|| self.settled(&component, relaxed?, bound));
            (component, bound, part)
        };
        let all: Vec<_> = components(program, cuts).into_iter().map(known).collect();
        let unsolved: usize = all
            .iter()
            .filter(|(.., part)| part.is_none())
            .map(|(component, ..)| component.atoms.len())
            .sum();
        for (component, bound, part) in all {
            let size = component.atoms.len();
            if let (None, Some(point)) = (
                &part,
                relaxed.filter(|_| size > knob("HARD", 60.0) as usize && 2 * size > unsolved),
            ) {
                candidate.is_hard = vec![false; point.len()];
                for atom in &component.atoms {
                    (
                        candidate.is_hard[atom.index()],
                        candidate.point[atom.index()],
                    ) = (true, point[atom.index()]);
                }
                (lower_bound, rows) = (lower_bound + bound, rows + component.size());
                continue;
            }
            let gap = self.allowed_gap() / 2.0 * component.size() as f64 / program.size() as f64;
            if part.is_none() && size > 50 {
                self.trace(&format!("comp {} {}", size, component.size()));
            }
            let solve = || {
                component
                    .solve(
                        program,
                        &self.best.world,
                        self.settings.aggregate,
                        gap,
                        self.control,
                    )
                    .transpose()
            };
            let Some(part) = part.map(Ok).or_else(solve).transpose()? else {
                return Ok(None);
            };
            for (atom, &value) in component.atoms.iter().zip(&part.values) {
                candidate.point[atom.index()] = value.into();
            }
            if is_relaxed && part.lower_bound > bound + TOLERANCE {
                let lost = |&atom: &super::Atom| {
                    (
                        atom.is(program.weights[atom.index()] < 0.0),
                        program.weights[atom.index()].abs(),
                    )
                };
                candidate.floors.push(Inequality {
                    terms: component.atoms.iter().map(lost).collect(),
                    least: part.lower_bound,
                });
            }
            (lower_bound, rows) = (lower_bound + part.lower_bound.max(bound), rows + part.rows);
            candidate.is_proven &= part.is_proven;
            if part.is_proven {
                self.solved.insert(component.key(), part);
            }
        }
        self.best.rows = rows;
        self.raise_bound(lower_bound);
        Ok(Some(candidate))
    }

    /// Most components need no integer program: the best world so far, or the relaxation, is their optimum.
    fn settled(&self, component: &Component, point: &[f64], lower_bound: f64) -> Option<Part> {
        let part = |values: Vec<bool>| {
            let lost = component
                .atoms
                .iter()
                .zip(&values)
                .map(|(atom, &value)| (self.program.weights[atom.index()], value));
            let cost: f64 = lost
                .filter(|&(weight, value)| value != (weight > 0.0))
                .map(|(weight, _)| weight.abs())
                .sum();
            let holds = |literal: &super::Literal| {
                component
                    .atoms
                    .binary_search(&literal.atom())
                    .is_ok_and(|position| values[position] == literal.is_positive())
            };
            let is_valid = || {
                component
                    .formulas
                    .clauses
                    .iter()
                    .all(|clause| clause.iter().any(holds))
                    && component.formulas.limits.iter().all(|each| {
                        each.literals
                            .iter()
                            .filter(|literal| holds(literal))
                            .count()
                            <= each.limit
                    })
            };
            (cost - lower_bound <= TOLERANCE * cost.min(1.0) && is_valid()).then(|| Part {
                values: values.clone(),
                lower_bound: cost,
                rows: component.size(),
                is_proven: true,
            })
        };
        let best = component
            .atoms
            .iter()
            .map(|atom| atom.is(true).holds(&self.best.world));
        part(best.collect()).or_else(|| {
            part(
                component
                    .atoms
                    .iter()
                    .map(|atom| point[atom.index()] > 0.5)
                    .collect(),
            )
        })
    }
}
