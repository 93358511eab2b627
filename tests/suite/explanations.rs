//! What the page says about events, batches, state and misleading jobs.

use tideline::data::time::MINUTE;
use tideline::engine::fact::StateChange;
use tideline::sim::story::{BandEnd, Outcome, PeriodKind, span_text};
use tideline::sim::sweep::Sweep;
use tideline::sim::{Run, Step, first_visit, warnings};

use crate::support::{case, send};

fn fates(run: &Run) -> Vec<(Outcome, String)> {
    let (story, at) = (run.story(), run.story().last_tick());
    let store = run.store_at(at);
    (0..story.event_count(at) as u32)
        .map(|event| story.explain(event, 0, &store, at))
        .map(|it| (it.outcome, it.sentence))
        .collect()
}

fn first_visit_with(from: &str, to: &str) -> Run {
    Run::play(first_visit().with_latest_program(&first_visit().program.replace(from, to)))
}

#[test]
fn an_event_is_explained_with_the_real_numbers() {
    let mut run = Run::play(first_visit());
    run.act(send(&["ann 5 10:07"]));
    let sentences: Vec<_> = fates(&run).into_iter().map(|(_, sentence)| sentence).collect();
    assert_eq!(sentences[0], "Counted in window 09:50–10:00 by batch 0; batch 1 evicted that from state.");
    assert_eq!(
        sentences[4],
        "Dropped as late in batch 4: its window ended at 10:00, and the watermark had already reached 10:06."
    );
    assert_eq!(
        sentences[5],
        "Behind the watermark of 10:06, but counted in window 10:00–10:10: its window was open until 10:10."
    );
    assert_eq!(sentences[7], "Not read yet: it waits in folder events for the next batch.");
}

#[test]
fn every_kind_of_fate_is_told() {
    for (name, outcome) in [
        ("crash/appending-sink-after-sink", Outcome::WrittenTwice),
        ("course/rewards-replayed-without-state-store", Outcome::WrittenTwice),
        ("course/backdated-restart-append", Outcome::WrittenTwice),
        ("crash/socket-cannot-replay", Outcome::Lost),
        ("crash/file-sink-new-checkpoint", Outcome::Lost),
        ("joins/no-watermark", Outcome::Matched),
        ("joins/time-range-inner", Outcome::Buffered),
        ("stateful/dedup-for-ever", Outcome::Duplicate),
        ("core/stateless-append", Outcome::Filtered),
    ] {
        let fates = fates(&Run::play(case(name)));
        assert!(fates.iter().any(|(found, _)| *found == outcome), "{name}: {fates:?}");
    }
}

#[test]
fn an_idempotent_sink_has_nothing_written_twice_or_lost() {
    for name in [
        "crash/file-sink-after-sink",
        "crash/delta-merge-after-sink",
        "course/backdated-restart-merge",
        "course/rewards-replayed-with-transaction-id",
    ] {
        let fates = fates(&Run::play(case(name)));
        assert!(!fates.is_empty() && fates.iter().all(|(found, _)| *found < Outcome::Lost), "{name}: {fates:?}");
    }
}

#[test]
fn a_line_that_gives_nulls_names_the_cause() {
    let mut run = Run::play(first_visit());
    run.act(send(&["ann \"five\" 10:07"]));
    run.act(Step::Drain);
    let (outcome, sentence) = fates(&run).pop().unwrap();
    assert!(outcome == Outcome::Unparsable && sentence.contains("amount"), "{sentence}");
}

#[test]
fn an_empty_batch_says_what_it_waits_for() {
    let run = first_visit_with("\"update\"", "\"append\"");
    let (story, query) = (run.story(), &run.story().queries[0]);
    assert_eq!(
        story.describe_batch(query, &query.batches[2], story.last_tick()),
        "Batch 2 read 1 row and output nothing: append mode holds 10:00–10:10 until the watermark reaches 10:10, and it is at 10:02."
    );
}

#[test]
fn windows_open_fire_and_close() {
    let run = first_visit_with("\"update\"", "\"append\"");
    let bands = run.story().queries[0].bands_until(run.story().last_tick()).iter();
    let told = bands.map(|band| {
        (span_text(band.span, band.span.start), band.first_batch, band.fired.len(), band.end.map(|end| (end.1, end.2)))
    });
    let expected =
        [("09:50–10:00", 0, 1, Some((1, BandEnd::Evicted))), ("10:00–10:10", 0, 0, None), ("10:10–10:20", 0, 0, None)];
    assert_eq!(
        told.collect::<Vec<_>>(),
        expected.map(|(span, first, fired, end)| (span.to_owned(), first, fired, end))
    );
}

#[test]
fn a_crash_takes_back_the_state_that_was_not_committed() {
    let mut run = Run::play(first_visit());
    let changes = |run: &Run| {
        let views = run.story().queries[0].state_at(run.story().last_tick());
        (views[0].lines.len(), views[0].lines.iter().filter_map(|line| line.change).collect::<Vec<_>>())
    };
    run.act(send(&["ann 5 10:07", "dee 1 10:08"]));
    run.act(Step::Phases(4));
    assert_eq!(changes(&run), (6, vec![StateChange::Changed, StateChange::Added]));
    run.act(Step::Kill);
    assert_eq!(changes(&run), (5, vec![]));
    run.act(Step::RESTART);
    assert_eq!(changes(&run), (6, vec![StateChange::Changed, StateChange::Added]));
}

#[test]
fn a_slow_batch_overruns_its_trigger() {
    let mut scenario =
        first_visit().with_latest_program(&first_visit().program.replace("\"0 seconds\"", "\"5 minutes\""));
    scenario.steps.insert(0, Step::Slow { batch: 1, takes: 8 * MINUTE });
    let run = Run::play(scenario);
    let periods = run.story().periods(&run.story().queries[0], run.story().last_tick());
    let told: Vec<_> = periods.iter().take(3).map(|period| (period.kind, (period.to - period.from) / MINUTE)).collect();
    let slow = PeriodKind::Batch { index: 1, overran: Some(periods[2].from + 5 * MINUTE) };
    assert_eq!(told, [(PeriodKind::Batch { index: 0, overran: None }, 0), (PeriodKind::Waiting, 5), (slow, 8)]);
}

#[test]
fn a_job_that_misleads_gets_a_warning() {
    let titles =
        |run: Run| warnings::find(run.story(), run.story().last_tick()).iter().map(|it| it.title).collect::<Vec<_>>();
    assert_eq!(titles(Run::play(first_visit())), [""; 0]);
    assert_eq!(titles(first_visit_with("\"update\"", "\"complete\"")), ["The watermark does nothing in complete mode"]);
    assert_eq!(titles(first_visit_with(".withWatermark(\"time\", \"10 minutes\")", "")), ["This state never shrinks"]);
    let unkeyed = first_visit_with(
        "F.window(\"time\", \"10 minutes\")",
        "F.struct(F.lit(None).cast('timestamp').alias('start')).alias('window')",
    );
    assert_eq!(titles(unkeyed), ["The key does not use the watermark"]);
    assert_eq!(titles(Run::play(case("course/rewards-without-state-store"))), ["This MERGE adds to what is there"]);
    assert_eq!(titles(Run::play(case("course/rewards-replayed-with-transaction-id"))), [""; 0]);
}

#[test]
fn the_sweep_names_the_least_delay_that_keeps_every_row() {
    let mut sweep = Sweep::new(&Run::play(first_visit())).unwrap();
    while !sweep.advance(1.0, &mut || false) {}
    // The 09:57 row's window ends 16 minutes before the newest row, and a watermark equal to the end drops it.
    assert_eq!(sweep.least_keeping(1.0).unwrap().delay, 16 * MINUTE + 1_000_000);
    assert_eq!((sweep.samples[0].delay, sweep.samples[0].dropped, sweep.samples[0].rows), (0, 2, 7));
}
