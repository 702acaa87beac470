//! Damaged files give a result or an error within the text, and never a panic.

use adammc_formats::{Error, decode, read_pnml, read_properties, read_topology, write_pnml};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::{properties, topology, writers};

const SCRAPS: &[&str] = &[
    "",
    "<",
    ">",
    "/",
    "\"",
    "'",
    "[",
    "]",
    "&",
    ";",
    "#",
    "\n",
    "é",
    "𝔸",
    "-1",
    "99999999999",
    "id",
    "<!--",
    "<![CDATA[",
    "<!DOCTYPE x [<!ENTITY e 'é'>]>",
    "&e;",
    "<page>",
    "</page>",
    "<net/>",
];

/// `sample` after a few edits. Each cuts a piece, and puts a scrap or another piece in its stead.
fn damaged(sample: String) -> impl Strategy<Value = String> {
    let edit = (any::<Index>(), 0..12_usize, select(SCRAPS), proptest::option::of(any::<Index>()));
    proptest::collection::vec(edit, 1..4).prop_map(move |edits| {
        let mut text: Vec<char> = sample.chars().collect();
        for (position, length, scrap, source) in edits {
            let start = position.index(text.len());
            let piece: Vec<char> = match source {
                Some(source) => {
                    text[source.index(text.len())..].iter().take(length).copied().collect()
                }
                None => scrap.chars().collect(),
            };
            text.splice(start..text.len().min(start + length), piece);
        }
        text.into_iter().collect()
    })
}

fn assert_within<T>(text: &str, result: Result<T, Error>) {
    if let Err(error) = result {
        assert!(text.get(error.range.clone()).is_some(), "{error:?}");
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 2000,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn pnml(text in damaged(write_pnml(&writers::net().into(), &[]).text)) {
        assert_within(&text, read_pnml(&text));
    }

    #[test]
    fn property_files(text in damaged(properties::sample())) {
        assert_within(&text, read_properties(&text, &properties::net()));
    }

    #[test]
    fn topologies(text in prop_oneof![damaged(topology::GML.into()), damaged(topology::GRAPHML.into())]) {
        assert_within(&text, read_topology(&text));
    }

    #[test]
    fn decoded_bytes_encode_back(
        start in select(vec![&b""[..], b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"a\0b\0"]),
        rest in proptest::collection::vec(any::<u8>(), 0..12),
    ) {
        let bytes = [start, &rest].concat();
        if let Ok(decoded) = decode(&bytes) {
            prop_assert_eq!(decoded.encoding.encode(&decoded.text), Some(bytes));
        }
    }
}
