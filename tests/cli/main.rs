//! The command line, as users and their scripts see it.

mod harness;

mod bounds;
mod certificates;
mod encoding;
mod external_solvers;
mod faults;
mod solving;
mod walking;
