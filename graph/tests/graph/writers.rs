//! What each writer's text looks like. The crate's own tests read random graphs back.

use graphwire_graph::generate::from_spec;
use graphwire_graph::write::{Format, to_writer};
use graphwire_graph::{Edge, Graph, InputError, Quantity, VertexId};

fn written(graph: &Graph, format: Format) -> (String, Vec<String>) {
    let mut bytes = Vec::new();
    let warnings = to_writer(graph, format, &mut bytes).unwrap();
    (String::from_utf8(bytes).unwrap(), warnings)
}

/// An undirected network with awkward names and an isolated vertex.
fn awkward() -> Graph {
    let names = ["=A1", "a\"b\\", "<&>\n\t.", "%1"].into_iter().collect();
    Graph::undirected(names, vec![Edge::new(0, 1), Edge::new(1, 2)])
        .with_column(
            Quantity::Capacity,
            ["0.1", "inf"].map(|text| text.parse().unwrap()).into_iter().collect(),
        )
        .with_terminals(Some(VertexId::new(0)), Some(VertexId::new(2)))
}

#[test]
fn dimacs_takes_the_problem_that_fits() -> Result<(), InputError> {
    for (spec, first) in [
        ("rmf:side=2,frames=2", "p max 8 20"),
        ("netgen:n=9,m=20", "p min 9 20"),
        ("bipartite:left=2,right=3,degree=2", "p asn 5 4"),
        ("path:n=3", "p sp 3 2"),
        ("grid:rows=2,cols=2", "p edge 4 4"),
    ] {
        let (text, warnings) = written(&from_spec(spec)?, Format::Dimacs);
        assert_eq!((text.lines().next(), warnings), (Some(first), vec![]));
    }
    Ok(())
}

#[test]
fn dimacs_keeps_names_in_comments_and_doubles_undirected_edges() {
    let (text, warnings) = written(&awkward(), Format::Dimacs);
    assert!(text.starts_with("p max 4 4\nc name 1 \"=A1\"\n"), "{text}");
    assert!(text.ends_with("n 1 s\nn 3 t\na 1 2 0.1\na 2 1 0.1\na 2 3 inf\na 3 2 inf\n"), "{text}");
    assert!(warnings.len() == 4 && warnings[1].starts_with("decimals such as 0.1"), "{warnings:?}");
}

#[test]
fn dimacs_keeps_numbers_that_come_in_another_order() {
    let graph = Graph::undirected(["3", "1", "2"].into_iter().collect(), vec![Edge::new(0, 1)]);
    assert_eq!(written(&graph, Format::Dimacs), ("p edge 3 1\ne 3 1\n".into(), vec![]));
}

#[test]
fn csv_guards_formulas_and_gives_vertices_their_rows() {
    let graph = awkward().with_supplies(vec![(VertexId::new(0), (-2).into())]);
    let (text, warnings) = written(&graph, Format::Csv);
    let rows = [
        "from,to,capacity,type,supply\n",
        "'=A1,\"a\"\"b\\\",0.1,undirected,\n",
        "\"a\"\"b\\\",\"<&>\n\t.\",inf,undirected,\n",
        "'=A1,,,,-2\n",
        "%1,,,,\n",
    ];
    assert_eq!(text, rows.concat());
    assert_eq!(warnings[0], "CSV has no place for the source `=A1`; give it with --source");
}

#[test]
fn graphml_and_dot_escape_names() {
    for (format, part) in [
        (
            Format::GraphMl,
            r#"<edge source="a&quot;b\" target="&lt;&amp;&gt;&#10;&#9;."><data key="capacity">Infinity<"#,
        ),
        (Format::GraphMl, r#"<graph edgedefault="undirected">"#),
        (Format::Dot, "\"a\\\"b\\\\\" -- \"<&amp;>\\n\t.\" [label=\"inf\"];"),
        (Format::Dot, r#""%1" [label="%1"];"#),
    ] {
        let (text, warnings) = written(&awkward(), format);
        assert!(text.contains(part) && warnings.is_empty(), "{text}");
    }
}
