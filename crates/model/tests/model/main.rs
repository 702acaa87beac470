//! Replay is the last line of defence, so each way to be no counterexample has a test.

mod replay;
