//! Minimal justifications for unsatisfiable classes and entailed axioms.
