use serde_json::Value;

use crate::report;

/// Every field of `stored` is in `fresh` with the same value, but for the times.
fn assert_holds(fresh: &Value, stored: &Value, path: &str) {
    match stored {
        Value::Object(fields) => {
            fields.iter().for_each(|(key, value)| assert_holds(&fresh[key], value, &format!("{path}.{key}")))
        }
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(at, item)| assert_holds(&fresh[at], item, path))
        }
        _ if path.starts_with(".metrics.seconds") => assert!(fresh.is_number(), "{path}"),
        // A formula is prose, and may say more of whose it is.
        Value::String(formula) if path.ends_with(".formula") => {
            assert!(fresh.as_str().unwrap().starts_with(formula), "{fresh}")
        }
        _ => assert_eq!(fresh, stored, "{path}"),
    }
}

#[test]
fn a_report_of_schema_1_can_be_made_again() {
    let stored = serde_json::from_str(include_str!("../fixtures/report-schema-1.json")).unwrap();
    assert_holds(&report("run max-flow examples/pipeline.max --engine sim"), &stored, "");
}

#[test]
fn a_solvers_report_of_schema_1_can_be_made_again() {
    let stored = serde_json::from_str(include_str!("../fixtures/solve-schema-1.json")).unwrap();
    assert_holds(
        &report("solve generalized-flow examples/currencies.csv --source USD --threads 1"),
        &stored,
        "",
    );
}

#[test]
fn both_tables_add_up_to_the_messages() {
    let metrics = &report("run max-flow examples/pipeline.max --workers 2")["metrics"];
    for table in ["by_layer", "by_kind"] {
        let sum: u64 =
            metrics[table].as_object().unwrap().values().map(|count| count.as_u64().unwrap()).sum();
        assert_eq!(metrics["messages"], sum);
    }
}
