//! CBC and Clp. Only this module sees them, and it holds all the `unsafe`.
extern crate cbc_src;
