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

#[cfg(feature = "cli")]
pub(crate) fn save_text(path: &Path, text: &str) -> Result<()> {
    write(path, |file| io::Write::write_all(file, text.as_bytes()))
}

/// Lets `fill` write a temporary file beside `path`, and then moves that into place.
///
/// `fill` calls the write off by returning `cancelled()`.
pub(crate) fn write(path: &Path, fill: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>) -> Result<()> {
    stage(path, fill)?()
}

/// Writes the files of these `names` into a `folder`, which is made if need be: all of them, or none. `fill` is told which is next.
#[cfg(feature = "cli")]
pub(crate) fn write_folder(
    folder: &Path,
    names: &[String],
    fill: impl Fn(usize, &mut BufWriter<&File>) -> io::Result<()>,
) -> Result<()> {
    let is_new = !folder.exists();
    std::fs::create_dir_all(folder)
        .map_err(|error| refuse(folder, format!("this folder cannot be made: {}", cause(&error))))?;
    let fill = &fill;
    let staged = names
        .iter()
        .enumerate()
        .map(|(index, name)| stage(&folder.join(name), move |file| fill(index, file)));
    let outcome = staged
        .collect::<Result<Vec<_>>>()
        .and_then(|staged| staged.into_iter().try_for_each(|finish| finish()));
    if outcome.is_err() && is_new {
        _ = std::fs::remove_dir(folder);
    }
    outcome
}

/// Fills the temporary file for `path`, and returns the step that moves it into place. Dropping that step removes the file.
fn stage<F>(path: &Path, fill: F) -> Result<impl FnOnce() -> Result<()> + use<F>>
where
    F: FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
{
    let (target, temporary) = prepare(path)?;
    let mut buffered = BufWriter::new(temporary.as_file());
    fill(&mut buffered)
        .and_then(|()| buffered.into_inner()?.sync_all())
        .map_err(|error| failure(path, &error))?;
    let (path, closed) = (path.to_owned(), temporary.into_temp_path());
    Ok(move || {
        closed.persist(target).map_err(|refusal| match refusal.error.kind() {
            // The folder took the temporary file, so it is the old file that refuses.
            ErrorKind::PermissionDenied => refuse(&path, IN_USE),
            _ => failure(&path, &refusal.error),
        })
    })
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
        builder.prefix(".meniscus-").tempfile_in(folder).map_err(|error| failure(path, &error))?;
    if let Some(permissions) = kept {
        // Permissions given at creation would be cut down by the umask. Some file systems have none to set.
        _ = temporary.as_file().set_permissions(permissions);
    }
    Ok((target, temporary))
}

/// Why nothing was written to `path`. A place that takes no files is the user's to mend, and anything else is the system's fault.
fn failure(path: &Path, error: &io::Error) -> Error {
    if let Some(ours) = error.get_ref().and_then(|inner| inner.downcast_ref::<Error>()) {
        return ours.clone();
    }
    let remedy = match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            "its folder does not exist; make it, or choose another"
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "its folder is read-only; choose another"
        }
        ErrorKind::InvalidFilename => "the system does not take this name; choose a shorter or a plainer one",
        _ => {
            return Error::Failed(format!(
                "{}: nothing was written: {}; make room, or choose another place",
                path.display(),
                cause(error)
            ));
        }
    };
    refuse(path, format!("nothing was written: {remedy}"))
}

/// The innermost cause of an `error`, without what libraries have wrapped round it.
fn cause(error: &io::Error) -> String {
    let inner = error.get_ref().map(|inner| inner as &dyn std::error::Error);
    let system = std::iter::successors(inner, |inner| inner.source())
        .filter_map(|inner| inner.downcast_ref::<io::Error>())
        .last();
    match system.unwrap_or(error).kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full".to_owned(),
        ErrorKind::FileTooLarge => "the file would be larger than the system allows".to_owned(),
        ErrorKind::Other => error.to_string(),
        kind => kind.to_string(),
    }
}
