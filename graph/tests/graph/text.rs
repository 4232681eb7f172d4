//! What happens to the bytes before any format is read.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use graphwire_graph::InputError;
use graphwire_graph::read::{self, Loaded, Options};

const CLEAN: &str = "from,to,capacity\nKöln,Zürich €,1\nZürich €,b,2\n";

fn load(bytes: impl Read) -> Result<Loaded, InputError> {
    read::from_reader(bytes, &Options::default())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_graph() {
    let (start, end) = CLEAN.as_bytes().split_at(19);
    for bytes in [
        format!("\u{feff}{CLEAN}").into(),
        CLEAN.replace('\n', "\r").into(),
        format!("{}\x1a", CLEAN.replace('\n', "\r\n")).into(),
        utf16(&format!("\u{feff}{CLEAN}"), u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
        gzip(&utf16(&format!("\u{feff}{CLEAN}"), u16::to_le_bytes)),
        [gzip(start), gzip(end)].concat(),
    ] {
        assert_eq!(
            load(&bytes[..]).unwrap().graph,
            load(CLEAN.as_bytes()).unwrap().graph,
            "{}",
            bytes.escape_ascii()
        );
    }
}

#[test]
fn a_guessed_code_page_is_warned_of_and_can_be_named() {
    let bytes = encoding_rs::SHIFT_JIS.encode("a b\nb 東京\n").0;
    assert_eq!(
        load(&bytes[..]).unwrap().warnings,
        ["line 2 is not UTF-8, and is read as Windows-1252; --encoding names another"]
    );
    let mut options = Options::default();
    options.encoding = Some("shift_jis".into());
    assert!(read::from_reader(&bytes[..], &options).unwrap().graph.names().find("東京").is_some());
}

#[test]
fn characters_and_line_endings_survive_the_ends_of_chunks() {
    // Rows of 11 bytes put every byte of a row at the end of some chunk.
    let loaded = load(format!("{}€ ö x\r\n", "€ ö 12\r\n".repeat(150_000)).as_bytes()).unwrap();
    assert_eq!((loaded.graph.vertex_count(), loaded.warnings.len()), (2, 0));
    assert_eq!(loaded.graph.numbers()[0].values.as_ref().unwrap_err().line(), Some(150_001));
}

#[test]
fn what_is_no_text_is_named() {
    let packed = gzip(CLEAN.repeat(100).as_bytes());
    for (bytes, message) in [
        (&packed[..packed.len() - 9], "the gzip stream is damaged or cut short"),
        (b"PK\x03\x04...", "save the sheet as CSV"),
        (b"\xfd7zXZ\0...", "xzcat"),
        (b"a b\nb c\n\0\0", "line 3: there is a NUL byte"),
    ] {
        let error = load(bytes).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn endless_input_meets_a_limit() {
    let endless =
        |start: &'static str| load(start.as_bytes().chain(std::io::repeat(b'x'))).unwrap_err().to_string();
    assert!(endless("a b\nb c\n").starts_with("line 3: the line is past the limit"));
    assert!(endless("from,to\na,\"").starts_with("line 2: the line is past the limit"));
    let bomb = gzip(&[b"p max 2 0\n", &b"c                       \n".repeat(50_000)[..]].concat());
    let bomb = [&bomb[..], &gzip(&b"c                       \n".repeat(50_000)).repeat(1000)].concat();
    assert!(load(&bomb[..]).unwrap_err().to_string().contains("past the limit of 200 times its size"));
    assert!(
        load(format!("a b\nb {}", "x".repeat(5000)).as_bytes())
            .unwrap_err()
            .to_string()
            .contains("limit of 4096 bytes")
    );
}
