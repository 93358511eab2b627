//! Which files a path stands for.

use super::log;
use crate::data::Result;
use crate::engine::io::fs::{self, Pattern};
use crate::engine::io::settings;
use crate::plan::Options;
use crate::storage::{Key, Store};

pub struct Listing {
    pub path: Pattern,
    names: Option<Pattern>,
    is_recursive: bool,
}

impl Listing {
    pub fn new(path: &str, options: &Options) -> Result<Self> {
        Ok(Self {
            path: Pattern::new(&fs::normalize(path))?,
            names: options.get("pathGlobFilter").map(Pattern::new).transpose()?,
            is_recursive: settings::flag(options, "recursiveFileLookup")?,
        })
    }

    /// The log of the file sink that writes this folder, if one does.
    pub fn sink_log(&self, store: &Store) -> Option<String> {
        Some(log::of_sink(&self.path.fixed)).filter(|log| !self.path.is_wild() && fs::is_folder_at(store, log))
    }

    /// Spark passes over hidden names, and over folders that are not partitions.
    pub fn takes(&self, key: &str) -> bool {
        let Some(below) = self.path.below(key) else { return false };
        let name = fs::file_name(key);
        let enters = |folder: &str| !is_hidden(folder) && (self.is_recursive || folder.contains('='));
        !is_hidden(name)
            && (below.len() <= name.len() || below.rsplit('/').skip(1).all(enters))
            && self.names.as_ref().is_none_or(|names| names.below(name).is_some())
    }

    pub fn files(&self, store: &Store) -> Result<Vec<Key>> {
        let mut keys: Vec<Key> = match self.sink_log(store) {
            Some(log) => {
                log::read_range(store, &log, 0, log::latest(store, &log))?.into_iter().map(|file| file.key).collect()
            }
            None => fs::walk(store, &self.path.fixed).into_iter().map(|(key, _)| key).collect(),
        };
        keys.retain(|key| self.takes(key));
        Ok(keys)
    }
}

fn is_hidden(name: &str) -> bool {
    (name.starts_with('_') && !name.contains('=')) || name.starts_with('.') || name.ends_with("._COPYING_")
}
