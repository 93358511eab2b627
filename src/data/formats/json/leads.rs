//! The text that led up to each value of the last record, such as `, "amount": `. The records of a file mostly have
//! the same keys in the same order, so one comparison takes the place of reading a key and finding its field.

use super::scanner::Scanner;

const MOST_MEMBERS: usize = 256;

/// For each member that names a field: its lead, and that field's index.
#[derive(Default)]
pub struct Leads(Vec<Option<(String, usize)>>);

impl Leads {
    /// Moves past the key of the record's member number `member`, if it is written as before, and gives its field.
    #[inline(always)]
    pub fn follow(&self, member: usize, scanner: &mut Scanner) -> Option<usize> {
        let (lead, field) = self.0.get(member)?.as_ref()?;
        scanner.take_known_key(lead).then_some(*field)
    }

    pub fn learn(&mut self, member: usize, lead: &str, field: usize) {
        if member < MOST_MEMBERS {
            self.0.resize(self.0.len().max(member + 1), None);
            let known = self.0[member].get_or_insert_default();
            lead.clone_into(&mut known.0);
            known.1 = field;
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::data::formats::{Format, Reader};
    use crate::data::{Rows, Value, parse_schema};

    fn read(text: &str) -> Vec<Vec<Value>> {
        let schema = parse_schema("a INT, ab STRING, t TIMESTAMP, s STRUCT<a: LONG>, _corrupt_record STRING").unwrap();
        let mut rows = Rows::new(schema.len());
        Reader::new(Format::Json, &schema, &[]).unwrap().read(text, None, &mut rows).unwrap();
        rows.iter().map(<[Value]>::to_vec).collect()
    }

    #[test]
    fn a_record_reads_the_same_after_any_other() {
        let records = [
            r#"{"a": 1, "ab": "x", "t": "2024-03-01T10:07:00"}"#,
            r#"{"a":2,"ab":"y\"","t":"2024-02-30 10:07:00"}"#,
            r#"{"ab": "z", "a": 03}"#,
            r#"{, "ab": "x"}"#,
            r#"{"a": 1"ab": "x"}"#,
            r#"{"other": [1], "ab": 5, "a": 3000000000}"#,
            r#"{"s": {"a": 9223372036854775807}, "a": -4 }"#,
            r#"{"s": {oops, "ab": "x"}, "a": 5}"#,
            r#"[{"a": 6}, {"ab": "w"}]"#,
            r#"{"a": "#,
        ];
        for (before, record) in records.iter().flat_map(|before| records.iter().map(move |record| (before, record))) {
            assert_eq!(
                read(&format!("{before}\n{record}")),
                [read(before), read(record)].concat(),
                "{before} {record}"
            );
        }
        assert_eq!(read(records[0])[0][..3], [Value::Int(1), "x".into(), Value::Int(1_709_287_620_000_000)]);
        assert_eq!(read(records[6])[0][3], vec![Value::Int(i64::MAX)].into());
    }
}
