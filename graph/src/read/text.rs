//! From the bytes of a file to clean text: unpacked, in UTF-8, with LF for every line ending.

use std::cell::Cell;
use std::ffi::OsStr;
use std::io::{self, Cursor, Read};
use std::rc::Rc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use super::builder::Builder;
use super::options::Options;
use crate::{InputError, limits};

const CHUNK: usize = 64 << 10;
const SAMPLE: usize = 1 << 20;

/// Ends a text file on DOS, and some editors still write it.
const CTRL_Z: u8 = 0x1a;

/// Files that are no text, by their first bytes, and what to do about them.
const FOREIGN: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or an Excel workbook: unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"),
    (b"BZh91AY", "compressed with bzip2: pipe it through bzcat"),
    (b"\xfd7zXZ\0", "compressed with xz: pipe it through xzcat"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd: pipe it through zstdcat"),
    (b"\x1f\x8b", "compressed twice: unpack it once"),
    // BRITE's generator leaves a NUL in its header.
    (b"Topology: (", "in BRITE's format, which cannot be read: keep the lines of its edges, as a table"),
    (b"\xff\xfe\0\0", "in UTF-32: save it as UTF-8"),
];

/// What messages call an input.
pub fn origin(input: &OsStr) -> String {
    if input == "-" { "standard input".into() } else { input.to_string_lossy().into() }
}

/// The start of a text, from which its format and dialect are found.
pub(super) struct Sample {
    pub text: String,
    /// Whether it is all of the text.
    pub is_whole: bool,
}

impl Sample {
    /// Its lines, without one that it cuts short.
    pub fn whole_lines(&self) -> &str {
        if self.is_whole {
            &self.text
        } else {
            &self.text[..self.text.rfind('\n').unwrap_or(self.text.len())]
        }
    }
}

/// A stream of valid UTF-8 with no NUL in it.
pub(super) struct Text<'a> {
    decoded: Box<dyn Read + 'a>,
    /// How many bytes of a gzip stream have been taken.
    packed: Option<Rc<Cell<u64>>>,
    encoding: &'static Encoding,
    /// Bytes that were read and not yet cleaned, because a character continues after them.
    raw: Vec<u8>,
    clean: Cursor<Vec<u8>>,
    after_cr: bool,
    total: u64,
    lines: u64,
    /// The line of the first byte that was not UTF-8.
    legacy_at: Option<u64>,
    fault: Option<InputError>,
}

impl<'a> Text<'a> {
    pub fn open(bytes: &'a mut dyn Read, options: &Options) -> Result<Self, InputError> {
        let (mut head, mut stream) = peek(Box::new(bytes))?;
        let packed = head.starts_with(b"\x1f\x8b").then(Rc::default);
        if let Some(count) = &packed {
            let unpacked = peek(Box::new(MultiGzDecoder::new(Counted(stream, Rc::clone(count)))));
            (head, stream) = unpacked.map_err(|error| damaged_gzip(&error))?;
        }
        if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Err(InputError::new(format!("the file is {what}")));
        }
        if head.get(257..262) == Some(b"ustar") && head.contains(&0) {
            return Err(InputError::new("the file is a tar archive: unpack it"));
        }
        let encoding = encoding(&head, options)?;
        let mut decoder = DecodeReaderBytesBuilder::new();
        decoder
            .encoding(Some(encoding).filter(|&encoding| encoding != UTF_8))
            .utf8_passthru(true)
            .strip_bom(true);
        Ok(Self {
            decoded: Box::new(decoder.build(stream)),
            packed,
            encoding,
            raw: Vec::new(),
            clean: Cursor::default(),
            after_cr: false,
            total: 0,
            lines: 0,
            legacy_at: None,
            fault: None,
        })
    }

    /// Takes the start of the text. Reading goes on after it.
    pub fn sample(&mut self) -> Result<Sample, InputError> {
        let mut sample = Sample { text: String::new(), is_whole: false };
        while sample.text.len() < SAMPLE && !sample.is_whole {
            sample.is_whole = !self.refill()?;
            sample.text.push_str(&String::from_utf8_lossy(&std::mem::take(&mut self.clean).into_inner()));
        }
        Ok(sample)
    }

    /// Why reading failed, if it did.
    pub fn fault(&mut self) -> Option<InputError> {
        self.fault.take()
    }

    pub fn report(&self, builder: &mut Builder<'_>) {
        builder.remarks.extend(self.packed.as_ref().map(|_| "compressed with gzip".into()));
        builder
            .remarks
            .extend((self.encoding != UTF_8).then(|| format!("encoded in {}", self.encoding.name())));
        if let Some(line) = self.legacy_at {
            builder.warnings.push(format!(
                "line {line} is not UTF-8, and is read as Windows-1252; --encoding names another"
            ));
        }
    }

    /// Cleans the next chunk, and returns whether the stream goes on.
    fn refill(&mut self) -> Result<bool, InputError> {
        let count = match (&mut self.decoded).take(CHUNK as u64).read_to_end(&mut self.raw) {
            Err(error) if self.packed.is_some() => return Err(damaged_gzip(&error)),
            count => count?,
        };
        self.total += count as u64;
        limits::check_bytes(self.total)?;
        self.packed.as_ref().map_or(Ok(()), |packed| limits::check_expansion(packed.get(), self.total))?;

        let goes_on = count == CHUNK;
        let mut clean = std::mem::take(&mut self.clean).into_inner();
        clean.clear();
        self.repair(goes_on, &mut clean);
        self.end_lines_with_lf(&mut clean);
        if !goes_on && clean.last() == Some(&CTRL_Z) {
            clean.pop();
        }
        if let Some(at) = memchr::memchr(0, &clean) {
            let cause = "there is a NUL byte: the file is damaged, or no text (--encoding names an encoding)";
            return Err(InputError::new(cause).at_line(self.lines + line_feeds(&clean[..at]) + 1));
        }
        self.lines += line_feeds(&clean);
        self.clean = Cursor::new(clean);
        Ok(goes_on)
    }

    /// Moves `raw` to `clean`, taking each byte that is not UTF-8 for Windows-1252.
    fn repair(&mut self, goes_on: bool, clean: &mut Vec<u8>) {
        let mut rest = &self.raw[..];
        while let Err(error) = std::str::from_utf8(rest) {
            let (valid, after) = rest.split_at(error.valid_up_to());
            clean.extend_from_slice(valid);
            if error.error_len().is_none() && goes_on {
                self.raw = after.to_vec();
                return;
            }
            self.legacy_at.get_or_insert_with(|| self.lines + line_feeds(clean) + 1);
            clean.extend_from_slice(WINDOWS_1252.decode_without_bom_handling(&after[..1]).0.as_bytes());
            rest = &after[1..];
        }
        clean.extend_from_slice(rest);
        self.raw.clear();
    }

    fn end_lines_with_lf(&mut self, text: &mut Vec<u8>) {
        if self.after_cr || text.contains(&b'\r') {
            text.retain_mut(|byte| {
                let completes_crlf = std::mem::replace(&mut self.after_cr, *byte == b'\r') && *byte == b'\n';
                *byte = if self.after_cr { b'\n' } else { *byte };
                !completes_crlf
            });
        }
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut goes_on = true;
        while goes_on && self.clean.position() == self.clean.get_ref().len() as u64 {
            goes_on = self.refill().map_err(|fault| io::Error::other(self.fault.insert(fault).clone()))?;
        }
        self.clean.read(buffer)
    }
}

/// The first bytes of a stream, and the whole stream.
fn peek<'a>(mut stream: Box<dyn Read + 'a>) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut head = Vec::new();
    (&mut stream).take(512).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(stream))))
}

/// By a byte-order mark, the option, the NULs of UTF-16, or an XML declaration, in that order.
fn encoding(head: &[u8], options: &Options) -> Result<&'static Encoding, InputError> {
    let by_label = |label: &str| {
        let found = Encoding::for_label_no_replacement(label.as_bytes());
        found.ok_or_else(|| InputError::new(format!("no encoding is called `{label}`")))
    };
    let chosen = options.encoding.as_deref().map(by_label).transpose()?;
    if let Some(encoding) = Encoding::for_bom(head).map(|(encoding, _)| encoding).or(chosen) {
        return Ok(encoding);
    }
    let nuls = |parity| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match [nuls(0), nuls(1)].map(|count| count > head.len() / 4) {
        [true, false] => return Ok(UTF_16BE),
        [false, true] => return Ok(UTF_16LE),
        _ => {}
    }
    let head = String::from_utf8_lossy(head);
    let declaration = head.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split('>').next());
    let label = declaration.and_then(|rest| rest.split_once("encoding")?.1.split(['"', '\'']).nth(1));
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    Ok(label.map(by_label).transpose()?.map_or(UTF_8, Encoding::output_encoding))
}

fn line_feeds(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}

fn damaged_gzip(error: &io::Error) -> InputError {
    InputError::new(format!("the gzip stream is damaged or cut short: {error}"))
}

struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.set(self.1.get() + count as u64))
    }
}
