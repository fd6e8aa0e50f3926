//! From OWL axioms to normal axioms, each tagged with the axiom that it came from.

use std::collections::BTreeMap;

use horned_owl::model::{
    ArcStr, DataProperty, Individual, Kinded, ObjectPropertyExpression, SubObjectPropertyExpression,
};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::datatypes::Datatypes;
use super::expressions::TOP_PROPERTY;
use super::{AxiomId, Concept, Concepts, Logic, NormalAxiom, NormalForm, Query, Role, Shape};
use crate::files::ontology::{Axiom, Iri};

/// What the ids of a normal form stand for, and what it does not cover.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    /// In ascending order of concept.
    pub classes: IndexMap<Iri, Concept, FxBuildHasher>,
    /// By IRI, and whether it is a data property.
    pub properties: IndexMap<(Iri, bool), Role, FxBuildHasher>,
    /// Axioms that gave no normal axiom, counted by the first construct to blame.
    pub left_aside: BTreeMap<String, usize>,
    /// Axioms from which only some consequences are drawn, counted likewise.
    pub partly_used: BTreeMap<String, usize>,
}

impl Names {
    /// `left_aside` and `partly_used`, unless a DL reasoner has used it all.
    pub fn unused_in(&self, logic: Logic) -> (BTreeMap<String, usize>, BTreeMap<String, usize>) {
        match logic {
            Logic::Dl => Default::default(),
            _ => (self.left_aside.clone(), self.partly_used.clone()),
        }
    }

    pub fn class(&self, concept: Concept) -> Option<&Iri> {
        let position = self.classes.binary_search_by(|_, each| each.cmp(&concept));
        self.classes.get_index(position.ok()?).map(|(iri, _)| iri)
    }
}

#[derive(Default)]
pub(crate) struct Normaliser {
    logic: Logic,
    pub concepts: Concepts,
    pub(super) names: Names,
    pub(super) nominals: FxHashMap<Individual<ArcStr>, Concept>,
    pub(super) datatypes: Datatypes,
    axioms: Vec<(NormalAxiom, Option<AxiomId>)>,
    axiom_count: usize,
    /// The results for the axiom in hand.
    current: Vec<NormalAxiom>,
    beyond_el: Option<&'static str>,
    partial: Option<&'static str>,
}

/// More operands than this are made equal through the first one, not in pairs.
const MOST_PAIRED: usize = 6;

impl Normaliser {
    pub fn new(logic: Logic) -> Self {
        Self {
            logic,
            ..Self::default()
        }
    }

    /// Normalises the next axiom. Its id is the number of axioms before it.
    pub fn add(&mut self, axiom: &Axiom) {
        let origin = Some(self.axiom_count);
        self.axiom_count += 1;
        if let Err(construct) = self.normalise(axiom) {
            *self.names.left_aside.entry(construct).or_default() += 1;
            return;
        }
        if let Some(construct) = self.partial {
            *self.names.partly_used.entry(construct.into()).or_default() += 1;
        }
        self.axioms
            .extend(self.current.drain(..).map(|normal| (normal, origin)));
    }

    /// The subsumptions that hold exactly if `axiom` is entailed, or `None` if the logic cannot ask that.
    pub fn query(&mut self, axiom: &Axiom) -> Option<Query> {
        self.normalise(axiom).ok()?;
        if let Axiom::SubObjectPropertyOf(inclusion) = axiom
            && let SubObjectPropertyExpression::ObjectPropertyChain(chain) = &inclusion.sub
        {
            let chain: Vec<_> = chain.iter().map(|link| self.role(link)).collect();
            let sup = self.role(&inclusion.sup);
            return Some(vec![self.path_query(&chain, sup)]);
        }
        let mut query = Query::new();
        for normal in std::mem::take(&mut self.current) {
            match normal {
                NormalAxiom::Sub(sub, sup) => query.push(self.subsumption_query(sub, sup)),
                NormalAxiom::Disjoint(members) => {
                    for (a, b) in pairs(&members) {
                        query.push((self.concepts.and(&[a, b]), Concept::BOTTOM));
                    }
                }
                NormalAxiom::SubRole(r, s) => query.push(self.path_query(&[r], s)),
                NormalAxiom::Chain(r, s, t) => query.push(self.path_query(&[r, s], t)),
                NormalAxiom::DisjointRoles(..) => return None,
            }
        }
        Some(query)
    }

    /// A class about which nothing is known, to stand for any element that `role` leads to.
    fn anything(&mut self, role: Role) -> Concept {
        let is_data = self.concepts.leads_to_data(role);
        self.concepts
            .fresh(if is_data { Shape::Data } else { Shape::Helper })
    }

    /// r₁ ∘ … ∘ rₙ ⊑ s holds exactly if ∃r₁.….∃rₙ.X ⊑ ∃s.X does for a fresh X.
    fn path_query(&mut self, path: &[Role], sup: Role) -> (Concept, Concept) {
        let end = self.anything(sup);
        let along = |filler, &role| self.concepts.some(role, filler);
        (
            path.iter().rev().fold(end, along),
            self.concepts.some(sup, end),
        )
    }

    /// A range is asked from the predecessor's side, because EL has no inverse links.
    fn subsumption_query(&mut self, sub: Concept, sup: Concept) -> (Concept, Concept) {
        match *self.concepts.shape(sub) {
            Shape::Some(role, Concept::TOP) if role.is_inverse() => {
                let role = role.inverse();
                let end = self.anything(role);
                let in_range = self.concepts.and(&[end, sup]);
                (
                    self.concepts.some(role, end),
                    self.concepts.some(role, in_range),
                )
            }
            _ => (sub, sup),
        }
    }

    pub fn finish(mut self) -> (NormalForm, Names) {
        let mut background = self.datatypes.axioms();
        for ((iri, _), &role) in &self.names.properties {
            match iri.strip_prefix("http://www.w3.org/2002/07/owl#") {
                Some("bottomObjectProperty" | "bottomDataProperty") => {
                    background.push(NormalAxiom::Sub(
                        self.concepts.domain(role),
                        Concept::BOTTOM,
                    ));
                }
                Some("topObjectProperty") if self.logic != Logic::El => {
                    background.extend(universal_role(role, &mut self.concepts));
                }
                _ => {}
            }
        }
        self.axioms
            .extend(background.into_iter().map(|normal| (normal, None)));
        let (concepts, axioms, axiom_count) = (self.concepts, self.axioms, self.axiom_count);
        (
            NormalForm {
                concepts,
                axioms,
                axiom_count,
            },
            self.names,
        )
    }

    pub(super) fn note_beyond_el(&mut self, construct: &'static str) {
        self.beyond_el.get_or_insert(construct);
    }

    pub(super) fn note_partial(&mut self, construct: &'static str) {
        self.note_beyond_el(construct);
        self.partial.get_or_insert(construct);
    }

    /// Fills `current`, or names the construct for which the axiom is left aside.
    fn normalise(&mut self, axiom: &Axiom) -> Result<(), String> {
        self.current.clear();
        (self.beyond_el, self.partial) = (None, None);
        let kind = || format!("{:?}", axiom.kind()).replace("ComponentKind::", "");
        if !self.el_axiom(axiom) && (self.logic == Logic::El || !self.other_axiom(axiom)) {
            return Err(kind());
        }
        match self.beyond_el {
            Some(construct) if self.logic == Logic::El => Err(construct.into()),
            _ => Ok(()),
        }
    }

    /// Normalises the kinds of axiom that EL++ has.
    fn el_axiom(&mut self, axiom: &Axiom) -> bool {
        match axiom {
            Axiom::SubClassOf(inclusion) => {
                let (sub, sup) = (self.concept(&inclusion.sub), self.concept(&inclusion.sup));
                self.sub(sub, sup);
            }
            Axiom::EquivalentClasses(classes) => {
                let members = self.concepts_of(&classes.0);
                self.equal(&members, Self::sub);
            }
            Axiom::DisjointClasses(classes) => {
                let members = self.concepts_of(&classes.0);
                self.disjoint(members);
            }
            Axiom::SubObjectPropertyOf(inclusion) => {
                self.role_inclusion(&inclusion.sub, &inclusion.sup)
            }
            Axiom::EquivalentObjectProperties(properties) => {
                let roles: Vec<_> = properties.0.iter().map(|each| self.role(each)).collect();
                self.equal(&roles, Self::sub_role);
            }
            Axiom::ObjectPropertyDomain(domain) => {
                let (role, class) = (self.role(&domain.ope), self.concept(&domain.ce));
                self.domain(role, class);
            }
            Axiom::ObjectPropertyRange(range) => {
                let (role, class) = (self.role(&range.ope), self.concept(&range.ce));
                self.domain(role.inverse(), class);
            }
            Axiom::ReflexiveObjectProperty(property) => {
                let role = self.role(&property.0);
                let has_self = self.concepts.has_self(role);
                self.sub(Concept::TOP, has_self);
            }
            Axiom::TransitiveObjectProperty(property) => {
                let role = self.role(&property.0);
                self.current.push(NormalAxiom::Chain(role, role, role));
            }
            Axiom::SameIndividual(individuals) => {
                let members: Vec<_> = individuals.0.iter().map(|i| self.nominal(i)).collect();
                self.equal(&members, Self::sub);
            }
            Axiom::DifferentIndividuals(individuals) => {
                let members = individuals.0.iter().map(|i| self.nominal(i)).collect();
                self.disjoint(members);
            }
            Axiom::ClassAssertion(assertion) => {
                let (nominal, class) = (self.nominal(&assertion.i), self.concept(&assertion.ce));
                self.sub(nominal, class);
            }
            Axiom::ObjectPropertyAssertion(fact) => {
                let (role, to) = (self.role(&fact.ope), self.nominal(&fact.to));
                self.assertion(&fact.from, role, to, true);
            }
            Axiom::NegativeObjectPropertyAssertion(fact) => {
                let (role, to) = (self.role(&fact.ope), self.nominal(&fact.to));
                self.assertion(&fact.from, role, to, false);
            }
            _ => return false,
        }
        true
    }

    /// Normalises the kinds of axiom that only the extended logic uses.
    fn other_axiom(&mut self, axiom: &Axiom) -> bool {
        match axiom {
            Axiom::DisjointUnion(union) => {
                self.note_partial("DisjointUnion");
                let (whole, parts) = (self.class(&union.0.0), self.concepts_of(&union.1));
                let cover = self.concepts.or(&parts);
                self.equal(&[whole, cover], Self::sub);
                self.disjoint(parts);
            }
            Axiom::InverseObjectProperties(pair) => {
                let (r, s) = (
                    self.property(&pair.0.0, false),
                    self.property(&pair.1.0, false),
                );
                self.equal(&[r, s.inverse()], Self::sub_role);
            }
            Axiom::SymmetricObjectProperty(property) => {
                let role = self.role(&property.0);
                self.sub_role(role, role.inverse());
            }
            Axiom::AsymmetricObjectProperty(property) => {
                let role = self.role(&property.0);
                self.disjoint_roles("AsymmetricObjectProperty", &[role, role.inverse()]);
            }
            Axiom::IrreflexiveObjectProperty(property) => {
                let role = self.role(&property.0);
                let has_self = self.concepts.has_self(role);
                self.sub(has_self, Concept::BOTTOM);
            }
            Axiom::DisjointObjectProperties(properties) => {
                let roles: Vec<_> = properties.0.iter().map(|each| self.role(each)).collect();
                self.disjoint_roles("DisjointObjectProperties", &roles);
            }
            Axiom::FunctionalObjectProperty(property) => {
                let role = self.role(&property.0);
                self.functional(role);
            }
            Axiom::InverseFunctionalObjectProperty(property) => {
                let role = self.role(&property.0);
                self.functional(role.inverse());
            }
            Axiom::SubDataPropertyOf(inclusion) => {
                let (sub, sup) = (
                    self.data_role(&inclusion.sub),
                    self.data_role(&inclusion.sup),
                );
                self.sub_role(sub, sup);
            }
            Axiom::EquivalentDataProperties(properties) => {
                let roles: Vec<_> = properties
                    .0
                    .iter()
                    .map(|each| self.data_role(each))
                    .collect();
                self.equal(&roles, Self::sub_role);
            }
            Axiom::DisjointDataProperties(properties) => {
                let roles: Vec<_> = properties
                    .0
                    .iter()
                    .map(|each| self.data_role(each))
                    .collect();
                self.disjoint_roles("DisjointDataProperties", &roles);
            }
            Axiom::DataPropertyDomain(domain) => {
                let (role, class) = (self.data_role(&domain.dp), self.concept(&domain.ce));
                self.domain(role, class);
            }
            Axiom::DataPropertyRange(range) => {
                let (role, values) = (self.data_role(&range.dp), self.data_range(&range.dr));
                self.domain(role.inverse(), values);
            }
            Axiom::FunctionalDataProperty(property) => {
                let role = self.data_role(&property.0);
                self.functional(role);
            }
            Axiom::DatatypeDefinition(definition) => {
                let name = self
                    .datatypes
                    .datatype(&definition.kind.0, &mut self.concepts);
                let values = self.data_range(&definition.range);
                // ⊤ as a subconcept would speak of individuals.
                if name != Concept::TOP && values != Concept::TOP {
                    self.equal(&[name, values], Self::sub);
                }
            }
            Axiom::DataPropertyAssertion(fact) => {
                let (role, value) = (self.data_role(&fact.dp), self.literal(&fact.to));
                self.assertion(&fact.from, role, value, true);
            }
            Axiom::NegativeDataPropertyAssertion(fact) => {
                let (role, value) = (self.data_role(&fact.dp), self.literal(&fact.to));
                self.assertion(&fact.from, role, value, false);
            }
            _ => return false,
        }
        true
    }

    fn data_role(&mut self, property: &DataProperty<ArcStr>) -> Role {
        self.property(&property.0, true)
    }

    fn sub(&mut self, sub: Concept, sup: Concept) {
        match *self.concepts.shape(sup) {
            _ if sub == sup || sub == Concept::BOTTOM => {}
            Shape::Top => {}
            Shape::And(..) => {
                for conjunct in self.concepts.conjuncts(sup) {
                    self.sub(sub, conjunct);
                }
            }
            Shape::Only(role, filler) if sub == Concept::TOP => self.domain(role.inverse(), filler),
            _ => self.current.push(NormalAxiom::Sub(sub, sup)),
        }
    }

    fn sub_role(&mut self, sub: Role, sup: Role) {
        if sub != sup {
            self.current.push(NormalAxiom::SubRole(sub, sup));
        }
    }

    fn equal<T: Copy>(&mut self, members: &[T], include: fn(&mut Self, T, T)) {
        let count = if members.len() <= MOST_PAIRED {
            usize::MAX
        } else {
            members.len() - 1
        };
        for (a, b) in pairs(members).take(count) {
            include(self, a, b);
            include(self, b, a);
        }
    }

    /// A member that is listed twice is disjoint from itself.
    fn disjoint(&mut self, mut members: Vec<Concept>) {
        members.sort_unstable();
        for repeats in members.chunk_by(PartialEq::eq).filter(|run| run.len() > 1) {
            self.sub(repeats[0], Concept::BOTTOM);
        }
        members.dedup();
        if members.len() > 1 {
            self.current.push(NormalAxiom::Disjoint(members.into()));
        }
    }

    fn disjoint_roles(&mut self, construct: &'static str, roles: &[Role]) {
        self.note_partial(construct);
        self.current
            .extend(pairs(roles).map(|(r, s)| NormalAxiom::DisjointRoles(r, s)));
    }

    fn domain(&mut self, role: Role, class: Concept) {
        let domain = self.concepts.domain(role);
        self.sub(domain, class);
    }

    /// Stated of the role's domain rather than of ⊤, so that it burdens only the concepts that use the role.
    fn functional(&mut self, role: Role) {
        let at_most_one = self.concepts.at_most(1, role, Concept::TOP);
        self.domain(role, at_most_one);
    }

    fn assertion(&mut self, from: &Individual<ArcStr>, role: Role, to: Concept, holds: bool) {
        let (from, related) = (self.nominal(from), self.concepts.some(role, to));
        if holds {
            self.sub(from, related);
        } else {
            self.disjoint(vec![from, related]);
        }
    }

    fn role_inclusion(
        &mut self,
        sub: &SubObjectPropertyExpression<ArcStr>,
        sup: &ObjectPropertyExpression<ArcStr>,
    ) {
        if sup
            .as_property()
            .is_some_and(|named| named.is_as(TOP_PROPERTY))
        {
            return;
        }
        let chain = match sub {
            SubObjectPropertyExpression::ObjectPropertyChain(chain) => chain.as_slice(),
            SubObjectPropertyExpression::ObjectPropertyExpression(only) => {
                std::slice::from_ref(only)
            }
        };
        let chain: Vec<_> = chain.iter().map(|link| self.role(link)).collect();
        let sup = self.role(sup);
        match chain[..] {
            [] => {}
            [only] => self.sub_role(only, sup),
            [mut prefix, ref middle @ .., last] => {
                for &link in middle {
                    let longer = self.concepts.new_role(false);
                    self.current.push(NormalAxiom::Chain(prefix, link, longer));
                    prefix = longer;
                }
                self.current.push(NormalAxiom::Chain(prefix, last, sup));
            }
        }
    }
}

/// All pairs, those of the first item first.
fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    let with_later = move |i: usize| items[i + 1..].iter().map(move |&later| (items[i], later));
    (0..items.len()).flat_map(with_later)
}

/// ∃U.C holds everywhere once C has a member. Everything points to one hub, and a member of C marks the hub.
fn universal_role(universal: Role, concepts: &mut Concepts) -> Vec<NormalAxiom> {
    let filler_of = |concept| match *concepts.shape(concept) {
        Shape::Some(role, filler) if role == universal || role == universal.inverse() => {
            Some((concept, filler))
        }
        _ => None,
    };
    let existentials: Vec<_> = concepts.all().filter_map(filler_of).collect();
    if existentials.is_empty() {
        return Vec::new();
    }
    let (spoke, hub) = (concepts.new_role(false), concepts.fresh(Shape::Nominal));
    let mut axioms = vec![NormalAxiom::Sub(Concept::TOP, concepts.some(spoke, hub))];
    for (existential, filler) in existentials {
        let mark = concepts.fresh(Shape::Helper);
        axioms.push(NormalAxiom::Sub(filler, concepts.only(spoke, mark)));
        axioms.push(NormalAxiom::Sub(concepts.some(spoke, mark), existential));
    }
    axioms
}
