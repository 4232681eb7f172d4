//! Finding a field that serde skips: `Debug` prints it, and `Serialize` never mentions it.

/// The distinct structs and variants in a value, as it serializes itself.
#[derive(Debug, Default)]
pub(crate) struct Outline(Vec<Record>);

#[derive(Debug, PartialEq)]
struct Record {
    name: &'static str,
    /// The name of its first field, if that has one.
    first: Option<&'static str>,
    fields: usize,
}

/// What a serializer tells of a value's parts.
pub(super) trait Observer {
    #[inline(always)]
    fn record(&mut self, _name: &'static str, _fields: usize) {}

    #[inline(always)]
    fn field(&mut self, _name: &'static str) {}
}

impl Observer for () {}

impl Observer for Outline {
    fn record(&mut self, name: &'static str, fields: usize) {
        // The last is complete now. Were its repeats kept, the check of a long list would take quadratic time.
        if self.0.split_last().is_some_and(|(last, earlier)| earlier.contains(last)) {
            self.0.pop();
        }
        self.0.push(Record { name, first: None, fields });
    }

    /// A record's first field comes right after it, so a later one of an outer record finds the place taken, or
    /// else a record without names. A wrong name there only makes for one more comparison.
    fn field(&mut self, name: &'static str) {
        if let Some(record) = self.0.last_mut() {
            record.first.get_or_insert(name);
        }
    }
}

/// A struct or variant as `{:#?}` prints it.
struct Printed<'a> {
    name: &'a str,
    fields: Vec<&'a str>,
}

impl Outline {
    /// Whether `printed`, which is the value under `{:#?}`, has a struct or variant with more fields than here.
    pub fn omits_a_field_of(&self, printed: &str) -> bool {
        let mut open: Vec<Printed<'_>> = Vec::new();
        for line in printed.lines().map(str::trim) {
            if line.starts_with(['}', ')', ']']) {
                if open.pop().is_some_and(|closed| self.has_fewer_fields_than(&closed)) {
                    return true;
                }
            } else if let Some(parent) = open.last_mut().filter(|_| line != "..") {
                parent.fields.push(line.split_once(": ").map_or("", |(name, _)| name));
            }
            if let Some(head) = line.strip_suffix(['{', '(', '[']) {
                let name = head.trim_end().rsplit([' ', ':']).next().unwrap_or_default();
                open.push(Printed { name, fields: Vec::new() });
            }
        }
        false
    }

    /// A record that serde has renamed is known by its first field.
    fn has_fewer_fields_than(&self, printed: &Printed<'_>) -> bool {
        let most = |is_match: &dyn Fn(&Record) -> bool| {
            self.0.iter().filter(|record| is_match(record)).map(|record| record.fields).max()
        };
        let has = |first| printed.fields.iter().any(|field| is_same_word(field, first));
        let encoded = most(&|record| is_same_word(record.name, printed.name))
            .or_else(|| most(&|record| record.first.is_some_and(has)));
        !printed.name.is_empty() && encoded.is_some_and(|fields| fields < printed.fields.len())
    }
}

/// Whatever `rename_all` has made of it.
fn is_same_word(one: &str, other: &str) -> bool {
    let is_letter = |byte: &u8| !b"-_".contains(byte);
    let [one, other] =
        [one, other].map(|word| word.bytes().filter(is_letter).map(|byte| byte.to_ascii_lowercase()));
    one.eq(other)
}

#[cfg(test)]
mod tests {
    use super::{Observer, Outline};

    #[test]
    fn a_long_list_has_a_short_outline() {
        let mut outline = Outline::default();
        for (name, field) in [("Link", "capacity"), ("Cost", "units")].repeat(1000) {
            outline.record(name, 1);
            outline.field(field);
        }
        assert_eq!(outline.0.len(), 3);
        assert!(!outline.omits_a_field_of("Link {\n capacity: 1,\n}"));
        assert!(outline.omits_a_field_of("Link {\n capacity: 1,\n note: 2,\n}"));
    }
}
