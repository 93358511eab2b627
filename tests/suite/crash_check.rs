//! The crash check's verdicts, and its reasons for them.

use serde_json::json;
use tideline::engine::CrashPoint;
use tideline::sim::compare::missing_from;
use tideline::sim::crashes::{Check, Requirement, Verdict, check, harmless_from};
use tideline::sim::{Run, Scenario, Step, first_visit};

use crate::support::{case, scenario};

fn broken(scenario: &Scenario) -> Vec<(Requirement, u32)> {
    let report = check(scenario);
    report.findings().iter().filter_map(|it| Some((it.requirement?, it.line.as_ref()?.number))).collect()
}

fn job(lines: &[&str]) -> Scenario {
    let send = |line: &str| json!({"do": "send", "dir": "in", "lines": [line]});
    scenario(json!({"program": lines, "steps": [send("a"), {"do": "start"}, send("b"), {"do": "drain"}]}))
}

/// Each verdict is what Spark's recorded trace shows in the sink after that scenario's crash.
#[test]
fn the_verdicts_agree_with_the_recorded_crashes() {
    for (name, verdict) in [
        ("crash/appending-sink-before-offsets", Verdict::Same),
        ("crash/appending-sink-after-offsets", Verdict::Same),
        ("crash/appending-sink-after-sink", Verdict::Duplicates),
        ("crash/appending-sink-after-commit", Verdict::Same),
        ("crash/file-sink-before-offsets", Verdict::Same),
        ("crash/file-sink-after-offsets", Verdict::Same),
        ("crash/file-sink-after-sink", Verdict::Same),
        ("crash/file-sink-after-commit", Verdict::Same),
        ("crash/console-after-offsets", Verdict::Same),
        ("crash/console-after-sink", Verdict::Duplicates),
        ("crash/closing-batch-after-sink", Verdict::Duplicates),
        ("crash/delta-append-after-sink", Verdict::Duplicates),
        ("crash/delta-merge-after-sink", Verdict::Same),
        ("crash/delta-table-after-sink", Verdict::Same),
        ("crash/delta-transaction-id-after-sink", Verdict::Same),
        ("crash/delta-windows-merged", Verdict::Same),
        ("crash/overwrite-by-batch-id", Verdict::Same),
        ("crash/socket-cannot-replay", Verdict::Lost),
        ("kafka/sink-is-at-least-once", Verdict::Duplicates),
        ("course/rewards-replayed-with-state-store", Verdict::Same),
        ("course/rewards-replayed-with-transaction-id", Verdict::Same),
        ("course/rewards-replayed-without-state-store", Verdict::Different),
    ] {
        let scenario = case(name);
        // The course's scenarios stand in for a crash by deleting the commit of their last query's last batch.
        let crash = scenario.steps.iter().find_map(|step| match step {
            Step::Crash(crash) => Some((crash.batch, crash.at)),
            Step::Delete { path } => Some((path.rsplit('/').next()?.parse().ok()?, CrashPoint::AfterSink)),
            _ => None,
        });
        let calm = scenario.steps.iter().filter(|step| !matches!(step, Step::Delete { .. })).cloned();
        let scenario = scenario.with_steps(calm.collect());
        let points = check(&scenario).points;
        let found = points.iter().rfind(|point| Some((point.batch, point.at)) == crash);
        assert_eq!(found.map(|point| point.verdict), Some(verdict), "{name}");
    }
}

#[test]
fn each_cell_opens_a_run_with_that_verdict() {
    let table = |run: &Run| {
        let (story, at) = (run.story(), run.story().last_tick());
        story.sink_at(&story.sinks[0], &run.store_at(at), at).unwrap().table
    };
    let report = check(&first_visit());
    let calm = table(&Run::play(report.scenario.clone()));
    assert_eq!(report.points.len(), 5 * 4);
    for point in &report.points {
        let (scenario, steps) = report.scenario_of(point);
        let run = Run::play(scenario);
        assert!(
            run.story()
                .narrate(run.tick_after(steps))
                .starts_with(&format!("The job crashed in batch {}", point.batch))
        );
        let surplus = missing_from(&table(&run), &calm).into_iter().filter(|is_missing| *is_missing).count();
        assert_eq!(surplus, point.difference.duplicated + point.difference.foreign);
    }
}

#[test]
fn the_requirement_that_fails_is_named_with_its_line() {
    let read = "lines = spark.readStream.text('in')";
    let append = "def save(batch, id): batch.write.mode('append').parquet('out')";
    let start = "lines.writeStream.foreachBatch(save).option('checkpointLocation', 'c').start()";
    let overwrite = |column: &str| {
        format!(
            "def save(batch, id): batch.selectExpr('value', '{column}').write.mode('overwrite').parquet(f'out/{{id}}')"
        )
    };
    assert_eq!(broken(&job(&[read, append, start])), [(Requirement::IdempotentSink, 2)]);
    assert_eq!(
        broken(&job(&[read, append, "lines.writeStream.foreachBatch(save).start()"])),
        [(Requirement::SameCheckpoint, 3)]
    );
    assert_eq!(broken(&job(&[read, &overwrite("uuid() AS id"), start])), [(Requirement::DeterministicComputation, 2)]);
    assert!(broken(&case("crash/socket-cannot-replay")).contains(&(Requirement::ReplayableSource, 5)));
    assert_eq!(broken(&job(&[read, &overwrite("now() AS now"), start])), [(Requirement::DeterministicComputation, 2)]);
    let stamped = "lines = spark.readStream.text('in').selectExpr('value', 'current_timestamp() AS now')";
    assert!(check(&job(&[stamped, &overwrite("now"), start])).has_passed());
}

#[test]
fn the_console_counts_only_when_there_is_no_other_sink() {
    let both = job(&[
        "lines = spark.readStream.text('in')",
        "lines.writeStream.format('console').option('checkpointLocation', 'a').start()",
        "lines.writeStream.format('parquet').option('checkpointLocation', 'b').start('out')",
    ]);
    assert!(check(&both).has_passed());
}

#[test]
fn a_job_that_runs_no_batch_has_not_passed() {
    let report = check(&job(&["spark.readStream.text('nowhere')"]));
    assert!(!report.has_passed() && report.summary().contains("PATH_NOT_FOUND"), "{}", report.summary());
}

#[test]
fn a_check_that_is_spared_the_harmless_crashes_gives_the_same_report() {
    let scenario = first_visit();
    let (alone, first) = (check(&scenario), 3);
    let harmless = harmless_from(&scenario, first);
    let same = (first..alone.points.len()).filter(|&index| alone.points[index].verdict == Verdict::Same);
    assert_eq!(harmless, Vec::from_iter(same));
    assert!(harmless.len() < alone.points.len() - first);

    let slices = |harmless| {
        let (mut check, mut count) = (Check::new(&scenario), 0);
        check.spare(harmless);
        while !check.advance(&mut || false) {
            count += 1;
        }
        assert_eq!(check.finish().to_json(), alone.to_json());
        count
    };
    assert!(slices(harmless) < slices(Vec::new()));
}
