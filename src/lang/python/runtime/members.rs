//! The members of an embedded class, each of which is compiled and run only when it is first read.
//!
//! A program uses a handful of `DataFrame`'s methods, so the rest need never be compiled.

use std::cell::Cell;
use std::rc::{Rc, Weak};

use super::library::{Statement, is_in_word, leading_word, measure_statement};
use super::machine::function_of;
use super::{Interpreter, Name, Object, Table, Value};
use crate::lang::python::Result;

/// Making a class depends on these, so they cannot wait.
const EAGER: [&str; 7] =
    ["__eq__", "__hash__", "__init_subclass__", "__class_getitem__", "__module__", "__qualname__", "__doc__"];

/// The index of a class's body.
pub struct Members {
    /// Makes the class, with only what cannot wait.
    pub shell: Statement,
    /// The index in `statements` of each name. Each gives the value of its own.
    names: Table,
    statements: Vec<Statement>,
}

/// What a class needs to define its members later.
pub struct Deferred {
    py: Weak<Interpreter>,
    module: Object,
    members: Rc<Members>,
    /// All are defined, so a name that is missing has been deleted.
    is_complete: Cell<bool>,
}

impl Members {
    /// `None` if the class is decorated, names a metaclass, or has its body on its first line.
    pub fn of(class: &'static str) -> Option<Self> {
        let (header, mut rest) = class.split_at(class.find('\n')? + 1);
        if !header.starts_with("class ") || header.contains('=') || !header.ends_with(":\n") {
            return None;
        }
        let (mut shell, mut names, mut statements) =
            (vec![header, " pass\n"], Table::default(), Vec::<Statement>::new());
        while !rest.is_empty() {
            let (decorators, length) = measure_statement(rest, 1);
            let (bound, read) = bindings(&rest[..length], decorators);
            // A statement that reads earlier members, as an alias or a setter does, runs after a copy of theirs.
            let mut source = vec![header];
            for earlier in words(read).filter_map(|word| names.get_name(word.into())?.as_int()) {
                source.extend(&statements[earlier as usize].source[1..]);
            }
            source.push(&rest[..length]);
            if bound.is_empty() || words(bound).any(|name| EAGER.contains(&name)) {
                shell.extend(&source[1..]);
            }
            for name in words(bound) {
                names.set_name(name.into(), Value::from_index(statements.len()));
                statements.push(Statement::of_member(name, source.clone()));
            }
            rest = &rest[length..];
        }
        Some(Self { shell: Statement::new(shell), names, statements })
    }
}

/// The text with the names that a `def` or an assignment binds, and the text that it evaluates at once.
fn bindings(statement: &str, decorators: usize) -> (&str, &str) {
    let (before, own) = statement.split_at(decorators);
    if let Some(definition) = own.strip_prefix(" def ") {
        return (leading_word(definition), before);
    }
    let mut targets = 0;
    while let Some((names, value)) = own[targets..].split_once('=')
        && names.trim_ascii().chars().all(|letter| is_in_word(letter) || letter == ',')
        && !value.starts_with('=')
    {
        targets += names.len() + 1;
    }
    own.split_at(targets)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter| !is_in_word(letter)).filter(|word| !word.is_empty())
}

impl Deferred {
    pub fn new(py: &Interpreter, module: &Object, members: &Rc<Members>) -> Self {
        Self { py: py.weak(), module: module.clone(), members: members.clone(), is_complete: Cell::new(false) }
    }

    fn define(&self, class: &Object, name: Name) -> Result<Option<Value>> {
        let Some(entry) = self.members.names.entry_named(name) else { return Ok(None) };
        let (Some(index), Some(py)) = (entry.value.as_int(), self.py.upgrade()) else { return Ok(None) };
        let body = function_of(self.members.statements[index as usize].code()?, &self.module);
        let member = py.with_headroom(&mut || py.call(&body, vec![class.clone().into()]))?;
        py.edit.set_name(class, entry.key.clone(), member.clone());
        Ok(Some(member))
    }
}

impl Object {
    fn deferred(&self) -> Option<&Deferred> {
        self.as_class()?.deferred.get().filter(|deferred| !deferred.is_complete.get())
    }

    /// An attribute of this class itself, and not of its ancestors.
    pub(super) fn own_attribute(&self, name: Name) -> Result<Option<Value>> {
        match (self.get_name(name), self.deferred()) {
            (None, Some(deferred)) => deferred.define(self, name),
            (found, _) => Ok(found),
        }
    }

    /// Defines all the members of a class, before they are listed or one is deleted.
    pub(super) fn complete(&self) -> Result<()> {
        let Some(deferred) = self.deferred() else { return Ok(()) };
        deferred.members.names.iter().try_for_each(|entry| self.own_attribute(entry.key.name()).map(drop))?;
        deferred.is_complete.set(true);
        Ok(())
    }
}
