//! The options that a request may set. None names a path or a program: those come from the command line alone.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Settings;
use super::http::{Answer, Refusal};
use crate::{Error, Logic, Meaning, Method, ReadOptions, Reasoning, RepairOptions, Weights};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Options {
    logic: Logic,
    threshold: Option<f64>,
    weights: Weights,
    confidence_property: Option<String>,
    default_confidence: Option<f64>,
    assume_uncertain: Option<f64>,
    predicates: indexmap::IndexMap<String, Meaning>,
    tolerate_unsatisfiable: bool,
    coherent_properties: bool,
    one_to_one: bool,
    no_new_equivalences: bool,
    method: Method,
    pub gap: f64,
    time_limit: Option<f64>,
}

impl Options {
    pub fn of(settings: &Settings) -> Self {
        let (reading, repair) = (&settings.reading, &settings.repair);
        Self {
            logic: repair.reasoning.logic,
            threshold: reading.threshold,
            weights: reading.weights,
            confidence_property: reading.confidence_property.clone(),
            default_confidence: reading.default_confidence,
            assume_uncertain: reading.assume_uncertain,
            predicates: reading.predicates.iter().cloned().collect(),
            tolerate_unsatisfiable: repair.tolerate_unsatisfiable,
            coherent_properties: repair.coherent_properties,
            one_to_one: repair.one_to_one,
            no_new_equivalences: repair.no_new_equivalences,
            method: repair.method,
            gap: repair.gap,
            time_limit: settings.time_limit.map(|limit| limit.as_secs_f64()),
        }
    }

    /// The server's own options, with a request's `changes`. They are tried one by one, to name the bad one.
    pub fn changed(settings: &Settings, changes: Map<String, Value>) -> Answer<Self> {
        let mut options = Self::of(settings);
        for (name, value) in changes {
            let fault =
                |cause: String| Refusal::new(400, format!("the option `{name}` is bad: {cause}"));
            let mut json = serde_json::to_value(&options).map_err(Error::internal)?;
            json[&name] = value;
            options = serde_json::from_value(json).map_err(|cause| fault(cause.to_string()))?;
            if options.gap < 0.0 || options.time_limit.is_some_and(|limit| limit < 0.0) {
                return Err(fault("it must not be negative".into()));
            }
        }
        Ok(options)
    }

    pub fn time_limit(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.time_limit?).ok()
    }

    pub fn reading(&self, settings: &Settings) -> ReadOptions {
        ReadOptions {
            threshold: self.threshold,
            weights: self.weights,
            confidence_property: self.confidence_property.clone(),
            default_confidence: self.default_confidence,
            assume_uncertain: self.assume_uncertain,
            predicates: self.predicates.clone().into_iter().collect(),
            ..settings.reading.clone()
        }
    }

    /// Without pins, which each request brings itself.
    pub fn repair(&self, settings: &Settings) -> RepairOptions {
        let reasoner = settings.repair.reasoning.reasoner.clone();
        RepairOptions {
            reasoning: Reasoning {
                logic: self.logic,
                reasoner: reasoner.filter(|_| self.logic == Logic::Dl),
            },
            tolerate_unsatisfiable: self.tolerate_unsatisfiable,
            coherent_properties: self.coherent_properties,
            one_to_one: self.one_to_one,
            no_new_equivalences: self.no_new_equivalences,
            method: self.method,
            gap: self.gap,
            keep: Vec::new(),
            drop: Vec::new(),
            ..settings.repair.clone()
        }
    }
}
