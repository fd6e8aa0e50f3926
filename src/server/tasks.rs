//! From the body of a request to the work that it asks for.

use std::time::Duration;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::downloads;
use super::files::File;
use super::http::{Answer, Refusal};
use super::jobs::Work;
use super::options::Options;
use super::routes::State;
use crate::report::Report;
use crate::{KnowledgeBase, Result, mln};

/// Gives the work, and its time limit.
pub(super) type Task = fn(&State, &[u8]) -> Answer<(Work, Option<Duration>)>;

pub(super) const TASKS: [(&str, Task); 2] = [("repair", repair), ("mln", mln)];

fn parse<T: DeserializeOwned>(body: &[u8]) -> Answer<T> {
    serde_json::from_slice(body)
        .map_err(|cause| Refusal::new(400, format!("the JSON of the request is bad: {cause}")))
}

/// Checks the files now, and leaves reading them to the job.
fn reader(
    state: &State,
    inputs: Vec<File>,
    prefixes: Vec<File>,
    options: &Options,
) -> Answer<impl FnOnce() -> Result<KnowledgeBase> + use<>> {
    if inputs.is_empty() {
        return Err(Refusal::new(400, "`inputs` names no file"));
    }
    let inputs = state.files.sources(inputs)?;
    let mut reading = options.reading(&state.settings);
    reading.prefixes.extend(state.files.sources(prefixes)?);
    Ok(move || KnowledgeBase::read(&inputs, &reading))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `inputs`")]
struct RepairRequest {
    inputs: Vec<File>,
    #[serde(default)]
    prefixes: Vec<File>,
    #[serde(default)]
    keep: Vec<File>,
    #[serde(default)]
    drop: Vec<File>,
    #[serde(default)]
    options: Map<String, Value>,
    reference: Option<File>,
    margins: Option<bool>,
}

fn repair(state: &State, body: &[u8]) -> Answer<(Work, Option<Duration>)> {
    let (request, files): (RepairRequest, _) = (parse(body)?, &state.files);
    let options = Options::changed(&state.settings, request.options)?;
    let read = reader(state, request.inputs, request.prefixes, &options)?;
    let mut wanted = options.repair(&state.settings);
    wanted.keep = files.sources(request.keep)?;
    wanted.drop = files.sources(request.drop)?;
    wanted.reference = files.sources(request.reference)?.pop();
    let work: Work = Box::new(move |worker| {
        let base = read()?;
        let repair = crate::repair(&base, &wanted, &worker.control)?;
        let report = Report::new(&repair, request.margins.unwrap_or(true), &worker.control)?;
        worker.publish_with(&report, &downloads::offered(&repair), |download| {
            download.make(&repair, &report)
        })
    });
    Ok((work, options.time_limit()))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a `program`")]
struct MlnRequest {
    program: File,
    #[serde(default)]
    evidence: Vec<File>,
    #[serde(default)]
    options: Map<String, Value>,
    query: Option<File>,
    cpi: Option<bool>,
    aggregate: Option<bool>,
}

fn mln(state: &State, body: &[u8]) -> Answer<(Work, Option<Duration>)> {
    let (request, files): (MlnRequest, _) = (parse(body)?, &state.files);
    let options = Options::changed(&state.settings, request.options)?;
    let mut problem = mln::Problem::new(files.source(request.program)?);
    problem.evidence = files.sources(request.evidence)?;
    problem.query = files.sources(request.query)?.pop();
    problem.cpi = request.cpi.unwrap_or(problem.cpi);
    problem.aggregate = request.aggregate.unwrap_or(problem.aggregate);
    problem.gap = options.gap;
    let work: Work = Box::new(move |worker| worker.publish(&problem.solve(&worker.control)?));
    Ok((work, options.time_limit()))
}
