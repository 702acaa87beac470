//! Every feature answers, with ranges in the text, anywhere in half-typed code.

use adammc_analysis::{TextRange, TextSize};
use adammc_ide as ide;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::Fixture;

const SAMPLES: [&str; 6] = [
    "net L { bounded; const N = 3; for i in 0..N, j in i..N if i < j { marked place N*a[i, j] as \"x\";
        transition t[i, j]: a[i, j] -> b[0..2] unless (b[k] for k in 0..2) { a[i, j] -> b[i % 2]; } }
        place b[0..2]; possible p: some i in 0..2: (count(b[0..i]) + b[i]) * 2 >= N - 1 | \"b[0]\"; }",
    "network K { switch s[0..3], a-1; for i in 0..2 { link s[i] -- s[i + 1]; forward s[i].fwd(s[2]); }
        update each i in 0..2: (upd(s[i + 1].fwd(s[i])) || all j in 0..i: upd(s[j].fwd(-/s[i]))); }",
    "/// é\nnet N from \"n.apt\" { marked place a, b; chain a; let x = a U t;
        transition t: a -> b unless b { a -> b; } spec s: G x -> 𝔸 F x | count(a) <= 1; }",
    "network M { switch a, b; link a -- b; ingress a; forward a.fwd(b); // 𝔸\r\n
        update (upd(a.fwd(-/b)) >> upd(b.fwd(a))); spec s: waypoint(b) | A hop(a, b); }",
    ".name \"é\" .options formula=\"A F b\" .places a[itfl=1] b[]
        .transitions t[tfl=\"a -> {b}\"] u .flows t: {a} -> {1*b} u: {a} -> {a} .initial_marking {a}",
    ".switches a b .connections a b .ingress={a} .forwarding a.fwd(b)",
];

fn check_file(Fixture { db, file, .. }: &Fixture) -> Vec<TextRange> {
    let mut ranges: Vec<_> = ide::semantic_tokens(db, *file).iter().map(|it| it.range).collect();
    assert!(ranges.is_sorted_by(|a, b| a.end() <= b.start()));
    ranges.extend(ide::folding_ranges(db, *file).iter().map(|it| it.range));
    for model in ide::document_symbols(db, *file) {
        assert!(model.children.iter().all(|it| model.range.contains_range(it.range)));
        for symbol in model.children.iter().chain([&model]) {
            assert!(symbol.range.contains_range(symbol.name_range));
        }
    }
    let fixes = ide::fixes(db, *file, TextRange::up_to(TextSize::of(db.text(*file))));
    let edits = fixes.into_iter().map(|fix| fix.edits).chain(ide::format(db, *file)).flatten();
    ranges.extend(edits.map(|edit| edit.range));
    ide::convert_to_adam(db, *file);
    ranges
}

fn check_offset(Fixture { db, file, .. }: &Fixture, offset: TextSize) -> Vec<TextRange> {
    let mut ranges: Vec<_> =
        ide::completions(db, *file, offset).iter().map(|it| it.range).collect();
    assert!(ranges.iter().all(|range| range.contains_inclusive(offset)));
    let selection = ide::selection_ranges(db, *file, offset);
    assert!(selection.is_sorted_by(|inner, outer| outer.contains_range(*inner)));
    ranges.extend(ide::hover(db, *file, offset).map(|it| it.range));
    ranges.extend(ide::definition(db, *file, offset).map(|it| it.range));
    let renamed = ide::rename(db, *file, offset, "z").unwrap_or_default();
    assert!(renamed.is_sorted_by(|a, b| a.range.end() <= b.range.start()));
    ranges.extend(renamed.iter().map(|it| it.range));
    ranges
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn features_answer_anywhere(
        sample in select(SAMPLES.to_vec()),
        cuts in prop::collection::vec((any::<Index>(), 0..12_usize, any::<Index>()), 0..4),
        offsets in prop::collection::vec(any::<Index>(), 16),
    ) {
        let original: Vec<char> = sample.chars().collect();
        let mut characters = original.clone();
        for (at, length, inserted) in cuts {
            let at = at.index(characters.len());
            characters.splice(at..characters.len().min(at + length), [*inserted.get(&original)]);
        }
        // A fixture would take `//-` for the start of a file.
        let text = characters.into_iter().collect::<String>().replace("//-", "// ");
        let fixture = Fixture::new(&text);
        let mut ranges = check_file(&fixture);
        for offset in offsets {
            ranges.extend(check_offset(&fixture, TextSize::new(offset.index(text.len() + 3) as u32)));
        }
        prop_assert!(ranges.into_iter().all(|range| text.get(std::ops::Range::from(range)).is_some()));
    }
}
