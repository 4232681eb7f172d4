//! Output files, written whole or not at all.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use graphwire_lab::Abort;
use tempfile::{NamedTempFile, TempPath};

use super::terminal::{Content, print};

/// The temporary file that is being written, where an interruption can find it. Dropping it removes the file.
static UNFINISHED: Mutex<Option<TempPath>> = Mutex::new(None);

/// Where a command's output goes.
#[derive(Debug)]
pub(super) struct Target {
    path: PathBuf,
    way: Way,
}

#[derive(Debug, PartialEq)]
enum Way {
    StandardOutput,
    /// A device, a pipe or an open descriptor, which a rename would replace and not feed.
    Direct,
    /// By renaming a temporary file to this path, which is past any symbolic links.
    Replacing(PathBuf),
}

impl Target {
    /// Refuses a path that cannot be written or is one of the command's `inputs`, so call it before the work starts.
    /// `-` is standard output.
    pub fn new(path: &Path, inputs: &[&OsStr]) -> Result<Self, Abort> {
        let inputs =
            inputs.iter().map(|&input| Path::new(if input == "-" { "/dev/stdin".as_ref() } else { input }));
        let way = Way::find(path, inputs).map_err(|cause| Abort::usage(cannot_write(path, &cause)))?;
        Ok(Self { path: path.into(), way })
    }

    pub fn is_standard_output(&self) -> bool {
        self.way == Way::StandardOutput
    }

    /// Whether a second write replaces the first. On a stream it would follow it.
    pub fn is_rewritable(&self) -> bool {
        matches!(self.way, Way::Replacing(_))
    }

    pub fn name(&self) -> std::path::Display<'_> {
        self.path.display()
    }

    /// Writes what `content` gives. If that fails, a file that was there stays as it was.
    pub fn write(&self, content: Content<'_>) -> Result<(), Abort> {
        let written = match &self.way {
            Way::StandardOutput => return print(content),
            Way::Direct => {
                File::options().append(true).open(&self.path).and_then(|file| fill(&file, content))
            }
            Way::Replacing(path) => replace(path, content),
        };
        written.map_err(|cause| Abort::Failed(cannot_write(&self.path, &cause)))
    }
}

impl Way {
    fn find<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> io::Result<Self> {
        let refuse = |cause: &str| Err(io::Error::other(cause));
        if path == "-" {
            return Ok(Self::StandardOutput);
        }
        let is_input = inputs.into_iter().any(|input| is_same_file(input, path));
        let is_descriptor = ["/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start));
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => return refuse("it is a folder"),
            Ok(found) if found.is_file() && is_input => {
                return refuse("it is the input");
            }
            Ok(_) if is_same_file(path, Path::new("/dev/stdout")) => return Ok(Self::StandardOutput),
            Ok(found) if !found.is_file() || is_descriptor => return Ok(Self::Direct),
            Ok(found) if found.permissions().readonly() => return refuse("it is read-only"),
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => {}
        }
        let mut path = path.to_owned();
        // A loop of links was refused above.
        while let Ok(link) = fs::read_link(&path) {
            path = folder(&path).join(link);
        }
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return refuse("it names a folder");
        }
        if !folder(&path).is_dir() {
            return refuse(&format!("there is no folder {}", folder(&path).display()));
        }
        // The error would name the temporary file, which the user has never heard of.
        temporary_beside(&path).map_err(|error| io::Error::from(error.kind()))?;
        Ok(Self::Replacing(path))
    }
}

/// Removes a half-written file. An interrupted process exits without running destructors.
pub(super) fn discard_unfinished() {
    unfinished().take();
}

fn unfinished() -> MutexGuard<'static, Option<TempPath>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn replace(path: &Path, content: Content<'_>) -> io::Result<()> {
    let (file, temporary) = temporary_beside(path)?.into_parts();
    if let Ok(permissions) = fs::metadata(path).as_ref().map(Metadata::permissions) {
        file.set_permissions(permissions)?;
    }
    *unfinished() = Some(temporary);
    let written = fill(&file, content).and_then(|()| file.sync_all());
    let temporary = unfinished().take().ok_or(io::ErrorKind::Interrupted)?;
    written.and_then(|()| Ok(temporary.persist(path)?))
}

fn fill(file: &File, content: Content<'_>) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    content(&mut out).and_then(|()| out.flush())
}

/// It is opened as any new file is, since tempfile's own are for their owner alone.
fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".graphwire-").make_in(folder(path), |path| File::create_new(path))
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."))
}

fn cannot_write(path: &Path, cause: &io::Error) -> String {
    format!("cannot write {}: {cause}", path.display())
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).ok().map(|found| (found.dev(), found.ino()))
    };
    #[cfg(not(unix))]
    let identity = |path| fs::canonicalize(path).ok();
    identity(one).is_some_and(|found| Some(found) == identity(other))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_or_is_interrupted_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.csv");
        fs::write(&path, "old").unwrap();
        let fails = replace(&path, &mut |out| {
            out.write_all(&[0; 100_000]).and(Err(io::ErrorKind::StorageFull.into()))
        });
        assert_eq!(fails.unwrap_err().kind(), io::ErrorKind::StorageFull);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        let interrupted = replace(&path, &mut |out| {
            discard_unfinished();
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
            out.write_all(b"new")
        });
        assert!(interrupted.is_err());
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    }
}
