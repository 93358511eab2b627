//! Topics and their logs. Each append is one record of the store, under the offset of its first row.

use std::rc::Rc;

use crate::data::{DataType, Error, Field, Lineage, Micros, Result, Rows, Table, Value};
use crate::engine::World;
use crate::engine::fact::Input;
use crate::engine::io::{events, settings};
use crate::storage::{Record, Store};

/// Under each topic's name, how many partitions it has.
const TOPICS: &str = "/kafka/topics/";

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Partition {
    pub topic: Rc<str>,
    pub number: u32,
}

/// Takes a record's offset, its `stored_fields` and its lineage, and says whether to go on.
pub type Visit<'a> = &'a mut dyn FnMut(i64, &[Value], Lineage) -> Result<bool>;

pub fn stored_fields() -> [Field; 4] {
    let header = [Field::new("key", DataType::String), Field::new("value", DataType::Binary)];
    [
        Field::new("key", DataType::Binary),
        Field::new("value", DataType::Binary),
        Field::new("timestamp", DataType::Timestamp),
        Field::new("headers", DataType::array(DataType::Struct(header.into()), true)),
    ]
}

/// Kafka keeps whole milliseconds.
pub fn record_time(time: Micros) -> Value {
    (time - time.rem_euclid(1000)).into()
}

pub fn create_topic(world: &World, name: &str, partitions: u32) {
    world.store.put(&format!("{TOPICS}{name}"), Record::text(&partitions.to_string()));
}

pub fn topics(store: &Store) -> Vec<Rc<str>> {
    store.list(TOPICS).iter().map(|(key, _)| key[TOPICS.len()..].into()).collect()
}

pub fn partition_count(store: &Store, topic: &str) -> Option<u32> {
    store.get(&format!("{TOPICS}{topic}"))?.as_text()?.parse().ok()
}

/// A broker gives a topic one partition when it is first written to.
pub fn writable_partitions(world: &World, topic: &str) -> Result<u32> {
    if let Some(count) = partition_count(&world.store, topic) {
        return Ok(count);
    }
    if topic.is_empty() || !topic.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte)) {
        let message = format!("'{topic}' cannot name a topic. Use letters, digits, dots, hyphens and underscores.");
        return Err(Error::spark("KAFKA_INVALID_TOPIC", message));
    }
    create_topic(world, topic, 1);
    Ok(1)
}

pub fn send_records(
    world: &World,
    topic: &str,
    partition: u32,
    key: Option<&str>,
    time: Option<Micros>,
    text: Rc<str>,
) -> Result<()> {
    writable_partitions(world, topic)?;
    let partition = Partition::find(&world.store, topic, partition)?;
    let first_event = events::announce(world, Input::Topic(topic.to_owned()), &text, false);
    let (key, time) = (Value::from(key.map(str::as_bytes)), record_time(time.unwrap_or(world.clock.get())));
    let mut rows = Rows::new(4);
    for (number, line) in text.split_terminator('\n').enumerate() {
        let lineage = events::lineage(world.traced.then_some(first_event), number);
        rows.push(&[key.clone(), line.as_bytes().into(), time.clone(), Value::Null], lineage);
    }
    partition.append(&world.store, rows);
    Ok(())
}

/// Retention removes the offsets below `before`.
pub fn expire(world: &World, topic: &str, partition: u32, before: u64) -> Result<()> {
    let store = &world.store;
    let partition = Partition::find(store, topic, partition)?;
    let first = i64::try_from(before).unwrap_or(i64::MAX).min(partition.end(store)).max(partition.earliest(store));
    store.put(&partition.key("earliest"), Record::text(&first.to_string()));
    Ok(())
}

impl Partition {
    pub fn find(store: &Store, topic: &str, number: u32) -> Result<Self> {
        let message = match partition_count(store, topic) {
            Some(count) if number < count => return Ok(Self { topic: topic.into(), number }),
            Some(count) => format!("The topic {topic} has no partition {number}: it has {count}, counted from 0."),
            None => format!("There is no topic {topic}. Add it to the scenario's topics."),
        };
        Err(Error::spark("KAFKA_UNKNOWN_TOPIC_OR_PARTITION", message))
    }

    fn key(&self, name: &str) -> String {
        format!("/kafka/partitions/{}/{}/{name}", self.topic, self.number)
    }

    fn segment_key(&self, first: i64) -> String {
        self.key(&format!("log/{first:020}"))
    }

    /// The append that holds `offset`, or else the last before it, and the offset of its first row.
    fn segment(&self, store: &Store, offset: i64) -> Option<(i64, Rc<Table>)> {
        let prefix = self.key("log/");
        let (key, record) = store.last_up_to(&prefix, &self.segment_key(offset))?;
        Some((key[prefix.len()..].parse().ok()?, record.as_table()?.clone()))
    }

    /// The first offset that retention has left.
    pub fn earliest(&self, store: &Store) -> i64 {
        store.get(&self.key("earliest")).and_then(|record| record.as_text()?.parse().ok()).unwrap_or(0)
    }

    /// The offset that the next record will get.
    pub fn end(&self, store: &Store) -> i64 {
        self.segment(store, i64::MAX).map_or(0, |(first, table)| first + table.rows.len() as i64)
    }

    pub fn append(&self, store: &Store, rows: Rows) {
        if !rows.is_empty() {
            let table = Table { schema: stored_fields().into(), rows };
            store.put(&self.segment_key(self.end(store)), Record::Table(table.into()));
        }
    }

    /// Visits the records that are left from `offset` on.
    pub fn visit(&self, store: &Store, offset: i64, visit: Visit) -> Result<()> {
        let mut offset = offset.max(self.earliest(store));
        while let Some((first, table)) = self.segment(store, offset) {
            let unread = settings::saturate(offset - first)..table.rows.len();
            if unread.is_empty() {
                break;
            }
            for index in unread {
                if !visit(offset, table.rows.row(index), table.rows.lineage(index).clone())? {
                    return Ok(());
                }
                offset += 1;
            }
        }
        Ok(())
    }

    /// The first record whose timestamp is not before `time`.
    pub fn offset_at(&self, store: &Store, time: Micros) -> Result<Option<i64>> {
        let mut found = None;
        self.visit(store, 0, &mut |offset, record, _| {
            found = (record[2].as_int() >= Some(time)).then_some(offset);
            Ok(found.is_none())
        })?;
        Ok(found)
    }
}

impl std::fmt::Display for Partition {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "partition {} of {}", self.number, self.topic)
    }
}
