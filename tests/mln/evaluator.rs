//! The meaning of a network, by going through its groundings one at a time.

use std::collections::{BTreeSet, HashMap};

use rustc_hash::{FxHashMap, FxHashSet};

/// A predicate and its arguments. Names live as long as the test.
pub type Atom = Vec<&'static str>;
type Binding = Vec<(&'static str, &'static str)>;

#[derive(Clone, Debug)]
pub enum Formula {
    Atom(Atom),
    Equal(&'static str, &'static str),
    Not(Box<Formula>),
    Or(Vec<Formula>),
    And(Vec<Formula>),
    Implies(Box<[Formula; 2]>),
    Equivalent(Box<[Formula; 2]>),
    Exists(&'static str, Box<Formula>),
    Forall(&'static str, Box<Formula>),
}

#[derive(Clone, Debug)]
pub enum Kind {
    Hard,
    Weight(f64),
    WeightOf(&'static str),
    /// The counted variable, the relation and the bound. The formula is an `Or` of literals.
    Cardinality(&'static str, &'static str, usize),
}

#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Whether each predicate is closed, and its types.
    pub predicates: HashMap<&'static str, (bool, Vec<&'static str>)>,
    pub domains: HashMap<&'static str, BTreeSet<&'static str>>,
    pub formulas: Vec<(Kind, Formula)>,
    pub evidence: FxHashMap<Atom, bool>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Score {
    pub objective: f64,
    pub cost: f64,
}

fn is_variable(name: &str) -> bool {
    name.starts_with(char::is_lowercase)
}

fn value(name: &'static str, binding: &Binding) -> Option<&'static str> {
    let bound = binding
        .iter()
        .rfind(|pair| pair.0 == name)
        .map(|pair| pair.1);
    if is_variable(name) { bound } else { Some(name) }
}

fn substitute(atom: &Atom, binding: &Binding) -> Atom {
    let arguments = atom[1..].iter().map(|name| value(name, binding).unwrap());
    [atom[0]].into_iter().chain(arguments).collect()
}

/// Three-valued disjunction, where `None` is unknown.
fn any(values: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(false);
    for value in values {
        match value {
            Some(true) => return Some(true),
            None => result = None,
            Some(false) => {}
        }
    }
    result
}

fn not(value: Option<bool>) -> Option<bool> {
    value.map(|value| !value)
}

impl Formula {
    /// Each atom, with the variables that are quantified around it.
    fn atoms(&self) -> Vec<(&Atom, Vec<&'static str>)> {
        match self {
            Self::Atom(atom) => vec![(atom, Vec::new())],
            Self::Equal(..) => Vec::new(),
            Self::Not(inner) => inner.atoms(),
            Self::Or(parts) | Self::And(parts) => parts.iter().flat_map(Self::atoms).collect(),
            Self::Implies(sides) | Self::Equivalent(sides) => {
                sides.iter().flat_map(Self::atoms).collect()
            }
            Self::Exists(variable, body) | Self::Forall(variable, body) => {
                let mut atoms = body.atoms();
                atoms.iter_mut().for_each(|atom| atom.1.push(variable));
                atoms
            }
        }
    }

    fn literals(&self) -> Vec<(&Atom, bool)> {
        match self {
            Self::Atom(atom) => vec![(atom, true)],
            Self::Not(inner) if matches!(**inner, Self::Atom(_)) => {
                vec![(inner.literals()[0].0, false)]
            }
            Self::Or(parts) => parts.iter().flat_map(Self::literals).collect(),
            _ => Vec::new(),
        }
    }
}

impl Network {
    /// Adds the constants of the formulas and the evidence to their types.
    pub fn collect_constants(&mut self) {
        let written = self
            .formulas
            .iter()
            .flat_map(|formula| formula.1.atoms())
            .map(|atom| atom.0);
        for atom in written.chain(self.evidence.keys()) {
            for (name, kind) in atom[1..].iter().zip(&self.predicates[atom[0]].1) {
                self.domains
                    .entry(kind)
                    .or_default()
                    .extend(Some(name).filter(|name| !is_variable(name)));
            }
        }
    }

    /// The free variables, each with its type.
    fn free(&self, formula: &Formula) -> Binding {
        let mut free = Binding::new();
        for (atom, bound) in formula.atoms() {
            let typed = atom[1..]
                .iter()
                .copied()
                .zip(self.predicates[atom[0]].1.iter().copied());
            free.extend(typed.filter(|(name, _)| is_variable(name) && !bound.contains(name)));
        }
        BTreeSet::from_iter(free).into_iter().collect()
    }

    fn given(&self, atom: &Atom) -> Option<bool> {
        self.evidence
            .get(atom)
            .copied()
            .or(self.predicates[atom[0]].0.then_some(false))
    }

    fn truth(
        &self,
        formula: &Formula,
        binding: &Binding,
        of: &dyn Fn(&Atom) -> Option<bool>,
    ) -> Option<bool> {
        let truth = |part| self.truth(part, binding, of);
        let instances = |variable, body| {
            let kind = self
                .free(body)
                .into_iter()
                .find(|pair| pair.0 == variable)
                .unwrap()
                .1;
            let instance = move |&constant| {
                self.truth(body, &[&binding[..], &[(variable, constant)]].concat(), of)
            };
            self.domains[kind].iter().map(instance)
        };
        match formula {
            Formula::Atom(atom) => of(&substitute(atom, binding)),
            Formula::Equal(left, right) => Some(value(left, binding) == value(right, binding)),
            Formula::Not(inner) => not(truth(inner)),
            Formula::Or(parts) => any(parts.iter().map(truth)),
            Formula::And(parts) => not(any(parts.iter().map(truth).map(not))),
            Formula::Implies(sides) => any([not(truth(&sides[0])), truth(&sides[1])]),
            Formula::Equivalent(sides) => Some(truth(&sides[0])? == truth(&sides[1])?),
            Formula::Exists(variable, body) => any(instances(*variable, body)),
            Formula::Forall(variable, body) => not(any(instances(*variable, body).map(not))),
        }
    }

    /// Visits the groundings, less those where a negated closed atom makes the whole clause true.
    fn groundings(&self, formula: &Formula, visit: &mut dyn FnMut(&Binding)) {
        let mut bindings = vec![Binding::new()];
        let guards = formula
            .literals()
            .into_iter()
            .filter(|(atom, sign)| !sign && self.predicates[atom[0]].0);
        for (guard, _) in guards {
            let key =
                (1..guard.len()).find(|&at| bindings.iter().all(|b| value(guard[at], b).is_some()));
            let mut facts: FxHashMap<_, Vec<&Atom>> = FxHashMap::default();
            for (fact, _) in self
                .evidence
                .iter()
                .filter(|(fact, given)| **given && fact[0] == guard[0])
            {
                facts.entry(key.map(|at| fact[at])).or_default().push(fact);
            }
            let unify = |mut binding: Binding, fact: &Atom| {
                for (&name, &constant) in guard.iter().zip(fact).skip(1) {
                    match value(name, &binding) {
                        None => binding.push((name, constant)),
                        Some(other) if other != constant => return None,
                        Some(_) => {}
                    }
                }
                Some(binding)
            };
            let matching = |binding: &Binding| {
                let facts = facts.get(&key.and_then(|at| value(guard[at], binding)));
                Vec::from_iter(
                    facts
                        .into_iter()
                        .flatten()
                        .filter_map(|fact| unify(binding.clone(), fact)),
                )
            };
            bindings = bindings.iter().flat_map(matching).collect();
        }
        let free = self.free(formula);
        for mut binding in bindings {
            self.extend(&mut binding, &free, visit);
        }
    }

    fn extend(&self, binding: &mut Binding, free: &Binding, visit: &mut dyn FnMut(&Binding)) {
        let Some(&(variable, kind)) = free.iter().find(|pair| value(pair.0, binding).is_none())
        else {
            return visit(binding);
        };
        for constant in &self.domains[kind] {
            binding.push((variable, constant));
            self.extend(binding, free, visit);
            binding.pop();
        }
    }

    /// The score of the world that has the evidence and `true_atoms`, or `None` if it breaks a hard formula.
    pub fn score(&self, true_atoms: &FxHashSet<Atom>) -> Option<Score> {
        let holds = |atom: &Atom| {
            self.given(atom)
                .unwrap_or_else(|| true_atoms.contains(atom))
        };
        let (mut score, mut valid) = (Score::default(), true_atoms.iter().all(holds));
        for (kind, formula) in &self.formulas {
            if matches!(kind, Kind::Weight(0.0)) || !valid {
                continue;
            }
            let mut groups: HashMap<Binding, BTreeSet<(Atom, bool)>> = HashMap::new();
            self.groundings(formula, &mut |binding| {
                let is_true =
                    || self.truth(formula, binding, &|atom| Some(holds(atom))) == Some(true);
                let weight = match *kind {
                    Kind::Hard => return valid &= is_true(),
                    Kind::Weight(weight) => weight,
                    Kind::WeightOf(variable) => value(variable, binding).unwrap().parse().unwrap(),
                    Kind::Cardinality(counted, ..) => {
                        let literals = formula
                            .literals()
                            .into_iter()
                            .map(|(atom, sign)| (substitute(atom, binding), sign));
                        let mut literals: Vec<_> = literals.collect();
                        literals.retain(|(atom, sign)| holds(atom) == *sign);
                        if literals.iter().all(|(atom, _)| !self.predicates[atom[0]].0) {
                            let group = binding.iter().copied().filter(|pair| pair.0 != counted);
                            groups.entry(group.collect()).or_default().extend(literals);
                        }
                        return;
                    }
                };
                if self
                    .truth(formula, binding, &|atom| self.given(atom))
                    .is_none()
                {
                    let is_true = is_true();
                    score.objective += if is_true { weight } else { 0.0 };
                    score.cost += if is_true == (weight > 0.0) {
                        0.0
                    } else {
                        weight.abs()
                    };
                }
            });
            if let Kind::Cardinality(_, relation, bound) = *kind {
                let fits = |count| {
                    (relation == ">=" || count <= bound) && (relation == "<=" || count >= bound)
                };
                valid &= groups.values().all(|literals| fits(literals.len()));
            }
        }
        valid.then_some(score)
    }

    /// Checks the figures of an answer, and returns its objective.
    pub fn audit(&self, world: &elog::mln::World) -> f64 {
        let true_atoms = world
            .true_atoms
            .iter()
            .map(|text| atom(text.clone().leak()))
            .collect();
        let score = self
            .score(&true_atoms)
            .expect("a world that satisfies the hard formulas");
        let close = |a: f64, b: f64| (a - b).abs() <= 1e-8 * (1.0 + a.abs());
        assert!(
            close(score.objective, world.objective) && close(score.cost, world.cost),
            "{score:?}, but reported {} and {}",
            world.objective,
            world.cost
        );
        score.objective
    }
}

/// Reads `p(a, b)`.
pub fn atom(text: &'static str) -> Atom {
    text.split(['(', ',', ')'])
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .collect()
}
