//! Tasks at work, and the results of the last few. Each has a thread, which outlives the work to make downloads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, OnceLock, Weak};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::downloads::Download;
use super::http::{Answer, Refusal, Response};
use super::{lock, new_id};
use crate::{Control, Error, Progress};

/// A finished repair holds its ontologies in memory, so few are remembered.
const REMEMBERED: usize = 16;
const STACK_BYTES: usize = 64 << 20;

/// Ends by [publishing](Worker::publish) a result, or with a refusal.
pub(super) type Work = Box<dyn FnOnce(&Worker) -> Answer<()> + Send>;

/// The position of a download, and where to send it.
type Order = (usize, Sender<Answer>);

struct Outcome {
    answer: Answer,
    downloads: Vec<Download>,
    seconds: f64,
}

pub(super) struct Job {
    id: String,
    task: &'static str,
    started: Instant,
    control: Control,
    progress: Arc<Mutex<Progress>>,
    /// A result that is right but lacks details.
    draft: OnceLock<Response>,
    outcome: OnceLock<Outcome>,
    orders: Sender<Order>,
}

/// A job as its own thread sees it.
pub(super) struct Worker {
    pub control: Control,
    job: Weak<Job>,
    orders: Receiver<Order>,
}

pub(super) struct Jobs {
    /// Oldest first.
    all: Mutex<IndexMap<String, Arc<Job>>>,
    max_running: usize,
}

impl Jobs {
    pub fn new(max_running: usize) -> Self {
        let all = Mutex::default();
        Self { all, max_running }
    }

    pub fn start(
        &self,
        task: &'static str,
        time_limit: Option<Duration>,
        work: Work,
    ) -> Answer<Arc<Job>> {
        let mut all = lock(&self.all);
        let running = all.values().filter(|job| job.is_running()).count();
        if running >= self.max_running {
            let cause = format!(
                "the server is at its limit of {running} running jobs; wait for one, or cancel one"
            );
            return Err(Refusal::new(429, cause));
        }
        if all.len() - running >= REMEMBERED
            && let Some(oldest) = all.values().position(|job| !job.is_running())
        {
            all.shift_remove_index(oldest);
        }

        let progress = Arc::<Mutex<Progress>>::default();
        let heard = Arc::clone(&progress);
        let mut control = Control::new().with_progress(move |now| *lock(&heard) = now.clone());
        if let Some(limit) = time_limit {
            control = control.with_time_limit(limit);
        }
        control.enter("reading");
        let (sender, orders) = mpsc::channel();
        let job = Arc::new(Job {
            id: new_id(),
            task,
            started: Instant::now(),
            control: control.clone(),
            progress,
            draft: OnceLock::new(),
            outcome: OnceLock::new(),
            orders: sender,
        });
        let worker = Worker {
            control,
            job: Arc::downgrade(&job),
            orders,
        };
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread
            .spawn(move || {
                if let Err(refusal) = without_panic(|| work(&worker)) {
                    worker.finish(Err(refusal), Vec::new());
                }
            })
            .map_err(|cause| Refusal::new(503, format!("the job cannot start: {cause}")))?;
        all.insert(job.id.clone(), Arc::clone(&job));
        Ok(job)
    }

    pub fn get(&self, id: &str) -> Answer<Arc<Job>> {
        lock(&self.all).get(id).cloned().ok_or_else(|| {
            let cause = format!(
                "no job has the id {id}; only the last {REMEMBERED} are remembered, so solve again"
            );
            Refusal::new(404, cause)
        })
    }

    /// A job keeps its place among the running until it has really stopped.
    pub fn remove(&self, id: &str) -> Answer<()> {
        let job = self.get(id)?;
        job.cancel();
        job.outcome.wait();
        lock(&self.all).shift_remove(id);
        Ok(())
    }

    pub fn statuses(&self) -> Vec<Value> {
        lock(&self.all).values().map(|job| job.status()).collect()
    }
}

fn without_panic<T>(work: impl FnOnce() -> Answer<T>) -> Answer<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        let message = message.or(panic.downcast_ref::<&str>().copied());
        Err(Error::internal(message.unwrap_or("a panic")).into())
    })
}

impl Job {
    fn is_running(&self) -> bool {
        self.outcome.get().is_none()
    }

    pub fn location(&self) -> String {
        format!("/api/v1/jobs/{}", self.id)
    }

    pub fn cancel(&self) {
        self.control.cancel();
    }

    pub fn status(&self) -> Value {
        let outcome = self.outcome.get();
        let failure = outcome.and_then(|outcome| outcome.answer.as_ref().err());
        let state = match (outcome, failure) {
            (None, _) => "running",
            (_, None) => "done",
            _ => "failed",
        };
        json!({
            "id": self.id,
            "task": self.task,
            "state": state,
            "seconds": outcome.map_or(self.started.elapsed().as_secs_f64(), |each| each.seconds),
            "progress": *lock(&self.progress),
            "has_draft": self.draft.get().is_some(),
            "error": failure.map(|refusal| &refusal.error),
            "downloads": outcome.map_or(&[][..], |each| &each.downloads),
        })
    }

    pub fn draft(&self) -> Answer {
        let draft = self.draft.get().cloned();
        draft.ok_or_else(|| Refusal::new(404, "this job has no draft yet"))
    }

    /// Waits for the job to end.
    pub fn result(&self) -> Answer {
        self.outcome.wait().answer.clone()
    }

    /// Waits for the job to end.
    pub fn download(&self, id: &str) -> Answer {
        self.result()?;
        let downloads = &self.outcome.wait().downloads;
        let position = downloads
            .iter()
            .position(|each| each.id == id)
            .ok_or_else(|| Refusal::new(404, format!("this job has no download `{id}`")))?;
        let (sender, delivery) = mpsc::channel();
        let _ = self.orders.send((position, sender));
        delivery.recv().map_err(Error::internal)?
    }
}

impl Worker {
    fn finish(&self, answer: Answer, downloads: Vec<Download>) {
        if let Some(job) = self.job.upgrade() {
            let _ = job.outcome.set(Outcome {
                answer,
                downloads,
                seconds: job.started.elapsed().as_secs_f64(),
            });
        }
    }

    pub fn publish_draft(&self, draft: &impl serde::Serialize) -> Answer<()> {
        if let Some(job) = self.job.upgrade() {
            let _ = job.draft.set(Response::json(draft)?);
        }
        Ok(())
    }

    pub fn publish(&self, result: &impl serde::Serialize) -> Answer<()> {
        self.finish(Ok(Response::json(result)?), Vec::new());
        Ok(())
    }

    /// Publishes a result, and then makes its downloads on demand until the job is forgotten.
    pub fn publish_with(
        &self,
        result: &impl serde::Serialize,
        downloads: &[Download],
        make: impl Fn(&Download) -> Answer,
    ) -> Answer<()> {
        self.finish(Ok(Response::json(result)?), downloads.to_vec());
        for (position, client) in &self.orders {
            let _ = client.send(without_panic(|| make(&downloads[position])));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_fails_its_own_job_and_frees_its_place() {
        let jobs = Jobs::new(1);
        let broken = jobs.start("repair", None, Box::new(|_| panic!("out of luck")));
        let refusal = broken.unwrap().result().err().unwrap();
        assert_eq!(refusal.status, 500);
        assert!(refusal.error.contains("out of luck"));
        let next = jobs.start("repair", None, Box::new(|worker| worker.publish(&1)));
        assert!(next.unwrap().result().is_ok());
    }

    #[test]
    fn old_results_are_forgotten() {
        let jobs = Jobs::new(1);
        let run = |_| {
            let job = jobs.start("mln", None, Box::new(|worker| worker.publish(&1)));
            let job = job.unwrap();
            assert!(job.result().is_ok());
            job.id.clone()
        };
        let ids: Vec<_> = (0..=REMEMBERED).map(run).collect();
        assert_eq!(jobs.get(&ids[0]).err().unwrap().status, 404);
        assert!(ids[1..].iter().all(|id| jobs.get(id).is_ok()));
    }
}
