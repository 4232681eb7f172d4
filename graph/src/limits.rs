//! The largest input that is accepted. Anything past a limit is refused before memory is taken for it.

use crate::{InputError, memory};

/// The most vertices in a graph.
pub const VERTICES: usize = 100_000_000;

/// The most edges in a graph.
pub const EDGES: usize = 1_000_000_000;

/// The longest line or row of a file, in bytes. GML, GraphML and JSON may be one line, and there this is
/// the longest single value or tag.
pub const LINE_BYTES: usize = 16 << 20;

/// The longest name of a vertex, in bytes.
pub const NAME_BYTES: usize = 4096;

/// How deep GML lists, XML elements and JSON values may be nested.
pub const NESTING: usize = 100;

/// The largest file, in bytes, after any decompression.
pub const FILE_BYTES: u64 = 64 << 30;

/// How many times its own size a gzip stream may unpack to, once that is past [`EXPANSION_FREE_BYTES`].
/// Real graphs reach about 50, and a file made to exhaust memory 1,000.
pub const EXPANSION: u64 = 200;

/// How many bytes any gzip stream may unpack to.
pub const EXPANSION_FREE_BYTES: u64 = 32 << 20;

/// Refuses a size that a header declares or a generator would build, if it is past the limits.
pub(crate) fn check_size(vertices: u128, edges: u128) -> Result<(), InputError> {
    for (count, limit, what) in [(vertices, VERTICES, "vertices"), (edges, EDGES, "edges")] {
        if count > limit as u128 {
            return Err(InputError::new(format!("{count} {what} are past the limit of {limit}")));
        }
    }
    Ok(())
}

/// Refuses `what` if it needs `bytes` beyond the memory in use, and the process, its container or
/// the machine has no room for them. Only Linux tells those limits.
pub fn check_memory(what: &str, bytes: u64) -> Result<(), InputError> {
    // A small run is over sooner than the limits are read.
    let limit = (bytes >= 16 << 20).then(memory::tightest).flatten();
    let Some(limit) = limit.filter(|limit| limit.used.saturating_add(bytes) > limit.bytes) else {
        return Ok(());
    };
    let size = |bytes: u64| match bytes >> 20 {
        mebibytes @ ..10_240 => format!("{mebibytes} MiB"),
        mebibytes => format!("{} GiB", mebibytes >> 10),
    };
    let (need, most) = (size(limit.used.saturating_add(bytes)), size(limit.bytes));
    Err(InputError::new(format!("{what} needs about {need} of memory, and {} is {most}", limit.name)))
}

#[inline]
pub(crate) fn check_line(bytes: usize) -> Result<(), InputError> {
    refuse_if(bytes > LINE_BYTES, || format!("the line is past the limit of {} MiB", LINE_BYTES >> 20))
}

pub(crate) fn check_bytes(bytes: u64) -> Result<(), InputError> {
    refuse_if(bytes > FILE_BYTES, || format!("the file is past the limit of {} GiB", FILE_BYTES >> 30))
}

pub(crate) fn check_expansion(packed: u64, unpacked: u64) -> Result<(), InputError> {
    refuse_if(unpacked > EXPANSION_FREE_BYTES.max(EXPANSION * packed), || {
        format!(
            "the file unpacks past the limit of {EXPANSION} times its size; if that is meant, unpack it first"
        )
    })
}

#[inline]
fn refuse_if(is_past: bool, cause: impl FnOnce() -> String) -> Result<(), InputError> {
    if is_past { Err(InputError::new(cause())) } else { Ok(()) }
}
