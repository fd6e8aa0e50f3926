//! `elog mln`.

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: &Arguments) -> super::Outcome {
    todo!()
}
