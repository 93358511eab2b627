//! Reading and writing attributes, with descriptors and the `__getattr__` and `__setattr__` hooks.

use super::calls::owned;
use super::{Interpreter, Kind, Name, Object, Role, Value};
use crate::lang::python::Result;
use crate::lang::python::error::{exception, type_error};

/// An attribute that may need a call yet. The machine makes that call itself, so that it can pause.
pub enum Found {
    Value(Value),
    /// A function and its receiver.
    Method(Value, Value),
    /// The result of calling a function with these arguments.
    Computed(Value, Vec<Value>),
}

impl Interpreter {
    pub fn attribute(&self, object: &Value, name: &str) -> Result<Value> {
        self.settle(self.find_attribute(object, &name.into())?)
    }

    pub fn set_attribute(&self, object: &Value, name: &str, value: Value) -> Result<()> {
        self.assign_attribute(object, &name.into(), value, true)
    }

    pub(in crate::lang::python) fn settle(&self, found: Found) -> Result<Value> {
        match found {
            Found::Value(value) => Ok(value),
            Found::Method(function, receiver) => Ok(Value::record(Kind::Method, vec![function, receiver])),
            Found::Computed(function, arguments) => self.call(&function, arguments),
        }
    }

    pub(in crate::lang::python) fn find_attribute(&self, object: &Value, name: &Value) -> Result<Found> {
        if let Some(found) = self.find_without_hook(object, name.name())? {
            return Ok(found);
        }
        let hook = match self.lookup(&self.class_of(object), "__getattr__".into())? {
            Some(hook) => hook,
            None => self.helper("missing_attribute".into())?,
        };
        Ok(Found::Computed(hook, owned(&[object, name])))
    }

    pub(in crate::lang::python) fn find_without_hook(&self, value: &Value, name: Name) -> Result<Option<Found>> {
        if let Some(object) = value.as_object() {
            if object.kind == Kind::Super {
                return self.find_through_super(object, name);
            }
            if object.kind == Kind::Class && name.text == "__dict__" {
                object.complete()?;
            }
            if object.kind == Kind::Module
                && let Some(member) = self.own_member(object, name)?
            {
                return Ok(Some(Found::Value(member)));
            }
        }
        let class = self.class_of(value);
        let inherited = self.lookup(&class, name)?;
        let overrides = inherited.as_ref().is_some_and(|attribute| attribute.special("__set__").is_some());
        if let Some(object) = value.as_object().filter(|object| !overrides && object.kind != Kind::Dict) {
            let own = match object.kind {
                Kind::Class => self.lookup(object, name)?.map(|attribute| bind(attribute, None, object)),
                _ => object.get_name(name).map(Found::Value),
            };
            if own.is_some() {
                return Ok(own);
            }
        }
        Ok(match inherited {
            Some(attribute) => Some(bind(attribute, Some(value), &class)),
            None => intrinsic(value, class, name.text).map(Found::Value),
        })
    }

    fn find_through_super(&self, proxy: &Object, name: Name) -> Result<Option<Found>> {
        let (Some(Value::Object(after)), Some(receiver)) = (proxy.item(0), proxy.item(1)) else { return Ok(None) };
        let (class, instance) = match receiver.of_kind(Kind::Class) {
            Some(class) if class.inherits(&after) => (class.clone(), None),
            _ => (self.class_of(&receiver), Some(&receiver)),
        };
        let message = "super(type, obj): obj must be an instance or subtype of type";
        let position = class.position_of(&after).ok_or_else(|| type_error(message, &[]))?;
        Ok(self.lookup_from(position + 1, &class, name)?.map(|attribute| bind(attribute, instance, &class)))
    }

    pub(in crate::lang::python) fn assign_attribute(
        &self,
        object: &Value,
        name: &Value,
        value: Value,
        with_hook: bool,
    ) -> Result<()> {
        if let Some((setter, arguments)) = self.store_attribute(object, name, value, with_hook)? {
            self.call(&setter, arguments)?;
        }
        Ok(())
    }

    /// Stores an attribute, or gives the call that will. `Unset` deletes it.
    pub(super) fn store_attribute(
        &self,
        target: &Value,
        name: &Value,
        value: Value,
        with_hook: bool,
    ) -> Result<Option<(Value, Vec<Value>)>> {
        let deletes = value.is_unset();
        let call =
            |function, first, second| Some((function, owned(&[first, second, &value][..3 - usize::from(deletes)])));
        if with_hook && let Some(hook) = target.special(if deletes { "__delattr__" } else { "__setattr__" }) {
            return Ok(call(hook, target, name));
        }
        let inherited = self.lookup(&self.class_of(target), name.name())?;
        if let Some(descriptor) = &inherited
            && let Some(setter) = descriptor.special(if deletes { "__delete__" } else { "__set__" })
        {
            return Ok(call(setter, descriptor, target));
        }
        target.as_object().filter(|_| deletes).map_or(Ok(()), Object::complete)?;
        let Some(object) = with_attributes(target).filter(|object| !deletes || object.get_name(name.name()).is_some())
        else {
            let parts = [target.type_name(), name.name().text];
            return Err(exception("AttributeError", "'{}' object has no attribute '{}'", &parts));
        };
        if matches!(name.name().text, "__dict__" | "__class__") && with_hook {
            return Ok(call(self.helper("replace_intrinsic".into())?, target, name));
        }
        self.edit.set_name(object, name.clone(), value);
        Ok(None)
    }
}

/// The object, if a program may give it attributes.
fn with_attributes(value: &Value) -> Option<&Object> {
    value.as_object().filter(|object| match object.as_class() {
        Some(class) => class.methods.is_none(),
        None => matches!(object.kind, Kind::Instance | Kind::Function | Kind::Module),
    })
}

/// What an attribute of `class` gives when read from an instance, or else from the class.
fn bind(attribute: Value, instance: Option<&Value>, class: &Object) -> Found {
    if let Some(getter) = attribute.special("__get__") {
        return Found::Computed(getter, vec![attribute, instance.cloned().into(), class.clone().into()]);
    }
    match instance {
        Some(instance) if matches!(attribute.kind(), Kind::Function | Kind::Native) => {
            Found::Method(attribute, instance.clone())
        }
        _ => Found::Value(attribute),
    }
}

/// The attributes that are fields of the runtime's own structures.
fn intrinsic(value: &Value, class: Object, name: &str) -> Option<Value> {
    if name == "__class__" {
        return Some(class.into());
    }
    let object = value.as_object()?;
    match (name, &object.role) {
        ("__dict__", _) => Some(with_attributes(value)?.view()),
        ("__name__", Role::Class(class)) => Some(class.name.clone().into()),
        ("__qualname__", Role::Class(class)) => Some(class.qualified_name.clone()),
        ("__bases__", Role::Class(class)) => Some(class.bases.clone()),
        ("__mro__", Role::Class(_)) => Some(Value::tuple([std::slice::from_ref(value), &object.items()[..]].concat())),
        ("__module__", Role::Class(_) | Role::Native(_)) => Some("builtins".into()),
        ("__name__" | "__qualname__", Role::Native(native)) => Some(native.0.into()),
        ("__name__", Role::Function { code, .. }) => Some(code.name.clone()),
        ("__qualname__", Role::Function { code, .. }) => Some(code.qualified_name.clone()),
        ("__doc__", Role::Function { code, .. }) => Some(code.doc.clone()),
        ("__module__", Role::Function { globals, .. }) => Some(globals.get_name("__name__".into()).into()),
        _ => {
            let fields: &[&str] = match object.kind {
                Kind::Slice => &["start", "stop", "step"],
                Kind::Method => &["__func__", "__self__"],
                _ => &[],
            };
            object.item(fields.iter().position(|&field| field == name)?)
        }
    }
}
