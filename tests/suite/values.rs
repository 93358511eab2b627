//! Numbers, times and formats, held to independent answers and to round trips.

use proptest::prelude::*;
use tideline::data::decimal::Exact;
use tideline::data::formats::json::Json;
use tideline::data::formats::{Format, Reader, Writer, infer_schema};
use tideline::data::number::{format_double, parse_double};
use tideline::data::time::{self, Civil, Pattern};
use tideline::data::{ErrorKind, Lineage, Rows, Value, parse_schema, parse_type};

fn read(format: Format, schema: &str, options: &[(&str, &str)], text: &str) -> (Rows, Vec<(u32, String)>) {
    let schema = parse_schema(schema).unwrap();
    let mut rows = Rows::new(schema.len());
    let notes = Reader::new(format, &schema, options).unwrap().read(text, Some(10), &mut rows).unwrap();
    (rows, notes)
}

#[test]
fn the_json_reader_says_why_a_line_gave_nulls() {
    let lines = [
        r#"{"user": "ann", "amount": 1, "extra": 2}"#,
        "",
        r#"{"user": "ann", "amount": "5"}"#,
        r#"{"user": "ann", "amount": 5.5}"#,
        r#"{"user": "ann", "Amount": 5}"#,
        r#"{"name": "ann"}"#,
        r#"{"user": "ann",}"#,
        "[5]",
    ];
    let (rows, notes) = read(Format::Json, "user STRING, amount INT", &[], &lines.join("\n"));
    let expected = [
        (12, r#"amount is the text "5", which cannot be read as INT"#),
        (13, "amount is 5.5, which cannot be read as INT"),
        (14, r#"the key "Amount" is not spelt exactly as the column amount is"#),
        (15, r#"it has the key "name", but none of the schema's, such as user"#),
        (16, r#"it is not valid JSON: it needs a name in quotes at "}""#),
        (17, "it is not a JSON object"),
    ];
    assert_eq!(notes, expected.map(|(event, note)| (event, note.to_owned())));
    assert_eq!(*rows.lineage(1), Lineage::One(12));
}

#[test]
fn the_csv_reader_counts_lines_past_a_header_and_quoted_line_ends() {
    let options = [("header", "true"), ("multiLine", "true"), ("mode", "DROPMALFORMED")];
    let (rows, notes) =
        read(Format::Csv, "user STRING, amount INT", &options, "user,amount\r\n\"a\nb\",1\r\nbob,x\r\ncy\r\n");
    assert_eq!(rows.iter().collect::<Vec<_>>(), [[Value::from("a\nb"), Value::Int(1)]]);
    let expected =
        [(13, r#"amount is "x", which cannot be read as INT"#), (14, "it has 1 value, but the schema has 2")];
    assert_eq!(notes, expected.map(|(event, note)| (event, note.to_owned())));
}

#[test]
fn what_depends_on_the_real_date_or_on_a_zones_rules_is_refused_by_name() {
    for (text, named) in
        [("2024-03-01 10:00:00 Europe/Paris", "Europe/Paris"), ("2024-03-01 10:00:00 PST", "PST"), ("10:07", "10:07")]
    {
        let error = time::parse_timestamp(text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotSimulated);
        assert!(error.message().contains(named), "{error}");
    }
    let schema = parse_schema("a INT").unwrap();
    let error = Reader::new(Format::Csv, &schema, &[("encoding", "UTF-16")]).err().unwrap();
    assert!(error.kind() == ErrorKind::NotSimulated && error.message().contains("encoding"));
}

#[test]
fn deep_nesting_is_refused() {
    assert_eq!(parse_type(&"array<".repeat(10_000)).unwrap_err().kind(), ErrorKind::NotSimulated);
    assert_eq!(Json::parse(&"[".repeat(10_000)).err().unwrap().kind(), ErrorKind::NotSimulated);
}

#[test]
fn a_schema_that_grows_with_every_line_is_refused() {
    let keys: Vec<String> = (0..3000).map(|number| format!("\"k{number}\": 1")).collect();
    let json = format!("{{\"a\": {{{}}}}}\n{{\"a\": {{{}}}}}", keys[..1500].join(","), keys[1500..].join(","));
    for (format, text) in [(Format::Json, json), (Format::Csv, keys.join(","))] {
        assert_eq!(infer_schema(format, &[&text], &[]).unwrap_err().kind(), ErrorKind::NotSimulated);
    }
}

#[test]
fn the_calendar_has_each_day_once_and_in_order() {
    let mut date = Civil { year: 1599, month: 12, day: 31, ..Civil::default() };
    for days in time::days_of(1600, 1, 1).unwrap()..time::days_of(2401, 1, 1).unwrap() {
        date = match date {
            _ if date.day < time::days_in_month(date.year, date.month) => Civil { day: date.day + 1, ..date },
            Civil { month: 12, .. } => Civil { year: date.year + 1, month: 1, day: 1, ..date },
            _ => Civil { month: date.month + 1, day: 1, ..date },
        };
        assert_eq!((time::date_of(days), time::days_of(date.year, date.month, date.day)), (date, Some(days)));
    }
    assert_eq!(time::days_of(2024, 3, 1), Some(19_783));
}

fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_timestamp_reads_back(moment in -9_000_000_000_000_000_000i64..) {
        prop_assert_eq!(time::parse_timestamp(&time::format_timestamp(moment)).unwrap(), Some(moment));
    }

    #[test]
    fn a_pattern_reads_what_it_printed(moment in 0i64..200_000_000_000_000_000, quarters in -48i64..48) {
        let (pattern, offset) = (Pattern::for_parsing("d MMMM yyyy h:mm:ss.SSSSSS a XXX", false).unwrap(), quarters * 15 * time::MINUTE);
        prop_assert_eq!(pattern.parse(&pattern.format(moment, offset)).unwrap(), (moment + offset, Some(offset)));
    }

    #[test]
    fn a_double_reads_back(number in any::<f64>()) {
        prop_assert_eq!(parse_double(&format_double(number, false)), Some(number));
    }

    #[test]
    fn dividing_a_wide_product_gives_its_factor_back(a in any::<i128>(), b in 1..i128::MAX, scale in 0u8..38) {
        let product = Exact::new(a / 2, scale).times(Exact::new(b, 38)).unwrap();
        prop_assert_eq!(product.over(Exact::new(b, 38), scale).unwrap().unscaled(scale), Some(a / 2));
    }

    #[test]
    fn a_json_string_is_what_serde_makes_of_it(text in any::<String>(), control in "[\0-\x1f\"\\\\]{0,3}") {
        let text = text + &control;
        let (rows, _) = read(Format::Json, "a STRING", &[], &serde_json::json!({"a": text}).to_string());
        prop_assert_eq!(rows.row(0), [Value::from(&*text)]);
        let written = Writer::new(Format::Json, &parse_schema("a STRING").unwrap(), &[]).unwrap().write(&rows).unwrap();
        prop_assert_eq!(serde_json::from_str::<serde_json::Value>(&written).unwrap(), serde_json::json!({"a": text}));
    }

    #[test]
    fn csv_reads_back(a in "[a,\"\\\\#é]{1,6}", b in "a[a,\"\\\\\n]{0,6}a") {
        let (row, schema) = ([Value::from(a), Value::from(b)], "a STRING, b STRING");
        let line = Writer::new(Format::Csv, &parse_schema(schema).unwrap(), &[]).unwrap().line(&row).unwrap();
        let (rows, _) = read(Format::Csv, schema, &[("multiLine", "true")], &line);
        prop_assert_eq!(rows.row(0), row);
    }

    #[test]
    fn no_text_makes_a_parser_panic(pieces in prop::collection::vec(r#"\{"[ab]":|[\[\]{},:"'\\ \n\ré/*.T+-]|\\u[d0][8c]00|[0-9]{1,20}|2024-03-01|null|day"#, 0..14)) {
        let text = pieces.concat();
        let lenient = ["allowComments", "allowUnquotedFieldNames", "allowUnquotedControlChars", "multiLine"].map(|name| (name, "true"));
        for (format, schema) in [(Format::Json, "a STRUCT<a: ARRAY<DATE>, b: STRING>, b MAP<STRING, INT>"), (Format::Csv, "a DATE, b DECIMAL")] {
            for options in [&lenient[..], &[]] {
                let (rows, _) = read(format, schema, options, &text);
                prop_assert!(rows.iter().all(|row| row.len() == 2));
                let _ = infer_schema(format, &[&text], options);
            }
        }
        let _ = (parse_type(&text), time::parse_timestamp(&text), time::interval_literal(&text));
        let _ = Pattern::for_parsing("yMMdd[ VV][XXX]", false).unwrap().parse(&text);
    }
}
