//! Writes the VS Code extension's `protocol.ts`, and fails where that is out of date.

use std::collections::BTreeMap;

use expect_test::expect_file;
use ts_rs::{TS, TypeVisitor};

use super::commands::Commands;
use super::methods::{Notifications, Requests};

const PREAMBLE: &str = "\
// Generated from crates/lsp/src/protocol: `UPDATE_EXPECT=1 cargo test --workspace --lib typescript`.

export type Position = { line: number; character: number };

export type Range = { start: Position; end: Position };

export type Location = { uri: string; range: Range };
";

/// By name.
#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let is_ours = T::output_path().is_some();
        if is_ours {
            let declaration = format!("{}export {}", T::docs().unwrap_or_default(), T::decl());
            self.0.insert(T::ident(), lay_out(&declaration));
        }
        T::visit_dependencies(self);
    }
}

/// A field to a line, so that the file can be read and its changes merged.
fn lay_out(declaration: &str) -> String {
    let mut rest = declaration.replace("/**\n *", "/**").replace("\n */", " */");
    let (mut text, mut open) = (String::new(), Vec::new());
    while let Some(next) = rest.chars().next() {
        let is_comment = rest.starts_with("/**");
        let length = if is_comment { rest.find("*/").unwrap() + 2 } else { next.len_utf8() };
        let piece: String = rest.drain(..length).collect();
        match next {
            '{' | '<' | '[' => open.push(next),
            '}' | '>' | ']' => drop(open.pop()),
            _ => {}
        }
        let indentation = "  ".repeat(open.iter().filter(|&&bracket| bracket == '{').count());
        if next == '}' {
            text = format!("{}\n{indentation}", text.trim_end());
        }
        text += &piece.replace("\n *", &format!("\n{indentation} *"));
        if is_comment || matches!(next, '{' | ',') && open.last() == Some(&'{') {
            text += &format!("\n{indentation}");
            rest = rest.trim_start().to_owned();
        }
    }
    text
}

#[test]
fn the_extensions_types_are_current() {
    let mut declarations = Declarations::default();
    declarations.visit::<Commands>();
    declarations.visit::<Requests>();
    declarations.visit::<Notifications>();
    let text =
        declarations.0.values().fold(PREAMBLE.to_owned(), |text, it| text + "\n" + it + "\n");
    expect_file!["../../../../editors/vscode/src/protocol.ts"].assert_eq(&text);
}
