//! The index of an embedded module, which lets each top-level name be compiled and run only when it is first read.
//!
//! Every move of a knob starts the program again, so importing must cost next to nothing. The index is made from
//! the layout of the text alone, and it and the compiled code are kept for the life of the thread.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use super::members::Members;
use super::{Name, Native, Table, Value};
use crate::lang::python::Result;
use crate::lang::python::compile::{Code, compile, compile_member};

/// A module that is built in. As after minifying, its source has no comments and no continuation line in column 0.
///
/// Definitions, simple assignments and imports run when their name is first read, so they must have no other
/// effect. So do the methods and assignments in a class, whose defaults cannot name other members. Any other top-level
/// statement runs on import.
pub struct Module {
    pub name: &'static str,
    pub source: &'static str,
    pub natives: &'static [Native],
}

pub struct Library {
    module: &'static Module,
    /// The index in `definitions` of each name.
    names: Table,
    definitions: Vec<Definition>,
    /// The statements that run on import.
    pub eager: Vec<Statement>,
}

pub struct Definition {
    pub name: Value,
    pub body: Body,
    /// False for a private name, and for what the module imports only for its own use.
    pub is_exported: bool,
}

pub enum Body {
    Native(&'static Native),
    Python(Statement),
}

pub struct Statement {
    /// In parts, so that `from a import b, c` can be one statement for each name, and a class one for each member.
    pub source: Vec<&'static str>,
    /// If it is a class that exists, the member to give.
    member: Option<&'static str>,
    code: OnceCell<Rc<Code>>,
    members: OnceCell<Option<Rc<Members>>>,
}

thread_local! {
    static LIBRARIES: RefCell<Vec<Rc<Library>>> = const { RefCell::new(Vec::new()) };
}

impl Statement {
    pub fn new(source: Vec<&'static str>) -> Self {
        Self { source, member: None, code: OnceCell::new(), members: OnceCell::new() }
    }

    /// `source` is a class's first line, and enough of its body to define `name`.
    pub fn of_member(name: &'static str, source: Vec<&'static str>) -> Self {
        Self { member: Some(name), ..Self::new(source) }
    }

    /// For a class whose members can wait.
    pub fn members(&self) -> Option<&Rc<Members>> {
        self.members.get_or_init(|| Members::of(self.source[0]).map(Rc::new)).as_ref()
    }

    pub fn code(&self) -> Result<Rc<Code>> {
        if let Some(code) = self.code.get() {
            return Ok(code.clone());
        }
        let source = self.source.concat();
        let code = self.member.map_or_else(|| compile(&source, None, true), |name| compile_member(&source, name))?;
        Ok(self.code.get_or_init(|| code).clone())
    }
}

impl Library {
    pub fn of(module: &'static Module) -> Rc<Self> {
        LIBRARIES.with_borrow_mut(|libraries| {
            if let Some(known) = libraries.iter().find(|library| std::ptr::eq(library.module, module)) {
                return known.clone();
            }
            let library = Rc::new(Self::index(module));
            libraries.push(library.clone());
            library
        })
    }

    pub fn definition(&self, name: Name) -> Option<&Definition> {
        self.definitions.get(self.names.get_name(name)?.as_int()? as usize)
    }

    pub fn exported_names(&self) -> Vec<Value> {
        self.definitions.iter().filter(|found| found.is_exported).map(|found| found.name.clone()).collect()
    }

    fn index(module: &'static Module) -> Self {
        let mut library = Self { module, names: Table::default(), definitions: Vec::new(), eager: Vec::new() };
        for native in module.natives {
            library.define(native.0, Body::Native(native), true);
        }
        super::late::load(module.source);
        let mut rest = module.source;
        while !rest.is_empty() {
            let (header, length) = measure_statement(rest, 0);
            library.add(&rest[..length], &rest[header..length]);
            rest = &rest[length..];
        }
        library
    }

    fn define(&mut self, name: &str, body: Body, is_own: bool) {
        let is_exported = is_own && (!name.starts_with("_") || name.ends_with("__"));
        let name = Value::from(name);
        self.names.set_name(name.clone(), Value::from_index(self.definitions.len()));
        self.definitions.push(Definition { name, body, is_exported });
    }

    /// `header` is the statement without its decorators.
    fn add(&mut self, statement: &'static str, header: &'static str) {
        let first = leading_word(header);
        let rest = &header[first.len()..];
        let whole = Statement::new(vec![statement]);
        match first {
            "def" | "class" => self.define(leading_word(rest.trim_ascii_start()), Body::Python(whole), true),
            "import" | "from" if !rest.contains("import *") => self.add_imports(header),
            _ if first.is_empty() || header.starts_with("if TYPE_CHECKING") => {}
            _ if first != "try" && rest.trim_ascii_start().starts_with(['=', ':']) => {
                self.define(first, Body::Python(whole), true)
            }
            _ => self.eager.push(whole),
        }
    }

    fn add_imports(&mut self, statement: &'static str) {
        let (start, names) = statement.split_at(statement.find("import ").map_or(0, |at| at + "import ".len()));
        let is_own =
            !["import", "from typing", "from collections.abc", "from __"].iter().any(|own| start.starts_with(own));
        for item in names.split(['(', ',', ')']).map(str::trim_ascii).filter(|item| !item.is_empty()) {
            let name = leading_word(item.rsplit(' ').next().unwrap_or(""));
            self.define(name, Body::Python(Statement::new(vec![start, item])), is_own);
        }
    }
}

pub fn is_in_word(letter: char) -> bool {
    letter == '_' || letter.is_ascii_alphanumeric()
}

pub fn leading_word(text: &str) -> &str {
    &text[..text.bytes().take_while(|&byte| is_in_word(byte.into())).count()]
}

/// Where the decorators of the first statement end, and where the statement does, among those with this indent.
pub fn measure_statement(text: &str, indent: usize) -> (usize, usize) {
    let (mut header, mut length, mut in_string) = (None, 0, false);
    for line in text.split_inclusive('\n') {
        let code = line.get(indent..).unwrap_or("");
        let word = leading_word(code);
        let starts = code.starts_with("@") || !["", "else", "elif", "except", "finally"].contains(&word);
        if starts && !in_string && header.is_some() {
            break;
        }
        if header.is_none() && (!word.is_empty() || length == 0 && !starts) {
            header = Some(length);
        }
        in_string ^= line.contains('"') && line.matches(r#"""""#).count() % 2 == 1;
        length += line.len();
    }
    (header.unwrap_or(0), length)
}
