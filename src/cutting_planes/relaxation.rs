//! The LP relaxation of a program's hard formulas, kept warm. It holds only the rows that bind.

use super::program::{Atom, Literal, Program};
use crate::control::Control;
use crate::error::Result;
use crate::solver::{Column, Lp, LpStatus, Model, Row};

/// A row that is missed by less stays out.
const LEAST_VIOLATION: f64 = 1e-6;
/// A row leaves after being slack in this many solutions in a row.
const OLDEST_SLACK: u8 = 4;

/// A hard formula, by its position in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hard {
    Clause(u32),
    Limit(u32),
}

impl Hard {
    /// As an inequality: `sign` · Σ literals ≥ `least`.
    fn parts(self, program: &Program) -> (&[Literal], f64, f64) {
        match self {
            Self::Clause(position) => (&program.clauses[position as usize], 1.0, 1.0),
            Self::Limit(position) => {
                let at_most = &program.limits[position as usize];
                (&at_most.literals, -1.0, -(at_most.limit as f64))
            }
        }
    }

    pub fn slack(self, program: &Program, point: &[f64]) -> f64 {
        let (literals, sign, least) = self.parts(program);
        sign * literals
            .iter()
            .map(|literal| literal.value(point))
            .sum::<f64>()
            - least
    }
}

pub(super) struct Relaxation {
    lp: Lp,
    /// By column.
    pub atoms: Vec<Atom>,
    /// By atom.
    columns: Vec<Option<u32>>,
    /// By row, with the number of solutions for which it has been slack.
    rows: Vec<(Hard, u8)>,
    /// The formulas that are no row at present.
    pool: Vec<Hard>,
    seen_clauses: usize,
    seen_limits: usize,
    /// The cost of the columns when all are 0.
    offset: f64,
    /// Clp's tolerances are absolute, so costs are multiplied by this.
    scale: f64,
    /// By atom. One that is no column has the value that its weight prefers.
    pub point: Vec<f64>,
}

impl Relaxation {
    pub fn new(program: &Program) -> Self {
        let weights = program
            .weights
            .iter()
            .map(|weight| weight.abs())
            .filter(|&weight| weight > 0.0);
        let (sum, count) = weights.fold((0.0, 0.0), |(sum, count), weight| {
            (sum + weight, count + 1.0)
        });
        Self {
            lp: Lp::new(&Model::default()),
            atoms: Vec::new(),
            columns: Vec::new(),
            rows: Vec::new(),
            pool: Vec::new(),
            seen_clauses: 0,
            seen_limits: 0,
            offset: 0.0,
            scale: if sum > 0.0 { 10.0 * count / sum } else { 1.0 },
            point: Vec::new(),
        }
    }

    /// The least cost under all hard formulas of `program`, or `None` if no point satisfies them.
    pub fn solve(&mut self, program: &Program, control: &Control) -> Result<Option<f64>> {
        self.pool.extend(
            (self.seen_clauses..program.clauses.len())
                .map(|position| Hard::Clause(position as u32)),
        );
        self.pool.extend(
            (self.seen_limits..program.limits.len()).map(|position| Hard::Limit(position as u32)),
        );
        (self.seen_clauses, self.seen_limits) = (program.clauses.len(), program.limits.len());
        let preferred = program.weights[self.point.len()..]
            .iter()
            .map(|&weight| f64::from(weight > 0.0));
        self.point.extend(preferred);
        self.columns.resize(program.weights.len(), None);
        self.drop_slack_rows(program);
        while self.add_violated_rows(program) {
            if self.atoms.is_empty() {
                return Ok(None);
            }
            match self.lp.solve_dual(control)? {
                LpStatus::Optimal => {}
                LpStatus::Stopped => control.check()?,
                LpStatus::Infeasible | LpStatus::Unbounded => return Ok(None),
            }
            for (atom, &value) in self.atoms.iter().zip(self.lp.values()) {
                self.point[atom.index()] = if (value - value.round()).abs() < 1e-7 {
                    value.round().abs()
                } else {
                    value
                };
            }
        }
        Ok(Some(
            self.atoms
                .iter()
                .map(|atom| cost_at(program, *atom, &self.point))
                .sum(),
        ))
    }

    fn drop_slack_rows(&mut self, program: &Program) {
        for (formula, age) in &mut self.rows {
            *age = if formula.slack(program, &self.point) > 1e-4 {
                *age + 1
            } else {
                0
            };
        }
        let is_old = |&(_, age): &(Hard, u8)| age >= OLDEST_SLACK;
        if self.rows.iter().any(is_old) {
            self.lp.delete_rows(|row| is_old(&self.rows[row]));
            self.pool.extend(
                self.rows
                    .extract_if(.., |row| is_old(row))
                    .map(|(formula, _)| formula),
            );
        }
    }

    fn add_violated_rows(&mut self, program: &Program) -> bool {
        let violated: Vec<_> = self
            .pool
            .extract_if(.., |formula| {
                formula.slack(program, &self.point) < -LEAST_VIOLATION
            })
            .collect();
        let (mut columns, mut rows) = (Vec::new(), Vec::new());
        for &formula in &violated {
            let (literals, sign, mut least) = formula.parts(program);
            let term = |literal: &Literal| {
                let atom = literal.atom();
                let column = *self.columns[atom.index()].get_or_insert_with(|| {
                    let weight = program.weights[atom.index()];
                    self.offset += weight.max(0.0);
                    columns.push((
                        Column::continuous(0.0, 1.0, -weight * self.scale),
                        Vec::new(),
                    ));
                    self.atoms.push(atom);
                    self.atoms.len() as u32 - 1
                });
                if !literal.is_positive() {
                    least -= sign;
                }
                (
                    column as usize,
                    if literal.is_positive() { sign } else { -sign },
                )
            };
            let terms: Vec<_> = literals.iter().map(term).collect();
            rows.push(Row::at_least(least, terms));
            self.rows.push((formula, 0));
        }
        if !rows.is_empty() {
            self.lp.add_columns(&columns);
            self.lp.add_rows(&rows);
        }
        !rows.is_empty()
    }
}

/// What an atom's value at `point` costs.
pub(super) fn cost_at(program: &Program, atom: Atom, point: &[f64]) -> f64 {
    let weight = program.weights[atom.index()];
    weight.max(0.0) - weight * point[atom.index()]
}
