//! Each row of the manual's table on PNML.

use crate::manual::rows;
use crate::support::Sandbox;

enum Outcome {
    /// This formula holds, and there is no warning about the file.
    Means(&'static str),
    /// `t` may fire, and a warning has this text.
    Warns(&'static str),
    Refused(&'static str),
}
use Outcome::{Means, Refused, Warns};

/// The start of a row, and what stands in the net beside `p`, with three tokens, and `t`.
const CASES: &[(&str, &str, Outcome)] = &[
    (
        "modules, pages",
        "<page id='a'><referencePlace id='r' ref='p'/><page id='b'><place id='q'/>
         <referenceTransition id='u' ref='t'/><arc source='r' target='u'/>
         <arc source='u' target='q'/></page></page>",
        Means("X (p == 2 & q == 1)"),
    ),
    (
        "a WoPeD subprocess",
        "<arc source='p' target='t'/><page id='t'><net><place id='p'/><transition id='inner'/>
         <arc source='p' target='inner'/></net></page>",
        Means("inner & X p == 2"),
    ),
    (
        "markings and weights",
        "<arc source='p' target='t'><inscription><text>2</text></inscription></arc>",
        Means("p == 3 & X G p == 1"),
    ),
    (
        "TAPAAL's active components",
        "<arc source='p' target='t'/></net></module><shared-transition name='t'/><module>
         <net id='other'><place id='q'/><transition id='t'/><arc source='t' target='q'/>",
        Means(r#"X ("n.p" == 2 & q == 1)"#),
    ),
    (
        "sorts with one colour",
        "<arc source='p' target='t'><hlinscription><text>2'dot</text></hlinscription></arc>",
        Means("X G p == 1"),
    ),
    (
        "a transport arc",
        "<place id='q'/><transportArc source='p' transition='t' target='q' inscription='[0,inf)'/>",
        Means("X (p == 2 & q == 1)"),
    ),
    (
        "an inhibitor arc",
        "<transition id='u'/><arc source='p' target='u'/><arc source='p' target='t'>
         <type value='inhibitor'/><inscription><text>2</text></inscription></arc>",
        Means("G (enabled(t) <-> p < 2)"),
    ),
    (
        "a read, test or reserve arc",
        "<place id='q'/><transition id='u'/><arc source='q' target='u'><type value='read'/></arc>
         <arc source='p' target='t'><type value='test'/></arc>",
        Means("G (t & p == 3 & !enabled(u))"),
    ),
    (
        "a capacity",
        "<place id='q'><capacity><value>2</value></capacity></place><arc source='t' target='q'/>",
        Means("F G (q == 2 & deadlock)"),
    ),
    (
        "graphics, notes",
        "<labels><text>a note</text></labels><place id='q' initialMarking='1'><graphics/></place>
         <transition id='u' player='1'><rate><value>2</value></rate></transition>
         <arc source='q' target='u'/><arc source='u' target='p'/>
         <finalmarkings><marking><place idref='q'/></marking></finalmarkings>
         <toolspecific tool='nupn'><structure safe='true'/></toolspecific>",
        Means("enabled(u) & G (u -> X p == 4)"),
    ),
    ("priorities", "<transition id='u' priority='2'/>", Warns("priorities")),
    (
        "priorities",
        "<transition id='u'><toolspecific tool='StochasticPetriNet'>
         <property key='distributionType'>UNIFORM</property></toolspecific></transition>",
        Warns("firing times"),
    ),
    ("several colours", "<place id='q'><hlinitialMarking/></place>", Refused("coloured nets")),
    ("several colours", "<arc source='p' target='t' inscription='[2,5]'/>", Refused("time limit")),
    ("several colours", "<arc source='p' target='t' type='reset'/>", Refused("`reset`")),
    ("several colours", "</net><net id='second'><place id='q'/>", Refused("several nets")),
    ("any other", "<toolspecific tool='Other'><reset/></toolspecific>", Warns("<reset>")),
    ("any other", "<place id='q'><marking/></place>", Warns("<marking>")),
];

#[test]
fn each_row_has_its_effect() {
    let table = rows("command-line.md", "| In the file | Becomes |\n|---|---|\n| modules");
    for row in table {
        let has_case = CASES.iter().any(|(start, ..)| row[0].starts_with(start));
        assert!(has_case, "no case for: {}", row[0]);
    }
    let sandbox = Sandbox::new();
    for (_, body, outcome) in CASES {
        let nodes = "<place id='p' initialMarking='3'/><transition id='t'/>";
        let net = format!("<pnml><module><net id='n'>{nodes}{body}</net></module></pnml>");
        sandbox.write("n.pnml", net);
        let formula = if let Means(formula) = outcome { formula } else { "enabled(t)" };
        let run = sandbox.check(&["n.pnml", "--engine=explicit", "-f", formula]);
        let mut warnings = run.stderr.lines().filter(|line| line.starts_with("warning[pnml]"));
        match outcome {
            Means(_) => assert!(run.code == 0 && warnings.count() == 0, "{body}: {run:?}"),
            Warns(text) => {
                assert!(run.code == 0 && warnings.any(|it| it.contains(text)), "{run:?}")
            }
            Refused(cause) => run.assert_refused(cause),
        }
    }
}
