//! Reading and writing files. A write leaves either the old file or the new one, and never a part of either.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, ErrorKind, Read};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::base::{Error, Message, Result};

const IN_USE: &str = "this file is open in another program, or belongs to someone else; close it there, or choose another name";

/// An open file, to be read in any order.
pub(crate) type Source = BufReader<File>;

/// An error that blames a file.
pub(crate) fn refuse(path: &Path, message: impl Into<Message>) -> Error {
    Error::input(path.to_string_lossy(), message)
}

/// Whether anything has this name, be it a file, a folder or a pipe.
pub(crate) fn exists(path: &Path) -> bool {
    path.exists()
}

/// Whether this is a plain file, which unlike a pipe can be read twice.
pub(crate) fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub(crate) fn open(path: &Path) -> io::Result<Source> {
    File::open(path).map(BufReader::new)
}

/// The first bytes of a file, up to `most` of them.
pub(crate) fn read(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Adds to the end of a file that exists.
#[cfg(feature = "cli")]
pub(crate) fn append(path: &Path, text: &str) -> io::Result<()> {
    io::Write::write_all(&mut File::options().append(true).open(path)?, text.as_bytes())
}

/// Makes a folder, and those that it lies in.
#[cfg(feature = "cli")]
pub(crate) fn make_folder(path: &Path) -> io::Result<()> {
    std::fs::create_dir_all(path)
}

#[cfg(feature = "cli")]
pub(crate) fn save_text(path: &Path, text: &str) -> Result<()> {
    write(path, |file| io::Write::write_all(file, text.as_bytes()))
}

/// Lets `fill` write a temporary file beside `path`, and then moves that into place.
///
/// `fill` calls the write off by returning `cancelled()`.
pub(crate) fn write(path: &Path, fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> Result<()> {
    let (target, temporary) = prepare(path)?;
    let attempt = || {
        let mut buffered = BufWriter::new(temporary.as_file());
        fill(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        temporary.persist(target).map(drop).map_err(|failure| match failure.error.kind() {
            // The folder took the temporary file, so it is the old file that refuses.
            ErrorKind::PermissionDenied => io::Error::other(refuse(path, IN_USE)),
            _ => failure.error,
        })
    };
    attempt().map_err(|error| explain(path, &error))
}

/// Finds out, before long work, whether its result could be written.
#[cfg(feature = "cli")]
pub(crate) fn check(path: &Path) -> Result<()> {
    prepare(path).map(drop)
}

#[cfg(feature = "cli")]
pub(crate) fn cancelled() -> io::Error {
    io::Error::other(Error::Cancelled)
}

fn prepare(path: &Path) -> Result<(PathBuf, NamedTempFile)> {
    // A link stays a link, to the new content.
    let target = std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut builder = tempfile::Builder::new();
    let mut kept = None::<std::fs::Permissions>;
    match std::fs::metadata(&target) {
        Ok(old) if !old.is_file() => return Err(refuse(path, "this is a folder or a device; name a file")),
        Ok(old) if old.permissions().readonly() => {
            return Err(refuse(path, "this file is read-only; choose another name, or make it writable"));
        }
        Ok(old) => {
            // Windows cannot replace a file that another program holds open.
            if cfg!(windows) && File::options().append(true).open(&target).is_err() {
                return Err(refuse(path, IN_USE));
            }
            kept = Some(old.permissions());
        }
        // A temporary file would be private to its owner.
        #[cfg(unix)]
        Err(_) => _ = builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666)),
        #[cfg(not(unix))]
        Err(_) => {}
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let temporary =
        builder.prefix(".meniscus-").tempfile_in(folder).map_err(|error| explain(path, &error))?;
    if let Some(permissions) = kept {
        // Permissions given at creation would be cut down by the umask. Some file systems have none to set.
        _ = temporary.as_file().set_permissions(permissions);
    }
    Ok((target, temporary))
}

fn explain(path: &Path, error: &io::Error) -> Error {
    if let Some(ours) = error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
        return ours.clone();
    }
    let message = match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            "its folder does not exist; make it, or choose another".into()
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "its folder is read-only; choose another".into()
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "the disk is full; make room, or choose another".into()
        }
        _ => format!("{error}; choose another place"),
    };
    refuse(path, format!("nothing was written: {message}"))
}
