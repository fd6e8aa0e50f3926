//! MAP inference in Markov logic networks.
