//! The Kafka sink. It has no transaction, so a record that was sent stays sent.

use std::rc::Rc;

use super::broker::{self, Partition};
use super::options::forbid;
use crate::data::{DataType, Error, Field, Line, Map, Result, Rows, Table, Value};
use crate::engine::fact::{Target, WriteKind};
use crate::engine::io::conform::position;
use crate::engine::io::delivery::Delivery;
use crate::engine::io::{Sink, settings};
use crate::engine::{CurrentBatch, Session, World};
use crate::plan::Options;

pub struct KafkaSink {
    /// The option, which beats the column.
    topic: Option<String>,
    columns: Columns,
}

struct Columns {
    topic: Option<usize>,
    partition: Option<usize>,
    key: Option<usize>,
    value: Option<usize>,
    headers: Option<usize>,
}

impl KafkaSink {
    pub fn new(options: &Options, fields: &[Field]) -> Result<Self> {
        forbid(options, &["kafka.key.serializer", "kafka.value.serializer"])?;
        settings::refuse(options, &["kafka.partitioner.class", "kafka.partitioner.ignore.keys"])?;
        settings::required(options, "kafka.bootstrap.servers")?;
        let topic = options.get("topic").or(options.get("path")).map(|topic| topic.trim().to_owned());
        let (bytes, [.., headers]) = ([DataType::String, DataType::Binary], broker::stored_fields());
        let columns = Columns {
            topic: if topic.is_some() { None } else { column(fields, "topic", &[DataType::String], true)? },
            partition: column(fields, "partition", &[DataType::Int], false)?,
            key: column(fields, "key", &bytes, false)?,
            value: column(fields, "value", &bytes, true)?,
            headers: column(fields, "headers", &[headers.data_type], false)?,
        };
        Ok(Self { topic, columns })
    }

    pub fn send(&self, session: &Session, table: Rc<Table>, line: Option<Line>) -> Result<()> {
        let world = &session.world;
        let first_topic = table.rows.iter().next().and_then(|row| self.topic_of(row));
        let target = Target::Topic(self.topic.as_deref().or(first_topic).unwrap_or_default().to_owned());
        let delivery = Delivery { session, target, table: table.clone(), line };
        let cut = delivery.rows_before_crash();
        let mut appends: Map<(&str, u32), Rows> = Map::default();
        for (index, row) in table.rows.iter().enumerate().take(cut.unwrap_or(usize::MAX)) {
            let cell = |column: Option<usize>| column.map_or(&Value::Null, |column| &row[column]);
            let (key, value) = (cell(self.columns.key).as_bytes(), cell(self.columns.value).as_bytes());
            let no_topic =
                || Error::spark("KAFKA_NULL_TOPIC_IN_DATA", "A row's topic is null. Give every row a topic.");
            let topic = self.topic_of(row).ok_or_else(no_topic)?;
            let partition = partition_for(world, topic, cell(self.columns.partition), key)?;
            let headers = Some(cell(self.columns.headers)).filter(|headers| !headers.items().is_empty()).cloned();
            let record = [key.into(), value.into(), broker::record_time(world.clock.get()), headers.into()];
            appends
                .entry((topic, partition))
                .or_insert_with(|| Rows::new(4))
                .push(&record, table.rows.lineage(index).clone());
        }
        for ((topic, partition), rows) in appends {
            Partition::find(&world.store, topic, partition)?.append(&world.store, rows);
        }
        if self.topic.is_none() && table.rows.is_empty() && cut.is_none() {
            return Ok(());
        }
        delivery.finish(cut, WriteKind::Append)
    }

    fn topic_of<'a>(&'a self, row: &'a [Value]) -> Option<&'a str> {
        self.topic.as_deref().or_else(|| row[self.columns.topic?].as_str())
    }
}

fn column(fields: &[Field], name: &str, types: &[DataType], is_required: bool) -> Result<Option<usize>> {
    let found = position(fields, name);
    let fits = |index: usize| types.iter().any(|wanted| wanted.same_type(&fields[index].data_type));
    if found.map_or(!is_required, fits) {
        return Ok(found);
    }
    let (wanted, advice) = match name {
        "topic" => ("needs", ", or the option topic"),
        "value" => ("needs", ", such as to_json(struct(*)) AS value"),
        _ => ("takes", ""),
    };
    let message = format!("The Kafka sink {wanted} a column {name} of type {}{advice}.", types[0].sql());
    Err(Error::spark("KAFKA_INVALID_COLUMN", message))
}

/// A real producer spreads records that have no key at random. Here they all go to the first partition.
fn partition_for(world: &World, topic: &str, chosen: &Value, key: Option<&[u8]>) -> Result<u32> {
    let count = broker::writable_partitions(world, topic)?.max(1);
    Ok(match (chosen.as_int(), key) {
        (Some(chosen), _) => chosen.try_into().unwrap_or(u32::MAX),
        (None, Some(key)) => (murmur2(key) & 0x7fff_ffff) % count,
        (None, None) => 0,
    })
}

/// MurmurHash2 with the seed of Kafka's producer.
fn murmur2(bytes: &[u8]) -> u32 {
    const MIX: u32 = 0x5bd1_e995;
    let mut hash = 0x9747_b28c ^ bytes.len() as u32;
    for chunk in bytes.chunks(4) {
        let word = chunk.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
        hash = if chunk.len() == 4 {
            let word = word.wrapping_mul(MIX);
            hash.wrapping_mul(MIX) ^ (word ^ word >> 24).wrapping_mul(MIX)
        } else {
            (hash ^ word).wrapping_mul(MIX)
        };
    }
    hash = (hash ^ hash >> 13).wrapping_mul(MIX);
    hash ^ hash >> 15
}

impl Sink for KafkaSink {
    fn format(&self) -> &str {
        "kafka"
    }

    fn target(&self) -> Option<Target> {
        self.topic.clone().map(Target::Topic)
    }

    fn write(&mut self, session: &Session, batch: &CurrentBatch, table: Rc<Table>) -> Result<()> {
        self.send(session, table, batch.line.clone())
    }
}
