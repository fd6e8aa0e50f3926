//! The loop itself: relax, separate, round, solve exactly, ground, and again.

use rustc_hash::FxHashMap;

use super::cliques::ConflictGraph;
use super::components::{Component, Key, Part, components};
use super::relaxation::{Relaxation, cost_at};
use super::{Grounder, Program, Settings, Solution, Status, TOLERANCE, point_of};
use crate::control::{Control, Progress};
use crate::error::Result;

pub(super) struct Search<'a, 'b> {
    program: &'a mut Program,
    grounders: &'a mut [&'b mut dyn Grounder],
    settings: &'a Settings,
    control: &'a Control,
    best: Solution,
    /// The optima of the components as they last were.
    solved: FxHashMap<Key, Part>,
    conflict_graph: ConflictGraph,
    t0: std::time::Instant,
}

/// The best world of the program as it stands, which may violate what is not grounded yet.
struct Candidate {
    world: Vec<bool>,
    is_proven: bool,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(
        program: &'a mut Program,
        grounders: &'a mut [&'b mut dyn Grounder],
        settings: &'a Settings,
        control: &'a Control,
    ) -> Self {
        let best = Solution {
            world: Vec::new(),
            cost: f64::INFINITY,
            lower_bound: 0.0,
            status: Status::Feasible,
            rounds: 0,
            rows: 0,
        };
        Self {
            program,
            grounders,
            settings,
            control,
            best,
            solved: FxHashMap::default(),
            conflict_graph: ConflictGraph::default(),
            t0: std::time::Instant::now(),
        }
    }

    pub fn has_world(&self) -> bool {
        self.best.cost.is_finite()
    }

    pub fn finish(self) -> Solution {
        let is_closed = self.best.cost - self.best.lower_bound <= self.tolerance();
        let mut best = self.best;
        best.world.resize(self.program.weights.len(), false);
        if best.rows == 0 {
            best.rows = self.program.size();
        }
        if is_closed {
            (best.status, best.lower_bound) = (Status::Optimal, best.cost);
        }
        best
    }

    /// Relative for tiny weights, whose differences would otherwise all vanish.
    fn tolerance(&self) -> f64 {
        TOLERANCE * self.best.cost.min(1.0)
    }

    fn allowed_gap(&self) -> f64 {
        if self.has_world() {
            self.settings.gap * (self.settings.best_objective - self.best.cost).abs()
        } else {
            0.0
        }
    }

    fn is_done(&self) -> bool {
        self.best.cost - self.best.lower_bound <= self.allowed_gap().max(self.tolerance())
    }

    fn trace(&self, what: &str) {
        if std::env::var_os("TRACE").is_some() {
            eprintln!(
                "{:7.3} {what:10} r{} atoms {} cl {} lim {} lb {:.4} ub {:.4}",
                self.t0.elapsed().as_secs_f64(),
                self.best.rounds,
                self.program.weights.len(),
                self.program.clauses.len(),
                self.program.limits.len(),
                self.best.lower_bound,
                self.best.cost
            );
        }
    }

    /// Says whether there is a world.
    pub fn run(&mut self) -> Result<bool> {
        let relaxes = self
            .grounders
            .iter()
            .any(|grounder| grounder.can_separate());
        let mut relaxation = Relaxation::new(self.program);
        if relaxes {
            self.round_until_valid(&[])?;
        }
        while !self.is_done() {
            let is_hard = relaxes && self.program.soft.is_empty();
            if is_hard && !self.tighten(&mut relaxation)? {
                return Ok(false);
            }
            if self.is_done() {
                break;
            }
            let Some(candidate) = self.optimise(is_hard.then_some(&relaxation.point))? else {
                return Ok(false);
            };
            self.trace("ilp");
            let size = self.program.size();
            if self.offer(&candidate.world)? && candidate.is_proven && self.program.size() == size {
                self.best.lower_bound = self.best.cost;
            } else {
                self.round(&point_of(&candidate.world))?;
            }
            self.end_round()?;
        }
        Ok(true)
    }

    fn end_round(&mut self) -> Result<()> {
        self.best.rounds += 1;
        self.control.report(&Progress {
            phase: "solving",
            round: self.best.rounds,
            objective: self
                .has_world()
                .then_some(self.settings.best_objective - self.best.cost),
            bound: Some(self.settings.best_objective - self.best.lower_bound),
        });
        self.control.check()
    }

    /// Cuts the LP relaxation until nothing more is violated. Says whether it has a point.
    fn tighten(&mut self, relaxation: &mut Relaxation) -> Result<bool> {
        for round in 0.. {
            let Some(bound) = relaxation.solve(self.program, self.control)? else {
                return Ok(false);
            };
            self.best.lower_bound = self.best.lower_bound.max(bound.min(self.best.cost));
            self.trace("lp");
            if self.is_done() {
                break;
            }
            let size = self.program.size();
            for grounder in self.grounders.iter_mut() {
                grounder.separate(&relaxation.point, self.program)?;
            }
            self.conflict_graph
                .separate(&relaxation.point, self.program);
            self.trace("sep");
            if self.program.size() == size || round % 3 == 2 {
                let size_before = self.program.size();
                self.round(&relaxation.point)?;
                self.trace("round");
                if size_before == size {
                    break;
                }
            }
            self.end_round()?;
        }
        Ok(true)
    }

    /// Solves each component. `point` is an optimum of the relaxation. `None` if the hard formulas have no world.
    fn optimise(&mut self, point: Option<&Vec<f64>>) -> Result<Option<Candidate>> {
        let program = &*self.program;
        let mut world: Vec<_> = program.weights.iter().map(|&weight| weight > 0.0).collect();
        let (mut lower_bound, mut rows, mut is_proven) = (0.0, 0, true);
        let mut earlier = std::mem::take(&mut self.solved);
        for component in components(program) {
            let relaxed = point.map(|point| {
                component
                    .atoms
                    .iter()
                    .map(|&atom| cost_at(program, atom, point))
                    .sum::<f64>()
            });
            let known = earlier
                .remove(&component.key())
                .or_else(|| self.settled(&component, point?, relaxed?));
            let part = match known {
                Some(part) => part,
                None => {
                    let gap =
                        self.allowed_gap() / 2.0 * component.size() as f64 / program.size() as f64;
                    if component.atoms.len() > 50 {
                        self.trace(&format!(
                            "comp {} {}",
                            component.atoms.len(),
                            component.size()
                        ));
                    }
                    match component.solve(
                        program,
                        &self.best.world,
                        self.settings.aggregate,
                        gap,
                        self.control,
                    )? {
                        Some(part) => part,
                        None => return Ok(None),
                    }
                }
            };
            for (atom, &value) in component.atoms.iter().zip(&part.values) {
                world[atom.index()] = value;
            }
            lower_bound += part.lower_bound.max(relaxed.unwrap_or(0.0));
            rows += part.rows;
            is_proven &= part.is_proven;
            if part.is_proven {
                self.solved.insert(component.key(), part);
            }
        }
        self.best.rows = rows;
        self.best.lower_bound = self.best.lower_bound.max(lower_bound.min(self.best.cost));
        Ok(Some(Candidate { world, is_proven }))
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

    /// Offers the grounders' guesses near `point`, and says whether another try could do better.
    fn round(&mut self, point: &[f64]) -> Result<bool> {
        let mut has_learned = false;
        for index in 0..self.grounders.len() {
            if let Some(guess) = self.grounders[index].round(point, self.program)? {
                let size = self.program.size();
                let is_promising = self.program.cost(&guess) < self.best.cost;
                has_learned |= is_promising && !self.offer(&guess)? && self.program.size() > size;
            }
        }
        Ok(has_learned)
    }

    /// A guess that a later grounder rejects leaves clauses that steer the next one.
    pub fn round_until_valid(&mut self, point: &[f64]) -> Result<()> {
        while self.round(point)? && !self.has_world() {}
        self.trace("greedy");
        Ok(())
    }

    /// Grounds what `world` violates, and says whether it is valid. Keeps it if it is the best so far.
    fn offer(&mut self, world: &[bool]) -> Result<bool> {
        for grounder in self.grounders.iter_mut() {
            loop {
                let size = self.program.size();
                grounder.ground(world, self.program)?;
                if !self.program.admits(world) {
                    return Ok(false);
                }
                if self.program.size() == size {
                    break;
                }
            }
        }
        let (cost, is_valid) = (self.program.cost(world), self.program.admits(world));
        if is_valid && cost < self.best.cost {
            (self.best.world, self.best.cost) = (world.to_vec(), cost);
        }
        Ok(is_valid)
    }
}
