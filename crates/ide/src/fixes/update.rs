//! Writes fixes into updates.

use adammc_syntax::SyntaxKind::{Fwd, Indexed, Minus, Name, SwitchUpdate};
use adammc_syntax::SyntaxToken;

use super::Change;
use crate::cursor::ancestor;

/// Makes `upd(a.fwd(c/b))` of `upd(a.fwd(b/c))`, and `upd(a.fwd(-/b))` of `upd(a.fwd(b))`.
pub(super) fn swap_hops(token: &SyntaxToken) -> Option<Change> {
    let change = ancestor(token, SwitchUpdate)?;
    let arguments = change.children_with_tokens().skip_while(|part| part.kind() != Fwd);
    let mut hops = arguments.filter(|part| matches!(part.kind(), Name | Indexed | Minus));
    let new = hops.next()?;
    let (range, old) = match hops.next() {
        Some(old) => (new.text_range().cover(old.text_range()), old.to_string()),
        None => (new.text_range(), "-".to_owned()),
    };
    Some((range, format!("{old}/{new}").replace("\r\n", "\n")))
}
