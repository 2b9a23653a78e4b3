//! Tests of the public interface.

mod axioms;
