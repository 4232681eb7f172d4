//! Rows that could be edges, a matrix, adjacency lists or something that is not read.

use graphwire_graph::read::{self, Format, Options};

use crate::summary::{assert_read, assert_read_with};

#[test]
fn a_matrix_is_known_by_its_headings_or_its_diagonal() {
    assert_read(&[
        ("0,1,1\n1,0,0\n1,0,0\n", "1-2:1 1-3:1"),
        ("0.0e+00 2.5e+00 0.0e+00\n0 0 1\n0 0 0\n", "1>2:2.5 2>3:1"),
        ("3\n0 4 0\n0 0 2\n1 0 0\n", "1>2:4 2>3:2 3>1:1"),
        ("4 4\n0 4 0 0\n0 0 2 0\n1 0 0 0\n0 0 0 0\n", "1>2:4 2>3:2 3>1:1 4"),
        ("0,1,0,\n1,0,0,\n0,0,0,\n", "1-2:1 3"),
        (",b,a\na,5,7\nb,0,0\n", "a>b:5 a>a:7"),
        ("city;u;v\nu;0;1,5\nv;1,5;0\n", "u-v:1.5"),
        (",0,1\n0,False,True\n1,False,False\n", "0>1:1"),
        ("\"X1\" \"New.York\"\n\"1\" 0 2\n\"New York\" 3 0\n", "1>New York:2 New York>1:3"),
        ("\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",1,0,0\n\"3\",0,0,0\n", "V1-V2:1 V3"),
        ("x,y,z\n0,2,0\n0,0,0\n1,0,0\n", "x>y:2 z>x:1"),
        ("0,1,2,3\n0,2,0,0\n0,0,0,0\n0,0,0,1\n0,0,0,0\n", "0>1:2 2>3:1"),
        ("x 0 2 0\ny 0 0 0\nz 1 0 0\n", "x>y:2 z>x:1"),
        ("Miles,,,\n,a,b,c\na,,,\nb,4,,\nc,-,2,\n", "b>a:4 c>b:2 ! line 1 is skipped as a title"),
        (",a,b,c\na,0,0,inf\nb,inf,0,2\nc,inf,inf,0\n", "a>b:0 b>c:2 ! --zeros"),
        (",j1,j2\nann,4,inf\nbob,,3\n", "ann>j1:4 bob>j2:3"),
        (",a,b\na,0,1\nb,#REF!,0\n", "refused ! line 3: the cell `#REF!` is not a number"),
        (
            ",j1,j2\nann,4,1\nTotal,4,1\n",
            "ann>j1:4 ann>j2:1 Total>j1:4 Total>j2:1 ! `Total`, is read as a vertex",
        ),
        ("worker,j1,j2,j3\nann,4,1,2\n", "ann>j1:4 ann>j2:1 ann>j3:2"),
        (",a,b\na,0,1\nB,1,0\n", "row a>column b:1 row B>column a:1 ! are two vertices"),
    ]);
}

#[test]
fn options_settle_a_matrix() {
    assert_read_with(
        |options| options.format = Some(Format::Matrix),
        &[
            ("4,1\n2,7\n", "1>1:4 1>2:1 2>1:2 2>2:7"),
            ("4,,3\n2,7,inf\n", "r1>c1:4 r1>c3:3 r2>c1:2 r2>c2:7"),
            ("1 2\n3\n", "refused ! line 2: the row has 1 fields, and the matrix 2"),
            ("1,2\n3,4\n5,six\n", "refused ! line 3: the cell `six` is not a number"),
            (",a,b\nx,1,2\nx,3,4\n", "refused ! two rows or two columns are called `x`"),
            ("a\nb\n", "refused ! no matrix"),
        ],
    );
    assert_read_with(
        |options| (options.bipartite, options.zeros) = (true, Some(true)),
        &[
            (",0,1\n0,0,5\n1,inf,0\n", "r0>c0:0 r0>c1:5 r1>c1:0"),
            ("1 2 5\n2 3 4\n1 3 7\n", "1>2:5 2>3:4 1>3:7 ! matrix"),
            ("4,1,3\n2,7,5\n3,2,9\n8,6,1\n", "4>1:3 2>7:5 3>2:9 8>6:1 ! matrix"),
            ("1,3,5\n1,4,2\n2,3,4\n2,4,9\n", "1>3:5 1>4:2 2>3:4 2>4:9"),
        ],
    );
    assert_read_with(|options| options.directed = Some(true), &[("0,1,0\n1,0,0\n0,0,0\n", "1>2:1 2>1:1 3")]);
    assert_read_with(
        |options| options.format = Some(Format::Csv),
        &[("4,1,3\n2,7,5\n3,2,9\n", "4>1:3 2>7:5 3>2:9")],
    );
}

#[test]
fn rows_that_fit_two_shapes_go_by_the_evidence_or_get_a_message() {
    assert_read(&[
        ("1 2 5\n2 3 4\n1 3 7\n", "1>2:5 2>3:4 1>3:7"),
        ("4,1,3\n2,0,5\n3,2,2\n", "4>1:3 2>0:5 3>2:2 ! --format csv or --format matrix"),
        ("1 2 3 9\n2 3 4 9\n3 4 5 9\n1 4 5 8\n", "1>2 2>3 3>4 1>4 ! --format matrix"),
        ("1 2 3\n2 3 4\n3 4\n", "1>2 2>3 3>4 ! --format edges or --format adjlist"),
        ("1 2 3\n2 3 4\n3 4 1\n4 1 2\n", "1>2:3 2>3:4 3>4:1 4>1:2 ! adjlist"),
        ("0 1 2 3\n1 2\n2 3\n", "refused ! --format adjlist"),
        ("3 2\n1 2\n2 3\n", "3>2 1>2 2>3 ! could be a header"),
        ("3 2\n1 2 5\n2 3 5\n", "refused ! --header"),
        ("4 4 3\n1 2 5\n2 3 5\n4 1 2\n", "4>4:3 1>2:5 2>3:5 4>1:2 ! could be a header"),
        ("0,1,2\na,b,5\nb,c,1\n", "refused ! --header"),
        ("0,1,2\n0,1,5\n1,2,1\n2,3,1\n", "0>1:2 0>1:5 1>2:1 2>3:1 ! could be a header"),
        (",0,1,2\n0,a,b,5\n", "refused ! --from-column"),
        ("750 519 1\n750 706 1\n750 209 1\n", "750>519:1 750>706:1 750>209:1"),
        ("e 1 2\ne 2 3\n", "e>1:2 e>2:3 ! DIMACS"),
        ("ann math A\nbob art B\n", "ann>math bob>art ! --format sif"),
        ("a b red\nb c blue\n", "a>b b>c"),
        ("0,a,b\n1,b,c\n2,c,a\n", "0>a 1>b 2>c ! could be"),
    ]);
}

#[test]
fn lists_are_known_by_a_row_for_each_vertex() {
    assert_read(&[
        ("0 1 2\n1 2\n2\n", "0>1 0>2 1>2"),
        ("a b c\nb a c\nc a b\n", "a-b a-c b-c"),
        ("a,b,c,d\nb\nc\nd\n", "a>b a>c a>d"),
        ("a;b\nb;c;d\ne\nf; a ;g;h\n", "a>b b>c b>d f>a f>g f>h e ! could be adjacency lists"),
        ("1: 2, 3\n2: [3]\n4:\n", "1>2 1>3 2>3 4"),
        ("#a.py\n# GMT Mon\n# \na b New York\nNew York\n", "a>b a>New a>York New>York ! a name with a space"),
        ("a pp b c\nb pd c\nb pd c\nd\n", "a>b a>c b>c d ! line 3 repeats an interaction"),
        ("TP 53\tbinds\tMDM 2\nMDM 2\tblocks\tp21\n", "TP 53>MDM 2 MDM 2>p21"),
        ("1 -- 2\n2 -- 3\n", "1-2 2-3"),
    ]);
}

#[test]
fn shapes_are_found_in_files_longer_than_the_first_rows() {
    let size = |text: String| {
        let loaded =
            read::from_reader(text.as_bytes(), &Options::default()).map_err(|error| error.to_string())?;
        Ok::<_, String>((loaded.graph.vertex_count(), loaded.graph.edges().len(), loaded.warnings.len()))
    };
    let ring = (0..2100).map(|at| format!("{at} {} {}\n", (at + 1) % 2100, (at + 2099) % 2100));
    assert_eq!(size(ring.collect()).unwrap().2, 1);
    let lists = (0..2100).map(|at| {
        format!(
            "{at}{}\n",
            (1..=1 + at % 3).map(|step| format!(" {}", (at + step) % 2100)).collect::<String>()
        )
    });
    assert_eq!(size(lists.collect()), Ok((2100, 4200, 0)));
    let inet: String = (0..2100).map(|at| format!("{at} 5 7\n")).collect();
    assert!(size(format!("2100 1\n{inet}0 1 9\n")).unwrap_err().contains("Inet"));
}

#[test]
fn a_delimiter_inside_names_is_told_from_one_between_them() {
    assert_read(&[
        ("Oslo,+N1 Bergen,+N2 7\nBergen,+N2 Oslo,+N3 1\n", "Oslo,+N1>Bergen,+N2:7 Bergen,+N2>Oslo,+N3:1"),
        ("0,0 0,1\n0,1 1,1\n", "0,0>0,1 0,1>1,1"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", "(0, 0)>(0, 1) (0, 1)>(1, 1)"),
        ("Gate 1,Gate 2\nGate 2,Gate 3\n", "Gate 1>Gate 2 Gate 2>Gate 3"),
        ("Worker 1,Job 1\nWorker 2,Job 1\n", "Worker 1>Job 1 Worker 2>Job 1"),
        ("a, b, 5\nc, d, 6\n", "a>b:5 c>d:6"),
        ("a,b,{'weight': 2, 'x': 1}\nb,c d,{'weight': 3}\n", "a>b:2 b>c d:3"),
        ("0,1,{'weight': 2}\n1,2,{'weight': 3}\n", "0>1:2 1>2:3"),
        (
            "Oslo,NO Bergen 7\nOslo,NO Molde 9\n",
            "Oslo>NO Bergen 7 Oslo>NO Molde 9 ! --delimiter or --format edges",
        ),
    ]);
}

#[test]
fn no_row_is_dropped_in_silence() {
    assert_read(&[
        (
            "Washington, DC,Boston,4\nBoston,Albany,3\nAlbany,Erie,2\n",
            "refused ! line 1: the row has 4 fields",
        ),
        ("New York Boston 4\nBoston Albany 3\nAlbany Erie 2\n", "refused ! line 1: the row has 4 fields"),
        (
            "Roads near Boston, 2020\nBoston Albany 3\nAlbany Erie 2\n",
            "Boston>Albany:3 Albany>Erie:2 ! line 1 is skipped",
        ),
        ("Pipes\nfrom,to\na,b\n", "a>b ! line 1 is skipped as a title: `Pipes`"),
        ("from,to,cap\n\"# 1 pump\",t,5\n", "# 1 pump>t:5"),
        ("from,to,cap\n# 1 pump,t,5\ns,# 1 pump,4\n", "# 1 pump>t:5 s># 1 pump:4"),
        ("from,to,cap\n# a,t,5\ns,t,4\n", "s>t:4 ! line 2 is skipped as a comment"),
        ("\"# made by hand, in May\"\nfrom,to,cap\n# a, b, c\ns,t,4\n", "s>t:4"),
        ("// two words\n1 2 3\n", "1>2:3"),
    ]);
}

#[test]
fn tables_of_r_and_konect_and_directed_columns_are_read() {
    assert_read(&[
        ("\"from\" \"to\"\n\"2\" 5 6\n\"7\" 6 8\n", "5>6 6>8"),
        ("from\tto\tweight\n1\ta\tb\t5\n2\tb\tc\t3\n", "a>b:5 b>c:3"),
        ("from to\n1 a b\n2 b c\n", "a>b b>c"),
        ("from to\n1 5 6\n2 6 8\n", "1>5:6 2>6:8 ! --from-column 2"),
        ("\"\",\"V1\",\"V2\"\n\"1\",5,6\n\"2\",6,8\n", "5>6 6>8 ! edges go from `V1` to `V2`"),
        ("% bip posweighted\n% 2 1 2\n1 1 4 1262304000\n1 2 5 1262304001\n", "r1-c1:4 r1-c2:5"),
        ("from,to,Directed\na,b,FALSE\nb,c,1\nc,d,\n", "a-b b>c c>d"),
        ("from,to,directed\na,b,maybe\n", "refused ! line 2: `directed` is `maybe`"),
    ]);
}

#[test]
fn other_formats_are_refused_by_name() {
    assert_read(&[
        ("Topology: ( 2 Nodes, 1 Edges )\nModel (1 - RTWaxman): 2 \0\n", "refused ! BRITE"),
        (
            "3 2\n0\t5\t2\n1\t4\t6\n2\t9\t1\n0\t1\t7\n1\t2\t5\n",
            "refused ! line 1: the file has counts, 3 rows of vertices",
        ),
        ("DL N=2\nformat = edgelist1\ndata:\n1 2\n", "refused ! UCINET"),
        ("dl\nn 2\ndata:\n0 1\n1 0\n", "refused ! UCINET"),
        ("1 One\n2 Two\n#\n1 2\n", "refused ! TGF"),
        ("1\n2\n#\n1 2 a label\n", "refused ! TGF"),
        ("# a\nb 2\nc 3\n# b\nc 1\n", "refused ! LGL"),
        ("# 0\n1\n2\n", "refused ! LGL"),
        ("LEDA.GRAPH\nvoid\nvoid\n-2\n", "refused ! LEDA"),
        ("SECTION Graph\nNodes 2\nEdges 1\nE 1 2 5\nEND\n", "refused ! STP"),
        ("NAME : x\nDIMENSION : 2\nNODE_COORD_SECTION\n1 5 5\n2 6 6\n", "refused ! TSPLIB"),
        ("p cnf 2 1\n1 -2 0\n", "refused ! the problem `cnf`"),
        ("a 1\nb {'weight': 2}\nb 0\n", "refused ! multiline"),
        ("(1, 2)\n(2, 3)\n", "refused ! in brackets"),
        ("[[1, 2],\n [2, 3]]\n", "refused ! not node-link JSON"),
        ("3 3 0\n2 3\n3\n\n", "refused ! --format metis"),
        ("# edges\n1 2\n#\n2 3\n# more\n3 1\n", "1>2 2>3 3>1"),
        ("# tree\n1 2\n1 3\n", "1>2 1>3"),
    ]);
}

#[test]
fn one_name_in_two_spellings_gets_a_warning() {
    assert_read(&[
        ("1,2.0\n2,3\n", "1>2.0 2>3 ! `2.0` and `2` are two vertices"),
        (
            "a Oslo\noslo b\nB c\n",
            "a>Oslo oslo>b B>c ! `Oslo` and `oslo` are two vertices, and differ only in letter case (and 1",
        ),
        ("a è\ne\u{300} b\n", "a>è e\u{300}>b ! (\\u{e8} and e\\u{300})"),
        ("a b\nb NA\n", "a>b b>NA ! `NA` is read as a vertex"),
        ("7 007\n1.10 1.1\n", "7>007 1.10>1.1"),
    ]);
}

#[test]
fn unit_replaces_the_numbers_and_idle_options_are_named() {
    assert_read_with(|options| options.unit = true, &[("1|2|-1\n1|3|x\n", "1>2:1:1 1>3:1:1")]);
    assert_read_with(
        |options| options.delimiter = Some(b';'),
        &[("p edge 2 1\ne 1 2\n", "1-2 ! --delimiter has no effect")],
    );
    assert_read_with(
        |options| options.missing = Some(1.into()),
        &[("a b 2\n", "a>b:2 ! --missing has no effect")],
    );
}
