//! TNTP, the format of the Transportation Networks collection: `<KEY> value` lines, and then an arc on each.

use std::io::Read;

use super::builder::Builder;
use super::lines::{self, Lines};
use crate::{Edge, InputError, Names, limits};

/// The columns after the two ends, where no `~` line names them.
const COLUMNS: [&str; 8] =
    ["capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type"];

#[derive(Default)]
struct Header {
    nodes: Option<u64>,
    links: Option<u64>,
    /// The words of the last comment before the first link.
    headings: Vec<String>,
}

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    let (mut lines, mut header) = (Lines::new(text), Header::default());
    while let Some((number, line)) = lines.next()? {
        header.take(line.trim(), number, builder).map_err(|error| error.at_line(number))?;
    }
    let found = builder.edges().len() as u64;
    match header.links {
        None => return Err(InputError::new("the file has no `<NUMBER OF LINKS>`, so it is no TNTP network")),
        Some(links) if found < links => {
            return Err(InputError::new(format!(
                "the header declares {links} links, and the file is cut short after {found}"
            )));
        }
        Some(links) if found > links => {
            builder.warn(format!("the header declares {links} links, and the file has {found}"))
        }
        Some(_) => {}
    }
    // Most networks number their nodes from 1, and some of those are on no link. Others keep a map's own ids.
    let Some(nodes) = header.nodes else { return Ok(()) };
    let numbered = Names::numbered(nodes as usize);
    let ids: Option<Vec<_>> = (0..builder.vertex_count()).map(|at| numbered.find(builder.name(at))).collect();
    if let Some(ids) = ids {
        builder.renumber(&ids);
        builder.names = Some(numbered);
    } else if nodes != builder.vertex_count() as u64 {
        builder.warn(format!(
            "the header declares {nodes} nodes, and the links have {}",
            builder.vertex_count()
        ));
    }
    Ok(())
}

impl Header {
    fn take(&mut self, line: &str, number: u64, builder: &mut Builder<'_>) -> Result<(), InputError> {
        if let Some((key, value)) = line.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
            return self.metadata(&key.to_ascii_uppercase(), value.trim(), builder);
        }
        if let Some(comment) = line.strip_prefix('~') {
            let apart = if comment.trim().contains('\t') { '\t' } else { ' ' };
            let words = comment.split([apart, ';']).map(str::trim).filter(|word| !word.is_empty());
            if builder.edges().is_empty() {
                self.headings = words.map(Into::into).collect();
            }
            return Ok(());
        }
        let (link, rest) = line.split_once(';').unwrap_or((line, ""));
        let words: Vec<_> = link.split_ascii_whitespace().collect();
        if !rest.trim().is_empty() && !rest.trim().starts_with('~') {
            return Err(InputError::new("the line goes on after the `;` that ends its link"));
        }
        let [tail, head, numbers @ ..] = &words[..] else {
            return if words.is_empty() {
                Ok(())
            } else {
                Err(InputError::new("the line ends before its second node"))
            };
        };
        [tail, head].into_iter().try_for_each(|node| lines::count(node, "node").map(drop))?;
        if builder.edges().is_empty()
            && (self.headings.len() < words.len()
                || !self.headings[0].to_lowercase().starts_with(['i', 't', 'f']))
        {
            self.headings =
                ["init_node", "term_node"].iter().chain(&COLUMNS).map(|&heading| heading.into()).collect();
        }
        let edge = Edge { tail: builder.vertex(tail)?, head: builder.vertex(head)? };
        builder.edge(edge, true, number)?;
        self.headings[2..].iter().zip(numbers).for_each(|(heading, word)| builder.attribute(heading, word));
        Ok(())
    }

    fn metadata(&mut self, key: &str, value: &str, builder: &mut Builder<'_>) -> Result<(), InputError> {
        match key {
            "NUMBER OF NODES" => self.nodes = Some(lines::count(value, "number of nodes")?),
            "NUMBER OF LINKS" => self.links = Some(lines::count(value, "number of links")?),
            "TOTAL OD FLOW" => {
                return Err(InputError::new(
                    "this is TNTP's table of trips; the network is in the `_net` file",
                ));
            }
            "FIRST THRU NODE" if value.parse().is_ok_and(|first: u64| first > 1) => {
                builder.warn(format!(
                    "the nodes below {value} are zones that no route may pass through, and here routes may"
                ));
            }
            _ => {}
        }
        limits::check_size(self.nodes.unwrap_or(0).into(), self.links.unwrap_or(0).into())
    }
}
