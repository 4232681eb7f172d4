//! Whether a type survives encoding, so that it behaves alike on every engine.
//!
//! Some engines move values and others encode them, and serde's attributes can make the two differ. So a type
//! is refused everywhere if a value of it comes back changed, as far as `Debug` shows. The values tried are
//! samples of each variant, made by decoding crafted bytes, and the first real one of each kind. A type with a
//! field that is never encoded is harmless until that field holds something, so all its values are tried.

use std::any::{TypeId, type_name};
use std::collections::{BTreeMap, VecDeque};
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, PoisonError};

use super::outline::Outline;
use super::{CodecError, Fault, decode, encode, size};
use crate::Data;

/// The most samples of a type, and the most bytes in one.
const SAMPLES: usize = 128;
const SAMPLE_BYTES: usize = 256;

/// Kinds past this many share their checks.
const KINDS: usize = 256;

/// The largest number of one byte: too large for a flag, for a length here, and for nearly any enum.
const NO_TAG: u8 = 250;

/// A value of any type.
pub(crate) trait Value: Debug {
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), CodecError>;
    fn outline(&self) -> Outline;
}

impl<T: Data> Value for T {
    fn encode(&self, bytes: &mut Vec<u8>) -> Result<(), CodecError> {
        encode(self, bytes)
    }

    fn outline(&self) -> Outline {
        size::outline(self)
    }
}

type Decode = fn(&mut &[u8]) -> Result<Box<dyn Value>, CodecError>;

/// What is known of one type. A process makes it once.
#[derive(Debug)]
pub(crate) struct Audit {
    name: &'static str,
    decode: Decode,
    /// Why the samples show that it does not survive.
    flaw: Option<String>,
    /// Whether some field is left out of the encoding.
    omits_fields: AtomicBool,
    /// By kind: whether a real value has passed.
    passed: [AtomicBool; KINDS],
}

impl Audit {
    pub fn of<T: Data>() -> &'static Self {
        Self::find(TypeId::of::<T>(), type_name::<T>(), |bytes| Ok(Box::new(decode::<T>(bytes)?)))
    }

    fn find(id: TypeId, name: &'static str, decode: Decode) -> &'static Self {
        static KNOWN: Mutex<BTreeMap<TypeId, &Audit>> = Mutex::new(BTreeMap::new());
        KNOWN.lock().unwrap_or_else(PoisonError::into_inner).entry(id).or_insert_with(|| {
            let passed = [const { AtomicBool::new(false) }; KINDS];
            let mut audit = Self { name, decode, flaw: None, omits_fields: false.into(), passed };
            // A type's own code may panic on a value that it would never make, which proves nothing.
            audit.flaw = catch_unwind(AssertUnwindSafe(|| audit.try_samples().err())).unwrap_or(None);
            Box::leak(Box::new(audit))
        })
    }

    /// Refuses a type whose samples do not survive.
    pub fn verdict(&self) -> Result<(), CodecError> {
        self.flaw.as_ref().map_or(Ok(()), |flaw| Err(self.refuse(flaw)))
    }

    /// Whether every value must go through [`check`](Self::check), and not only the first of each kind.
    pub fn checks_all(&self) -> bool {
        self.omits_fields.load(Relaxed)
    }

    /// Tries a real value, unless another of its kind speaks for it.
    #[inline]
    pub fn check(&self, kind: usize, value: &dyn Value) -> Result<(), CodecError> {
        let passed = &self.passed[kind % KINDS];
        if !passed.load(Relaxed) || self.checks_all() {
            self.try_value(value).map_err(|flaw| self.refuse(&flaw))?;
            passed.store(true, Relaxed);
        }
        Ok(())
    }

    /// Checks an input or an output, and appends it to `bytes`.
    pub fn encode(&self, value: &dyn Value, bytes: &mut Vec<u8>) -> Result<(), CodecError> {
        self.check(0, value).and_then(|()| value.encode(bytes))
    }

    /// The error for a value that has no [size](super::size).
    #[cold]
    pub fn refusal(&self, value: &dyn Value) -> CodecError {
        let flaw = self.try_value(value).err();
        self.refuse(&flaw.unwrap_or_else(|| format!("{} leaves out a field", brief(value))))
    }

    fn refuse(&self, flaw: &str) -> CodecError {
        let text = format!(
            "the type {} cannot travel between processes, so no engine takes it: {flaw}. The encoding goes by \
             position, so serde's `skip`, `skip_serializing_if`, `untagged`, `tag` and `flatten` do not work",
            self.name
        );
        CodecError { text, fault: Fault::Unsound }
    }

    /// Starts from the value of all zeros, and varies each byte that chooses a variant, an option or a length.
    fn try_samples(&self) -> Result<(), String> {
        let mut prefixes = VecDeque::from([Vec::new()]);
        for _ in 0..SAMPLES {
            let Some(prefix) = prefixes.pop_front() else { break };
            // Ones are for a type that has no zero.
            for filler in [0, 1] {
                let mut bytes = prefix.clone();
                bytes.resize(SAMPLE_BYTES, filler);
                let mut rest = &bytes[..];
                match (self.decode)(&mut rest) {
                    Ok(sample) => self.try_value(&*sample)?,
                    Err(CodecError { fault: Fault::NeedsNames, .. }) => {
                        return Err("it can be decoded only from an encoding that describes itself".into());
                    }
                    Err(_) => continue,
                }
                for at in prefix.len()..SAMPLE_BYTES - rest.len() {
                    let tried = std::mem::replace(&mut bytes[at], NO_TAG);
                    let choices = (self.decode)(&mut &bytes[..]).map_or_else(
                        |error| error.variants().map_or(2, |count| count.min(NO_TAG.into()) as u8),
                        |_| 0,
                    );
                    bytes[at] = tried;
                    let others = (0..choices).filter(|&tag| tag != tried);
                    prefixes.extend(others.map(|tag| [&bytes[..at], &[tag]].concat()));
                }
                break;
            }
        }
        Ok(())
    }

    #[cold]
    fn try_value(&self, value: &dyn Value) -> Result<(), String> {
        let mut bytes = Vec::new();
        value.encode(&mut bytes).map_err(|error| format!("for {}, {error}", brief(value)))?;
        let mut rest = &bytes[..];
        let copy = (self.decode)(&mut rest).map_err(|error| format!("for {}, {error}", brief(value)))?;
        if !rest.is_empty() {
            return Err(format!("{} is encoded as more than is decoded", brief(value)));
        }
        // If even two copies differ, `Debug` shows something like an address, and says nothing.
        let is_steady = || (self.decode)(&mut &bytes[..]).is_ok_and(|second| are_alike(&*second, &*copy));
        if !are_alike(value, &*copy) && is_steady() {
            return Err(format!("{} arrives as {}", brief(value), brief(&*copy)));
        }
        if !self.checks_all() && value.outline().omits_a_field_of(&format!("{value:#?}")) {
            tracing::info!(name = self.name, "a field is never encoded, so every value is checked");
            self.omits_fields.store(true, Relaxed);
        }
        Ok(())
    }
}

/// Whether `Debug` prints the same, in any order, since a hash map's changes.
fn are_alike(one: &dyn Value, other: &dyn Value) -> bool {
    let [mut one, mut other] = [one, other].map(|value| format!("{value:?}").into_bytes());
    one == other || {
        one.sort_unstable();
        other.sort_unstable();
        one == other
    }
}

fn brief(value: &dyn Value) -> String {
    format!("`{}`", format!("{value:?}").chars().take(80).collect::<String>())
}
