//! The OWL 2 functional syntax.

pub(super) mod read;
pub(super) mod write;
