//! Reading and writing scenario files.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};
use tideline::sim::Scenario;

use crate::support::{path, scenario, trace};

fn version_1() -> String {
    fs::read_to_string(path("tests/fixtures/scenario-v1.json")).unwrap()
}

#[test]
fn a_file_of_version_1_plays_as_it_always_did() {
    let trace = trace(&Scenario::parse(&version_1()).unwrap());
    let greeting = "hello ann test a note";
    let counts = "[Row(key='a', count=2), Row(key='b', count=1)]";
    assert_eq!(trace["console"], json!([greeting, greeting, greeting, counts, "done"]));
    assert_eq!(trace["errors"], json!([]));
}

#[test]
fn a_file_of_version_1_is_written_back_whole() {
    assert_eq!(Scenario::parse(&version_1()).unwrap().to_json(), version_1());
}

#[test]
fn a_bad_file_is_refused_with_the_cause() {
    let with_step = |step: &str| format!(r#"{{"version": 1, "program": "", "steps": [{{"do": "drain"}}, {step}]}}"#);
    for (text, cause) in [
        ("".to_owned(), "must be a JSON object"),
        (r#"{"version": 1, "steps": []}"#.to_owned(), "`program`"),
        (r#"{"version": 2, "acts": 1}"#.to_owned(), "newer Tideline"),
        (with_step(r#"{"do": "jump"}"#), r#"in step 2, "do" cannot be "jump""#),
        (with_step(r#"{"do": "send", "lines": []}"#), "exactly one of"),
        (with_step(r#"{"do": "send", "dir": "in", "line": []}"#), "unknown field `line`"),
        (with_step("{\"lines\": [\"a\",\n \"b\"], \"do\": 5}"), "at line 2 column 14"),
        (with_step(r#"{"do": "send", "dir": "in", "lines": ["a", "b",]}"#), "trailing comma"),
        (with_step(r#"{"do": "send", "topic": "t", "partition": 1, "lines": []}"#), "has no partition 1"),
        (with_step(r#"{"do": "crash", "batch": 0, "at": "noon"}"#), "choose from before-offsets"),
        (with_step(r#"{"do": "wait", "for": "a while"}"#), "must be a duration"),
        (format!(r#"{{"version": 1, "program": {}"#, "[".repeat(10_000)), "line 1"),
    ] {
        let message = Scenario::parse(&text).err().unwrap().0;
        assert!(message.contains(cause), "{message}");
    }
}

fn step() -> impl Strategy<Value = Value> {
    let lines = prop::collection::vec("[^\n]{0,12}", 0..4);
    prop_oneof![
        (".{0,8}", lines.clone()).prop_map(|(dir, lines)| json!({"do": "send", "dir": dir, "lines": lines})),
        (".{0,8}", lines.clone())
            .prop_map(|(key, lines)| json!({"do": "send", "topic": "t", "key": key, "lines": lines})),
        (any::<u16>(), lines).prop_map(|(port, lines)| json!({"do": "send", "port": port, "lines": lines})),
        ("(?s).{0,30}", any::<bool>())
            .prop_map(|(text, paused)| json!({"do": "start", "program": text, "paused": paused})),
        "(?s).{0,30}".prop_map(|code| json!({"do": "exec", "code": code})),
        any::<u32>().prop_map(|time| json!({"do": "wait", "for": format!("{time} milliseconds")})),
        (any::<u64>(), any::<u32>())
            .prop_map(|(batch, rows)| json!({"do": "crash", "batch": batch, "at": "during-sink", "afterRows": rows})),
        any::<u32>().prop_map(|count| json!({"do": "step", "count": count})),
        prop::sample::select(vec!["drain", "stop", "kill", "start"]).prop_map(|action| json!({"do": action})),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_scenario_survives_writing_and_reading(
        title in "(?s).{0,20}", program in "(?s).{0,60}", seed: u64, steps in prop::collection::vec(step(), 0..8),
    ) {
        let original = scenario(json!({"title": title, "program": program, "seed": seed, "steps": steps}));
        let copy = Scenario::parse(&original.to_json()).unwrap();
        prop_assert_eq!((&copy.title, &*copy.program, copy.seed), (&title, &*program, seed));
        prop_assert_eq!(copy.steps, original.steps);
    }
}
