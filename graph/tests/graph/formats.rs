//! Pajek, DOT, GEXF, graph6, TNTP, SNDlib, Rocketfuel and PACE, and the labels of vertices.

use graphwire_graph::read::{self, Options};
use graphwire_graph::{Quantity, VertexId};

use crate::summary::{assert_read, assert_read_with};

const PAJEK: &str = "% by hand\n*Network x\n*vertices 4\n1 \"New York\" 0.1 0.2 box\n2 b\n*Arcs\n1 2 2.5 c Red\n2 1 c Blue\n*Edgeslist\n3 1 2\n";

const DOT: &str = r#"/* two
lines */ digraph "G" { rankdir=LR; edge [weight=2] // a note
  a:n -> { b; c } -> "d \"x\"" + "!" [color=red];
  subgraph s { edge [weight=1e-1]; e, f -> <g<b/>> [dir=none] }
  -1.5 -> a; lone [label="Far"]
}"#;

const SNDLIB: &str = "?SNDlib native format; type: network; version: 1.0\nMETA (\n unit = MBIT\n)\n\
    NODES (\n A ( 1 2 )\n B (-1 2)\n C\n)\n# links\nLINKS (\n L1 ( A B ) 40.00 0.00 3.00 0.00 ( 10.00 7.00 )\n)\n\
    DEMANDS (\n D ( A C ) 1 5 UNLIMITED\n)\nADMISSIBLE_PATHS (\n D (\n P ( L1 )\n )\n)\n";

const TNTP: &str = "<NUMBER OF NODES> 3\t\n<NUMBER OF LINKS> 1\n<END OF METADATA>\n\n\
    ~ \tInit node \tTerm node \tCapacity \tLength (ft)\tFree Flow Time \t;\n\t3\t1\t900.5\t6\t2;\n";

#[test]
fn pajek() {
    assert_read(&[
        (PAJEK, "1>2:2.5 2>1:1 3-1:1 3-2:1 4"),
        ("*Vertices 3 1\n*Matrix\n0\n4\n", "1-3:4 2"),
        (
            "*Vertices 2\n*Arcs :1 \"likes\"\n1 2\n*Arcs :2\n2 1\n",
            "1>2:1 2>1:1 ! line 4 starts another relation",
        ),
        (
            "*Vertices 2\n*Edges\n1 2\n*Partition x\n*Vertices 2\n1\n2\n",
            "1-2:1 ! line 4 starts data about the vertices",
        ),
        ("*Vertices 2\n*Edges\n0 1\n", "refused ! line 3: vertex 0 is out of the range 1 to 2"),
        ("*Vertices 2\n*Matrix\n0 1\n", "refused ! cut short after 2 cells"),
        ("*Vertices 2\n*Network b\n", "refused ! line 2: a second network"),
    ]);
}

#[test]
fn dot() {
    assert_read(&[
        (DOT, r#"a>b:2 a>c:2 b>d "x"!:2 c>d "x"!:2 e-g<b/>:0.1 f-g<b/>:0.1 -1.5>a:2 lone"#),
        ("strict graph\n{a--b [weight=1]; b--a [weight=3]}", "a-b:3"),
        ("graph {\n graph [ name=x ]; a--b }", "a-b"),
        ("graph {a--b; b--a}", "a-b b-a"),
        ("digraph {subgraph s {a} subgraph s {b} -> c}", "a>c b>c"),
        ("graph {\na -> b }", "refused ! line 2: a `graph` has edges `--`"),
        ("graph { a -- b", "refused ! cut short"),
        ("graph { a } graph { b }", "refused ! one graph"),
        (&format!("graph {}", "{".repeat(200)), "refused ! nesting"),
        ("graph theory {'weight': 2}\n", "graph>theory:2"),
    ]);
}

#[test]
fn gexf_and_yed() {
    let gexf = r#"<?xml version="1.0"?><gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">
        <meta><creator>x</creator></meta><graph defaultedgetype="directed">
        <attributes class="edge"><attribute id="0" title="capacity"><default>9</default></attribute></attributes>
        <nodes><node id="1" label="well"><viz:size value="2"/><nodes><node id="2" label="town"/></nodes></node></nodes>
        <edges><edge source="1" target="2" weight="2.5"><attvalues><attvalue for="0" value="4"/></attvalues></edge>
        <edge source="2" target="1" type="undirected"/></edges></graph></gexf>"#;
    assert_read(&[(gexf, "1>2:4:2.5 2-1:9:1"), (&gexf[..gexf.len() - 9], "refused ! cut short")]);
    let yed = r#"<graphml xmlns:y="http://www.yworks.com/xml/graphml"><key id="d" for="node" yfiles.type="nodegraphics"/>
        <graph edgedefault="directed"><node id="n0"><data key="d"><y:ShapeNode><y:Fill/>
        <y:NodeLabel>R&amp;D<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node></graph></graphml>"#;
    assert_read_with(
        |options| options.labels = true,
        &[(gexf, "well>town:4:2.5 town-well:9:1"), (yed, "R&D")],
    );
}

/// The first three are the examples in nauty's description of the formats.
#[test]
fn graph6() {
    assert_read(&[
        ("DQc\n", "0-2 1-3 0-4 3-4"),
        (":Fa@x^\n", "0-1 0-2 1-2 5-6 3 4"),
        ("&DI?AO?\n", "0>2 0>4 3>1 3>4"),
        (">>graph6<<DQ\n", "refused ! 5 vertices take 2 characters"),
        ("DQc\nDQc\n", "refused ! line 2: a second graph"),
    ]);
    let long = format!("~??~_{}\n", "?".repeat(325));
    let graph = read::from_reader(long.as_bytes(), &Options::default()).unwrap().graph;
    assert_eq!((graph.vertex_count(), graph.edges().len()), (63, 1));
}

#[test]
fn networks_of_roads_and_routers() {
    assert_read(&[
        (TNTP, "3>1:900.5:6 2"),
        (&TNTP.replace("\t3\t1", "\t75674\t1").replace("NODES> 3", "NODES> 2"), "75674>1:900.5:6"),
        (&TNTP.replace("LINKS> 1", "LINKS> 2"), "refused ! cut short after 1"),
        (&format!("<FIRST THRU NODE> 2\n{TNTP}"), "3>1:900.5:6 2 ! zones"),
        ("<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 6\n<END OF METADATA>\n", "refused ! trips"),
        (SNDLIB, "A-B:40:3 C"),
        (&SNDLIB.replace("( A B )", "( A Z )"), "refused ! line 12: the edge ends at `Z`"),
        (&SNDLIB[..SNDLIB.len() - 2], "refused ! cut short"),
        (
            "1 @Oslo,+NO + bb\t(1) &1 -> <2> {-9} =a.net! r0\n2 @? (1) -> <1> =b.net r1\n-9 =10.0.0.1 r1\n",
            "1-2 1--9",
        ),
    ]);
    let unbuilt =
        read::from_reader(SNDLIB.replace("40.00", "0.00").as_bytes(), &Options::default()).unwrap().graph;
    assert!(
        unbuilt.column(Quantity::Capacity).unwrap_err().to_string().contains("--capacity module_capacity")
    );
}

#[test]
fn pace_and_leading_comments() {
    assert_read(&[
        ("c x\np tww 3 1\n1 2\n", "1-2 3"),
        ("p ocr 2 1 1 1\n1\n3\n2\n1 3\n", "1-3 2"),
        ("p hs 3 1\n1 2 3\n", "refused ! the problem `hs`"),
        ("p td 5\ntd q 2\n", "p>td:5 td>q:2"),
        ("// saved\n{\"nodes\": [{}], \"links\": []}", "0"),
        ("% saved\n%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n", "1>2"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n%3 3 1\n3 2\n", "3-2 1 ! line 2 is a comment"),
    ]);
}

#[test]
fn json_links_go_by_id_position_or_name() {
    let json = |nodes: &str, source: &str, target: &str| {
        format!(r#"{{"nodes": [{nodes}], "links": [{{"source": {source}, "target": {target}}}]}}"#)
    };
    assert_read(&[
        (&json(r#"{"id": "k"}, {"id": "l"}"#, "1", "0"), "l-k"),
        (&json(r#"{"name": "k"}, {"name": "l"}"#, "\"l\"", "\"k\""), "l-k"),
        (&json(r#"{"id": 1}, {"id": 2}"#, "0", "1"), "1-2 ! all are read as their positions"),
        (&json(r#"{"name": 1}, {"name": 0}, {"name": 2}"#, "0", "2"), "0-2 1 ! positions or their names"),
        (&json(r#"{"name": "k"}, {"name": "k"}"#, "\"k\"", "\"k\""), "refused ! the id of no node"),
    ]);
}

#[test]
fn a_name_that_is_no_id_finds_its_label() {
    let gml = r#"graph [ node [ id 0 label "1" ] node [ id 1 name "Valjean" ] node [ id 2 label "x" ]
        node [ id 3 label "x" ] node [ id 4 ] edge [ source 1 target 2 ] ]"#;
    let mut graph = read::from_reader(gml.as_bytes(), &Options::default()).unwrap().graph;
    assert_eq!(
        ["Valjean", "1"].map(|name| graph.vertex(name, "sink")),
        [Ok(VertexId::new(1)), Ok(VertexId::new(1))]
    );
    assert!(graph.ambiguity("1", "sink").unwrap().contains("also the label of vertex `0`"));
    assert_eq!([graph.ambiguity("2", "sink"), graph.ambiguity("Valjean", "sink")], [None, None]);
    assert!(graph.vertex("x", "sink").unwrap_err().to_string().ends_with("whose ids are 2, 3"));
    assert!(
        graph.vertex("Valjan", "sink").unwrap_err().to_string().contains("the nearest label is `Valjean`")
    );
    graph.drop_isolated(&mut []);
    assert_eq!(graph.vertex("Valjean", "sink"), Ok(VertexId::new(0)));
    assert_read_with(
        |options| options.labels = true,
        &[
            (gml, "Valjean-x (2) 1 x (3) 4 ! several vertices have the label `x`"),
            ("*Vertices 2\n1 \"a &#34;b&#34;\"\n2 c\n*Arcs\n1 2\n", "a \"b\">c:1"),
            ("graph { node [label=\"\\N\"] 0 [name=a] 1 [label=b] 0--1 }", "a-b"),
            ("a b\n", "a>b ! no vertex has a label"),
        ],
    );
}

#[test]
fn random_damage_gives_a_graph_or_an_error() {
    let tables = [
        ",a,b\na,0,1\nb,,inf\n",
        "3\n0 1 2\n1 0 0\n2 0 0\n",
        "a b c\nb c\nc\n",
        "a\tpp\tb\nb\n",
        "1 a\n2 b\n#\n1 2\n",
        "# a\nb 1\n",
    ];
    for text in [PAJEK, DOT, SNDLIB, TNTP, ":Fa@x^\n", "1 @a (1) -> <2> =a r0\n"].into_iter().chain(tables) {
        let rounds = 100 * crate::scale();
        assert!((1..rounds).contains(&crate::damage::refusals(text, rounds)), "{text}");
    }
}
