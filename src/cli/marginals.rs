//! `elog marginals`.

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: &Arguments) -> super::Outcome {
    Err(super::Failure::usage("not built yet"))
}
