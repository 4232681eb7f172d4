//! A stream for the formats that may be one long line. It counts lines, and limits each value or tag.

use std::io::{self, BufRead, BufReader, Read};

use crate::{InputError, limits};

pub(super) struct Scanner<'a> {
    reader: BufReader<&'a mut dyn Read>,
    line: u64,
    /// The bytes taken since the present value began.
    taken: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(reader: &'a mut dyn Read) -> Self {
        Self { reader: BufReader::new(reader), line: 1, taken: 0 }
    }

    /// Begins a value or a tag, and returns its line.
    pub fn begin(&mut self) -> u64 {
        self.taken = 0;
        self.line
    }

    /// Refuses the present value if it is too long.
    pub fn check(&self) -> Result<(), InputError> {
        if self.taken > limits::LINE_BYTES { Err(too_long()) } else { Ok(()) }
    }

    pub fn peek(&mut self) -> Result<Option<u8>, InputError> {
        Ok(self.reader.fill_buf()?.first().copied())
    }

    /// Passes over any number of bytes.
    pub fn skip_while(&mut self, mut wanted: impl FnMut(u8) -> bool) -> Result<(), InputError> {
        while self.peek()?.is_some_and(&mut wanted) {
            self.consume(1);
        }
        Ok(())
    }

    /// Appends bytes to `value`. `wanted` sees each once, and the first that it refuses stays in the stream.
    pub fn take_while(
        &mut self,
        value: &mut Vec<u8>,
        mut wanted: impl FnMut(u8) -> bool,
    ) -> Result<(), InputError> {
        loop {
            let bytes = self.reader.fill_buf()?;
            let end = bytes.iter().position(|&byte| !wanted(byte));
            let len = end.unwrap_or(bytes.len());
            value.extend_from_slice(&bytes[..len]);
            self.consume(len);
            self.check()?;
            if end.is_some() || len == 0 {
                return Ok(());
            }
        }
    }
}

impl BufRead for Scanner<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.check().map_err(io::Error::other)?;
        self.reader.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.line += match &self.reader.buffer()[..count] {
            long if long.len() > 64 => memchr::memchr_iter(b'\n', long).count() as u64,
            bytes => bytes.iter().filter(|&&byte| byte == b'\n').count() as u64,
        };
        self.taken += count;
        self.reader.consume(count);
    }
}

impl Read for Scanner<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&count| self.consume(count))
    }
}

/// Refuses to open a list, an element or a value inside `open` others, if that is too deep.
pub(super) fn check_nesting(open: usize) -> Result<(), InputError> {
    if open < limits::NESTING {
        return Ok(());
    }
    Err(InputError::new(format!("the nesting is past the limit of {} levels", limits::NESTING)))
}

pub(super) fn too_long() -> InputError {
    InputError::new(format!("a value or tag is past the limit of {} MiB", limits::LINE_BYTES >> 20))
}

/// A parser's message, which may quote any amount of the file, as one short line.
pub(super) fn brief(message: &str) -> String {
    message.chars().filter(|letter| !letter.is_control()).take(200).collect()
}
