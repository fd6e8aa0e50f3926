//! Margins against brute force.
