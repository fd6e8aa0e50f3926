//! The probability of each uncertain axiom over all coherent worlds.
