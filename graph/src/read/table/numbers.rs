//! Numbers as spreadsheets write them: with a decimal point or comma, and with thousands set apart.

use crate::Number;
use crate::read::attributes::plain;
use crate::read::options::DecimalMark;

/// What may stand between thousands whatever the decimal mark is.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// What is known of a table's decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Marks {
    Known(DecimalMark),
    /// Nothing shows it, but the delimiter goes with a point. That settles `1.234`, and not `1,234`.
    LikelyPoint,
    Unknown,
}

/// What one number shows of its mark.
#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Nothing,
    Mark(DecimalMark),
    /// It is like `1,234` or `1.234`, with this in the middle.
    Either(DecimalMark),
}

impl Marks {
    pub fn find<'a>(
        chosen: Option<DecimalMark>,
        delimiter: Option<u8>,
        cells: impl Iterator<Item = &'a String>,
    ) -> Self {
        let sides = cells.filter(|cell| is_number(cell)).flat_map(|cell| cell.split('/'));
        let mut shown = sides.filter_map(|side| match shown(side.trim()) {
            Shown::Mark(mark) => Some(mark),
            Shown::Nothing | Shown::Either(_) => None,
        });
        match (chosen, shown.next()) {
            (Some(mark), _) => Self::Known(mark),
            (None, Some(first)) if shown.all(|mark| mark == first) => Self::Known(first),
            (None, None) if delimiter != Some(b';') => Self::LikelyPoint,
            (None, _) => Self::Unknown,
        }
    }

    pub fn remark(self) -> Option<String> {
        (self == Self::Known(DecimalMark::Comma)).then(|| "numbers have a decimal comma".into())
    }

    /// The number, or the end of a sentence that says why `text` is none.
    #[inline]
    pub fn parse(self, text: &str) -> Result<Number, String> {
        if text.bytes().all(|byte| byte.is_ascii_digit()) {
            return plain(text);
        }
        self.parse_marked(text)
    }

    fn parse_marked(self, text: &str) -> Result<Number, String> {
        // Most are plain decimals, which need no search for marks or sides.
        if matches!(self, Self::Known(DecimalMark::Point) | Self::LikelyPoint)
            && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
            && let Ok(number) = text.parse()
        {
            return Ok(number);
        }
        by_sides(text, |side| self.parse_decimal(side))
    }

    fn parse_decimal(self, text: &str) -> Result<Number, String> {
        let mark = match (self, shown(text)) {
            (Self::Known(mark), _) | (Self::Unknown, Shown::Mark(mark)) => mark,
            (Self::Unknown, Shown::Either(_)) | (Self::LikelyPoint, Shown::Either(DecimalMark::Comma)) => {
                return Err(
                    "could have a fraction or thousands: say which with --decimal point or --decimal comma"
                        .into(),
                );
            }
            (Self::LikelyPoint, _) | (Self::Unknown, Shown::Nothing) => DecimalMark::Point,
        };
        match with_mark(text, mark) {
            Err(_) if with_mark(text, other(mark)).is_ok() => {
                Err("has another decimal mark than the rest of the table; --decimal chooses one".into())
            }
            parsed => parsed,
        }
    }
}

/// Whether `text` is a number under either mark.
pub(super) fn is_number(text: &str) -> bool {
    if (1..=18).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return true;
    }
    // Most names are settled by their first letter.
    if text.starts_with(|first: char| first.is_ascii_alphabetic() && !matches!(first, 'i' | 'I')) {
        return false;
    }
    [DecimalMark::Point, DecimalMark::Comma]
        .into_iter()
        .any(|mark| by_sides(text, |side| with_mark(side, mark)).is_ok())
}

/// Reads a decimal with `parse`, or else each side of a fraction.
fn by_sides(text: &str, parse: impl Fn(&str) -> Result<Number, String>) -> Result<Number, String> {
    let Some(at) = text.bytes().position(|byte| byte == b'/') else { return parse(text) };
    let (above, below) = (text[..at].trim(), text[at + 1..].trim());
    if below.contains('/') || text.is_ascii() && !text.contains(['.', ',', '\'']) {
        return plain(text);
    }
    plain(&format!("{}/{}", parse(above)?, parse(below)?))
}

fn other(mark: DecimalMark) -> DecimalMark {
    if mark == DecimalMark::Point { DecimalMark::Comma } else { DecimalMark::Point }
}

fn letter(mark: DecimalMark) -> char {
    if mark == DecimalMark::Point { '.' } else { ',' }
}

fn shown(text: &str) -> Shown {
    let Some(at) = text.rfind(['.', ',']) else { return Shown::Nothing };
    let last = if text[at..].starts_with('.') { DecimalMark::Point } else { DecimalMark::Comma };
    if text[..at].contains(letter(last)) {
        Shown::Mark(other(last))
    } else if is_grouped(unsigned(text).split(letter(last))) {
        Shown::Either(last)
    } else {
        Shown::Mark(last)
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['-', '+', '−']).unwrap_or(text)
}

/// Whether these are thousands: one to three digits that do not start with 0, and then threes.
fn is_grouped<'a>(mut groups: impl Iterator<Item = &'a str>) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = |group: &str| (1..=3).contains(&group.len()) && is_digits(group) && !group.starts_with('0');
    groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3 && is_digits(group))
}

fn with_mark(text: &str, mark: DecimalMark) -> Result<Number, String> {
    let separates = |found: char| found == letter(other(mark)) || SPACERS.contains(&found);
    if mark == DecimalMark::Point && !text.contains(separates) && !text.starts_with('−') {
        return plain(text);
    }
    let digits = unsigned(text);
    let (whole, fraction) = digits.split_at(digits.find(letter(mark)).unwrap_or(digits.len()));
    if fraction.contains(separates) || whole.contains(separates) && !is_grouped(whole.split(separates)) {
        return plain("");
    }
    let sign = if text.starts_with(['-', '−']) { "-" } else { "+" };
    plain(&format!("{sign}{}{}", whole.replace(separates, ""), fraction.replace(',', ".")))
}
