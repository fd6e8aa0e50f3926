//! Goal-directed saturation with proofs.
//!
//! Concepts are the nodes of a graph whose edges are subsumptions. Only *targets* travel down the edges: the
//! concepts that some rule or goal asks about. A rule that fires adds an edge, once, at the most general node that
//! has its premises. Every conclusion is a [`Step`] that points to its premises, and steps form a stack, so axioms
//! can be assumed one by one and taken back.
//!
//! - `index`, built by `indexer` and `lemmas`: which concepts are targets, and which rules each one triggers
//! - `rules`: the rules of EL++; `nominals` completes them
//! - `successors`, `cases`: the rules of the extended logic
//! - `steps`: proofs, and the agenda that finds the cheapest first

mod cases;
mod index;
mod indexer;
mod lemmas;
mod nominals;
mod roles;
mod rules;
mod steps;
mod successors;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::control::Control;
use crate::error::Result;
use crate::normal_form::{AxiomId, Concept, NormalForm, Role};
pub(crate) use index::Goals;
use index::{Flags, Index};
use steps::{Agenda, Step};
pub(crate) use steps::{Conclusion, StepId};

/// X ⊑ ∃r.Y, as either end stores it.
#[derive(Clone, Copy, Debug)]
struct Link {
    source: Concept,
    role: Role,
    target: Concept,
    step: StepId,
    /// The transitivity axiom that composed it, if one did.
    composed_by: Option<u32>,
}

/// A concept that a rule invents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Invented {
    /// The end of a role chain, within the range of the chain's role.
    InRange(Concept, Concept),
    /// The successors that an existential gives to the members of one concept.
    Successor(Concept, Concept),
    /// The members of a concept that lie in one operand of a union.
    Case(Concept, Concept),
}

#[derive(Clone, Debug, Default)]
struct Node {
    /// The targets that subsume it.
    subsumers: FxHashMap<Concept, StepId>,
    /// The nodes with an edge to it.
    below: Vec<(Concept, StepId)>,
    rest: Option<Box<Rest>>,
    /// It is unsatisfiable or in a breach, so nothing more is worth deriving for it.
    is_dead: bool,
    is_dirty: bool,
}

/// What few nodes have.
#[derive(Clone, Debug, Default)]
struct Rest {
    links_in: Vec<Link>,
    links_out: Vec<Link>,
    /// The nodes that it subsumes; only for a target flagged `TRACKED`.
    subsumed: Vec<(Concept, StepId)>,
    /// Its subsumers that are flagged `RESTRICTION`.
    restrictions: Vec<(Concept, StepId)>,
    /// The nodes that it has an edge to; only where nominals occur.
    above: Vec<(Concept, StepId)>,
}

static NO_REST: Rest = Rest {
    links_in: Vec::new(),
    links_out: Vec::new(),
    subsumed: Vec::new(),
    restrictions: Vec::new(),
    above: Vec::new(),
};

impl Node {
    fn rest(&self) -> &Rest {
        self.rest.as_deref().unwrap_or(&NO_REST)
    }

    fn rest_mut(&mut self) -> &mut Rest {
        self.rest.get_or_insert_default()
    }
}

/// How far [`Saturation::run`] goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Until {
    /// Everything follows: every concept below an unsatisfiable one is found unsatisfiable too.
    Complete,
    /// Nothing is derived from a breach, so each breach has a cause of its own. Complete if there is none.
    RootBreaches,
    FirstBreach,
}

/// Which rules apply. A shallower run finds most conflicts for a fraction of the work, but what it leaves is good
/// only for reading, for more runs of the same depth, and for [`Saturation::undo`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    /// Only the members of a disjointness travel, along the edges that are stated or already derived.
    Hierarchy,
    /// All but the rules for universals, cardinalities and unions.
    El,
    Full,
}

/// A state to return to.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    step: StepId,
    open_nominals: Vec<StepId>,
}

#[derive(Clone)]
pub(crate) struct Saturation {
    index: Arc<Index>,
    agenda: Agenda,
    nodes: Vec<Node>,
    roles: roles::Hierarchy,
    /// By axiom: the step that assumed it.
    assumed: Vec<Option<StepId>>,
    derived_edges: FxHashSet<(Concept, Concept)>,
    links: FxHashSet<(Concept, Role, Concept)>,
    links_by_role: Vec<Vec<Link>>,
    invented: indexmap::IndexSet<Invented, rustc_hash::FxBuildHasher>,
    /// Nodes whose restrictions must be looked at again.
    dirty: Vec<Concept>,
    /// New role inclusions whose links have not been looked at again.
    changed_roles: Vec<(Role, Role)>,
    /// Steps X ⊑ {a} whose X is not known to have a member.
    open_nominals: Vec<StepId>,
    /// Steps before this one follow from the certain axioms alone; `None` until [`Self::end_certain`].
    certain_end: Option<StepId>,
    /// Concepts that must be satisfiable.
    required: fixedbitset::FixedBitSet,
    breaches: Vec<StepId>,
    answers: Vec<(usize, StepId)>,
    until: Until,
    depth: Depth,
    most_steps: usize,
    has_run_out_of_nodes: bool,
}

impl Saturation {
    /// A saturation in which no user's axiom is assumed yet.
    pub fn new(normal_form: &NormalForm, goals: &Goals) -> Self {
        let index = Arc::new(Index::new(normal_form, goals));
        let role_count = index.concepts.roles().len();
        let mut saturation = Self {
            agenda: Agenda::new(),
            nodes: vec![Node::default(); index.concepts.len()],
            roles: roles::Hierarchy::new(role_count),
            assumed: vec![None; normal_form.axiom_count + 1],
            derived_edges: FxHashSet::default(),
            links: FxHashSet::default(),
            links_by_role: vec![Vec::new(); role_count],
            invented: Default::default(),
            dirty: Vec::new(),
            changed_roles: Vec::new(),
            open_nominals: Vec::new(),
            certain_end: None,
            required: goals
                .satisfiable
                .iter()
                .chain(&index.never_empty)
                .map(|c| c.index())
                .collect(),
            breaches: Vec::new(),
            answers: Vec::new(),
            until: Until::Complete,
            depth: Depth::Full,
            most_steps: usize::MAX,
            has_run_out_of_nodes: false,
            index,
        };
        for target in saturation.index.concepts.all() {
            if saturation.index.has(target, Flags::TARGET) {
                saturation.agenda.push(Conclusion::Sub(target, target), &[]);
            }
        }
        saturation.assume(normal_form.axiom_count, 0.0);
        saturation
    }

    /// Adds an axiom, with effect from the next [`Self::run`]. Proofs of least total cost are found first.
    pub fn assume(&mut self, axiom: AxiomId, cost: f32) {
        self.agenda.assume(axiom as u32, cost);
    }

    /// Adds many axioms at no cost, in an order that lets each node copy its subsumers in one go.
    pub fn assume_all(&mut self, axioms: impl IntoIterator<Item = AxiomId>) {
        for axiom in axioms {
            self.assume(axiom, 0.0);
        }
        while let Some(step) = self.agenda.pop_fact() {
            self.conclude(step);
        }
        let ranks = &self.index.ranks;
        self.agenda.sort_edges(|conclusion| match conclusion {
            Conclusion::Told(sub, _) => ranks.get(sub.index()).copied().unwrap_or(u32::MAX),
            _ => u32::MAX,
        });
    }

    /// Draws the consequences of what is assumed. Proofs that cost `budget` or more are not followed. After an
    /// error, or a breach unless `Until::Complete`, the state is good for reading and for [`Self::undo`] only.
    pub fn run(&mut self, until: Until, budget: f32, control: &Control) -> Result<()> {
        self.run_at(Depth::Full, until, budget, control)
    }

    pub fn run_at(
        &mut self,
        depth: Depth,
        until: Until,
        budget: f32,
        control: &Control,
    ) -> Result<()> {
        (self.depth, self.until, self.agenda.budget) = (depth, until, budget);
        let outcome = self.saturate(control).and_then(|()| match depth {
            Depth::Hierarchy => Ok(()),
            _ => self.complete_nominals(control),
        });
        (self.depth, self.until, self.agenda.budget) =
            (Depth::Full, Until::Complete, f32::INFINITY);
        outcome
    }

    /// The depths that differ enough here to be worth a run each, shallowest first.
    pub fn depths(&self) -> Vec<Depth> {
        let useful = [
            (Depth::Hierarchy, self.index.is_hierarchy_cheap),
            (Depth::El, self.index.has_restrictions),
            (Depth::Full, true),
        ];
        useful
            .into_iter()
            .filter_map(|(depth, is_useful)| is_useful.then_some(depth))
            .collect()
    }

    /// Like [`Self::assume_all`] and [`Self::complete`], for when only the unsatisfiable concepts matter and their
    /// proofs do not. Those that a shallow run finds are settled first, before subsumers pile up in them.
    pub fn complete_without_proofs(&mut self, axioms: &[AxiomId], control: &Control) -> Result<()> {
        let mark = self.mark();
        for depth in self.depths() {
            let dead = self.index.concepts.all().filter(|&concept| {
                self.fact(concept, Concept::BOTTOM)
                    .is_some_and(|step| step >= mark.step)
            });
            let dead: Vec<_> = dead.collect();
            self.undo(&mark);
            for concept in dead {
                self.agenda
                    .push(Conclusion::Sub(concept, Concept::BOTTOM), &[]);
            }
            for &axiom in axioms {
                self.assume(axiom, 0.0);
            }
            self.run_at(depth, Until::Complete, f32::INFINITY, control)?;
        }
        Ok(())
    }

    /// How many steps have been taken and not taken back.
    pub fn size(&self) -> usize {
        self.agenda.len()
    }

    /// Ends each run early, as incomplete as a shallow one, once it has this many steps.
    pub fn limit_size(&mut self, most_steps: usize) {
        self.most_steps = most_steps;
    }

    pub fn complete(&mut self, control: &Control) -> Result<()> {
        self.run(Until::Complete, f32::INFINITY, control)
    }

    fn saturate(&mut self, control: &Control) -> Result<()> {
        let mut count = 0_u32;
        while !self.is_cut_short() {
            count = count.wrapping_add(1);
            if count.is_multiple_of(1 << 14) {
                control.check()?;
            }
            if !self.changed_roles.is_empty() && !self.agenda.has_facts() {
                self.revisit_changed_roles();
            } else if let Some(step) = self.agenda.pop() {
                self.conclude(step);
            } else if self.dirty.is_empty() || self.depth < Depth::Full || self.is_abandoned() {
                break;
            } else {
                for node in std::mem::take(&mut self.dirty) {
                    self.nodes[node.index()].is_dirty = false;
                    self.apply_restrictions(node);
                }
                control.check()?;
            }
        }
        Ok(())
    }

    fn is_cut_short(&self) -> bool {
        (self.until == Until::FirstBreach && !self.breaches.is_empty())
            || self.size() >= self.most_steps
    }

    /// Declares all that holds now certain: proofs stop there, and its equivalences are no breach.
    pub fn end_certain(&mut self) {
        self.certain_end = Some(self.agenda.next_id());
    }

    /// Accepts the present breaches: those concepts, and `others`, need no longer be satisfiable.
    pub fn tolerate(&mut self, others: impl Iterator<Item = Concept>) {
        others.for_each(|concept| self.required.remove(concept.index()));
        for step in std::mem::take(&mut self.breaches) {
            if let Conclusion::Sub(concept, _) = self.conclusion(step) {
                self.required.remove(concept.index());
            }
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            step: self.agenda.next_id(),
            open_nominals: self.open_nominals.clone(),
        }
    }

    /// Takes back everything since `mark`, which must have been set after a run that was not cut short.
    pub fn undo(&mut self, mark: &Mark) {
        for node in self.dirty.drain(..) {
            self.nodes[node.index()].is_dirty = false;
        }
        self.changed_roles.clear();
        while let Some(step) = self.agenda.retract(mark.step) {
            self.retract(step);
        }
        while self.breaches.pop_if(|step| *step >= mark.step).is_some() {}
        while self
            .answers
            .pop_if(|(_, step)| *step >= mark.step)
            .is_some()
        {}
        self.open_nominals.clone_from(&mark.open_nominals);
    }

    fn retract(&mut self, step: Step) {
        match step.conclusion {
            Conclusion::Joint => {}
            Conclusion::Axiom(axiom) => self.assumed[axiom as usize] = None,
            Conclusion::Sub(node, target) => {
                self.nodes[node.index()].subsumers.remove(&target);
                if target == Concept::BOTTOM {
                    self.nodes[node.index()].is_dead = false;
                }
                if self.index.has(target, Flags::TRACKED) {
                    self.nodes[target.index()].rest_mut().subsumed.pop();
                }
                if self.index.has(target, Flags::RESTRICTION) {
                    self.nodes[node.index()].rest_mut().restrictions.pop();
                }
            }
            Conclusion::Told(sub, sup) | Conclusion::Edge(sub, sup) => {
                if matches!(step.conclusion, Conclusion::Edge(..)) {
                    self.derived_edges.remove(&(sub, sup));
                }
                self.nodes[sup.index()].below.pop();
                if self.index.has_nominals {
                    self.nodes[sub.index()].rest_mut().above.pop();
                }
            }
            Conclusion::Link(source, role, target) => {
                self.links.remove(&(source, role, target));
                self.links_by_role[role.index()].pop();
                self.nodes[source.index()].rest_mut().links_out.pop();
                self.nodes[target.index()].rest_mut().links_in.pop();
            }
            Conclusion::ToldRole(_, sup) => drop(self.roles.told_subs[sup.index()].pop()),
            Conclusion::SubRole(sub, sup) => self.roles.remove_last(sub, sup),
            Conclusion::Invented => {
                self.invented.pop();
                self.nodes.pop();
            }
            Conclusion::Equivalent(node, _) => self.nodes[node.index()].is_dead = false,
        }
    }

    /// The steps that break a goal: ⊥ for a concept that must be satisfiable, or a forbidden equivalence.
    pub fn breaches(&self) -> &[StepId] {
        &self.breaches
    }

    /// For each proven pair of a query, in the order found: the query's index and the step.
    pub fn answers(&self) -> &[(usize, StepId)] {
        &self.answers
    }

    /// The steps that prove a query of the goals, if it is entailed.
    pub fn entailment(&self, query: usize) -> Option<Vec<StepId>> {
        let pairs = self.index.queries[query].as_ref()?.iter();
        pairs
            .map(|&(sub, sup)| self.subsumption(sub, sup))
            .collect()
    }

    /// The step for ⊤ ⊑ ⊥ or {a} ⊑ ⊥.
    pub fn inconsistency(&self) -> Option<StepId> {
        let mut never_empty = self.index.never_empty.iter();
        never_empty.find_map(|&concept| self.fact(concept, Concept::BOTTOM))
    }

    /// The step that shows `sub` ⊑ `sup` for a target `sup`.
    pub fn subsumption(&self, sub: Concept, sup: Concept) -> Option<StepId> {
        self.fact(sub, sup)
            .or_else(|| self.fact(sub, Concept::BOTTOM))
    }

    /// Whether two concepts can share no member, in a state without breaches.
    pub fn are_disjoint(&mut self, a: Concept, b: Concept, control: &Control) -> Result<bool> {
        let mark = self.mark();
        let (both, _) = self.invent(Invented::Case(a, b));
        self.agenda.push(Conclusion::Told(both, a), &[]);
        self.agenda.push(Conclusion::Told(both, b), &[]);
        let mut outcome = self.saturate(control);
        if outcome.is_ok() && !self.open_nominals.is_empty() {
            outcome = self.suppose_member(both, control).map(drop);
        }
        let is_empty = self.fact(both, Concept::BOTTOM).is_some();
        self.undo(&mark);
        outcome.map(|()| is_empty)
    }

    /// The targets above a satisfiable concept, in no particular order.
    pub fn subsumers(&self, concept: Concept) -> impl Iterator<Item = Concept> {
        self.nodes[concept.index()].subsumers.keys().copied()
    }

    /// Whether the extended logic skipped rules to keep its size in bounds.
    pub fn has_run_out_of_nodes(&self) -> bool {
        self.has_run_out_of_nodes
    }

    fn fact(&self, node: Concept, target: Concept) -> Option<StepId> {
        if target == Concept::TOP {
            return Some(StepId::TRIVIAL);
        }
        self.nodes[node.index()].subsumers.get(&target).copied()
    }

    pub fn conclusion(&self, step: StepId) -> Conclusion {
        self.agenda.step(step).conclusion
    }

    /// The premises of a step that do not follow from the certain axioms.
    pub fn uncertain_premises(&self, step: StepId) -> impl Iterator<Item = StepId> {
        let premises = self.agenda.step(step).premises.into_iter();
        premises.filter(|&premise| !self.is_certain(premise))
    }

    pub fn is_certain(&self, step: StepId) -> bool {
        self.certain_end
            .map_or(step == StepId::TRIVIAL, |end| step < end)
    }

    /// Whether a concept outlives every [`Self::undo`].
    pub fn is_permanent(&self, concept: Concept) -> bool {
        concept.index() < self.index.concepts.len()
    }

    /// All the user's axioms in the proofs of `steps`, ascending.
    pub fn axioms_behind(&self, steps: &[StepId]) -> Vec<AxiomId> {
        self.axioms_since(steps, StepId::TRIVIAL)
    }

    /// Those of them that were assumed after [`Self::end_certain`].
    pub fn uncertain_behind(&self, steps: &[StepId]) -> Vec<AxiomId> {
        self.axioms_since(steps, self.certain_end.unwrap_or(StepId::TRIVIAL))
    }

    fn axioms_since(&self, steps: &[StepId], start: StepId) -> Vec<AxiomId> {
        let background = self.assumed.len() - 1;
        let mut axioms = Vec::new();
        self.agenda.walk(steps, |id, step| {
            match step.conclusion {
                Conclusion::Axiom(axiom) if id >= start && axiom as usize != background => {
                    axioms.push(axiom as usize)
                }
                _ => {}
            }
            id >= start
        });
        axioms.sort_unstable();
        axioms
    }

    /// The node for an invented concept, and whether it is new.
    fn invent(&mut self, concept: Invented) -> (Concept, bool) {
        let (position, is_new) = self.invented.insert_full(concept);
        if is_new {
            self.agenda.record(Step::given(Conclusion::Invented));
            self.nodes.push(Node::default());
        }
        (
            Concept((self.index.concepts.len() + position) as u32),
            is_new,
        )
    }

    fn find_invented(&self, concept: Invented) -> Option<Concept> {
        let position = self.invented.get_index_of(&concept)?;
        Some(Concept((self.index.concepts.len() + position) as u32))
    }

    fn invention(&self, node: Concept) -> Option<Invented> {
        let position = node.index().checked_sub(self.index.concepts.len())?;
        Some(self.invented[position])
    }

    fn touch(&mut self, node: Concept) {
        if !std::mem::replace(&mut self.nodes[node.index()].is_dirty, true) {
            self.dirty.push(node);
        }
    }
}
