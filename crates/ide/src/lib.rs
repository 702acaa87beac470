//! Editor features, in offsets and plain types.
