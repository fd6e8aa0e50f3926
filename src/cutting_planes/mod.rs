//! The one cutting-plane loop (CPI) and its aggregation step (CPA).

mod aggregation;
mod components;
mod program;

#[allow(unused_imports)]
pub(crate) use program::{Atom, Connective, Literal, Program};

use crate::control::{Control, Progress};
use crate::error::{ErrorKind, Result};

/// How much is proven about an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// No better answer exists.
    Optimal,
    /// The answer is valid, and a better one may exist.
    Feasible,
}

/// A source of ground formulas that are too many to write down in advance.
pub(crate) trait Grounder {
    /// Adds formulas that `world` violates. Adding none says that it violates none beyond those in `program`.
    /// Atoms past the end of `world` are false. A limit that strikes midway is an `ErrorKind::Limit` error.
    fn ground(&mut self, world: &[bool], program: &mut Program) -> Result<()>;

    /// Adds hard clauses that a fractional point violates, if this grounder can find them cheaply.
    fn separate(&mut self, _point: &[f64], _program: &mut Program) -> Result<()> {
        Ok(())
    }

    /// Guesses a good world near `point`. The loop checks the guess with every grounder.
    fn round(&mut self, _point: &[f64], _program: &mut Program) -> Result<Option<Vec<bool>>> {
        Ok(None)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub aggregate: bool,
    /// Stop once (cost − lower bound) is at most this share of |`best_objective` − cost|.
    pub gap: f64,
    /// The objective of a world that costs nothing. Progress reports and the gap are in its terms.
    pub best_objective: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Solution {
    /// Satisfies every hard formula of every grounder.
    pub world: Vec<bool>,
    pub cost: f64,
    pub lower_bound: f64,
    pub status: Status,
    pub rounds: usize,
    /// Rows of the ILP over all components, after aggregation.
    pub rows: usize,
}

/// Finds the cheapest world, or `None` if the hard formulas have none. A later grounder is asked only about
/// worlds that the earlier ones accept, so the costly ones go last. `program` keeps what was grounded, and may be
/// solved again with other weights.
pub(crate) fn solve(
    program: &mut Program,
    grounders: &mut [&mut dyn Grounder],
    settings: &Settings,
    control: &Control,
) -> Result<Option<Solution>> {
    let best = Solution {
        world: Vec::new(),
        cost: f64::INFINITY,
        lower_bound: 0.0,
        status: Status::Feasible,
        rounds: 0,
        rows: 0,
    };
    let mut search = Search {
        program,
        grounders,
        settings,
        control,
        best,
    };
    match search.run() {
        Ok(false) => return Ok(None),
        Err(error) if error.kind() != ErrorKind::Limit || search.best.cost.is_infinite() => {
            return Err(error);
        }
        _ => {}
    }
    let mut best = search.best;
    best.world.resize(program.weights.len(), false);
    if best.cost - best.lower_bound <= TOLERANCE {
        (best.status, best.lower_bound) = (Status::Optimal, best.cost);
    }
    Ok(Some(best))
}

/// Costs that differ by no more are equal.
const TOLERANCE: f64 = 1e-7;

struct Search<'a, 'b> {
    program: &'a mut Program,
    grounders: &'a mut [&'b mut dyn Grounder],
    settings: &'a Settings,
    control: &'a Control,
    best: Solution,
}

impl Search<'_, '_> {
    /// Says whether there is a world.
    fn run(&mut self) -> Result<bool> {
        let mut cache = components::Cache::default();
        loop {
            let how = (self.settings.aggregate, self.allowed_gap() / 2.0);
            let found = components::optimise(
                self.program,
                &self.best.world,
                how,
                &mut cache,
                self.control,
            )?;
            let Some(candidate) = found else {
                return Ok(false);
            };
            self.best.rounds += 1;
            self.best.rows = candidate.rows;
            self.best.lower_bound = self.best.lower_bound.max(candidate.lower_bound);
            let size = self.program.size();
            self.offer(&candidate.world)?;
            if candidate.proven && self.program.size() == size {
                self.best.lower_bound = self.best.cost;
                return Ok(true);
            }
            let point: Vec<f64> = candidate.world.iter().map(|&value| value.into()).collect();
            for index in 0..self.grounders.len() {
                if let Some(guess) = self.grounders[index].round(&point, self.program)? {
                    self.offer(&guess)?;
                }
            }
            let objective = self.settings.best_objective - self.best.cost;
            self.control.report(&Progress {
                phase: "solving",
                round: self.best.rounds,
                objective: objective.is_finite().then_some(objective),
                bound: Some(self.settings.best_objective - self.best.lower_bound),
            });
            if self.best.cost - self.best.lower_bound <= self.allowed_gap().max(TOLERANCE) {
                return Ok(true);
            }
            self.control.check()?;
        }
    }

    fn allowed_gap(&self) -> f64 {
        let objective = self.settings.best_objective - self.best.cost;
        if objective.is_finite() {
            self.settings.gap * objective.abs()
        } else {
            0.0
        }
    }

    /// Grounds what `world` violates, and keeps it if it is valid and the best so far.
    fn offer(&mut self, world: &[bool]) -> Result<()> {
        for grounder in self.grounders.iter_mut() {
            loop {
                let size = self.program.size();
                grounder.ground(world, self.program)?;
                if !self.program.admits(world) {
                    return Ok(());
                }
                if self.program.size() == size {
                    break;
                }
            }
        }
        let cost = self.program.cost(world);
        if cost < self.best.cost && self.program.admits(world) {
            (self.best.world, self.best.cost) = (world.to_vec(), cost);
        }
        Ok(())
    }
}
