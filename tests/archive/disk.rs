//! A file system in memory that does the worst that the archive's traits allow.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use flashkeep::archive::{Access, Directory, File, FileError, MAX_PATH};
use flashkeep_sim::Rng;

#[derive(Clone, Default)]
struct Contents {
    bytes: Vec<u8>,
    synced: Vec<u8>,
    written: Vec<(usize, usize)>,
}

#[derive(Clone, Default)]
pub struct State {
    files: BTreeMap<String, Contents>,
    directories: BTreeSet<String>,
    open_files: usize,
    /// Changes that succeed before the power fails, and the seed of what that leaves.
    pub cut_after: Option<(u64, u64)>,
    /// The cut is only an I/O error: later calls work, and nothing is torn.
    pub transient: bool,
    pub is_cut: bool,
    pub capacity: Option<usize>,
    /// Whether a file can be renamed from one database to another.
    pub one_volume: bool,
    pub opened: BTreeSet<String>,
    pub changes: u64,
    pub bytes_read: usize,
}

/// A database on a disk. Clones share the disk.
#[derive(Clone)]
pub struct Disk {
    pub state: Rc<RefCell<State>>,
    root: &'static str,
}

impl Disk {
    pub fn new() -> Self {
        Self {
            state: Rc::default(),
            root: "db",
        }
    }

    /// Another database on the same disk.
    pub fn at(&self, root: &'static str) -> Self {
        let state = self.state.clone();
        Self { state, root }
    }

    /// Another disk with the same contents.
    pub fn fork(&self) -> Self {
        let state = Rc::new(RefCell::new(self.state.borrow().clone()));
        Self { state, ..*self }
    }

    pub fn paths(&self) -> Vec<String> {
        let prefix = self.path("") + "/";
        let state = self.state.borrow();
        let paths = state.files.keys();
        paths
            .filter_map(|it| it.strip_prefix(&prefix).map(str::to_owned))
            .collect()
    }

    pub fn has_directory(&self, path: &str) -> bool {
        self.state.borrow().directories.contains(&self.path(path))
    }

    pub fn get(&self, path: &str) -> Vec<u8> {
        self.state.borrow().files[&self.path(path)].bytes.clone()
    }

    pub fn set(&self, path: &str, bytes: &[u8]) {
        let contents = Contents {
            bytes: bytes.to_vec(),
            synced: bytes.to_vec(),
            written: Vec::new(),
        };
        self.state
            .borrow_mut()
            .files
            .insert(self.path(path), contents);
    }

    pub fn used(&self) -> usize {
        self.state.borrow().used()
    }

    /// Tears whatever was not synced, and brings the power back.
    pub fn reboot(&self, seed: u64) {
        let (mut state, mut rng) = (self.state.borrow_mut(), Rng::new(seed));
        (state.cut_after, state.is_cut) = (None, false);
        for contents in state.files.values_mut() {
            contents.tear(&mut rng);
        }
    }

    fn path(&self, path: &str) -> String {
        assert!(path.len() <= MAX_PATH && path.split('/').all(|part| part != ".."));
        format!("{}/{path}", self.root)
            .trim_end_matches('/')
            .to_owned()
    }

    fn rename_paths(&self, from: &str, to: &str) -> Result<(), FileError> {
        let mut state = self.state.borrow_mut();
        state.powered()?;
        if !state.files.contains_key(from) || !state.has_parent(to) {
            return Err(FileError::NotFound);
        }
        // Two steps, as on FAT.
        state.change(|state| drop(state.files.remove(to)))?;
        state.change(|state| {
            let contents = state.files.remove(from).unwrap();
            state.files.insert(to.to_owned(), contents);
        })
    }
}

impl Contents {
    fn tear(&mut self, rng: &mut Rng) {
        let (old, new) = (self.synced.len(), self.bytes.len());
        let between = old.min(new) + rng.index(old.abs_diff(new) + 1);
        let mut torn = self.synced.clone();
        torn.resize(old.max(new), 0);
        for (start, end) in self.written.drain(..) {
            let fate = rng.below(6);
            for (byte, &written) in torn.iter_mut().zip(&self.bytes).take(end).skip(start) {
                *byte = match fate {
                    0 => *byte,
                    1 => rng.byte(),
                    2 if rng.one_in(16) => rng.byte(),
                    _ => written,
                };
            }
        }
        torn.truncate(rng.pick(&[old, new, new, between]));
        (self.bytes, self.synced) = (torn.clone(), torn);
    }
}

impl State {
    fn powered(&self) -> Result<(), FileError> {
        if self.is_cut {
            Err(FileError::Io)
        } else {
            Ok(())
        }
    }

    /// The change that is cut may or may not happen.
    fn change(&mut self, apply: impl FnOnce(&mut Self)) -> Result<(), FileError> {
        self.powered()?;
        self.changes += 1;
        if let Some((left, seed)) = self.cut_after.take() {
            if left == 0 {
                if Rng::new(seed).one_in(2) {
                    apply(self);
                }
                self.is_cut = !self.transient;
                return Err(FileError::Io);
            }
            self.cut_after = Some((left - 1, seed));
        }
        apply(self);
        Ok(())
    }

    fn used(&self) -> usize {
        self.files.values().map(|it| it.bytes.len()).sum()
    }

    fn has_parent(&self, path: &str) -> bool {
        let parent = path.rsplit_once('/');
        parent.is_none_or(|(parent, _)| self.directories.contains(parent))
    }

    fn children(&self, path: &str) -> Vec<(String, u64)> {
        let files = self
            .files
            .iter()
            .map(|(name, it)| (name, it.bytes.len() as u64));
        let all = files.chain(self.directories.iter().map(|name| (name, 4096)));
        all.filter_map(|(name, size)| {
            let (parent, name) = name.rsplit_once('/')?;
            (parent == path).then(|| (name.to_owned(), size))
        })
        .collect()
    }
}

impl Directory for Disk {
    type File = DiskFile;

    fn open(&mut self, path: &str, access: Access) -> Result<DiskFile, FileError> {
        let (mut state, full) = (self.state.borrow_mut(), self.path(path));
        state.powered()?;
        if access == Access::Create && state.has_parent(&full) {
            assert!(!state.files.contains_key(&full), "{full} exists");
            state.change(|state| drop(state.files.insert(full.clone(), Contents::default())))?;
        }
        state.files.get(&full).ok_or(FileError::NotFound)?;
        state.opened.insert(path.to_owned());
        state.open_files += 1;
        assert!(state.open_files <= 2);
        Ok(DiskFile {
            state: self.state.clone(),
            path: full,
            access,
        })
    }

    fn create_directory(&mut self, path: &str) -> Result<(), FileError> {
        let (mut state, path) = (self.state.borrow_mut(), self.path(path));
        state.powered()?;
        match (state.directories.contains(&path), state.has_parent(&path)) {
            (true, _) => Ok(()),
            (false, true) => state.change(|state| _ = state.directories.insert(path)),
            (false, false) => Err(FileError::NotFound),
        }
    }

    fn list(&mut self, path: &str, visit: &mut dyn FnMut(&[u8], u64)) -> Result<(), FileError> {
        let (state, path) = (self.state.borrow(), self.path(path));
        state.powered()?;
        state.directories.get(&path).ok_or(FileError::NotFound)?;
        for (name, size) in state.children(&path).iter().rev() {
            visit(name.to_uppercase().as_bytes(), *size);
        }
        Ok(())
    }

    fn rename(&mut self, from: &str, to: &str) -> Result<(), FileError> {
        assert_eq!(self.state.borrow().open_files, 0);
        self.rename_paths(&self.path(from), &self.path(to))
    }

    fn remove(&mut self, path: &str) -> Result<(), FileError> {
        let (mut state, path) = (self.state.borrow_mut(), self.path(path));
        state.powered()?;
        assert_eq!((state.open_files, state.children(&path)), (0, vec![]));
        if !state.files.contains_key(&path) && !state.directories.contains(&path) {
            return Err(FileError::NotFound);
        }
        state.change(|state| _ = (state.files.remove(&path), state.directories.remove(&path)))
    }

    fn move_to(&mut self, other: &mut Self, path: &str) -> Result<bool, FileError> {
        assert_eq!(self.state.borrow().open_files, 0);
        if !self.state.borrow().one_volume {
            return Ok(false);
        }
        self.rename_paths(&self.path(path), &other.path(path))
            .map(|()| true)
    }
}

pub struct DiskFile {
    state: Rc<RefCell<State>>,
    path: String,
    access: Access,
}

impl DiskFile {
    fn change(&self, apply: impl FnOnce(&mut Contents)) -> Result<(), FileError> {
        assert_ne!(self.access, Access::Read);
        let mut state = self.state.borrow_mut();
        state.change(|state| apply(state.files.get_mut(&self.path).unwrap()))
    }
}

impl Drop for DiskFile {
    fn drop(&mut self) {
        self.state.borrow_mut().open_files -= 1;
    }
}

impl File for DiskFile {
    fn length(&mut self) -> Result<u32, FileError> {
        let state = self.state.borrow();
        state.powered()?;
        Ok(state.files[&self.path].bytes.len() as u32)
    }

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<usize, FileError> {
        let mut state = self.state.borrow_mut();
        state.powered()?;
        let stored = state.files[&self.path].bytes.get(offset as usize..);
        let stored = stored.unwrap_or_default();
        let count = stored.len().min(bytes.len());
        bytes[..count].copy_from_slice(&stored[..count]);
        state.bytes_read += count;
        Ok(count)
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FileError> {
        let (start, length) = (offset as usize, self.length()? as usize);
        assert!(start <= length);
        let free = {
            let state = self.state.borrow();
            state
                .capacity
                .map_or(bytes.len(), |it| it.saturating_sub(state.used()))
        };
        let count = bytes.len().min(length - start + free);
        self.change(|contents| {
            contents.bytes.resize(length.max(start + count), 0);
            contents.bytes[start..][..count].copy_from_slice(&bytes[..count]);
            contents.written.push((start, start + count));
        })?;
        (count == bytes.len()).then_some(()).ok_or(FileError::Full)
    }

    fn truncate(&mut self, length: u32) -> Result<(), FileError> {
        self.change(|contents| contents.bytes.truncate(length as usize))
    }

    fn sync(&mut self) -> Result<(), FileError> {
        self.change(|contents| {
            contents.synced.clone_from(&contents.bytes);
            contents.written.clear();
        })
    }
}
