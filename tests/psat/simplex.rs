//! A textbook simplex method with Bland's rule, which shares nothing with Clp.

const EPSILON: f64 = 1e-9;

struct Tableau {
    /// Each ends with its right-hand side.
    rows: Vec<Vec<f64>>,
    basis: Vec<usize>,
}

impl Tableau {
    fn pivot(&mut self, row: usize, column: usize) {
        let unit = Vec::from_iter(self.rows[row].iter().map(|a| a / self.rows[row][column]));
        for other in &mut self.rows {
            let factor = other[column];
            other
                .iter_mut()
                .zip(&unit)
                .for_each(|(a, b)| *a -= factor * b);
        }
        (self.rows[row], self.basis[row]) = (unit, column);
    }

    /// Only the first `allowed` columns may enter.
    fn minimise(&mut self, cost: impl Fn(usize) -> f64, allowed: usize) -> f64 {
        let last = self.rows[0].len() - 1;
        loop {
            let priced = |column: usize| -> f64 {
                let rows = self.rows.iter().zip(&self.basis);
                rows.map(|(row, &basic)| cost(basic) * row[column]).sum()
            };
            let Some(column) = (0..allowed).find(|&j| cost(j) - priced(j) < -EPSILON) else {
                return priced(last);
            };
            let ratio = |row: usize| self.rows[row][last] / self.rows[row][column];
            let open = (0..self.rows.len()).filter(|&row| self.rows[row][column] > EPSILON);
            let least = open.clone().map(ratio).fold(f64::INFINITY, f64::min);
            let ties = open.filter(|&row| ratio(row) <= least + 1e-12);
            self.pivot(ties.min_by_key(|&row| self.basis[row]).unwrap(), column);
        }
    }
}

/// The least `cost` · x over x ≥ 0 with `unit` · x = 1 and each row · x ≥ 0, if there is such an x.
pub fn minimum(cost: &[f64], unit: &[f64], rows: &[Vec<f64>]) -> Option<f64> {
    let artificial = cost.len() + rows.len();
    let mut tableau = Tableau {
        rows: Vec::new(),
        basis: (cost.len()..=artificial).collect(),
    };
    let negated = rows.iter().map(|row| row.iter().map(|a| -a).collect());
    for (mut row, basic) in negated.chain([unit.to_vec()]).zip(cost.len()..) {
        row.resize(artificial + 2, 0.0);
        (row[basic], row[artificial + 1]) = (1.0, f64::from(basic == artificial));
        tableau.rows.push(row);
    }
    // The other right-hand sides are 0, so the artificial variable is 1 until it leaves the basis.
    let missed = tableau.minimise(|column| f64::from(column == artificial), artificial);
    (missed < 0.5).then(|| tableau.minimise(|j| cost.get(j).copied().unwrap_or(0.0), artificial))
}
