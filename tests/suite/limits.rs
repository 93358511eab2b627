//! Whole jobs that would never end, and the page that lists the limits. Each layer tests its own limits too.

use std::fs;

use serde_json::{Value, json};
use tideline::data::limits::{DRAIN_WORK, PAGE_WORK};
use tideline::data::work;
use tideline::sim::{self, Scenario};

use crate::support::{files_in, path, scenario};

/// Rows that all share one megabyte of text count for much work, and take little time.
const PRELUDE: &str = "from pyspark.sql import functions as F
events = spark.readStream.schema('n LONG').json('in')
text = F.lit('x' * 10**6)
";
const WORK: &str = "units of work";

fn job(program: &str, events: usize, steps: &[Value]) -> Scenario {
    let send = json!({"do": "send", "dir": "in", "lines": vec![r#"{"n": 1}"#; events]});
    let steps = [&[send, json!({"do": "start"})][..], steps].concat();
    scenario(json!({"program": format!("{PRELUDE}{program}"), "steps": steps}))
}

/// One of the programs that the benchmark times.
fn hostile(name: &str) -> Scenario {
    let cases: Vec<Value> =
        serde_json::from_str(&fs::read_to_string(path("scripts/benchmark/hostile.json")).unwrap()).unwrap();
    scenario(cases.iter().find(|case| case["name"] == name).unwrap()["scenario"].clone())
}

/// Gives what the job printed.
#[track_caller]
fn assert_refused_once(scenario: &Scenario, limit: &str) -> String {
    let trace = sim::run(scenario);
    let [error] = &trace.errors[..] else { panic!("{:?}", trace.errors) };
    assert!(error.condition() == "NOT_SIMULATED" && error.message().contains(limit), "{error}");
    trace.console
}

#[test]
fn a_query_that_feeds_itself_is_refused() {
    assert_refused_once(
        &hostile("a query that feeds itself"),
        "batches in a row, as when a query reads what it writes",
    );
}

#[test]
fn a_trigger_may_fire_more_often_than_batches_may_follow_at_once() {
    let program =
        "spark.readStream.format('rate').load().writeStream.format('noop').trigger(processingTime='1 second').start()";
    let trace = sim::run(&job(program, 1, &[json!({"do": "wait", "for": "30 minutes"})]));
    assert_eq!(trace.errors, []);
    assert!(trace.progress.len() >= 1800);
}

#[test]
fn endless_waiting_and_printing_are_refused() {
    assert_refused_once(&hostile("endless sleeps"), "sleeps and waits");
    assert_refused_once(&job("while True: print('x' * 10**6)", 1, &[]), "Python steps");
}

#[test]
fn deep_schemas_and_json_are_refused() {
    assert_refused_once(&hostile("a deep schema"), "levels of nesting");
    assert_refused_once(&hostile("deep JSON"), "levels of nesting");
}

#[test]
fn one_long_string_counts_once_for_each_row_that_has_it() {
    assert_refused_once(&hostile("one long string, written many times"), WORK);
    assert_refused_once(&hostile("one long string, collected many times"), WORK);
}

#[test]
fn actions_that_each_keep_to_the_limits_add_up() {
    let program = "for n in range(100):
    try: spark.range(100).select(text).write.format('noop').mode('append').save()
    except Exception: pass
    print(n)";
    assert_eq!(assert_refused_once(&job(program, 1, &[]), WORK), "0\n");
}

#[test]
fn a_query_that_runs_out_of_work_is_reported_once_and_the_next_step_plays() {
    let program =
        "events.select(F.explode(F.sequence(F.lit(1), F.lit(1000))), text).writeStream.format('noop').start()";
    let cell = json!({"do": "exec", "code": "print(spark.range(3).count())"});
    assert_eq!(assert_refused_once(&job(program, 1, &[cell]), WORK), "3\n");
}

#[test]
fn events_pay_for_more_work() {
    let program = "spark.range(400).select(text).write.format('noop').mode('append').save()";
    assert_refused_once(&job(program, 1, &[]), WORK);
    assert_eq!(sim::run(&job(program, 1000, &[])).errors, []);
}

#[test]
fn a_ration_cuts_short_only_what_its_own_limit_would_allow() {
    let program = "spark.range(300).select(text).write.format('noop').mode('append').save()";
    let is_cut_short = |ration| {
        work::ration(ration as u64);
        assert_refused_once(&job(program, 1, &[]), WORK);
        work::take_cut_short()
    };
    assert!(!is_cut_short(2 * DRAIN_WORK));
    assert!(is_cut_short(PAGE_WORK));
}

#[test]
fn planning_and_listing_count_as_work() {
    for name in ["endless deep plans", "endless wide plans", "endless listings", "endless sorts"] {
        work::ration(20_000_000);
        assert_refused_once(&hostile(name), WORK);
    }
}

/// The name and the value of `pub const NAME: usize = 1_000;` or `... = 64 << 20;`.
fn constant(line: &str) -> Option<(&str, u64)> {
    let (name, rest) = line.strip_prefix("pub const ")?.split_once(':')?;
    let digits = rest.split_once('=')?.1.replace(['_', ';', ' '], "");
    let (number, shift) = digits.split_once("<<").unwrap_or((digits.as_str(), "0"));
    Some((name, number.parse::<u64>().unwrap() << shift.parse::<u32>().unwrap()))
}

#[test]
fn the_docs_give_every_limit_its_value() {
    let docs = fs::read_to_string(path("docs/limits.md")).unwrap().replace(',', "");
    let files: Vec<_> = files_in(&path("src"), "rs").into_iter().filter(|file| file.ends_with("limits.rs")).collect();
    assert!(!files.is_empty());
    for file in files {
        let layer = file.parent().unwrap().file_name().unwrap().display();
        for (name, value) in fs::read_to_string(&file).unwrap().lines().filter_map(constant) {
            let row = format!("| {value} | {layer} `{name}` |");
            assert!(docs.contains(&row), "docs/limits.md lacks {row}");
        }
    }
}
