//! XML as GraphML and GEXF need it: elements with lines, their text, and limits. No declared entity is expanded.

use std::io::Read;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::name::ResolveResult;
use quick_xml::{NsReader, XmlVersion};

use crate::error::quoted;
use crate::read::declared::Record;
use crate::read::scanner::{Scanner, brief, check_nesting, too_long};
use crate::{InputError, limits};

/// How the namespaces of GraphML's versions start.
const NAMESPACE: &str = "http://graphml.graphdrawing.org/xmlns";

/// An element that has been opened.
pub(super) struct Element {
    /// Its name, without a prefix.
    pub name: String,
    pub attributes: Record,
    pub line: u64,
    is_extension: bool,
}

impl Element {
    pub fn unexpected(&self, parent: &str) -> InputError {
        InputError::new(format!("unexpected element {} in `{parent}`", quoted(&self.name))).at_line(self.line)
    }
}

enum Piece {
    Open(Element),
    /// The end of an element or, outside every element, of the file.
    Close,
    Text(String),
    /// A reference to an entity that XML does not define itself.
    Entity(String),
}

pub(super) struct Xml<'a> {
    reader: NsReader<Scanner<'a>>,
    buffer: Vec<u8>,
    /// The line of each open element.
    open: Vec<u64>,
    /// The root element's namespace, which is taken for the format's.
    namespace: Option<String>,
    /// The line on which the latest piece starts.
    pub line: u64,
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a mut dyn Read) -> Self {
        let mut reader = NsReader::from_reader(Scanner::new(text));
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        Self { reader, buffer: Vec::new(), open: Vec::new(), namespace: None, line: 1 }
    }

    /// Opens the root element, which must be called `name` in a file of this `format`.
    pub fn root(&mut self, name: &str, format: &str) -> Result<Element, InputError> {
        match self.child()? {
            Some(root) if root.name == name => Ok(root),
            Some(root) => {
                let cause = format!("the file is not {format}: its root element is {}", quoted(&root.name));
                Err(InputError::new(cause).at_line(root.line))
            }
            None => {
                Err(InputError::new(format!("the file ends with no `{name}` element")).at_line(self.line))
            }
        }
    }

    /// Allows no element after the root.
    pub fn end(&mut self, root: &str) -> Result<(), InputError> {
        let second = |element: Element| {
            InputError::new(format!("a second document follows `</{root}>`")).at_line(element.line)
        };
        self.child()?.map(second).map_or(Ok(()), Err)
    }

    /// Like [`skip`](Self::skip), but returns the first text that stands in an element called `name`.
    pub fn find_text(&mut self, name: &str) -> Result<Option<String>, InputError> {
        let (depth, mut found, mut text, mut is_inside) = (self.open.len(), None, String::new(), false);
        while self.open.len() >= depth {
            match self.next()? {
                Piece::Text(more) if is_inside && text.len() <= limits::NAME_BYTES => text.push_str(&more),
                Piece::Text(_) | Piece::Entity(_) => {}
                piece => {
                    if found.is_none() && !text.trim().is_empty() {
                        found = Some(std::mem::take(&mut text));
                    }
                    is_inside = matches!(piece, Piece::Open(element) if element.name == name);
                }
            }
        }
        Ok(found)
    }

    /// Opens the next child of the open element, or else closes that. Descriptions and elements of other
    /// namespaces are passed over.
    pub fn child(&mut self) -> Result<Option<Element>, InputError> {
        loop {
            match self.next()? {
                Piece::Open(element) if element.is_extension || element.name == "desc" => self.skip()?,
                Piece::Open(element) => return Ok(Some(element)),
                Piece::Close => return Ok(None),
                Piece::Text(text) if text.trim().is_empty() => {}
                Piece::Text(text) => {
                    let blank = &text[..text.len() - text.trim_start().len()];
                    let cause = format!("expected an element, found the text {}", quoted(text.trim()));
                    return Err(
                        InputError::new(cause).at_line(self.line + blank.matches('\n').count() as u64)
                    );
                }
                Piece::Entity(name) => return Err(unknown_entity(&name).at_line(self.line)),
            }
        }
    }

    /// Passes over the rest of the open element.
    pub fn skip(&mut self) -> Result<(), InputError> {
        let depth = self.open.len();
        while self.open.len() >= depth {
            self.next()?;
        }
        Ok(())
    }

    /// The text in the rest of the open element. An element in it stands as `<name>`, so it is no number.
    pub fn text(&mut self) -> Result<String, InputError> {
        let (mut text, line) = (String::new(), self.line);
        while text.len() <= limits::LINE_BYTES {
            match self.next()? {
                Piece::Open(element) => {
                    text.extend(["<", &element.name, ">"]);
                    self.skip()?;
                }
                Piece::Close => return Ok(text),
                Piece::Text(more) => text.push_str(&more),
                Piece::Entity(name) => return Err(unknown_entity(&name).at_line(self.line)),
            }
        }
        Err(too_long().at_line(line))
    }

    fn next(&mut self) -> Result<Piece, InputError> {
        loop {
            self.line = self.reader.get_mut().begin();
            if let Some(piece) = self.piece().map_err(|error| error.at_line(self.line))? {
                return Ok(piece);
            }
        }
    }

    fn piece(&mut self) -> Result<Option<Piece>, InputError> {
        self.buffer.clear();
        let event = self.reader.read_event_into(&mut self.buffer);
        self.reader.get_ref().check()?;
        Ok(Some(match event.map_err(malformed)? {
            Event::Start(tag) | Event::Empty(tag) => {
                check_nesting(self.open.len())?;
                self.open.push(self.line);
                let (namespace, name) = self.reader.resolver().resolve_element(tag.name());
                let is_extension = match namespace {
                    ResolveResult::Bound(namespace) if self.open.len() == 1 => {
                        self.namespace = Some(namespace.0.into());
                        false
                    }
                    ResolveResult::Bound(namespace) => {
                        !namespace.0.starts_with(NAMESPACE) && self.namespace.as_deref() != Some(namespace.0)
                    }
                    ResolveResult::Unbound | ResolveResult::Unknown(_) => false,
                };
                let attributes = if is_extension { Record::default() } else { attributes(&tag)? };
                Piece::Open(Element {
                    name: name.into_inner().into(),
                    attributes,
                    line: self.line,
                    is_extension,
                })
            }
            Event::End(_) => {
                self.open.pop();
                Piece::Close
            }
            Event::Eof => match self.open.last() {
                Some(&line) => {
                    return Err(
                        InputError::new("the file is cut short: an element is not closed").at_line(line)
                    );
                }
                None => Piece::Close,
            },
            Event::Text(text) => Piece::Text(text.into_inner().into()),
            Event::CData(text) => Piece::Text(text.into_inner().into()),
            Event::GeneralRef(reference) => resolve(&reference)?,
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => return Ok(None),
        }))
    }
}

fn attributes(tag: &BytesStart<'_>) -> Result<Record, InputError> {
    let mut record = Record::default();
    for attribute in tag.attributes() {
        let attribute = attribute.map_err(|error| malformed(error.into()))?;
        record
            .push(attribute.key.0, &attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?);
    }
    Ok(record)
}

fn resolve(reference: &BytesRef<'_>) -> Result<Piece, InputError> {
    let character = reference.resolve_char_ref().map_err(malformed)?.map(String::from);
    let text = character.or_else(|| resolve_xml_entity(reference).map(String::from));
    Ok(text.map_or_else(|| Piece::Entity(reference.to_string()), Piece::Text))
}

fn unknown_entity(name: &str) -> InputError {
    InputError::new(format!("the entity {} is not one of XML's own, and is not expanded", quoted(name)))
}

fn malformed(error: quick_xml::Error) -> InputError {
    match error {
        quick_xml::Error::Escape(quick_xml::escape::EscapeError::UnrecognizedEntity(_, name)) => {
            unknown_entity(&name)
        }
        quick_xml::Error::Syntax(error) => {
            InputError::new(format!("the XML is damaged or cut short: {error}"))
        }
        error => InputError::new(format!("the XML is damaged: {}", brief(&error.to_string()))),
    }
}
