//! Runs the cutting-plane loop on a repair, and checks its answer.

use super::constraints::Setup;
use super::{Engine, Method, RepairOptions};
use crate::control::Control;
use crate::cutting_planes::{self, Atom, Grounder, Settings, Solution, Status};
use crate::error::{Error, ErrorKind, Result};
use crate::normal_form::Logic;
use crate::reasoning::Reasoner;
use crate::rules;

/// A repair's setup, with the grounder for first-order rules if it has any.
pub(crate) struct Search<'a> {
    pub setup: Setup<'a>,
    rules: Option<Box<dyn Grounder>>,
    /// The rules alone decide what is coherent.
    rules_only: bool,
    method: Method,
    pub settings: Settings,
}

impl<'a> Search<'a> {
    pub fn new(mut setup: Setup<'a>, options: &RepairOptions, control: &Control) -> Result<Self> {
        let with_completion = options.engine == Engine::Rules;
        let gains: f64 = setup
            .program
            .weights
            .iter()
            .map(|weight| weight.max(0.0))
            .sum();
        let mut best_objective = gains
            + setup
                .base
                .table_rows
                .iter()
                .map(|row| row.scores()[3])
                .sum::<f64>();
        let mut rules = None;
        if with_completion || !options.rules.is_empty() {
            if options.method == Method::Greedy {
                return Err(Error::usage(
                    "--method greedy works only with the saturation engine and without --rules",
                ));
            }
            let (grounder, reward) = rules::grounder(
                setup.base,
                &setup.problem,
                with_completion,
                &options.rules,
                &mut setup.program,
                control,
            )?;
            rules = Some(grounder);
            best_objective += reward;
        }
        let rules_only = with_completion
            && setup.problem.logic == Logic::El
            && setup.problem.demands.distinct.is_empty();
        let settings = Settings {
            aggregate: !options.no_aggregate,
            gap: options.gap,
            best_objective,
        };
        Ok(Self {
            setup,
            rules,
            rules_only,
            method: options.method,
            settings,
        })
    }

    /// The best world of the setup's program as it now stands, or `None` if it has none.
    pub fn solve(&mut self, control: &Control) -> Result<Option<Solution>> {
        let Setup {
            base,
            problem,
            program,
            ..
        } = &mut self.setup;
        let mut grounders = if self.rules_only {
            Vec::new()
        } else {
            problem.grounders()
        };
        if let Some(rules) = &mut self.rules {
            grounders.insert(0, rules.as_mut());
        }
        let Some(mut best) = (match self.method {
            Method::Exact => {
                cutting_planes::solve(program, &mut grounders, &self.settings, control)?
            }
            Method::Greedy => {
                cutting_planes::guess(program, &mut grounders, &self.settings, control)?
            }
        }) else {
            return Ok(None);
        };
        // The solver is free to drop an axiom of weight zero, and at a gap may drop others for nothing.
        let is_spared =
            |choice: usize| program.weights[choice] == 0.0 || best.status != Status::Optimal;
        if (0..base.uncertain.len()).any(|choice| !best.world[choice] && is_spared(choice)) {
            match cutting_planes::extend(&mut best, program, &mut grounders, control) {
                Err(error) if error.kind() != ErrorKind::Limit => return Err(error),
                _ => {}
            }
        }
        Ok(Some(best))
    }

    /// Solves, and confirms the answer with a reasoner that has seen nothing but the result.
    pub fn solve_and_check(&mut self, control: &Control) -> Result<Solution> {
        loop {
            let Some(solution) = self.solve(control)? else {
                return Err(self.setup.deadlock(control));
            };
            control.enter("checking");
            let Some(cut) = self.fault_in(&solution.world)? else {
                return Ok(solution);
            };
            // Where the extended logic meets its size limits, what it finds depends on the order of the axioms.
            if self.setup.problem.logic == Logic::El || !self.setup.program.add_clause(cut) {
                return Err(Error::internal(
                    "the result failed the final coherence check",
                ));
            }
        }
    }

    /// A clause that `world` violates.
    fn fault_in(&self, world: &[bool]) -> Result<Option<Vec<cutting_planes::Literal>>> {
        let problem = &self.setup.problem;
        let choices = problem.choices();
        let kept: Vec<_> = (0..choices.len())
            .filter(|&choice| world[choice] && choices[choice].asserts)
            .collect();
        let denied: Vec<_> = problem
            .saturation
            .watched
            .iter()
            .copied()
            .filter(|&choice| !world[choice])
            .collect();
        let axioms: Vec<_> = kept
            .iter()
            .map(|&id| problem.axioms[id])
            .chain(problem.axioms[choices.len()..].iter().copied())
            .collect();
        let mut demands = problem.demands.clone();
        demands.unentailed = denied
            .iter()
            .map(|&choice| problem.axioms[choice].clone())
            .collect();
        let (mut checker, unlimited) = (
            Reasoner::new(&axioms, problem.logic, &demands, &[]),
            Control::new(),
        );
        if demands.distinct.is_empty() {
            checker.complete(0..axioms.len(), &unlimited)?;
        } else {
            checker.complete(kept.len()..axioms.len(), &unlimited)?;
            checker.saturation.end_certain();
            checker.saturation.assume_all(0..kept.len());
            checker.saturation.run(
                crate::saturation::Until::FirstBreach,
                f32::INFINITY,
                &unlimited,
            )?;
        }
        Ok(checker.first_breach().map(|(breach, steps)| {
            let body = checker
                .saturation
                .axioms_behind(&steps)
                .into_iter()
                .filter_map(|position| kept.get(position));
            let head = match breach {
                crate::reasoning::Breach::Entailed(query) => {
                    Some(Atom(denied[query] as u32).is(true))
                }
                _ => None,
            };
            body.map(|&choice| Atom(choice as u32).is(false))
                .chain(head)
                .collect()
        }))
    }
}
