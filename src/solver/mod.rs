//! CBC and Clp. Only this module sees them, and it holds all the `unsafe`.
#![allow(unsafe_code)]

extern crate cbc_src;

mod interrupt;
mod lp;
mod mip;
mod model;
#[cfg(test)]
mod tests;

#[allow(unused_imports)]
pub(crate) use lp::{Basis, Lp, LpStatus};
pub(crate) use mip::{MipOptions, MipStatus, solve_mip};
pub(crate) use model::{Column, Model, Row};
