//! The stabilised first phase: minimise the squared violations instead of their sum.
//!
//! The duals of that problem are the violations themselves, so they move smoothly where the LP's jump between
//! extremes, and a step costs one pass over the columns instead of many pivots. It proves nothing: its worlds are
//! checked as a witness or handed to the LP, and its violations only point at suspects.

use super::events::{NodeId, Truth};
use super::rows::{Distribution, Row, combine};

/// Numbers are handled in groups of this many, which the compiler turns into vector instructions.
const LANES: usize = 16;
/// Two-sided constraints are narrowed by this share at each end, so that the true ones are met in finite time.
const MARGIN: f32 = 0.1;

type Vector = Vec<[f32; LANES]>;

struct Candidate {
    world: usize,
    mass: f32,
    /// By row: its surplus.
    entries: Vector,
    norm: f32,
}

/// Minimises ‖violations‖² + (mass − 1)² over masses ≥ 0 by coordinate descent.
pub(super) struct LeastSquares<'a> {
    rows: Vec<&'a Row>,
    /// The first row of each two-sided constraint.
    ranges: Vec<usize>,
    /// By row: the most surplus that counts as a violation, which is none for an inequality.
    caps: Vector,
    surplus: Vector,
    mass: f32,
    candidates: Vec<Candidate>,
}

fn packed(numbers: &[f32]) -> Vector {
    let mut vector = vec![[0.0; LANES]; numbers.len().div_ceil(LANES)];
    vector.as_flattened_mut()[..numbers.len()].copy_from_slice(numbers);
    vector
}

impl<'a> LeastSquares<'a> {
    pub fn new(constraints: impl Iterator<Item = &'a [Row]>) -> Self {
        let (mut rows, mut ranges) = (Vec::new(), Vec::new());
        for constraint in constraints {
            ranges.extend((constraint.len() == 2).then_some(rows.len()));
            rows.extend(constraint);
        }
        let cap = |row: &&Row| if row.is_equation { f32::MAX } else { 0.0 };
        let caps = packed(&Vec::from_iter(rows.iter().map(cap)));
        Self {
            surplus: vec![[0.0; LANES]; caps.len()],
            rows,
            ranges,
            caps,
            mass: 0.0,
            candidates: Vec::new(),
        }
    }

    /// Takes a vector over the true rows to one over the narrowed rows. It is its own transpose.
    fn narrow(&self, numbers: &mut [f32]) {
        for &row in &self.ranges {
            let shift = MARGIN * (numbers[row] + numbers[row + 1]);
            numbers[row] -= shift;
            numbers[row + 1] -= shift;
        }
    }

    pub fn add(&mut self, id: usize, world: &Truth) {
        if self.candidates.iter().any(|known| known.world == id) {
            return;
        }
        let mut entries: Vec<_> = self
            .rows
            .iter()
            .map(|row| row.surplus(world) as f32)
            .collect();
        self.narrow(&mut entries);
        let mut norm = 1.0 + entries.iter().map(|entry| entry * entry).sum::<f32>();
        // At most one side of a range is violated at a time.
        for &row in &self.ranges {
            norm -= entries[row].powi(2).min(entries[row + 1].powi(2));
        }
        self.candidates.push(Candidate {
            world: id,
            mass: 0.0,
            entries: packed(&entries),
            norm,
        });
        self.step(self.candidates.len() - 1);
    }

    fn step(&mut self, index: usize) {
        let candidate = &mut self.candidates[index];
        let mut sums = [0.0; LANES];
        for ((entries, surplus), caps) in
            candidate.entries.iter().zip(&self.surplus).zip(&self.caps)
        {
            for lane in 0..LANES {
                let violation = if surplus[lane] < caps[lane] {
                    surplus[lane]
                } else {
                    caps[lane]
                };
                sums[lane] += entries[lane] * violation;
            }
        }
        let slope = sums.iter().sum::<f32>() + self.mass - 1.0;
        let change = (-tune("OMEGA", 1.5) * slope / candidate.norm).max(-candidate.mass);
        if change != 0.0 {
            candidate.mass += change;
            self.mass += change;
            let entries = candidate.entries.as_flattened();
            for (surplus, entry) in self.surplus.as_flattened_mut().iter_mut().zip(entries) {
                *surplus += change * entry;
            }
        }
    }

    /// One step for each world. Those left without mass go.
    pub fn sweep(&mut self) {
        (0..self.candidates.len()).for_each(|index| self.step(index));
        if self.mass > 1e-6 {
            self.candidates.retain(|candidate| candidate.mass > 0.0);
        }
    }

    /// By row, at the mass 1.
    pub fn violations(&self) -> Vec<f32> {
        let pairs = self
            .surplus
            .as_flattened()
            .iter()
            .zip(self.caps.as_flattened());
        let scaled = pairs.map(|(surplus, cap)| surplus.min(*cap) / self.mass.max(1e-9));
        scaled.take(self.rows.len()).collect()
    }

    /// Weights under which the best world lowers the violations fastest.
    pub fn weights(&self) -> Vec<(NodeId, f64)> {
        let mut violations = self.violations();
        self.narrow(&mut violations);
        let factors = violations
            .into_iter()
            .map(|violation| -f64::from(violation));
        combine(self.rows.iter().copied().zip(factors))
    }

    pub fn distribution(&self) -> Distribution {
        let mass = |candidate: &Candidate| f64::from(candidate.mass);
        let total: f64 = self.candidates.iter().map(mass).sum();
        let candidates = self.candidates.iter();
        candidates
            .map(|each| (each.world, mass(each) / total))
            .collect()
    }
}

pub(super) fn tune(name: &'static str, default: f32) -> f32 {
    thread_local! { static SEEN: std::cell::RefCell<Vec<(&'static str, f32)>> = Default::default(); }
    SEEN.with_borrow_mut(|seen| {
        if let Some(found) = seen.iter().find(|e| e.0 == name) {
            return found.1;
        }
        let value = std::env::var(name).map_or(default, |v| v.parse().unwrap());
        seen.push((name, value));
        value
    })
}
