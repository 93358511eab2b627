//! The file sink. A batch's files count only once its log names them, which makes the write atomic.

use std::rc::Rc;

use super::write::{draft, put};
use super::{FileFormat, log};
use crate::data::{Result, Table};
use crate::engine::fact::{OutputMode, Target, WriteKind};
use crate::engine::io::delivery::Delivery;
use crate::engine::io::place::Place;
use crate::engine::io::sink::{Sink, SinkSetup, WriteSpec, unsupported_mode};
use crate::engine::io::{fs, settings};
use crate::engine::{CurrentBatch, Session};

/// Spark gathers its log into one file after this many batches, and fails then if an entry is missing.
const COMPACTION_INTERVAL: i64 = 10;

pub struct FileSink {
    format: FileFormat,
    spec: WriteSpec,
    target: Target,
    folder: String,
    log: String,
    last_entry: i64,
}

impl FileSink {
    pub fn new(
        session: &Session,
        format: FileFormat,
        spec: &WriteSpec,
        place: Place,
        setup: &SinkSetup,
    ) -> Result<Self> {
        if setup.mode != OutputMode::Append {
            return Err(unsupported_mode("STREAMING_OUTPUT_MODE.UNSUPPORTED_DATASOURCE", format.name(), "append"));
        }
        settings::refuse(&spec.options, &["retention"])?;
        let (store, log) = (&session.world.store, log::of_sink(&place.folder));
        fs::make_folder(store, &log);
        let last_entry = log::latest(store, &log);
        Ok(Self { format, spec: spec.clone(), target: place.target, folder: place.folder, log, last_entry })
    }
}

impl Sink for FileSink {
    fn format(&self) -> &str {
        self.format.name()
    }

    fn target(&self) -> Option<Target> {
        Some(self.target.clone())
    }

    fn holds(&self, session: &Session, batch: &CurrentBatch) -> bool {
        let has = |entry: i64| session.world.store.get(&log::key(&self.log, entry)).is_some();
        has(batch.id as i64) || (batch.id as i64 <= self.last_entry && has(self.last_entry))
    }

    fn write(&mut self, session: &Session, batch: &CurrentBatch, table: Rc<Table>) -> Result<()> {
        let (world, id) = (&session.world, batch.id as i64);
        let delivery = Delivery { session, target: self.target.clone(), table, line: batch.line.clone() };
        if self.holds(session, batch) {
            delivery
                .report(WriteKind::Skipped(format!("The sink's own log, _spark_metadata, already has batch {id}.")));
            return Ok(());
        }
        let cut = delivery.rows_before_crash();
        let drafts = draft(self.format, &self.spec, &delivery.table, cut.unwrap_or(delivery.table.rows.len()))?;
        let files = put(world, self.format, &self.folder, drafts);
        if cut.is_some() {
            return Err(delivery.die(0));
        }
        if (id + 1) % COMPACTION_INTERVAL == 0 {
            log::read_range(&world.store, &self.log, id + 1 - COMPACTION_INTERVAL, id - 1)?;
        }
        fs::put(world, &log::key(&self.log, id), log::entry(&files, id), None);
        self.last_entry = id;
        delivery.report(WriteKind::Append);
        Ok(())
    }
}
