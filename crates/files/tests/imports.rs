//! Imports, on a real disk.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use adammc_analysis::{Database, Diagnostic, File, Format, ModelInfo};
use adammc_files::Files;
use adammc_model::{PlaceId, Stranded};
use expect_test::expect;

const APT: &str = ".places p q .transitions t .flows t: {p} -> {q} .initial_marking {p}";
const PNML: &str = r#"<pnml><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet">
    <page id="g"><place id="p-1"><name><text>idle</text></name></place></page></net></pnml>"#;

const TRIANGLE: &str = r#"graph [
    node [ id 0 label "Oslo" ] node [ id 1 label "Bergen" ] node [ id 2 label "New York" ]
    edge [ source 0 target 1 ] edge [ source 1 target 2 ] edge [ source 2 target 0 ] ]"#;

fn importer(db: &mut Files, folder: &Path, text: &str) -> File {
    db.open(&folder.join("main.adam"), text.to_owned())
}

/// The diagnostics, and which specs can be checked all the same.
fn report(db: &Database, file: File) -> String {
    let line = |Diagnostic { range, severity, code, message, .. }: &Diagnostic| {
        format!("{severity:?} {} ‹{}›: {message}\n", code.as_str(), &db.text(file)[*range])
    };
    let specs = db.models(file).iter().flat_map(ModelInfo::specs);
    let checkable: Vec<_> = specs.filter(|it| it.formula.is_some()).map(|it| &*it.name).collect();
    let diagnostics: String = db.diagnostics(file).iter().map(line).collect();
    format!("{diagnostics}checkable: [{}]\n", checkable.join(", "))
}

fn places(db: &Database, file: File) -> Option<usize> {
    Some(db.models(file)[0].model()?.net.places.len())
}

#[test]
fn a_block_adds_to_the_imported_net() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Né t.APT"), APT).unwrap();
    let mut db = Files::default();
    let text =
        "net N from \"sub/../Né t.APT\" { place r; chain p; transition u: q -> r; spec s: F t; }";
    let file = importer(&mut db, folder.path(), text);
    let info = &db.models(file)[0];
    let net = &info.model().unwrap().net;
    assert_eq!((&*net.name, net.transitions.len(), net.stranded), ("N", 2, Stranded::Wait));
    assert!(net.places[0].chain);
    let [imported, own] = [1, 2].map(|place| info.place(PlaceId::new(place)).unwrap());
    assert_eq!(db.path(imported.file), folder.path().join("Né t.APT"));
    assert_eq!((&APT[imported.range], own.file, &text[own.range]), ("q", file, "r"));
}

#[test]
fn a_failed_import_gives_one_error() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("broken.apt", ".places p\n.flows t: {p} -> {}"),
        ("network.apt", ".switches a"),
        ("empty.apt", ""),
        ("loop.apt", "net N from \"loop.apt\" {}"),
        ("odd.apt", ".places p[itfl=\"false\"] .initial_marking {p}"),
        ("good.apt", APT),
        ("good.pnml", PNML),
    ];
    let mut text = String::new();
    for (name, content) in files {
        fs::write(folder.path().join(name), content).unwrap();
    }
    for name in ["broken.apt", "network.apt", "empty.apt", "loop.apt", "main.adam", "odd.apt"] {
        text += &format!("net \"{name}\" from \"{name}\" {{ spec \"{name}\": A G p; }}\n");
    }
    text += "net A from \"good.apt\" { place q; } net B from \"good.pnml\" { spec s: F idle; }";
    let mut db = Files::default();
    let file = importer(&mut db, folder.path(), &text);
    expect![[r#"
        Error import ‹"broken.apt"›: cannot import `broken.apt`: line 2: unknown transition `t`
        Error import ‹"network.apt"›: cannot import `network.apt`: it holds a network, not a net
        Error import ‹"empty.apt"›: cannot import `empty.apt`: it holds no net
        Error import ‹"loop.apt"›: cannot import `loop.apt`: it is in neither the `.apt` format nor PNML
        Error import ‹"main.adam"›: cannot import `main.adam`: an `.adam` file cannot be imported
        Warning suspicious-option ‹"odd.apt"›: in `odd.apt`: `itfl` counts as set whatever its value; remove it to turn it off
        Error duplicate-name ‹q›: `q` is already a place of the imported net
        checkable: [odd.apt, s]
    "#]].assert_eq(&report(&db, file));
}

#[test]
fn imports_follow_the_disk_and_the_editor() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("n.apt");
    let mut db = Files::default();
    let file = importer(&mut db, folder.path(), "net N from \"n.apt\" {}");
    assert_eq!((places(&db, file), db.import_paths(file)), (None, vec![path.clone()]));

    for (text, count) in [(".places a  ", 1), (".places a b", 2)] {
        fs::write(&path, text).unwrap();
        assert!(db.reload_imports());
        assert_eq!(places(&db, file), Some(count));
    }
    assert!(!db.reload_imports());

    db.open(&path, ".places a b c".to_owned());
    assert!(!db.reload_imports());
    assert_eq!(places(&db, file), Some(3));
    db.close(&path);
    assert_eq!(places(&db, file), Some(2));

    fs::remove_file(&path).unwrap();
    assert!(db.reload_imports());
    assert_eq!((places(&db, file), db.files()), (None, vec![file]));
}

#[cfg(unix)]
#[test]
fn an_editors_text_wins_under_any_path_to_the_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("n.apt"), ".places a").unwrap();
    std::os::unix::fs::symlink("n.apt", folder.path().join("link.apt")).unwrap();
    let mut db = Files::default();
    let file = importer(&mut db, folder.path(), "net N from \"link.apt\" {}");
    db.open(&folder.path().join("n.apt"), ".places a b".to_owned());
    assert_eq!(places(&db, file), Some(2));
}

#[test]
fn pnml_is_told_by_its_content() {
    let mut db = Files::default();
    let file = db.open("fixture".as_ref(), PNML.to_owned());
    let info = &db.models(file)[0];
    assert_eq!(db.format(file), Format::Pnml);
    assert_eq!(&PNML[info.place(PlaceId::new(0)).unwrap().range], "p-1");
    assert!(info.formula("G !\"p-1\" | deadlock").value.is_some());
}

#[test]
fn an_importer_is_lowered_only_when_the_imported_net_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("n.apt");
    fs::write(&path, ".places p").unwrap();
    let mut db = Files::default();
    let file = importer(&mut db, folder.path(), "net N from \"n.apt\" {}");
    let net = |db: &Files| Arc::clone(&db.models(file)[0].model().unwrap().net);
    let before = net(&db);
    for (text, is_same) in [("// comment\n.places p", true), (".places p q", false)] {
        fs::write(&path, text).unwrap();
        assert!(db.reload_imports());
        assert_eq!(Arc::ptr_eq(&before, &net(&db)), is_same);
    }
}

fn with_topology(text: &str, topology: &str) -> (Files, File) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("t.gml"), topology).unwrap();
    let mut db = Files::default();
    let file = importer(&mut db, folder.path(), text);
    (db, file)
}

#[test]
fn networks_share_a_topology_and_may_add_to_it() {
    let (db, file) = with_topology(
        r#"network West from "t.gml" { ingress Oslo; egress "New York";
            forward Oslo.fwd("New York"); spec west: connectivity; }
        network Home from "t.gml" { switch pc; link pc -- Bergen; ingress Oslo; spec home: A G !pc; }"#,
        TRIANGLE,
    );
    assert_eq!(report(&db, file), "checkable: [west, home]\n");
    let home = &db.models(file)[1];
    let network = &home.model().unwrap().encoding.as_ref().unwrap().network;
    assert_eq!(network.switches, ["Oslo", "Bergen", "New York", "pc"]);
    assert_eq!(network.links.len(), 4);
    assert!(home.with_update("upd(Oslo.fwd(Bergen))").value.is_some());
}

#[test]
fn a_fault_in_or_about_the_topology_has_one_message() {
    let text = r#"network N from "t.gml" { switch Oslo; ingress Bergn; spec s: A F Bergen; }"#;
    let reports = [TRIANGLE, "graph [\n node [ id 0 ]\n edge [ source 0 target 7 ] ]"]
        .map(|topology| with_topology(text, topology))
        .map(|(db, file)| report(&db, file));
    expect![[r#"
        Error duplicate-name ‹Oslo›: `Oslo` is already a switch of the imported topology
        Error unknown-name ‹Bergn›: unknown switch `Bergn`; did you mean `Bergen`?
        checkable: []
        Error import ‹"t.gml"›: cannot import `t.gml`: line 3: no node has the id `7`
        checkable: []
    "#]]
    .assert_eq(&reports.concat());
}
