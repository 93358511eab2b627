//! Reads and checks a scenario file.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::lines::Lifter;
use super::{CRASH_POINTS, FORMAT_VERSION, Scenario, Send, Step};
use crate::data::Micros;
use crate::engine::fact::Input;
use crate::engine::{ArmedCrash, CrashPoint};
use crate::lang::Environment;
use crate::sim::{clock, limits};

const NOT_UTF8: &str = "it is not UTF-8";

/// Why a text is not a scenario, as a sentence for people.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidScenario(pub String);

impl fmt::Display for InvalidScenario {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for InvalidScenario {}

/// Reads a scenario that comes a piece at a time.
#[derive(Default)]
pub struct ScenarioReader(Lifter);

impl Scenario {
    pub fn parse(json: &str) -> Result<Self, InvalidScenario> {
        let mut reader = ScenarioReader::default();
        reader.add(json.as_bytes());
        reader.finish()
    }
}

impl ScenarioReader {
    pub fn add(&mut self, piece: &[u8]) {
        self.0.add(piece);
    }

    pub fn finish(self) -> Result<Scenario, InvalidScenario> {
        fn text(bytes: &[u8]) -> Result<&str, InvalidScenario> {
            str::from_utf8(bytes).map(|json| json.trim_start_matches('\u{feff}')).map_err(|_| invalid(NOT_UTF8))
        }
        let lifted = self.0.finish().ok_or_else(|| invalid(NOT_UTF8))?;
        let json = text(&lifted.outline)?;
        if !json.trim_start().starts_with('{') {
            return Err(invalid("it must be a JSON object with \"version\", \"program\" and \"steps\""));
        }
        let file = match serde_json::from_str::<ScenarioFile>(json) {
            Err(_) => serde_json::from_str(text(&lifted.padded())?),
            file => file,
        };
        // A newer format may fail to parse, and its version is then the more useful thing to report.
        let version = match &file {
            Ok(file) => Some(file.version),
            Err(_) => serde_json::from_str::<VersionOnly>(json).ok().map(|file| file.version),
        };
        if let Some(version) = version.filter(|version| *version > FORMAT_VERSION) {
            return Err(InvalidScenario(format!(
                "This scenario has format version {version}, and this Tideline reads version {FORMAT_VERSION}. \
                 Open it in a newer Tideline."
            )));
        }
        let mut file = file.map_err(|error| invalid(&error.to_string()))?;
        for list in lifted.lists {
            if let Some(step) = file.steps.get_mut(list.step) {
                step.lifted = Some(list.text);
            }
        }
        file.check().map_err(|cause| invalid(&cause))
    }
}

impl Step {
    /// Reads one entry of a scenario's `steps`.
    pub fn parse(json: &str) -> Result<Self, InvalidScenario> {
        let entry = serde_json::from_str::<StepEntry>(json).map_err(|error| invalid(&error.to_string()))?;
        entry.check().map_err(|cause| invalid(&cause))
    }
}

fn invalid(cause: &str) -> InvalidScenario {
    InvalidScenario(format!("This is not a valid scenario: {cause}."))
}

#[derive(Deserialize)]
struct VersionOnly {
    version: u64,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", expecting = "a scenario")]
struct ScenarioFile {
    version: u64,
    #[serde(default)]
    title: String,
    program: Text,
    #[serde(default)]
    topics: BTreeMap<String, u64>,
    #[serde(default)]
    folders: Vec<String>,
    #[serde(default)]
    files: BTreeMap<String, Text>,
    #[serde(default)]
    modules: BTreeMap<String, Text>,
    #[serde(default)]
    env: BTreeMap<String, Text>,
    #[serde(default)]
    args: Vec<String>,
    clock: Option<String>,
    seed: Option<u64>,
    state_limit: Option<u64>,
    lesson: Option<Box<RawValue>>,
    part: Option<u64>,
    steps: Vec<StepEntry>,
}

impl ScenarioFile {
    fn check(self) -> Result<Scenario, String> {
        if self.version != FORMAT_VERSION {
            return Err(format!("\"version\" must be {FORMAT_VERSION}"));
        }
        let mut topics = Vec::new();
        for (name, count) in self.topics {
            if !(1..=limits::PARTITIONS).contains(&count) {
                return Err(format!("topic \"{name}\" must have from 1 to {} partitions", limits::PARTITIONS));
            }
            topics.push((name, count as u32));
        }
        let mut steps = Vec::new();
        for (index, entry) in self.steps.into_iter().enumerate() {
            let step = entry.check().and_then(|step| check_partition(step, &topics));
            steps.push(step.map_err(|cause| format!("in step {}, {cause}", index + 1))?);
        }
        let sources = |texts: BTreeMap<String, Text>| {
            texts.into_iter().map(|(name, text)| (name, text.source().to_owned())).collect()
        };
        let scenario = Scenario {
            title: self.title,
            program: self.program.source().into(),
            topics,
            folders: self.folders,
            files: self.files.into_iter().map(|(path, text)| (path, text.text.into())).collect(),
            environment: Rc::new(Environment {
                args: self.args,
                env: sources(self.env),
                modules: sources(self.modules),
            }),
            clock: self.clock.map(|text| instant("clock", &text)).transpose()?,
            seed: self.seed.unwrap_or(0),
            state_limit: self.state_limit.map(saturating_size),
            lesson: self.lesson.map(|json| json.get().into()),
            part: self.part.map_or(0, saturating_size),
            steps,
        };
        if scenario.has_more_events_than(limits::EVENTS) {
            return Err(format!("it is past Tideline's limit of {} events", limits::EVENTS));
        }
        Ok(scenario)
    }
}

fn check_partition(step: Step, topics: &[(String, u32)]) -> Result<Step, String> {
    if let Step::Send(Send { input: Input::Topic(topic), partition, .. }) | Step::Expire { topic, partition, .. } =
        &step
    {
        let count = topics.iter().find(|(name, _)| name == topic).map_or(1, |(_, count)| *count);
        if *partition >= count {
            return Err(format!("topic \"{topic}\" has no partition {partition}; give it more under \"topics\""));
        }
    }
    Ok(step)
}

/// Every field of every step, so that a million lines are read once, without buffering them to find the tag.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, expecting = "a step, such as {\"do\": \"drain\"}")]
struct StepEntry {
    #[serde(rename = "do")]
    action: String,
    dir: Option<String>,
    topic: Option<String>,
    port: Option<u64>,
    lines: Option<Text>,
    /// The lines before those of `lines`.
    #[serde(skip)]
    lifted: Option<Rc<str>>,
    file: Option<String>,
    partition: Option<u64>,
    key: Option<String>,
    timestamp: Option<String>,
    program: Option<Text>,
    code: Option<Text>,
    #[serde(default)]
    paused: bool,
    count: Option<u64>,
    query: Option<String>,
    batch: Option<u64>,
    at: Option<String>,
    after_rows: Option<u64>,
    path: Option<String>,
    before: Option<u64>,
    #[serde(rename = "for")]
    duration: Option<String>,
    takes: Option<String>,
    #[serde(default, rename = "note", alias = "comment")]
    _note: IgnoredAny,
}

impl StepEntry {
    fn check(self) -> Result<Step, String> {
        let paused = self.paused;
        Ok(match self.action.as_str() {
            "send" => Step::Send(self.send()?),
            "start" => Step::Start { program: self.program.map(|text| text.source().into()), paused },
            "exec" => Step::Exec { code: self.code.ok_or_else(|| missing("code"))?.source().into(), paused },
            "wait" => Step::Wait { duration: duration("for", self.duration)?, paused },
            "drain" => Step::Drain,
            "step" => Step::Phases(saturating_u32(self.count.unwrap_or(1))),
            "stop" => Step::Stop,
            "kill" => Step::Kill,
            "crash" => Step::Crash(self.crash()?),
            "delete" => Step::Delete { path: self.path.ok_or_else(|| missing("path"))? },
            "expire" => Step::Expire {
                topic: self.topic.ok_or_else(|| missing("topic"))?,
                partition: saturating_u32(self.partition.unwrap_or(0)),
                before: self.before.ok_or_else(|| missing("before"))?,
            },
            "slow" => {
                Step::Slow { batch: self.batch.ok_or_else(|| missing("batch"))?, takes: duration("takes", self.takes)? }
            }
            other => {
                return Err(format!(
                    "\"do\" cannot be \"{other}\"; choose from send, start, drain, step, stop, crash, kill, delete, \
                     expire, exec, wait and slow"
                ));
            }
        })
    }

    fn send(self) -> Result<Send, String> {
        let input = match (self.dir, self.topic, self.port) {
            (Some(dir), None, None) => Input::Folder(dir),
            (None, Some(topic), None) => Input::Topic(topic),
            (None, None, Some(port)) => Input::Port(port.try_into().map_err(|_| "\"port\" must be below 65536")?),
            _ => return Err("a send needs exactly one of \"dir\", \"topic\" and \"port\"".to_owned()),
        };
        let lines = self.lines.ok_or_else(|| missing("lines"))?;
        let count = lines.line_count.ok_or("\"lines\" must be a list of strings")?;
        if matches!(input, Input::Topic(_)) && lines.text.matches('\n').count() != count {
            return Err("a Kafka record cannot hold a line break".to_owned());
        }
        let text = match self.lifted {
            Some(all) if lines.text.is_empty() => all,
            first => [first.as_deref().unwrap_or_default(), &lines.text].concat().into(),
        };
        Ok(Send {
            file: self.file,
            partition: saturating_u32(self.partition.unwrap_or(0)),
            key: self.key,
            timestamp: self.timestamp.map(|text| instant("timestamp", &text)).transpose()?,
            ..Send::new(input, text)
        })
    }

    fn crash(self) -> Result<ArmedCrash, String> {
        let name = self.at.ok_or_else(|| missing("at"))?;
        let at = match CRASH_POINTS.iter().find(|(_, known)| *known == name) {
            Some((point, _)) => *point,
            None if name == "during-sink" => CrashPoint::DuringSink {
                after_rows: saturating_size(self.after_rows.ok_or_else(|| missing("afterRows"))?),
            },
            None => {
                return Err(format!(
                    "\"at\" cannot be \"{name}\"; choose from before-offsets, after-offsets, during-sink, after-sink \
                     and after-commit"
                ));
            }
        };
        Ok(ArmedCrash { batch: self.batch.ok_or_else(|| missing("batch"))?, at, query: self.query })
    }
}

fn missing(field: &str) -> String {
    format!("\"{field}\" is missing")
}

fn saturating_u32(number: u64) -> u32 {
    number.try_into().unwrap_or(u32::MAX)
}

fn saturating_size(number: u64) -> usize {
    saturating_u32(number) as usize
}

fn instant(field: &str, text: &str) -> Result<Micros, String> {
    clock::parse_instant(text).ok_or_else(|| format!("\"{field}\" must be a time such as \"2024-03-01 10:00:00\""))
}

fn duration(field: &str, text: Option<String>) -> Result<Micros, String> {
    let text = text.ok_or_else(|| missing(field))?;
    clock::parse_duration(&text).ok_or_else(|| format!("\"{field}\" must be a duration such as \"5 minutes\""))
}

/// A string as it is, or a list of lines with a line feed after each.
struct Text {
    text: String,
    /// `None` for a string.
    line_count: Option<usize>,
}

impl Text {
    /// With line feeds only between the lines.
    fn source(&self) -> &str {
        self.line_count.and_then(|_| self.text.strip_suffix('\n')).unwrap_or(&self.text)
    }
}

impl<'de> Deserialize<'de> for Text {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(TextVisitor)
    }
}

struct TextVisitor;

impl<'de> Visitor<'de> for TextVisitor {
    type Value = Text;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string or a list of lines")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Text, E> {
        Ok(Text { text: text.to_owned(), line_count: None })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut lines: A) -> Result<Text, A::Error> {
        let (mut text, mut count) = (String::new(), 0);
        while lines.next_element_seed(AppendLine(&mut text))?.is_some() {
            count += 1;
        }
        text.shrink_to_fit();
        Ok(Text { text, line_count: Some(count) })
    }
}

struct AppendLine<'a>(&'a mut String);

impl<'de> DeserializeSeed<'de> for AppendLine<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for AppendLine<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a line, as a string")
    }

    fn visit_str<E: de::Error>(self, line: &str) -> Result<(), E> {
        self.0.push_str(line);
        self.0.push('\n');
        Ok(())
    }
}
