//! The Python interpreter on its own, with no Spark.

mod embedding;
mod host;
mod limits;
mod sources;

use std::fs;

use crate::support::{LOAD_EVERYTHING, files_in, path};

/// `tests/python/record` writes each `.out` file with CPython.
#[test]
fn scripts_print_what_cpython_prints() {
    let scripts = files_in(&path("tests/python"), "py");
    assert!(!scripts.is_empty());
    for script in scripts {
        let printed = host::run(&fs::read_to_string(&script).unwrap()).transcript();
        let expected = fs::read_to_string(script.with_extension("out")).unwrap();
        for (printed, expected) in printed.lines().zip(expected.lines()) {
            assert_eq!(printed, expected, "in {}", script.display());
        }
        assert_eq!(printed, expected, "in {}", script.display());
    }
}

/// Embedded code is compiled only when it is first used, so a slip in it could otherwise lie unseen.
#[test]
fn every_public_name_of_the_standard_library_loads() {
    for file in files_in(&path("src/lang/python/stdlib/modules"), "py") {
        let stem = file.file_stem().unwrap().to_str().unwrap();
        let module = if stem == "future" { "__future__".to_owned() } else { stem.replace('_', ".") };
        let source = format!("import {module} as m\n{LOAD_EVERYTHING}");
        assert_eq!(host::run(&source).transcript(), "True\n", "in {module}");
    }
}

#[test]
fn dotenv_reads_settings_without_replacing_those_already_set() {
    let source = r#"
import os, dotenv
os.environ["A"] = "kept"
print(dotenv.load_dotenv())
open(".env", "w").write("A=1\n# note\nexport B = 'x # y'\nC=3 # note\n")
print(dotenv.load_dotenv(), dict(os.environ))
"#;
    assert_eq!(host::run(source).transcript(), "False\nTrue {'A': 'kept', 'B': 'x # y', 'C': '3'}\n");
}
