//! DOT's tokens: ids, which may be in quotes or angle brackets, edge operators and punctuation.

use std::io::Read;

use crate::read::entities;
use crate::read::lines::Lines;
use crate::read::scanner::too_long;
use crate::{InputError, limits};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    /// An id or a keyword.
    Word,
    /// An id in quotes or angle brackets, which is never a keyword.
    Quoted,
    /// `->` or `--`.
    Link {
        is_arc: bool,
    },
    Mark(char),
    End,
}

pub(super) struct Tokens<'a> {
    lines: Lines<'a>,
    /// The present line, and how much of it has been taken.
    buffer: String,
    at: usize,
    buffer_line: u64,
    /// The next token, with its text and line.
    pub token: Token,
    pub text: String,
    pub line: u64,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a mut dyn Read) -> Result<Self, InputError> {
        let (lines, (buffer, text)) = (Lines::new(text), Default::default());
        let mut tokens = Self { lines, buffer, at: 0, buffer_line: 1, token: Token::End, text, line: 1 };
        tokens.advance().map(|_| tokens)
    }

    /// Moves on, and returns the text of the token that was next.
    pub fn advance(&mut self) -> Result<String, InputError> {
        let passed = std::mem::take(&mut self.text);
        self.skip_space()?;
        self.line = self.buffer_line;
        self.token = self.scan().map_err(|error| error.at_line(self.line))?;
        Ok(passed)
    }

    /// Passes over `mark` if it is next.
    pub fn take(&mut self, mark: char) -> Result<bool, InputError> {
        if self.token == Token::Mark(mark) { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub fn is_keyword(&self, keyword: &str) -> bool {
        self.token == Token::Word && self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn is_id(&self) -> bool {
        matches!(self.token, Token::Word | Token::Quoted)
    }

    /// The rest of the present line with its ending, or of the next. It is empty at the end of the file.
    fn rest(&mut self) -> Result<&str, InputError> {
        if self.at == self.buffer.len()
            && let Some((number, line)) = self.lines.next()?
        {
            self.buffer.clear();
            self.buffer.extend([line, "\n"]);
            (self.at, self.buffer_line) = (0, number);
        }
        Ok(&self.buffer[self.at..])
    }

    fn skip_space(&mut self) -> Result<(), InputError> {
        let mut in_comment = false;
        loop {
            let rest = self.rest()?;
            self.at += match rest.as_bytes() {
                [] => return Ok(()),
                _ if in_comment => {
                    let end = rest.find("*/");
                    in_comment = end.is_none();
                    end.map_or(rest.len(), |end| end + 2)
                }
                [b'/', b'*', ..] => {
                    in_comment = true;
                    2
                }
                [b'#', ..] | [b'/', b'/', ..] => rest.len(),
                _ if rest.starts_with(char::is_whitespace) => rest.len() - rest.trim_start().len(),
                _ => return Ok(()),
            };
        }
    }

    fn scan(&mut self) -> Result<Token, InputError> {
        let rest = &self.buffer[self.at..];
        let (token, len) = match rest.as_bytes() {
            [] => (Token::End, 0),
            [b'"' | b'<', ..] => return self.quoted().map(|()| Token::Quoted),
            [b'-', second @ (b'>' | b'-'), ..] => (Token::Link { is_arc: *second == b'>' }, 2),
            [b'-', b'0'..=b'9' | b'.', ..] => (Token::Word, 1 + word_len(&rest[1..])),
            [first, ..] => match word_len(rest) {
                0 => (Token::Mark(char::from(*first)), 1),
                len => (Token::Word, len),
            },
        };
        self.text.push_str(&rest[..len]);
        self.at += len;
        Ok(token)
    }

    fn letter(&mut self) -> Result<char, InputError> {
        let letter = self.rest()?.chars().next();
        let letter =
            letter.ok_or_else(|| InputError::new("the file is cut short: a string is not closed"))?;
        self.at += letter.len_utf8();
        Ok(letter)
    }

    /// Reads an HTML string, or strings in quotes that `+` joins.
    fn quoted(&mut self) -> Result<(), InputError> {
        let (mut raw, is_html, mut depth) = (String::new(), self.letter()? == '<', 1);
        while depth > 0 {
            if raw.len() > limits::LINE_BYTES {
                return Err(too_long());
            }
            match (self.letter()?, is_html) {
                (letter, true) => {
                    depth += i32::from(letter == '<') - i32::from(letter == '>');
                    raw.extend((depth > 0).then_some(letter));
                }
                ('"', _) => depth = i32::from(self.goes_on()?),
                ('\\', _) => match self.letter()? {
                    '\n' => {}
                    escaped @ ('"' | '\\') => raw.push(escaped),
                    other => raw.extend(['\\', other]),
                },
                (letter, _) => raw.push(letter),
            }
        }
        entities::decode(&raw, &mut self.text);
        Ok(())
    }

    /// Passes over a `+` and the quote after it, if they follow.
    fn goes_on(&mut self) -> Result<bool, InputError> {
        self.skip_space()?;
        if !self.rest()?.starts_with('+') {
            return Ok(false);
        }
        self.at += 1;
        self.skip_space()?;
        if self.letter()? == '"' { Ok(true) } else { Err(InputError::new("`+` joins strings in quotes")) }
    }
}

/// A number's exponent may have a sign, as Python and C print it.
fn word_len(text: &str) -> usize {
    let is_inside = |letter: char| {
        letter.is_ascii_alphanumeric()
            || matches!(letter, '_' | '.')
            || !letter.is_ascii() && !letter.is_whitespace()
    };
    let len = text.find(|letter| !is_inside(letter)).unwrap_or(text.len());
    let is_mantissa =
        text[..len].strip_suffix(['e', 'E']).is_some_and(|digits| digits.parse::<f64>().is_ok());
    let exponent = text[len..].strip_prefix(['-', '+']).filter(|_| is_mantissa);
    match exponent.map_or(0, |digits| digits.bytes().take_while(u8::is_ascii_digit).count()) {
        0 => len,
        digits => len + 1 + digits,
    }
}
