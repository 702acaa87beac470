//! The reference checker on cases whose verdicts follow from the manual, and its random problems.

mod families;
mod semantics;
