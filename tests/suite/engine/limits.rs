//! Jobs that ask for too much.

use tideline::sim;

use super::{act, job, send};

/// The events pay for enough work that the engine's own limits are met first.
fn refusal(program: &str) -> String {
    let trace = sim::run(&job(program, &[send(&[("ann", 1, 600); 1000]), act("start")]));
    let [error] = &trace.errors[..] else { panic!("{:?}", trace.errors) };
    assert_eq!((error.condition(), error.line().map(|line| line.number)), ("NOT_SIMULATED", Some(3)), "{error}");
    error.message().to_owned()
}

#[test]
fn a_year_that_slides_by_a_millisecond_is_refused() {
    let program = "events.select(F.window('time', '365 days', '1 millisecond')).writeStream.format('noop').start()";
    assert!(refusal(program).contains("windows for one row"));
}

#[test]
fn a_join_that_makes_too_many_rows_is_refused() {
    assert!(refusal("spark.range(100000).crossJoin(spark.range(100000)).count()").contains("rows out of the joins"));
}

#[test]
fn a_stream_that_holds_too_much_is_not_blamed_on_its_source() {
    let rows = "events.select(F.explode(F.sequence(F.lit(0), F.lit(9999))).alias('n'))";
    let program =
        format!("{rows}.select(F.repeat(F.col('n').cast('string'), 100000)).writeStream.format('noop').start()");
    assert!(refusal(&program).contains("cells made and held"));
}

#[test]
fn a_limit_cuts_a_large_join_short() {
    let program = "print(spark.range(100000).crossJoin(spark.range(100000)).limit(3).count())";
    assert_eq!(super::play(program, &[act("start")]).console, "3\n");
}

#[test]
fn a_result_of_long_strings_is_refused_by_its_size() {
    let program = "spark.range(100000).select(F.repeat(F.col('id').cast('string'), 100000)).collect()";
    assert!(refusal(program).contains("cells made and held"));
}

#[test]
fn the_state_limit_ends_an_unbounded_aggregate_and_spares_a_bounded_one() {
    let outcome = |watermark: &str| {
        let program = format!(
            "events{watermark}.groupBy(F.window('time', '10 minutes')).count().writeStream.outputMode('update').format('noop').start()"
        );
        let mut steps = vec![act("start")];
        (0..8).for_each(|window| steps.extend([send(&[("ann", 1, 600 + 10 * window)]), act("drain")]));
        let mut scenario = job(&program, &steps);
        scenario.state_limit = Some(5);
        let trace = sim::run(&scenario);
        let peak = trace.progress.iter().map(|batch| batch.operators[0].rows_total).max();
        (peak, trace.errors.iter().map(|error| error.condition().to_owned()).collect::<Vec<_>>())
    };
    assert_eq!(outcome(""), (Some(4), vec!["OUT_OF_MEMORY".to_owned()]));
    assert_eq!(outcome(".withWatermark('time', '10 minutes')"), (Some(3), vec![]));
}
