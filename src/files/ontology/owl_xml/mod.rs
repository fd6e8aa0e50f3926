//! The OWL/XML syntax.

pub(super) mod read;
pub(super) mod write;
