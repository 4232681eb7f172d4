//! GraphML's keys, which name attributes and give their defaults.

use std::collections::{BTreeMap, HashMap};

use super::parser::{Element, Xml};
use crate::error::quoted;
use crate::read::builder::Builder;
use crate::read::declared::Record;
use crate::{InputError, Number, limits};

/// Defaults go by name, because networkx declares a key for each type that an attribute's values have.
#[derive(Default)]
pub(super) struct Defaults(BTreeMap<String, String>);

impl Defaults {
    /// Whether a node's attribute of this name is read.
    pub fn is_for_nodes(name: &str) -> bool {
        ["supply", "demand", "bipartite"].iter().any(|known| known.eq_ignore_ascii_case(name))
    }

    pub fn add(&mut self, name: &str, value: &str) -> Result<(), InputError> {
        if value.len() > limits::NAME_BYTES {
            return Err(too_long("default"));
        }
        match self.0.insert(name.into(), value.into()) {
            Some(earlier)
                if earlier != value
                    && earlier.parse::<Number>().ok().is_none_or(|number| value.parse() != Ok(number)) =>
            {
                Err(InputError::new(format!("{} has two different defaults", quoted(name))))
            }
            _ => Ok(()),
        }
    }

    /// Adds those that `record` lacks.
    pub fn complete(&self, record: &mut Record) {
        for (name, value) in &self.0 {
            if record.iter().all(|(given, _)| given != name) {
                record.push(name, value);
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Keys {
    /// The attribute's name for each id, or `None` for yEd's drawings.
    names: HashMap<String, Option<String>>,
    /// Only the defaults that have a use, so that the others cost nothing for each node and edge.
    pub graph: Defaults,
    pub node: Defaults,
    pub edge: Defaults,
    has_warned: bool,
}

impl Keys {
    /// Reads the rest of a `key` element.
    pub fn declare(
        &mut self,
        key: &Element,
        xml: &mut Xml<'_>,
        builder: &mut Builder<'_>,
    ) -> Result<(), InputError> {
        let id = key.attributes.require("id", "key")?;
        let is_drawing = key.attributes.get("yfiles.type")?.is_some();
        let name = key.attributes.get("attr.name")?.or((!is_drawing).then_some(id));
        if name.is_some_and(|name| name.len() > limits::NAME_BYTES) {
            return Err(too_long("name"));
        }
        // Some exporters declare an id once for nodes and again for edges.
        if self
            .names
            .insert(id.into(), name.map(Into::into))
            .is_some_and(|earlier| earlier.as_deref() != name)
        {
            return Err(InputError::new(format!("a second key has the id {}", quoted(id))));
        }
        let domain = key.attributes.get("for")?.unwrap_or("all");
        while let Some(child) = xml.child()? {
            match (child.name.as_str(), name) {
                ("default", Some(name)) => self.add_default(domain, name, xml.text()?.trim(), builder)?,
                ("default", None) => xml.skip()?,
                _ => return Err(child.unexpected("key")),
            }
        }
        Ok(())
    }

    fn add_default(
        &mut self,
        domain: &str,
        name: &str,
        value: &str,
        builder: &mut Builder<'_>,
    ) -> Result<(), InputError> {
        let is_for = |kind: &str| !value.is_empty() && (domain == "all" || domain.eq_ignore_ascii_case(kind));
        if is_for("graph") && ["source", "sink"].contains(&name) {
            self.graph.add(name, value)?;
        }
        if is_for("node") && Defaults::is_for_nodes(name) {
            self.node.add(name, value)?;
        }
        if is_for("edge") && builder.attributes.named(name).is_some() {
            self.edge.add(name, value)?;
        }
        Ok(())
    }

    /// Reads the rest of a `data` element into `record`.
    pub fn read_data(
        &mut self,
        data: &Element,
        xml: &mut Xml<'_>,
        record: &mut Record,
        warnings: &mut Vec<String>,
    ) -> Result<(), InputError> {
        let id = data.attributes.require("key", "data")?;
        match self.names.get(id) {
            Some(Some(name)) => record.push(name, &xml.text()?),
            Some(None) => {
                // yEd keeps a node's label in its drawing.
                if let Some(label) = xml.find_text("NodeLabel")? {
                    record.push("label", &label);
                }
            }
            None => {
                if !std::mem::replace(&mut self.has_warned, true) {
                    let (line, id) = (data.line, quoted(id));
                    warnings.push(format!(
                        "line {line}: the key {id} is not declared; such ids are read as names"
                    ));
                }
                record.push(id, &xml.text()?);
            }
        }
        Ok(())
    }
}

/// A key's name and default are handled again for each use, so they are held to the limit of a name.
fn too_long(part: &str) -> InputError {
    InputError::new(format!("the key's {part} is past the limit of {} bytes", limits::NAME_BYTES))
}
