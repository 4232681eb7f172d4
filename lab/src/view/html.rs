//! The page: its markup, style and scripts in one file with a run's history.

use std::io::{self, Write};

use super::collector::Limits;
use super::history::History;

pub(super) const LIMITS: Limits =
    Limits { vertices: 5000, links: 50_000, messages: 200_000, events: 400_000, states: Some(16 << 20) };

/// They share one scope, since a script in a page cannot import another. Only the last one acts on loading.
const SCRIPTS: [&str; 12] = [
    include_str!("page/dom.js"),
    include_str!("page/run.js"),
    include_str!("page/marks.js"),
    include_str!("page/layout.js"),
    include_str!("page/stress.js"),
    include_str!("page/viewer.js"),
    include_str!("page/network.js"),
    include_str!("page/diagram.js"),
    include_str!("page/controls.js"),
    include_str!("page/filters.js"),
    include_str!("page/inspector.js"),
    include_str!("page/main.js"),
];

pub(super) fn write(history: &History, out: &mut dyn Write) -> io::Result<()> {
    // With no `<` in it, nothing in the data can end its element or open a comment.
    let data = serde_json::to_string(history)?.replace('<', "\\u003c");
    write!(
        out,
        include_str!("page/page.html"),
        style = format_args!("<style>\n{}</style>", include_str!("page/page.css")),
        data = data,
        script = format_args!("<script>\n\"use strict\";\n{}</script>", SCRIPTS.join("\n")),
    )
}
