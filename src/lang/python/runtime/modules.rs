//! Embedded modules and global names. The user's own modules are found by `stdlib/private/_imports.py`.

use super::library::{Body, Definition, Library, Statement};
use super::machine::function_of;
use super::members::Deferred;
use super::{Interpreter, Kind, Module, Name, Object, Role, Value};
use crate::lang::python::compile::compile;
use crate::lang::python::error::exception;
use crate::lang::python::{Result, stdlib};

/// A hidden global: for each name that `import *` has promised, the module to fetch it from.
const STARRED: Name = Name::new("_ starred");
const RUNTIME: Name = Name::new("_runtime");

impl Interpreter {
    /// A name from an embedded module.
    pub fn member(&self, module: &str, name: &str) -> Result<Value> {
        self.required_member(module.into(), name.into())
    }

    /// A function of `stdlib/private/_runtime.py`.
    pub(super) fn helper(&self, name: Name) -> Result<Value> {
        self.required_member(RUNTIME, name)
    }

    fn required_member(&self, module: Name, name: Name) -> Result<Value> {
        let member = match self.embedded(module)? {
            Some(module) => self.own_member(&module, name)?,
            None => None,
        };
        member.ok_or_else(|| exception("ImportError", "cannot import name '{}' from '{}'", &[name.text, module.text]))
    }

    pub(in crate::lang::python) fn embedded(&self, name: Name) -> Result<Option<Object>> {
        if let Some(known) = self.modules.borrow().get_name(name) {
            return Ok(known.as_object().cloned());
        }
        let Some(module) = self.host_modules.iter().chain(stdlib::MODULES).find(|module| module.name == name.text)
        else {
            return Ok(None);
        };
        let object = self.open(module);
        self.modules.borrow_mut().set_name(name.text.into(), object.clone().into());
        for statement in &Library::of(module).eager {
            self.run_statement(statement, &object)?;
        }
        Ok(Some(object))
    }

    pub(super) fn open(&self, module: &'static Module) -> Object {
        let object = Object::new(Kind::Module, Role::Embedded(Library::of(module)), Vec::new());
        self.edit.set_name(&object, "__name__".into(), module.name.into());
        object
    }

    fn run_statement(&self, statement: &Statement, module: &Object) -> Result<Value> {
        let function = function_of(statement.code()?, module);
        self.with_headroom(&mut || self.call(&function, Vec::new()))
    }

    /// A variable of a module. This may be the first use of an embedded definition or of a name from `import *`.
    pub(in crate::lang::python) fn own_member(&self, module: &Object, name: Name) -> Result<Option<Value>> {
        if let Some(found) = module.get_name(name) {
            return Ok(Some(found));
        }
        if let Role::Embedded(library) = &module.role
            && let Some(definition) = library.definition(name)
        {
            self.define(module, definition)?;
            return Ok(module.get_name(name));
        }
        let starred = module.get_name(STARRED).and_then(|starred| starred.as_object()?.get_name(name));
        let Some(source) = starred else { return Ok(None) };
        let (_level, found) = (self.deeper()?, self.attribute(&source, name.text)?);
        self.edit.set_name(module, name.text.into(), found.clone());
        Ok(Some(found))
    }

    fn define(&self, module: &Object, definition: &Definition) -> Result<()> {
        match &definition.body {
            Body::Native(native) => {
                let function = Object::new(Kind::Native, Role::Native(native), Vec::new());
                self.edit.set_name(module, definition.name.clone(), function.into());
            }
            // The module's items are the names being defined. One that reads itself means a built-in, or a submodule.
            Body::Python(_) if module.items().iter().any(|busy| busy.is(&definition.name)) => {}
            Body::Python(statement) => {
                self.edit.items(module, |busy| busy.push(definition.name.clone()));
                let result = self.run_definition(statement, module, definition.name.name());
                self.edit.items(module, Vec::pop);
                result?;
            }
        }
        Ok(())
    }

    fn run_definition(&self, statement: &Statement, module: &Object, name: Name) -> Result<()> {
        if let Some(members) = statement.members() {
            self.run_statement(&members.shell, module)?;
            let made = module.get_name(name);
            // An inherited metaclass must be shown all the members.
            if let Some(class) = made.iter().find_map(|made| made.as_object()?.as_class())
                && class.metaclass.is_none()
            {
                class.deferred.get_or_init(|| Deferred::new(self, module, members));
                return Ok(());
            }
        }
        self.run_statement(statement, module).map(drop)
    }

    /// A member that an embedded module offers to others.
    pub(super) fn exported(&self, module: &Object, name: Name) -> Result<Option<Value>> {
        match &module.role {
            Role::Embedded(library) if library.definition(name).is_some_and(|found| found.is_exported) => {
                self.own_member(module, name)
            }
            _ => Ok(None),
        }
    }

    pub(super) fn global(&self, globals: &Object, name: Name) -> Result<Option<Value>> {
        let known = self.own_member(globals, name)?.or_else(|| self.builtins.borrow().get_name(name).cloned());
        if known.is_some() {
            return Ok(known);
        }
        for source in ["builtins", "_notebook"] {
            if let Some(module) = self.embedded(source.into())?
                && let Some(found) = self.exported(&module, name)?
            {
                self.builtins.borrow_mut().set_name(name.text.into(), found.clone());
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Compiles source into a function that runs it. With no label, as for `eval`, errors blame the caller's line.
    pub(in crate::lang::python) fn load(&self, source: &str, label: Option<&str>, globals: &Object) -> Result<Value> {
        let _level = self.deeper()?;
        self.spend(500 + source.len() * 4)?;
        Ok(function_of(compile(source, label, label.is_none())?, globals))
    }
}
