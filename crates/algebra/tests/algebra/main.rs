//! Each operator on automata against its namesake on the reference evaluator's K-relations.

mod cases;
mod datalog;
mod growth;
mod max3sat;
mod operators;
mod relations;
mod spanners;
