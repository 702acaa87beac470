//! LSP has a server ignore the values that it does not know, and `lsp-types` refuses them.

use serde::de::DeserializeOwned;
use serde_json::Value;
use serde_path_to_error::Segment;

/// Each costs a reading of the whole.
const MOST_DROPPED: usize = 1000;

/// Removes the fields and list items that keep `params` from being read as a `T`.
pub(super) fn drop_unreadable<T: DeserializeOwned>(mut params: Value) -> Value {
    for _ in 0..MOST_DROPPED {
        let Err(error) = serde_path_to_error::deserialize::<_, T>(&params) else { break };
        if remove(&mut params, &error.path().iter().collect::<Vec<_>>()).is_none() {
            break;
        }
        tracing::info!("ignoring {error}");
    }
    params
}

fn remove(value: &mut Value, path: &[&Segment]) -> Option<Value> {
    match (value, path) {
        (Value::Object(fields), [Segment::Map { key }, rest @ ..]) => {
            remove(fields.get_mut(key)?, rest).or_else(|| fields.remove(key))
        }
        (Value::Array(items), [Segment::Seq { index }, rest @ ..]) => {
            remove(items.get_mut(*index)?, rest).or_else(|| Some(items.remove(*index)))
        }
        _ => None,
    }
}
