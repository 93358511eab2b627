//! The file source. Each batch of files is an entry of its own log, and an offset is an entry's number.

use std::collections::VecDeque;
use std::rc::Rc;

use super::decode::decode;
use super::listing::Listing;
use super::{FileFormat, log};
use crate::data::time::DAY;
use crate::data::{Error, Map, Micros, Result, numbered};
use crate::engine::Session;
use crate::engine::fact::{Input, SourceInfo, Trigger};
use crate::engine::io::fs::{self, File};
use crate::engine::io::json::Object;
use crate::engine::io::settings;
use crate::engine::io::source::{Emit, Source, SourceSetup, describe, foreign_offset};
use crate::plan::{Options, ReadSpec};
use crate::storage::{Key, Store};

/// Spark lists the folder again when the files left from its last listing would fill less than this share of a batch.
const LEAST_CACHED_SHARE: usize = 5;

const OFFSET_START: &str = "{\"logOffset\":";

enum Cleaning {
    Off,
    Delete,
    Archive(String),
}

/// What the options ask for.
struct Rules {
    /// How much one batch may take: files, or with `by_size` bytes.
    most: Option<usize>,
    by_size: bool,
    latest_first: bool,
    by_name: bool,
    most_age: Micros,
    most_cached: usize,
    cleaning: Cleaning,
}

pub struct FileSource {
    format: FileFormat,
    spec: Rc<ReadSpec>,
    setup: SourceSetup,
    listing: Listing,
    rules: Rules,
    log: String,
    last_entry: i64,
    /// The files that the log names, and when each was modified.
    seen: Map<Key, Micros>,
    newest_seen: Micros,
    /// The first arrival that it has not looked at, or `None` once `availableNow` has had its one look.
    next_arrival: Option<i64>,
    /// The store's revision at the last look.
    looked_at: Option<u64>,
    /// Files that no batch has taken, oldest first.
    waiting: VecDeque<File>,
    /// How many of them are left from Spark's last listing, which it uses up before it lists again.
    cached: usize,
}

impl Rules {
    fn new(options: &Options, trigger: Trigger) -> Result<Self> {
        settings::refuse(options, &["discardCachedInputRatio"])?;
        settings::at_most_one(options, &["maxFilesPerTrigger", "maxBytesPerTrigger"])?;
        let bytes = settings::count(options, "maxBytesPerTrigger", 1)?;
        let most = settings::count(options, "maxFilesPerTrigger", 1)?.or(bytes);
        let latest_first = settings::flag(options, "latestFirst")?;
        let most_age = settings::duration(options, "maxFileAge", 1000)?.unwrap_or(7 * DAY);
        Ok(Self {
            most: most.filter(|_| trigger != Trigger::Once),
            by_size: bytes.is_some(),
            latest_first,
            by_name: settings::flag(options, "fileNameOnly")?,
            most_age: if latest_first && most.is_some() { Micros::MAX } else { most_age },
            most_cached: settings::count(options, "maxCachedFiles", 0)?.unwrap_or(10_000),
            cleaning: match settings::choice(options, "cleanSource", &["off", "delete", "archive"])? {
                0 => Cleaning::Off,
                1 => Cleaning::Delete,
                _ => Cleaning::Archive(fs::normalize(settings::required(options, "sourceArchiveDir")?)),
            },
        })
    }

    fn weight(&self, store: &Store, file: &File) -> usize {
        if self.by_size { store.get(&file.key).map_or(0, |record| fs::size(&record)) } else { 1 }
    }
}

impl FileSource {
    pub fn new(session: &Session, format: FileFormat, spec: &Rc<ReadSpec>, setup: SourceSetup) -> Result<Self> {
        let store = &session.world.store;
        let log = setup.log_folder();
        let mut source = Self {
            format,
            spec: spec.clone(),
            listing: Listing::new(settings::required(&spec.options, "path")?, &spec.options)?,
            rules: Rules::new(&spec.options, setup.trigger)?,
            setup,
            last_entry: log::latest(store, &log),
            log,
            seen: Map::default(),
            newest_seen: 0,
            next_arrival: Some(0),
            looked_at: None,
            waiting: VecDeque::new(),
            cached: 0,
        };
        for file in log::read_range(store, &source.log, 0, source.last_entry)? {
            source.remember(&file);
        }
        Ok(source)
    }

    fn name<'a>(&self, file: &'a File) -> &'a str {
        if self.rules.by_name { fs::file_name(&file.key) } else { &file.key }
    }

    fn remember(&mut self, file: &File) {
        self.seen.insert(self.name(file).into(), file.modified);
        self.newest_seen = self.newest_seen.max(file.modified);
    }

    /// Spark forgets a file that is much older than the newest, so it reads a later one of that name.
    fn is_new(&self, store: &Store, file: &File) -> bool {
        let horizon = self.newest_seen.saturating_sub(self.rules.most_age);
        let is_forgotten = |seen: &Micros| *seen < horizon && file.modified >= horizon;
        self.seen.get(self.name(file)).is_none_or(is_forgotten) && store.get(&file.key).is_some()
    }

    /// Takes in what has arrived since the last look.
    fn look(&mut self, store: &Store) -> Result<()> {
        let Some(first) = self.next_arrival.filter(|_| self.looked_at != Some(store.revision())) else { return Ok(()) };
        let arrivals = fs::arrivals(store, first);
        let sink_log = arrivals.first().and_then(|_| self.listing.sink_log(store));
        for arrival in &arrivals {
            let files = match &sink_log {
                None => vec![arrival.clone()],
                Some(log) if arrival.key.starts_with(log) && store.get(&arrival.key).is_some() => {
                    log::read(store, &arrival.key)?
                }
                Some(_) => continue,
            };
            self.waiting.extend(files.into_iter().filter(|file| self.listing.takes(&file.key)));
        }
        self.looked_at = Some(store.revision());
        self.next_arrival = (self.setup.trigger != Trigger::AvailableNow).then_some(first + arrivals.len() as i64);
        Ok(())
    }

    /// The file that a batch would take next.
    fn peek(&mut self, store: &Store) -> Option<File> {
        loop {
            let file = if self.rules.latest_first { self.waiting.back() } else { self.waiting.front() }?;
            if self.is_new(store, file) {
                return Some(file.clone());
            }
            self.pop();
        }
    }

    fn pop(&mut self) {
        drop(if self.rules.latest_first { self.waiting.pop_back() } else { self.waiting.pop_front() });
        self.cached = self.cached.saturating_sub(1);
    }

    fn take_batch(&mut self, store: &Store) -> Vec<File> {
        self.peek(store);
        let (was_cached, most) = (self.cached > 0, self.rules.most.unwrap_or(usize::MAX));
        let (mut files, mut weight) = (Vec::new(), 0_usize);
        while let Some(file) = self.peek(store).filter(|_| !was_cached || self.cached > 0) {
            weight = weight.saturating_add(self.rules.weight(store, &file));
            if weight > most && !files.is_empty() {
                break;
            }
            self.pop();
            self.remember(&file);
            files.push(file);
        }
        if !was_cached && !self.rules.latest_first {
            self.cached = self.waiting.len().min(self.rules.most_cached);
        }
        let mut weights = self.waiting.iter().take(self.cached).map(|file| self.rules.weight(store, file));
        let enough = most.div_ceil(LEAST_CACHED_SHARE);
        if weights.try_fold(0, |sum, weight| Some(sum + weight).filter(|&sum| sum < enough)).is_some() {
            self.cached = 0;
        }
        files
    }

    fn files_between(&self, store: &Store, start: Option<&str>, end: &str) -> Result<Vec<File>> {
        let (start, end) = (start.map_or(Ok(-1), entry_of)?, entry_of(end)?);
        if start > end {
            let message =
                format!("The offset log is at entry {start} of {}, which is gone. Use a new checkpoint.", self.log);
            return Err(Error::spark("BATCH_METADATA_NOT_FOUND", message));
        }
        let files = log::read_range(store, &self.log, start + 1, end)?;
        let path = &self.listing.path;
        if let Some(file) = files.iter().find(|file| !path.is_wild() && path.below(&file.key).is_none()) {
            let message = format!(
                "The checkpoint names the file {}, which is not in {}. Use a new checkpoint.",
                file.key, path.fixed
            );
            return Err(Error::spark("WRONG_BASE_PATH", message));
        }
        Ok(files)
    }

    fn offset(&self) -> Option<String> {
        (self.last_entry >= 0).then(|| numbered(&[OFFSET_START], self.last_entry, 0, "}"))
    }
}

fn entry_of(offset: &str) -> Result<i64> {
    let number = offset.strip_prefix(OFFSET_START).and_then(|rest| rest.strip_suffix('}')).unwrap_or(offset);
    let entry = number.parse().ok().or_else(|| Object::parse(offset)?.int("logOffset"));
    entry.filter(|&entry| entry < i64::MAX).ok_or_else(|| foreign_offset(offset))
}

impl Source for FileSource {
    fn info(&self) -> SourceInfo {
        let folder = Input::Folder(self.listing.path.fixed.clone());
        match &self.spec.table {
            Some(table) => describe(&self.spec, table.clone(), Vec::new()),
            None => {
                describe(&self.spec, fs::normalize(self.spec.options.get("path").unwrap_or_default()), vec![folder])
            }
        }
    }

    fn ready_at(&mut self, session: &Session, start: Option<&str>) -> Option<Micros> {
        let store = &session.world.store;
        let is_ready = self.look(store).is_err()
            || self.peek(store).is_some()
            || self.offset().is_some_and(|offset| Some(&*offset) != start);
        is_ready.then(|| session.world.clock.get())
    }

    fn next_offset(&mut self, session: &Session, _start: Option<&str>) -> Result<Option<String>> {
        let store = &session.world.store;
        self.look(store)?;
        let files = self.take_batch(store);
        if !files.is_empty() {
            self.last_entry += 1;
            store.put(&log::key(&self.log, self.last_entry), log::entry(&files, self.last_entry));
        }
        Ok(self.offset())
    }

    fn read(&mut self, session: &Session, start: Option<&str>, end: &str, emit: Emit) -> Result<()> {
        let (store, mut files) = (&session.world.store, Vec::new());
        for file in self.files_between(store, start, end)? {
            match store.get(&file.key) {
                Some(record) => files.push((file, record)),
                None => self.setup.report_lost(session, format!("the file {} had been deleted", file.key)),
            }
        }
        decode(&session.world, self.format, &self.spec, files, &self.setup.columns, emit)
    }

    fn resume(&mut self, session: &Session, start: Option<&str>, end: &str) -> Result<()> {
        self.files_between(&session.world.store, start, end).map(drop)
    }

    fn release(&mut self, session: &Session, end: &str) -> Result<()> {
        let world = &session.world;
        if matches!(self.rules.cleaning, Cleaning::Off) {
            return Ok(());
        }
        if self.listing.sink_log(&world.store).is_some() {
            let message = "cleanSource cannot remove files that a file sink's log names. Leave the option out.";
            return Err(Error::spark("CLEAN_SOURCE_OF_FILE_SINK", message));
        }
        for file in log::read(&world.store, &log::key(&self.log, entry_of(end)?))? {
            match &self.rules.cleaning {
                Cleaning::Archive(folder) if self.listing.takes(&format!("{folder}/{}", file.key)) => {
                    return Err(settings::invalid("sourceArchiveDir", folder, "outside the path that is read"));
                }
                Cleaning::Archive(folder) => fs::rename(world, &file.key, &format!("{folder}/{}", file.key)),
                _ => fs::remove(&world.store, &file.key),
            };
        }
        Ok(())
    }

    fn filters_rows(&self) -> bool {
        self.format.parsed().is_some()
    }
}
