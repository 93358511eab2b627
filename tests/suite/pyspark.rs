//! What a recording cannot pin down: refusals, limits, the lines that errors blame, and the notebook's names.

use serde_json::{Value, json};

use crate::support::{LOAD_EVERYTHING, scenario, trace};

const EVENTS: &str = "from pyspark.sql import functions as F\n\
    events = spark.readStream.schema('user STRING, amount INT, time TIMESTAMP').json('in')\n";

/// Runs the program over one event.
fn run(program: &str) -> Value {
    let event = r#"{"user": "ann", "amount": 5, "time": "2024-03-01 10:00:00"}"#;
    let steps = json!([{"do": "send", "dir": "in", "lines": [event]}, {"do": "start"}]);
    trace(&scenario(json!({"program": format!("{EVENTS}{program}"), "steps": steps})))
}

#[track_caller]
fn assert_prints(program: &str, expected: &[&str]) {
    let trace = run(program);
    assert_eq!(trace["errors"], json!([]), "{trace}");
    let lines = trace["console"].as_array().unwrap().iter().filter_map(Value::as_str);
    assert_eq!(lines.filter(|line| !line.is_empty()).collect::<Vec<_>>(), expected);
}

/// `line` counts from the first line of `program`.
#[track_caller]
fn assert_fails(program: &str, condition: &str, line: usize, words: &str) {
    let trace = run(program);
    assert_eq!(trace["errors"], json!([condition]), "{program}: {trace}");
    let message = trace["messages"][0].as_str().unwrap();
    let line = format!("line {}:", line + EVENTS.lines().count());
    assert!(message.contains(&line) && message.contains(words), "{program}: {message}");
}

#[test]
fn what_is_lacking_is_refused_by_name() {
    for (program, name) in [
        ("spark.range(1).toPandas()", "toPandas"),
        ("print(spark.range(1).is_cached)", "is_cached"),
        ("events.groupBy('user').applyInPandasWithState", "applyInPandasWithState"),
        ("from pyspark.sql.functions import *; pandas_udf(len, 'int')", "pandas_udf"),
        ("from pyspark.sql.functions import *; events.select(xpath('user', lit('a')))", "xpath"),
        ("from pyspark.sql.avro.functions import from_avro; from_avro('user', '{}')", "avro"),
        ("from pyspark.streaming import StreamingContext; StreamingContext(sc, 1)", "pyspark.streaming"),
        ("from pyspark.sql.types import *; VariantType()", "VariantType"),
        ("events.writeStream.trigger(continuous='1 second')", "continuous"),
        ("spark.read.jdbc('url', 'table')", "jdbc"),
        ("spark._jvm.org.apache.hadoop.fs.Path('a')", "hadoop.fs.Path"),
        ("spark.conf.set('spark.sql.session.timeZone', 'Asia/Kolkata')", "timeZone"),
        ("spark.conf.set('spark.sql.caseSensitive', True)", "caseSensitive"),
        ("spark.sql('SET spark.sql.legacy.sizeOfNull = false')", "sizeOfNull"),
        ("spark.sql('SELECT id FROM range(2) TABLESAMPLE (1 ROWS)')", "TABLESAMPLE"),
        ("spark.sql('CREATE FUNCTION f() RETURN 1')", "CREATE FUNCTION"),
        ("spark.sql('SELECT (SELECT max(id) FROM range(2) WHERE id = n) FROM VALUES 1 v(n)')", "subquery"),
    ] {
        assert_fails(program, "NOT_SIMULATED", 1, name);
    }
}

#[test]
fn every_class_of_pyspark_loads() {
    let packages = ["pyspark", "pyspark.sql", "pyspark.sql.streaming", "pyspark.errors", "delta.tables"];
    let modules =
        ["catalog", "group", "readwriter", "types", "udf", "window"].map(|name| format!("pyspark.sql.{name}"));
    for module in packages.into_iter().chain(modules.iter().map(String::as_str)) {
        assert_prints(&format!("import {module} as m\n{LOAD_EVERYTHING}"), &["True"]);
    }
}

#[test]
fn a_library_class_can_be_listed_patched_and_cut_before_its_members_are_used() {
    let program = "from pyspark.sql import Column, DataFrame
DataFrame.where = lambda self, condition: 'patched'
print(events.where('1 = 1'), events.filter('amount > 1').columns, DataFrame.select.__qualname__)
del Column.isNull
print('isNull' in vars(Column), 'isNotNull' in vars(Column), {'join', 'orderBy'} <= set(dir(DataFrame)), events.where(0))";
    assert_prints(program, &["patched ['user', 'amount', 'time'] DataFrame.select", "False True True patched"]);
}

#[test]
fn a_refusal_cannot_be_caught() {
    assert_fails("try:\n    events.toArrow()\nexcept BaseException:\n    pass", "NOT_SIMULATED", 2, "toArrow");
}

#[test]
fn a_typo_is_not_taken_for_a_lacking_feature() {
    assert_fails("events.grupBy('user')", "ATTRIBUTE_NOT_SUPPORTED", 1, "grupBy");
    assert_fails("F.summ('amount')", "AttributeError", 1, "summ");
    assert_fails("from pyspark.sql.functions import summ", "ImportError", 1, "summ");
}

#[test]
fn an_error_blames_the_line_of_the_users_call() {
    assert_fails(
        "(events\n  .select('user')\n  .groupBy('amount').count())",
        "UNRESOLVED_COLUMN.WITH_SUGGESTION",
        3,
        "amount",
    );
    assert_fails(
        "(events.writeStream\n  .outputMode('upsert')\n  .start())",
        "STREAMING_OUTPUT_MODE.INVALID",
        2,
        "upsert",
    );
    let udf =
        "@F.udf\ndef f(n):\n    return 1 / (n - 5)\nevents.select(f('amount')).writeStream.format('noop').start()";
    assert_fails(udf, "PYTHON_EXCEPTION", 3, "ZeroDivisionError");
    let batch = "def write(rows, id):\n    raise KeyError('k')\nevents.writeStream.foreachBatch(write).start().awaitTermination()";
    assert_fails(batch, "KeyError", 2, "'k'");
}

#[test]
fn plans_and_expressions_have_limits() {
    for program in [
        "for _ in range(10000): events = events.filter('amount > 0')",
        "for _ in range(100): events = events.union(events)",
        "c = F.col('amount')\nwhile True: c = c + 1",
        "c = F.col('amount')\nwhile True: c = c + c",
        "spark.sql('SELECT ' + '(' * 10000 + '1' + ')' * 10000)",
        "spark.sql('SELECT * FROM (' * 5000 + 'SELECT 1' + ')' * 5000)",
        "spark.sql('SELECT ' + 'NOT ' * 10000 + 'true')",
        "spark.sql('SELECT 1' + ' + 1' * 10000)",
        "spark.sql('SELECT 1 AS a0' + ''.join(f', a{n} + a{n} AS a{n + 1}' for n in range(60)))",
        "spark.sql('SELECT 1' + ' ' * 10**6)",
        "spark.range(10**12)",
        "for _ in range(100): events = events.withColumn('amount', F.struct('amount'))",
        "for _ in range(30): events = events.withColumn('amount', F.struct(events.amount.alias('a'), 'amount'))",
    ] {
        assert_fails(program, "NOT_SIMULATED", program.lines().count(), "limit");
    }
}

#[test]
fn sql_takes_parameters() {
    let program = "print(spark.sql('SELECT :a + 1, :b', args={'a': 1, 'b': \"'; --\"}).first()[:])\n\
        print(spark.sql('SELECT ? - ?', args=[5, 2]).first()[0])";
    assert_prints(program, &["(2, \"'; --\")", "3"]);
    assert_fails("spark.sql('SELECT :a')", "UNBOUND_SQL_PARAMETER", 1, "a");
}

#[test]
fn a_listener_hears_of_each_batch_and_of_the_end() {
    let program = "from pyspark.sql.streaming import StreamingQueryListener
class Loud(StreamingQueryListener):
    def onQueryStarted(self, event): print('started', event.name)
    def onQueryProgress(self, event): print(event.progress.batchId, event.progress.sources[0].numInputRows)
    def onQueryTerminated(self, event): print('ended', event.exception); 1 / 0
spark.streams.addListener(Loud())
events.writeStream.format('noop').queryName('q').start().stop()
print(spark.streams.awaitAnyTermination(1))";
    assert_prints(program, &["started q", "0 1", "ended None", "True"]);
}

#[test]
fn a_program_that_polls_sees_idle_triggers() {
    let program = "import time
query, began = events.writeStream.format('noop').start(), time.time()
while len(query.recentProgress) < 3:
    time.sleep(5)
print(time.time() - began, [(report.batchId, report.numInputRows) for report in query.recentProgress])";
    assert_prints(program, &["20.0 [(0, 1), (1, 0), (1, 0)]"]);
}

#[test]
fn older_programs_reach_the_catalog_through_the_jvm() {
    let program = "spark.range(1).write.saveAsTable('t'); catalog = spark._jsparkSession.catalog()
print(catalog.tableExists('t'), catalog.tableExists('default', 't'), catalog.tableExists('u'))";
    assert_prints(program, &["True True False"]);
}

#[test]
fn an_accumulator_is_the_only_way_back_from_an_executor() {
    let program = "total, seen = sc.accumulator(0), []
def note(row):
    total.add(row.id); seen.append(row); print(row)
spark.range(4).foreach(note)
print(total.value, seen)";
    assert_prints(program, &["6 []"]);
}

#[test]
fn a_notebook_displays_frames_and_runs_sql_cells() {
    let table = ["+---+", "|id |", "+---+", "|0  |", "+---+"];
    assert_prints("display(spark.range(1))", &table);
    assert_prints(
        "# COMMAND ----------\n# MAGIC %sql\n# MAGIC CREATE TEMP VIEW v AS SELECT 0 id;\n# MAGIC TABLE v;",
        &table,
    );
    for stream in ["events.select('user')", "events.groupBy('user').count()"] {
        let trace = run(&format!("display({stream})"));
        assert_eq!(trace["errors"], json!([]));
        assert!(trace["console"].to_string().contains("|ann |"), "{trace}");
    }
}

#[test]
fn a_file_made_by_many_writes_is_whole_when_spark_reads_it() {
    let program = "log = open('in/log.txt', 'w')
for n in range(2000): log.write(f'{n}\\n')
print(len(open('in/log.txt').readlines()), spark.read.text('in/log.txt').count())
log.write('last'); print(spark.read.text('in/log.txt').count())";
    assert_prints(program, &["2000 2000", "2001"]);
    assert_fails("log = open('log', 'w')\nwhile True: log.write('x' * 10**6)", "NOT_SIMULATED", 2, "limit");
}

#[test]
fn dbutils_works_on_the_simulated_files() {
    let program = "fs = dbutils.fs
fs.put('dbfs:/a/one.txt', 'text', True); fs.mkdirs('/b'); fs.cp('/a/one.txt', '/b'); fs.mv('/a', '/c', True)
print([(f.name, f.size) for f in fs.ls('/b')], fs.head('/c/one.txt'), fs.rm('/a'), fs.rm('/c', True))";
    assert_prints(program, &["[('one.txt', 4)] text False True"]);
    assert_fails("dbutils.fs.cp('nothing.json', 'in/')", "FileNotFoundError", 1, "files");
}

#[test]
fn set_up_with_no_effect_is_accepted() {
    let program = "import findspark; findspark.init()
from pyspark import SparkConf, SparkContext, StorageLevel
from pyspark.sql import SparkSession, SQLContext
context = SparkContext(conf=SparkConf().setAppName('job').set('spark.sql.session.timeZone', 'GMT'))
context.setLogLevel('WARN'); context._jsc.hadoopConfiguration().set('fs.s3a.endpoint', 'x')
context._jvm.org.apache.log4j.LogManager.getLogger('job').info('hello')
frame = SQLContext(context).range(3).repartition(8).persist(StorageLevel.DISK_ONLY).hint('broadcast')
print(SparkSession(context).sparkContext.appName, frame.count())";
    assert_prints(program, &["job 3"]);
}
