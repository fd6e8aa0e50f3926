//! Why a class is unsatisfiable or an axiom follows.

mod margins;

#[allow(unused_imports)]
pub(crate) use margins::{Margin, margins};
