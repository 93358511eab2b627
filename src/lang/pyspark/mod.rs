//! The PySpark API. It is written in Python, in `python/`, over the native calls of the module `_spark`.
//!
//! `python/_spark.pyi` gives the signature of each native call.

mod call;
mod callbacks;
mod columns;
mod driver;
mod errors;
mod frames;
mod queries;
mod sessions;
mod tables;
mod values;

pub use driver::Driver;
pub use errors::{explain, is_clean_exit};

use super::python::Module;

macro_rules! natives {
    ($($module:ident: $($name:ident)+;)+) => {
        &[$($((stringify!($name), u8::MAX, |py, args| call::run(py, args, $module::$name)),)+)+]
    };
}

macro_rules! embedded {
    ($name:literal, $file:literal) => {
        Module {
            name: $name,
            source: include_str!(concat!(env!("OUT_DIR"), "/pyspark/python/", $file, ".py")),
            natives: &[],
        }
    };
}

/// One of PySpark's many module names for what is defined in another.
macro_rules! alias {
    ($name:literal, $source:literal) => {
        Module { name: $name, source: $source, natives: &[] }
    };
}

static MODULES: &[Module] = &[
    Module {
        name: "_spark",
        source: "",
        natives: natives! {
            columns: col literal call parse cast alias sort_key all_except ordinal over lambda_of describe signature
                is_function function_names;
            callbacks: udf apply_udf on_executor observe observed listen;
            values: type_json type_ddl tree quote;
            frames: is_streaming names numeric_names columns schema column select filter sort slice deduplicate rename without join combine
                qualify watermark collect show freeze;
            sessions: branch within set_conf unset_conf conf_default conf sql statements local range create_view drop_view
                register;
            tables: read read_texts table save_mode write insert exists database require_delta update merge list_files copy_file remove_file;
            queries: mode trigger start is_active about position progress failure stop wait;
        },
    },
    embedded!("_notebook", "_notebook"),
    embedded!("delta", "delta/__init__"),
    embedded!("delta.tables", "delta/tables"),
    embedded!("findspark", "findspark"),
    embedded!("pyspark", "pyspark/__init__"),
    embedded!("pyspark.conf", "pyspark/conf"),
    embedded!("pyspark.context", "pyspark/context"),
    embedded!("pyspark.dbutils", "pyspark/dbutils"),
    embedded!("pyspark.errors", "pyspark/errors"),
    embedded!("pyspark.rdd", "pyspark/rdd"),
    embedded!("pyspark.sql", "pyspark/sql/__init__"),
    embedded!("pyspark.sql._rows", "pyspark/sql/_rows"),
    embedded!("pyspark.sql._tidying", "pyspark/sql/_tidying"),
    embedded!("pyspark.sql.catalog", "pyspark/sql/catalog"),
    embedded!("pyspark.sql.column", "pyspark/sql/column"),
    embedded!("pyspark.sql.dataframe", "pyspark/sql/dataframe"),
    embedded!("pyspark.sql.functions", "pyspark/sql/functions"),
    embedded!("pyspark.sql.group", "pyspark/sql/group"),
    embedded!("pyspark.sql.readwriter", "pyspark/sql/readwriter"),
    embedded!("pyspark.sql.session", "pyspark/sql/session"),
    embedded!("pyspark.sql.streaming", "pyspark/sql/streaming/__init__"),
    embedded!("pyspark.sql.streaming.listener", "pyspark/sql/streaming/listener"),
    embedded!("pyspark.sql.streaming.query", "pyspark/sql/streaming/query"),
    embedded!("pyspark.sql.streaming.readwriter", "pyspark/sql/streaming/readwriter"),
    embedded!("pyspark.sql.types", "pyspark/sql/types"),
    embedded!("pyspark.sql.udf", "pyspark/sql/udf"),
    embedded!("pyspark.sql.window", "pyspark/sql/window"),
    alias!("databricks", ""),
    alias!("databricks.sdk", ""),
    alias!("databricks.sdk.runtime", "from _notebook import dbutils, display, spark"),
    alias!("delta.pip_utils", "from delta import configure_spark_with_delta_pip"),
    alias!("py4j", ""),
    alias!("py4j.protocol", "from pyspark.errors import Py4JError, Py4JJavaError"),
    alias!("pyspark.errors.exceptions", ""),
    alias!("pyspark.errors.exceptions.base", "from pyspark.errors import *"),
    alias!("pyspark.errors.exceptions.captured", "from pyspark.errors import *"),
    alias!("pyspark.shell", "from _notebook import sc, spark, sqlContext"),
    alias!("pyspark.sql.conf", "from pyspark.conf import RuntimeConfig"),
    alias!("pyspark.sql.context", "from pyspark.sql import HiveContext, SQLContext, SparkSession"),
    alias!("pyspark.sql.utils", "from pyspark.errors import *"),
    alias!("pyspark.storagelevel", "from pyspark.context import StorageLevel"),
];
