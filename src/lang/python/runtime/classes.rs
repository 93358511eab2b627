//! Classes and inheritance.

use super::{Class, Interpreter, Kind, Name, Object, Role, Text, Value, meter};
use crate::lang::python::error::{Cause, type_error};
use crate::lang::python::stdlib::KINDS;
use crate::lang::python::{Error, Result};

impl Object {
    /// The class at `index` of the method resolution order, which starts with the class itself.
    pub(super) fn ancestor(&self, index: usize) -> Option<Object> {
        let Some(above) = index.checked_sub(1) else { return Some(self.clone()) };
        meter::work(16);
        self.items().get(above)?.as_object().cloned()
    }

    /// Where `other` is in the method resolution order.
    pub(super) fn position_of(&self, other: &Object) -> Option<usize> {
        (0..).map_while(|index| self.ancestor(index)).position(|ancestor| ancestor.is(other))
    }

    pub(in crate::lang::python) fn inherits(&self, other: &Object) -> bool {
        self.position_of(other).is_some()
    }
}

impl Value {
    /// A method such as `__len__`, if a class written in Python takes it over from the runtime.
    pub(in crate::lang::python) fn special(&self, name: &str) -> Option<Value> {
        let (class, name) = (self.custom_class()?, Name::from(name));
        let is_custom = |owner: &Object| owner.as_class().is_some_and(|class| class.methods.is_none());
        // Only a limit can keep a member from being defined, and the next instruction meets that limit again.
        let own = |owner: Object| owner.own_attribute(name).ok()?;
        (0..).map_while(|index| class.ancestor(index).filter(is_custom)).find_map(own)
    }
}

impl Interpreter {
    pub(in crate::lang::python) fn class_of(&self, value: &Value) -> Object {
        value.custom_class().unwrap_or_else(|| self.builtin_class(value.kind())).clone()
    }

    pub(in crate::lang::python) fn builtin_class(&self, kind: Kind) -> &Object {
        self.classes[kind as usize].get_or_init(|| {
            let lineage: &[Kind] = match kind {
                Kind::Instance => &[],
                Kind::Bool => &[Kind::Int, Kind::Instance],
                _ => &[Kind::Instance],
            };
            let ancestors: Vec<Value> = lineage.iter().map(|&kind| self.builtin_class(kind).clone().into()).collect();
            let module = &KINDS[kind as usize];
            let name = Text::new(module.name.to_owned());
            let bases = Value::tuple(ancestors.first().cloned().into_iter().collect());
            let methods = Some(self.open(module));
            let class = Class { methods, ..Class::new(name.clone(), name.into(), bases, None) };
            Object::new(Kind::Class, Role::Class(Box::new(class)), ancestors)
        })
    }

    /// Finds an attribute in a class or its ancestors.
    pub(in crate::lang::python) fn lookup(&self, class: &Object, name: Name) -> Result<Option<Value>> {
        self.lookup_from(0, class, name)
    }

    pub(super) fn lookup_from(&self, start: usize, class: &Object, name: Name) -> Result<Option<Value>> {
        for owner in (start..).map_while(|index| class.ancestor(index)) {
            if let Some(found) = owner.own_attribute(name)? {
                return Ok(Some(found));
            }
            if let Some(methods) = owner.as_class().and_then(|class| class.methods.as_ref())
                && let Some(found) = self.exported(methods, name)?
            {
                self.edit.set_name(&owner, name.text.into(), found.clone());
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// `isinstance(subject, classes)` or, with `of_class`, `issubclass`.
    pub(in crate::lang::python) fn belongs(&self, subject: &Value, classes: &Value, of_class: bool) -> Result<bool> {
        if let Some(check) = classes.special(if of_class { "__subclasscheck__" } else { "__instancecheck__" }) {
            return self.truth(&self.call_with(&check, &[classes, subject])?);
        }
        if let Some(class) = classes.of_kind(Kind::Class) {
            let own = if of_class { subject.of_kind(Kind::Class).cloned() } else { Some(self.class_of(subject)) };
            return Ok(own.ok_or_else(|| type_error("issubclass() arg 1 must be a class", &[]))?.inherits(class));
        }
        let message = "isinstance() arg 2 must be a type, a tuple of types, or a union";
        let choices = classes.of_kind(Kind::Tuple).ok_or_else(|| type_error(message, &[]))?;
        let _level = self.deeper()?;
        for choice in (0..).map_while(|index| choices.item(index)) {
            self.spend(1)?;
            if self.belongs(subject, &choice, of_class)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether an error is a built-in exception of a class that no other built-in one inherits from.
    pub(in crate::lang::python) fn is_exception(&self, error: &Error, class: &str) -> bool {
        match &error.0.cause {
            Cause::Builtin(name, _) => *name == class,
            Cause::Raised(exception) => {
                matches!(
                    self.member("builtins", class).and_then(|class| self.belongs(exception, &class, false)),
                    Ok(true)
                )
            }
            Cause::Fatal(_) | Cause::Suspend => false,
        }
    }
}
