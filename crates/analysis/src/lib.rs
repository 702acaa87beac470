//! Incremental queries from text to models, source maps and diagnostics.
