//! GML's syntax: a key, and then a word, a quoted string or a list in brackets.

use std::io::{BufRead, Read};

use crate::InputError;
use crate::error::quoted;
use crate::read::entities;
use crate::read::scanner::{Scanner, check_nesting};

/// What comes next in a list.
#[derive(Clone, Copy)]
pub(super) enum Item {
    /// A key and its value.
    Value,
    /// A key whose list is now open.
    List,
    /// The end of the list or, outside every list, of the file.
    End,
}

enum Token {
    Word,
    String,
    Open,
    Close,
    EndOfFile,
}

pub(super) struct Pairs<'a> {
    stream: Scanner<'a>,
    bytes: Vec<u8>,
    /// The line of each open list.
    open: Vec<u64>,
    /// The latest item's line, key and value.
    pub line: u64,
    pub key: String,
    pub value: String,
}

impl<'a> Pairs<'a> {
    pub fn new(text: &'a mut dyn Read) -> Self {
        let (key, value) = Default::default();
        Self { stream: Scanner::new(text), bytes: Vec::new(), open: Vec::new(), line: 1, key, value }
    }

    pub fn key_is(&self, key: &str) -> bool {
        self.key.eq_ignore_ascii_case(key)
    }

    pub fn is_at_space(&mut self) -> bool {
        self.stream.peek().is_ok_and(|byte| byte.is_none_or(|byte| byte.is_ascii_whitespace()))
    }

    pub fn next(&mut self) -> Result<Item, InputError> {
        self.skip_space()?;
        self.line = self.stream.begin();
        self.item().map_err(|error| error.at_line(self.line))
    }

    /// Passes over the rest of the innermost open list.
    pub fn skip_list(&mut self) -> Result<(), InputError> {
        let depth = self.open.len();
        while self.open.len() >= depth {
            self.next()?;
        }
        Ok(())
    }

    fn item(&mut self) -> Result<Item, InputError> {
        match (self.token()?, self.open.last()) {
            (Token::Word, _)
                if self.value.starts_with(|first: char| first.is_alphabetic() || first == '_') => {}
            (Token::Close, Some(_)) => {
                self.open.pop();
                return Ok(Item::End);
            }
            (Token::EndOfFile, None) => return Ok(Item::End),
            (Token::EndOfFile, Some(&line)) => {
                return Err(InputError::new("the file is cut short: this `[` has no `]`").at_line(line));
            }
            _ => return Err(InputError::new(format!("expected a key, found {}", quoted(&self.value)))),
        }
        std::mem::swap(&mut self.key, &mut self.value);
        self.skip_space()?;
        match self.token()? {
            Token::Word | Token::String => Ok(Item::Value),
            Token::Open => {
                check_nesting(self.open.len())?;
                self.open.push(self.line);
                Ok(Item::List)
            }
            Token::Close => Err(InputError::new(format!("{} has no value", quoted(&self.key)))),
            Token::EndOfFile => {
                Err(InputError::new(format!("the file is cut short after {}", quoted(&self.key))))
            }
        }
    }

    /// Passes over white space and comments.
    fn skip_space(&mut self) -> Result<(), InputError> {
        let mut in_comment = false;
        self.stream.skip_while(|byte| {
            in_comment = byte == b'#' || (in_comment && byte != b'\n');
            in_comment || byte.is_ascii_whitespace()
        })
    }

    /// Reads a token, and leaves its text in `value`.
    fn token(&mut self) -> Result<Token, InputError> {
        self.bytes.clear();
        self.value.clear();
        self.stream.begin();
        match self.stream.peek()? {
            None => Ok(Token::EndOfFile),
            Some(bracket @ (b'[' | b']')) => {
                self.stream.consume(1);
                self.value.push(bracket.into());
                Ok(if bracket == b'[' { Token::Open } else { Token::Close })
            }
            Some(b'"') => {
                self.stream.consume(1);
                self.stream.take_while(&mut self.bytes, |byte| byte != b'"')?;
                if self.stream.peek()?.is_none() {
                    return Err(InputError::new("the file is cut short: a string has no closing quote"));
                }
                self.stream.consume(1);
                entities::decode(&String::from_utf8_lossy(&self.bytes), &mut self.value);
                Ok(Token::String)
            }
            Some(_) => {
                let in_word = |byte: u8| !byte.is_ascii_whitespace() && !matches!(byte, b'[' | b']' | b'"');
                self.stream.take_while(&mut self.bytes, in_word)?;
                self.value.push_str(&String::from_utf8_lossy(&self.bytes));
                Ok(Token::Word)
            }
        }
    }
}
