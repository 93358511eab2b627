//! JSON as a scenario, a lesson, a schema, a document and a file of events.
#![no_main]

use tideline::data::formats::json::Json;
use tideline::data::formats::{Format, Reader, Writer, infer_schema};
use tideline::data::{Result, Rows, Schema, parse_schema};
use tideline::sim::lesson::Lesson;
use tideline::sim::{Scenario, ScenarioReader};

const SCHEMA: &str =
    "user STRING, amount INT, time TIMESTAMP, day DATE, price DECIMAL(10, 2), value DOUBLE, ok BOOLEAN,
    raw BINARY, tags ARRAY<LONG>, extra MAP<STRING, FLOAT>, inner STRUCT<id: BYTE>, _corrupt_record STRING";
const LENIENT: [(&str, &str); 7] = [
    ("multiLine", "true"),
    ("inferTimestamp", "true"),
    ("allowComments", "true"),
    ("allowUnquotedFieldNames", "true"),
    ("allowNumericLeadingZeros", "true"),
    ("allowUnquotedControlChars", "true"),
    ("allowBackslashEscapingAnyCharacter", "true"),
];

fn read_and_write(text: &str, schema: &Schema, options: &[(&str, &str)]) -> Result<String> {
    let mut rows = Rows::new(schema.len());
    Reader::new(Format::Json, schema, options)?.read(text, Some(0), &mut rows)?;
    Writer::new(Format::Json, schema, &[])?.write(&rows)
}

libfuzzer_sys::fuzz_target!(init: tideline_fuzz::catch_stack_overflows(), |bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    if let Ok(scenario) = Scenario::parse(&text) {
        let _ = Lesson::of(&scenario);
        let again = Scenario::parse(&scenario.to_json()).expect("a scenario that was written can be read");
        assert_eq!(again.steps, scenario.steps);
    }
    let mut reader = ScenarioReader::default();
    text.as_bytes().chunks(bytes.len() % 13 + 1).for_each(|piece| reader.add(piece));
    assert_eq!(reader.finish().map(|it| it.steps), Scenario::parse(&text).map(|it| it.steps));
    let _ = parse_schema(&text);
    let _ = Json::parse(&text).map(|json| json.compact());
    for options in [&[][..], &LENIENT] {
        let _ = read_and_write(&text, &parse_schema(SCHEMA).unwrap(), options);
        let _ = infer_schema(Format::Json, &[&text], options).map(|schema| read_and_write(&text, &schema, options));
    }
});
