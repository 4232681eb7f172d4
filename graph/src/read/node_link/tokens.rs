//! The stream that serde_json reads. It applies the limits, keeps the line, and puts quotes around the bare
//! `Infinity` and `NaN` that Python writes, and around a bare fraction.

use std::cell::Cell;
use std::io::{self, BufRead, Cursor, Read};

use serde::de;

use crate::read::scanner::{Scanner, check_nesting};
use crate::{InputError, Number, NumberError};

/// What the stream and the visitors know, and serde's errors cannot carry.
#[derive(Default)]
pub(super) struct Progress {
    /// The line of the latest token.
    pub line: Cell<u64>,
    pub fault: Cell<Option<InputError>>,
}

impl Progress {
    /// Keeps `fault`, and returns an error that stops the parser.
    pub fn stop<E: de::Error>(&self, fault: InputError) -> E {
        self.keep(fault);
        E::custom("refused")
    }

    /// Keeps the first fault: the parser reads on a little after an error.
    fn keep(&self, fault: InputError) {
        self.fault.set(self.fault.take().or(Some(fault.at_line(self.line.get()))));
    }
}

pub(super) struct Tokens<'a> {
    stream: Scanner<'a>,
    progress: &'a Progress,
    token: Cursor<Vec<u8>>,
    depth: usize,
    /// The line that the parser has been brought to.
    line: u64,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a mut dyn Read, progress: &'a Progress) -> Self {
        progress.line.set(1);
        Self { stream: Scanner::new(text), progress, token: Cursor::default(), depth: 0, line: 1 }
    }

    /// Reads the next token and a space, which ends a number before the parser can look at a later line.
    fn advance(&mut self) -> Result<(), InputError> {
        self.token.set_position(0);
        let token = self.token.get_mut();
        token.clear();
        self.stream.skip_while(|byte| byte.is_ascii_whitespace())?;
        let Some(first) = self.stream.peek()? else { return Ok(()) };
        self.progress.line.set(self.stream.begin());
        self.stream.consume(1);
        token.push(first);
        match first {
            b'[' | b'{' => {
                check_nesting(self.depth)?;
                self.depth += 1;
            }
            b']' | b'}' => self.depth = self.depth.saturating_sub(1),
            b',' | b':' => {}
            b'/' | b'#' => return Err(no_comments()),
            b'\'' => return Err(InputError::new("JSON's strings take double quotes")),
            b'`' => return Err(InputError::new("a Markdown fence is no part of JSON: remove it")),
            b'"' => {
                let (mut escaped, mut closed) = (false, false);
                self.stream.take_while(token, |byte| {
                    let is_inside = !closed;
                    (closed, escaped) = (byte == b'"' && !escaped, byte == b'\\' && !escaped);
                    is_inside
                })?;
            }
            _ => {
                self.stream
                    .take_while(token, |byte| byte.is_ascii_alphanumeric() || b"+-./".contains(&byte))?;
                let is_fraction = token.contains(&b'/');
                if is_fraction
                    && String::from_utf8_lossy(token).parse::<Number>() == Err(NumberError::Malformed)
                {
                    return Err(no_comments());
                }
                if is_fraction || matches!(&token[..], b"Infinity" | b"-Infinity" | b"NaN") {
                    token.insert(0, b'"');
                    token.push(b'"');
                }
            }
        }
        token.push(b' ');
        Ok(())
    }
}

fn no_comments() -> InputError {
    InputError::new("JSON cannot hold comments")
}

impl Read for Tokens<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.token.position() == self.token.get_ref().len() as u64 {
            self.advance().map_err(|fault| {
                self.progress.keep(fault);
                io::Error::other("refused")
            })?;
        }
        if self.line < self.progress.line.get() && !buffer.is_empty() {
            self.line += 1;
            return b"\n".as_slice().read(buffer);
        }
        self.token.read(buffer)
    }
}
