//! A copy of the unsaved scenario, which outlives a crash.
//!
//! Each window has a copy and a lock of its own. The system lifts the lock when the program ends, however it ends,
//! so a copy whose lock is free was left behind.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::files;

pub(crate) struct Recovery {
    /// The copy lies beside the lock, with the ending `toml`.
    copy: PathBuf,
    _lock: File,
}

impl Recovery {
    /// A place in `folder` for a new window. If it should `adopt` work that was left behind, also the newest such text.
    pub fn open(folder: &Path, adopt: bool) -> Option<(Self, Option<String>)> {
        std::fs::create_dir_all(folder).ok()?;
        let mut free: Vec<Self> = Vec::new();
        for slot in 0.. {
            let copy = folder.join(format!("unsaved-{slot}.toml"));
            let is_new = !copy.with_extension("lock").exists();
            let lock = File::options().create(true).append(true).open(copy.with_extension("lock")).ok()?;
            if lock.try_lock().is_ok() {
                free.push(Self { copy, _lock: lock });
            }
            // Make a new slot only if none before it is both free and empty.
            let is_last = !folder.join(format!("unsaved-{}.lock", slot + 1)).exists();
            if is_new || (is_last && free.iter().any(|slot| !slot.copy.exists())) {
                break;
            }
        }
        let written = |slot: &Self| std::fs::metadata(&slot.copy).and_then(|copy| copy.modified()).ok();
        let chosen = free.into_iter().filter(|slot| adopt || !slot.copy.exists()).max_by_key(written)?;
        let text = std::fs::read_to_string(&chosen.copy).ok();
        Some((chosen, text))
    }

    /// Keeps `text`, or with none forgets the copy. A failure is not worth interrupting the user for.
    pub fn keep(&self, text: Option<&str>) {
        match text {
            Some(text) => _ = files::save_text(&self.copy, text),
            None => _ = std::fs::remove_file(&self.copy),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_work_that_was_left_behind_is_recovered() {
        let folder = tempfile::tempdir().unwrap();
        let open = |adopt: bool| Recovery::open(folder.path(), adopt).unwrap();
        let (first, nothing) = open(true);
        first.keep(Some("draft"));
        assert_eq!((nothing, open(true).1), (None, None));
        drop(first);
        assert_eq!(open(false).1, None);
        let (second, draft) = open(true);
        assert_eq!(draft.as_deref(), Some("draft"));
        second.keep(None);
        drop(second);
        assert_eq!(open(true).1, None);
    }
}
