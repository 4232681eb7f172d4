//! SNDlib's native format: the sections `NODES ( ... )` and `LINKS ( ... )`. Links are undirected.

use std::io::Read;

use super::builder::Builder;
use super::declared::Declared;
use super::lines::{Fields, Lines};
use crate::error::quoted;
use crate::{InputError, Quantity};

/// The numbers of a link: what is installed and its price, a unit's routing cost, and the price of using it.
const NUMBERS: [&str; 4] = ["capacity", "installed_cost", "cost", "setup_cost"];

/// Those of the first module that can be added to it.
const MODULE: [&str; 2] = ["module_capacity", "module_cost"];

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    builder.set_directed(false);
    let mut document = Document {
        graph: Declared::new(builder),
        section: String::new(),
        depth: 0,
        has_links: false,
        is_built: false,
    };
    let mut lines = Lines::new(text);
    while let Some((number, line)) = lines.next()? {
        document.take(line, number).map_err(|error| error.at_line(number))?;
    }
    if document.depth > 0 {
        return Err(InputError::new(format!(
            "the file is cut short: {} has no `)`",
            quoted(&document.section)
        )));
    }
    if !document.has_links {
        return Err(InputError::new("the file has no `LINKS`, so it is no SNDlib network"));
    }
    let is_built = document.is_built;
    document.graph.finish()?;
    if !is_built && !builder.edges().is_empty() {
        let cause =
            "no link has any capacity installed; --capacity module_capacity gives each its first module";
        builder.attributes.set_flaw(Quantity::Capacity, InputError::new(cause));
    }
    Ok(())
}

struct Document<'d, 'a> {
    graph: Declared<'d, 'a>,
    section: String,
    /// How many parentheses are open.
    depth: usize,
    has_links: bool,
    /// Whether some link has capacity.
    is_built: bool,
}

impl Document<'_, '_> {
    fn take(&mut self, line: &str, number: u64) -> Result<(), InputError> {
        let spaced = line.replace('(', " ( ").replace(')', " ) ");
        let words: Vec<_> = Fields::new(&spaced).collect();
        match (self.depth, self.section.as_str(), &words[..]) {
            (_, _, []) | (1.., _, [")"]) => {}
            (0, _, [first, ..]) if first.starts_with('?') => return Ok(()),
            (0, _, [name, "(", rest @ ..]) if rest.is_empty() || rest == [")"] => {
                self.section = name.to_ascii_uppercase();
                self.has_links |= self.section == "LINKS";
            }
            (0, ..) => {
                return Err(InputError::new(format!(
                    "expected a section such as `NODES (`, found {}",
                    quoted(line.trim())
                )));
            }
            (_, "NODES", [id] | [id, "(", _, _, ")"] | [id, "(", ")"]) => _ = self.graph.node(id)?,
            (_, "NODES", _) => return Err(InputError::new("expected a node such as `Paris ( 2.35 48.86 )`")),
            (_, "LINKS", [_, "(", tail, head, ")", a, b, c, d, "(", modules @ .., ")"]) => {
                self.graph.edge([tail, head], false, number)?;
                self.is_built |= a.parse::<f64>() != Ok(0.0);
                let numbers = NUMBERS.iter().zip([a, b, c, d]).chain(MODULE.iter().zip(modules));
                numbers.for_each(|(label, word)| self.graph.builder.attribute(label, word));
            }
            (_, "LINKS", _) => {
                return Err(InputError::new("expected a link such as `L1 ( Paris Lyon ) 40 0 1 0 ( )`"));
            }
            _ => {}
        }
        let count = |bracket: &str| words.iter().filter(|&&word| word == bracket).count();
        self.depth = (self.depth + count("(")).saturating_sub(count(")"));
        Ok(())
    }
}
