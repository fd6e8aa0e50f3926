//! Builds a coherent world by adding axioms one at a time and skipping each that does harm.
//!
//! In order of weight this is the paper's greedy baseline. In the order of an LP solution it rounds that solution.
//! Each refusal that takes reasoning becomes a clause.

use std::time::{Duration, Instant};

use super::SaturationGrounder;
use crate::cutting_planes::{Atom, Literal, Program};
use crate::error::{ErrorKind, Result};
use crate::saturation::{Depth, Until};

/// For each atom, the hard formulas of one program that making it true can break.
#[derive(Clone, Debug, Default)]
struct Occurrences {
    clauses: Vec<Vec<u32>>,
    limits: Vec<Vec<u32>>,
    /// The clauses that the empty world breaks.
    positive_clauses: Vec<u32>,
}

impl Occurrences {
    fn of(program: &Program) -> Self {
        let lists = vec![Vec::new(); program.weights.len()];
        let mut all = Self {
            clauses: lists.clone(),
            limits: lists,
            positive_clauses: Vec::new(),
        };
        for position in 0..program.clauses.len() {
            all.add_clause(position, program);
        }
        for (position, limit) in program.limits.iter().enumerate() {
            for literal in limit
                .literals
                .iter()
                .filter(|literal| literal.is_positive())
            {
                all.limits[literal.atom().index()].push(position as u32);
            }
        }
        all
    }

    fn add_clause(&mut self, position: usize, program: &Program) {
        let mut negative = program.clauses[position]
            .iter()
            .filter(|literal| !literal.is_positive())
            .peekable();
        if negative.peek().is_none() {
            self.positive_clauses.push(position as u32);
        }
        for literal in negative {
            self.clauses[literal.atom().index()].push(position as u32);
        }
    }
}

pub(super) struct Greedy<'a> {
    grounder: &'a mut SaturationGrounder,
    depth: Depth,
    point: &'a [f64],
    program: &'a mut Program,
    occurrences: Occurrences,
    world: Vec<bool>,
    /// The true atoms, in the order in which they became so.
    trail: Vec<Atom>,
}

impl<'a> Greedy<'a> {
    pub fn new(
        grounder: &'a mut SaturationGrounder,
        depth: Depth,
        point: &'a [f64],
        program: &'a mut Program,
    ) -> Self {
        let (occurrences, world) = (Occurrences::of(program), vec![false; program.weights.len()]);
        Self {
            grounder,
            depth,
            point,
            program,
            occurrences,
            world,
            trail: Vec::new(),
        }
    }

    /// `None` if it finds no way to satisfy the clauses that demand some axiom.
    pub fn build(mut self) -> Result<Option<Vec<bool>>> {
        self.grounder.reset();
        let saturation = &self.grounder.reasoner.saturation;
        let queries = (0..self.grounder.watched.len())
            .filter(|&query| saturation.entailment(query).is_some());
        let certain: Vec<_> = queries
            .map(|query| Atom(self.grounder.watched[query] as u32))
            .collect();
        for atom in certain {
            self.learn(vec![atom.is(true)]);
        }
        let mut demanding = self.occurrences.positive_clauses.clone();
        demanding.sort_by_key(|&clause| self.program.clauses[clause as usize].len());
        for clause in demanding {
            if !self.satisfy(clause as usize)? {
                return Ok(None);
            }
        }
        let count = self.grounder.choices.len();
        let is_wanted = |atom: &Atom| {
            self.grounder.choices[atom.index()].asserts
                && (self.weight(*atom) >= 0.0 || self.is_expected(*atom))
        };
        let mut order: Vec<_> = (0..count as u32).map(Atom).filter(is_wanted).collect();
        order.sort_by(|&a, &b| {
            self.preference(b)
                .partial_cmp(&self.preference(a))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        // What is built by the time limit is coherent, and may be the only answer.
        match self.add_in_order(&order) {
            Err(error) if error.kind() == ErrorKind::Limit => {}
            other => other?,
        }
        if self.depth == Depth::Full {
            let size = self.grounder.reasoner.saturation.size();
            self.grounder.accepted = Some(self.world[..count].to_vec());

            self.grounder.largest_world = self.grounder.largest_world.max(size);
        }
        Ok(Some(self.world))
    }

    /// After a shallower pass few axioms still fail by reasoning, so they are tried in blocks, to the same effect.
    fn add_in_order(&mut self, mut order: &[Atom]) -> Result<()> {
        let in_blocks = self.grounder.watched.is_empty()
            && self.grounder.reasoner.saturation.depths()[0] < self.depth;
        let (mut width, mut useful) = (1, Duration::ZERO);
        while !order.is_empty() {
            self.grounder.control.check()?;
            let (block, rest) = order.split_at(width.min(order.len()));
            let start = Instant::now();
            let is_added = self.try_adding(block, false)?;
            if is_added && self.depth == Depth::Full {
                // The final check repeats this work, and must fit within the time limit too.
                useful += start.elapsed();
                self.grounder.control.reserve(useful);
            }
            if is_added || width == 1 {
                order = rest;
                width += if in_blocks { width } else { 0 };
            } else {
                width = width.div_ceil(4);
            }
        }
        Ok(())
    }

    fn weight(&self, atom: Atom) -> f64 {
        self.program.weights[atom.index()]
    }

    fn is_expected(&self, atom: Atom) -> bool {
        atom.is(true).value(self.point) > 0.5
    }

    fn preference(&self, atom: Atom) -> (f64, f64) {
        (
            (atom.is(true).value(self.point) * 1e4).round(),
            self.weight(atom),
        )
    }

    fn is_broken(&self, clause: usize) -> bool {
        !self.program.clauses[clause]
            .iter()
            .any(|literal| literal.holds(&self.world))
    }

    /// The atoms that would satisfy a clause, the most promising last.
    fn remedies(&self, clause: usize) -> Vec<Atom> {
        let positive = self.program.clauses[clause]
            .iter()
            .filter(|literal| literal.is_positive());
        let mut atoms: Vec<_> = positive.map(|literal| literal.atom()).collect();
        atoms.sort_by(|&a, &b| {
            self.preference(a)
                .partial_cmp(&self.preference(b))
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        atoms
    }

    fn satisfy(&mut self, clause: usize) -> Result<bool> {
        let mut remedies = self.remedies(clause);
        while self.is_broken(clause) {
            match remedies.pop() {
                Some(atom) => drop(self.try_adding(&[atom], true)?),
                None => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Makes true those of `atoms` that the known clauses allow, and all that follows. Takes it all back, and says
    /// so, if reasoning finds a breach or if it loses weight without being needed.
    fn try_adding(&mut self, atoms: &[Atom], is_needed: bool) -> Result<bool> {
        let start = self.trail.len();
        for &atom in atoms {
            let first = self.trail.len();
            self.set(atom);
            if !self.follow_clauses(first) {
                self.unset_from(first);
            }
        }
        let mark = self.grounder.reasoner.saturation.mark();
        let outcome = self.propagate(start);
        // The point has already paid for the negative weights that it expects.
        let gain = |&each: &Atom| {
            if self.is_expected(each) {
                self.weight(each).max(0.0)
            } else {
                self.weight(each)
            }
        };
        if matches!(outcome, Ok(true))
            && (is_needed || self.trail[start..].iter().map(gain).sum::<f64>() >= 0.0)
        {
            return Ok(true);
        }
        self.grounder.reasoner.saturation.undo(&mark);
        self.unset_from(start);
        outcome.map(|_| false)
    }

    fn unset_from(&mut self, first: usize) {
        for undone in self.trail.drain(first..) {
            self.world[undone.index()] = false;
        }
    }

    fn set(&mut self, atom: Atom) {
        if !std::mem::replace(&mut self.world[atom.index()], true) {
            self.trail.push(atom);
        }
    }

    /// Reasons with the trail from `first` on, whose clauses have been followed.
    fn propagate(&mut self, mut first: usize) -> Result<bool> {
        while first < self.trail.len() {
            let end = self.trail.len();
            if !self.follow_axioms(first)? || !self.follow_clauses(end) {
                return Ok(false);
            }
            first = end;
        }
        Ok(true)
    }

    fn follow_clauses(&mut self, mut next: usize) -> bool {
        while let Some(&atom) = self.trail.get(next) {
            if !self.follow_clauses_of(atom) {
                return false;
            }
            next += 1;
        }
        true
    }

    fn follow_clauses_of(&mut self, atom: Atom) -> bool {
        for position in 0..self.occurrences.clauses[atom.index()].len() {
            let clause = self.occurrences.clauses[atom.index()][position] as usize;
            if self.is_broken(clause) {
                match self.remedies(clause).pop() {
                    Some(remedy) => self.set(remedy),
                    None => return false,
                }
            }
        }
        self.occurrences.limits[atom.index()]
            .iter()
            .all(|&position| {
                let limit = &self.program.limits[position as usize];
                limit
                    .literals
                    .iter()
                    .filter(|literal| literal.holds(&self.world))
                    .count()
                    <= limit.limit
            })
    }

    /// Asserts the choices on the trail from `first` on, and adds the watched ones that they entail.
    fn follow_axioms(&mut self, first: usize) -> Result<bool> {
        for atom in &self.trail[first..] {
            if self.grounder.is_assumed(atom.index()) {
                self.grounder.reasoner.saturation.assume(atom.index(), 0.0);
            }
        }
        let SaturationGrounder {
            reasoner, control, ..
        } = &mut *self.grounder;
        let known = reasoner.saturation.answers().len();
        reasoner
            .saturation
            .run_at(self.depth, Until::FirstBreach, f32::INFINITY, control)?;
        if let Some(&breach) = reasoner.saturation.breaches().first() {
            self.learn(self.grounder.clause(&[breach], None));
            return Ok(false);
        }
        for position in known..self.grounder.reasoner.saturation.answers().len() {
            let saturation = &self.grounder.reasoner.saturation;
            let query = saturation.answers()[position].0;
            let choice = self.grounder.watched[query];
            if let Some(steps) = (!self.world[choice])
                .then(|| saturation.entailment(query))
                .flatten()
            {
                self.learn(self.grounder.clause(&steps, Some(choice)));
                self.set(Atom(choice as u32));
            }
        }
        Ok(true)
    }

    fn learn(&mut self, clause: Vec<Literal>) {
        if self.program.add_clause(clause) {
            self.occurrences
                .add_clause(self.program.clauses.len() - 1, self.program);
        }
    }
}
