//! Constraints on probabilities: can they all hold, and what follows from them?
