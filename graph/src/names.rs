//! What the input calls its vertices.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

use crate::VertexId;

/// The name of every vertex. Names are text: `7` and `007` differ.
#[derive(Clone, Debug)]
pub struct Names(Spelling);

#[derive(Clone, Debug)]
enum Spelling {
    /// Numbers from `first` on, which take no memory however large a header makes their count.
    Numbered {
        first: usize,
        count: usize,
    },
    /// A matrix's `r1` to `rR`, and then its `c1` to `cC`.
    Matrix {
        rows: usize,
        columns: usize,
    },
    Listed(NameList),
}

/// Names end to end in one string.
#[derive(Clone, Debug, Default)]
pub(crate) struct NameList {
    text: String,
    ends: Vec<usize>,
}

impl NameList {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }
}

impl From<NameList> for Names {
    fn from(list: NameList) -> Self {
        Self(Spelling::Listed(list))
    }
}

/// The names in this order. They should all differ.
impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut list = NameList::default();
        names.into_iter().for_each(|name| list.push(name.as_ref()));
        list.into()
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other.iter())
    }
}

impl Names {
    /// The names `1` to `count`.
    pub fn numbered(count: usize) -> Self {
        Self(Spelling::Numbered { first: 1, count })
    }

    /// The names `0` to `count - 1`.
    pub(crate) fn from_zero(count: usize) -> Self {
        Self(Spelling::Numbered { first: 0, count })
    }

    /// The names `r1` to `rR` of a matrix's rows, and then `c1` to `cC` of its columns.
    pub fn of_matrix(rows: usize, columns: usize) -> Self {
        Self(Spelling::Matrix { rows, columns })
    }

    /// How many vertices there are.
    pub fn len(&self) -> usize {
        match &self.0 {
            Spelling::Numbered { count, .. } => *count,
            Spelling::Matrix { rows, columns } => rows + columns,
            Spelling::Listed(names) => names.len(),
        }
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The name of `vertex`.
    pub fn of(&self, vertex: VertexId) -> Cow<'_, str> {
        let index = vertex.index();
        match &self.0 {
            Spelling::Numbered { first, .. } => (index + first).to_string().into(),
            Spelling::Matrix { rows, .. } if index < *rows => format!("r{}", index + 1).into(),
            Spelling::Matrix { rows, .. } => format!("c{}", index - rows + 1).into(),
            Spelling::Listed(names) => names.get(index).into(),
        }
    }

    /// Every name, in the order of the vertices.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Cow<'_, str>> {
        (0..self.len()).map(|index| self.of(VertexId::new(index)))
    }

    /// The vertex with this name. An accent may be part of its letter or follow it, as macOS writes it.
    pub fn find(&self, name: &str) -> Option<VertexId> {
        let position = |digits: &str, first: usize, count: usize| {
            let number =
                digits.parse::<usize>().ok().filter(|number| (first..first + count).contains(number))?;
            (number.to_string() == digits).then(|| number - first)
        };
        let index = match &self.0 {
            Spelling::Numbered { first, count } => position(name, *first, *count),
            Spelling::Matrix { rows, columns } => match name.strip_prefix('r') {
                Some(digits) => position(digits, 1, *rows),
                None => position(name.strip_prefix('c')?, 1, *columns).map(|column| rows + column),
            },
            Spelling::Listed(names) => {
                let first =
                    |is_it: &dyn Fn(&str) -> bool| (0..names.len()).find(|&index| is_it(names.get(index)));
                first(&|listed| listed == name).or_else(|| first(&|listed| listed.nfc().eq(name.nfc())))
            }
        };
        index.map(VertexId::new)
    }

    /// What to tell someone who asked for `name`, which is no vertex's.
    pub(crate) fn hint(&self, name: &str) -> Option<String> {
        match &self.0 {
            _ if self.is_empty() => None,
            Spelling::Numbered { first, count } => {
                Some(format!("the vertices are {first} to {}", first + count - 1))
            }
            Spelling::Matrix { rows, columns } => {
                Some(format!("the vertices are r1 to r{rows} and c1 to c{columns}"))
            }
            Spelling::Listed(names) => {
                let nearest = nearest(name, (0..names.len()).map(|index| names.get(index)))?;
                Some(format!("the nearest name is `{nearest}`"))
            }
        }
    }

    /// The first few of `vertices` for a message, joined by `separator`, with a count of the rest.
    pub fn list(&self, vertices: &[VertexId], separator: &str) -> String {
        const SHOWN: usize = 12;
        let shown: Vec<_> = vertices.iter().take(SHOWN).map(|&vertex| self.of(vertex)).collect();
        match vertices.len() - shown.len() {
            0 => shown.join(separator),
            more => format!("{}{separator}... ({more} more)", shown.join(separator)),
        }
    }
}

/// The first of `names` that the fewest typing slips, other than in letter case, turn into `wanted`.
pub(crate) fn nearest<'a>(wanted: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    // The distance takes time quadratic in the lengths, and a name may be as long as a line.
    let folded = |name: &str| name.chars().take(64).flat_map(char::to_lowercase).collect::<String>();
    let wanted = folded(wanted);
    names.min_by_key(|name| strsim::osa_distance(&wanted, &folded(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_found_only_as_they_are_spelled() {
        let names = Names::numbered(9);
        assert_eq!(names.find("7"), Some(VertexId::new(6)));
        for other in ["007", "+7", "0", "10", ""] {
            assert_eq!(names.find(other), None, "{other}");
        }
    }

    #[test]
    fn a_matrix_names_rows_and_then_columns() {
        let names = Names::of_matrix(2, 1);
        assert_eq!(names, ["r1", "r2", "c1"].into_iter().collect());
        assert_eq!(["c1", "c2", "1"].map(|name| names.find(name)), [Some(VertexId::new(2)), None, None]);
    }

    #[test]
    fn the_nearest_name_is_the_hint() {
        let names: Names = ["Kiel", "Köln", "OSLO", "Oslo #2"].into_iter().collect();
        assert_eq!(names.find("Ko\u{308}ln"), Some(VertexId::new(1)));
        assert_eq!(names.hint("Koln").unwrap(), "the nearest name is `Köln`");
        assert_eq!(names.hint("olso").unwrap(), "the nearest name is `OSLO`");
    }

    #[test]
    fn a_long_list_is_cut_and_counted() {
        let vertices: Vec<_> = (0..15).map(VertexId::new).collect();
        assert_eq!(Names::numbered(15).list(&vertices[..2], " -> "), "1 -> 2");
        assert!(Names::numbered(15).list(&vertices, ", ").ends_with("12, ... (3 more)"));
    }
}
