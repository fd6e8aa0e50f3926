//! The saturation as a grounder: it grounds only the proofs of what a candidate violates.

use super::greedy::Greedy;
use super::{Choice, Reasoner};
use crate::control::Control;
use crate::cutting_planes::{Atom, Grounder, Literal, Program};
use crate::error::Result;
use crate::saturation::{Depth, Mark, StepId, Until};

/// What each uncertain axiom adds to a proof's cost, so that of two equally violated proofs the shorter wins.
const STEP_COST: f32 = 1e-4;
/// A cut that a point misses by less is not worth a row.
const LEAST_VIOLATION: f64 = 1e-3;

#[derive(Clone)]
pub(crate) struct SaturationGrounder {
    pub reasoner: Reasoner,
    pub choices: Vec<Choice>,
    /// By query: its choice, ascending.
    pub watched: Vec<usize>,
    pub control: Control,
    /// The state with the certain axioms alone.
    certain: Mark,
    /// The choices of the last world that was built without a breach.
    pub accepted: Option<Vec<bool>>,

    /// The most steps that a world without a breach has needed.
    pub(super) largest_world: usize,
}

impl SaturationGrounder {
    pub(super) fn new(
        reasoner: Reasoner,
        choices: Vec<Choice>,
        watched: Vec<usize>,
        control: &Control,
    ) -> Self {
        Self {
            certain: reasoner.saturation.mark(),
            reasoner,
            choices,
            watched,
            control: control.clone(),
            accepted: None,
            largest_world: 0,
        }
    }

    /// Returns to the certain axioms alone.
    pub fn reset(&mut self) {
        self.reasoner.saturation.undo(&self.certain);
    }

    /// Saturates the choices that `world` asserts.
    pub fn load(&mut self, world: &[bool], until: Until) -> Result<()> {
        self.reset();
        let asserted =
            (0..self.choices.len()).filter(|&choice| world[choice] && self.choices[choice].asserts);
        self.reasoner.saturation.assume_all(asserted);
        self.reasoner
            .saturation
            .run(until, f32::INFINITY, &self.control)
    }

    fn is_accepted(&self, world: &[bool]) -> bool {
        self.accepted
            .as_ref()
            .is_some_and(|accepted| world.starts_with(accepted))
    }

    /// Goes deeper until it finds a clause that `point` violates.
    fn cut_off(&mut self, point: &[f64], budget: f32, program: &mut Program) -> Result<()> {
        let size = program.size();
        for depth in self.reasoner.saturation.depths() {
            if program.size() == size {
                self.cut_off_at(depth, point, budget, program)?;
            }
        }
        Ok(())
    }

    /// The clause: the uncertain axioms behind `steps` do not all hold, or `head` does.
    pub(super) fn clause(&self, steps: &[StepId], head: Option<usize>) -> Vec<Literal> {
        let body = self.reasoner.saturation.uncertain_behind(steps).into_iter();
        let head = head.map(|choice| Atom(choice as u32).is(true));
        body.map(|choice| Atom(choice as u32).is(false))
            .chain(head)
            .collect()
    }

    /// Saturates with the cost 1 − x on each axiom. A proof that costs less than 1 is a violated clause.
    fn cut_off_at(
        &mut self,
        depth: Depth,
        point: &[f64],
        budget: f32,
        program: &mut Program,
    ) -> Result<()> {
        self.reset();
        for (choice, &value) in point.iter().enumerate().take(self.choices.len()) {
            if value > LEAST_VIOLATION && self.choices[choice].asserts {
                self.reasoner
                    .saturation
                    .assume(choice, (1.0 - value).max(0.0) as f32 + STEP_COST);
            }
        }
        self.reasoner
            .saturation
            .run_at(depth, Until::RootBreaches, budget, &self.control)?;
        let saturation = &self.reasoner.saturation;
        let breaches = saturation
            .breaches()
            .iter()
            .map(|&step| self.clause(&[step], None));
        let open = self
            .watched
            .iter()
            .enumerate()
            .filter(|&(_, &choice)| point[choice] < 1.0);
        let entailments = open.filter_map(|(query, &choice)| {
            Some(self.clause(&saturation.entailment(query)?, Some(choice)))
        });
        for clause in breaches.chain(entailments) {
            if clause
                .iter()
                .map(|literal| literal.value(point))
                .sum::<f64>()
                < 1.0 - LEAST_VIOLATION
            {
                program.add_clause(clause);
            }
        }
        Ok(())
    }
}

impl Grounder for SaturationGrounder {
    fn ground(&mut self, world: &[bool], program: &mut Program) -> Result<()> {
        if self.is_accepted(world) {
            return Ok(());
        }
        let point: Vec<f64> = (0..self.choices.len())
            .map(|choice| Atom(choice as u32).is(true).holds(world).into())
            .collect();
        self.cut_off(&point, f32::INFINITY, program)
    }

    fn can_separate(&self) -> bool {
        true
    }

    fn separate(&mut self, point: &[f64], program: &mut Program) -> Result<()> {
        // A fractional point can make all classes nearly equivalent, which is not worth following to the end.
        self.reset();
        let saturation = &mut self.reasoner.saturation;
        saturation.limit_size(
            saturation.size()
                + crate::cutting_planes::knob("SIZE", 4.0) as usize
                    * self.largest_world.max(50_000),
        );
        let outcome = self.cut_off(point, 1.0, program);
        self.reasoner.saturation.limit_size(usize::MAX);
        outcome
    }

    fn round(&mut self, point: &[f64], program: &mut Program) -> Result<Option<Vec<bool>>> {
        self.round_below(f64::INFINITY, point, program)
    }

    /// A shallow pass comes first. It learns why most axioms fail, and shows whether a full one can pay.
    fn round_below(
        &mut self,
        cutoff: f64,
        point: &[f64],
        program: &mut Program,
    ) -> Result<Option<Vec<bool>>> {
        for depth in self.reasoner.saturation.depths() {
            let world = Greedy::new(self, depth, point, program).build()?;
            if depth == Depth::Full {
                return Ok(world);
            } else if world.is_some_and(|world| program.cost(&world) >= cutoff) {
                break;
            }
        }
        Ok(None)
    }
}
