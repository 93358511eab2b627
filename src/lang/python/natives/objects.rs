//! The built-in functions, and the module `_native`: objects, classes and modules.

use super::{ANY, done};
use crate::data::{self, ErrorKind};
use crate::lang::python::error::{type_error, wrong_type};
use crate::lang::python::runtime::{Class, Kind, Name, Role};
use crate::lang::python::{Args, Error, Interpreter, Native, Object, Result, Value, limits};

pub static BUILTINS: &[Native] = &[
    ("len", 1, |py, args| py.length(args.value(0)?)),
    ("repr", 1, |py, args| py.repr(args.value(0)?).map(Value::Str)),
    ("hash", 1, |py, args| py.hash(args.value(0)?).map(Value::Int)),
    ("id", 1, identity),
    ("isinstance", 2, |py, args| py.belongs(args.get(0), args.value(1)?, false).map(Value::Bool)),
    ("issubclass", 2, |py, args| py.belongs(args.get(0), args.value(1)?, true).map(Value::Bool)),
    ("getattr", 3, get_attribute),
    ("setattr", 3, |py, args| assign(py, args, args.value(2)?, true)),
    ("delattr", 2, |py, args| assign(py, args, &Value::Unset, true)),
    ("ord", 1, super::text::code_point),
    ("chr", 1, super::text::character),
];

pub static OBJECT: &[Native] = &[
    ("__new__", ANY, |_, args| Ok(Value::instance(args.object(0, Kind::Class)?.clone(), Value::Unset))),
    ("__init__", 1, |_, _| Ok(Value::None)),
    ("__setattr__", 3, |py, args| assign(py, args, args.value(2)?, false)),
    ("__delattr__", 2, |py, args| assign(py, args, &Value::Unset, false)),
];

pub static METHOD: &[Native] = &[("_construct", 2, |_, args| record(Kind::Method, args, 2))];

pub static SUPER: &[Native] = &[("_construct", 2, |_, args| {
    args.object(0, Kind::Class)?;
    record(Kind::Super, args, 2)
})];

pub static NATIVE: &[Native] = &[
    ("refuse", 1, |_, args| Err(Error::not_simulated(args.str(0)?))),
    ("abort", 2, |_, args| {
        Err(Error::fatal(data::Error::new(ErrorKind::NotSimulated, args.str(0)?, args.str(1)?.to_owned())))
    }),
    ("not_implemented", 0, |_, _| Ok(Value::NotImplemented)),
    ("plain", 1, |_, args| Ok(args.value(0)?.plain().clone())),
    ("wrap", 2, wrap),
    ("to_str", 1, |py, args| py.str(args.get(0)).map(Value::Str)),
    ("class_of", 1, |py, args| Ok(py.class_of(args.get(0)).into())),
    ("super_class", 0, |py, _| Ok(py.builtin_class(Kind::Super).clone().into())),
    ("make_slice", 3, |_, args| record(Kind::Slice, args, 3)),
    ("new_class", 6, new_class),
    ("plain_class", 3, |py, args| plain_class(py, args).map(Value::from)),
    ("lookup", 3, |py, args| or_default(py.lookup(args.object(0, Kind::Class)?, args.text(1)?.name())?, args)),
    ("attribute", 3, attribute_without_hook),
    ("new_module", 0, |_, _| Ok(Object::new(Kind::Module, Role::Plain, Vec::new()).into())),
    ("embedded", 1, |py, args| Ok(py.embedded(args.text(0)?.name())?.into())),
    ("exported", 1, exported),
];

fn record(kind: Kind, args: &Args, count: usize) -> Result<Value> {
    args.value(count - 1)?;
    Ok(Value::record(kind, args.rest(0).to_vec()))
}

fn or_default(found: Option<Value>, args: &Args) -> Result<Value> {
    Ok(found.or_else(|| args.rest(2).first().cloned()).into())
}

fn identity(py: &Interpreter, args: &Args) -> Result<Value> {
    Ok(Value::Int(match args.value(0)? {
        Value::Object(object) => 0x7f00_0000_0000 + 16 * py.serial(object),
        other => py.hash(other)?.wrapping_mul(32).wrapping_add(other.kind() as i64 * 2 + 1) & i64::MAX,
    }))
}

fn get_attribute(py: &Interpreter, args: &Args) -> Result<Value> {
    let (object, name) = (args.get(0), args.text(1)?);
    let default = args.rest(2).first();
    let found = match py.find_without_hook(object, name.name())? {
        Some(found) => found,
        None => match default {
            Some(default) if py.lookup(&py.class_of(object), "__getattr__".into())?.is_none() => {
                return Ok(default.clone());
            }
            _ => py.find_attribute(object, args.get(1))?,
        },
    };
    py.settle(found)
        .or_else(|error| default.filter(|_| py.is_exception(&error, "AttributeError")).cloned().ok_or(error))
}

fn attribute_without_hook(py: &Interpreter, args: &Args) -> Result<Value> {
    let found = py.find_without_hook(args.get(0), args.text(1)?.name())?;
    or_default(found.map(|found| py.settle(found)).transpose()?, args)
}

fn assign(py: &Interpreter, args: &Args, value: &Value, with_hook: bool) -> Result<Value> {
    done(py.assign_attribute(args.get(0), &args.text(1)?.clone().into(), value.clone(), with_hook))
}

/// An instance of a subclass of a built-in type, around a value of that type.
fn wrap(py: &Interpreter, args: &Args) -> Result<Value> {
    let (class, base) = (args.object(0, Kind::Class)?, args.value(1)?.plain());
    if base.kind() == Kind::Instance {
        return Err(Error::not_simulated("a subclass of int with a value beyond 64 bits"));
    }
    Ok(if class.is(&py.class_of(base)) { base.clone() } else { Value::instance(class.clone(), base.clone()) })
}

fn new_class(py: &Interpreter, args: &Args) -> Result<Value> {
    let metaclass = Some(args.object(0, Kind::Class)?.clone()).filter(|given| !given.is(py.builtin_class(Kind::Class)));
    let (name, qualified_name, bases) = (args.text(1)?.clone(), args.get(2).clone(), args.get(3).clone());
    let (ancestors, namespace) = (args.items(4)?, args.object(5, Kind::Dict)?.table().clone());
    if let Some(base) = ancestors.iter().find(|base| base.kind() != Kind::Class) {
        return Err(wrong_type("bases must be types, not {}", base));
    }
    if ancestors.len() > limits::ANCESTORS {
        return Err(Error::limit(limits::ANCESTORS, "classes that one class inherits from"));
    }
    // The caller need look no further than these for `__set_name__`.
    let descriptors = namespace.iter().filter(|entry| entry.value.special("__set_name__").is_some());
    let descriptors = Value::list(descriptors.map(|entry| entry.key.clone()).collect());
    let class = Box::new(Class::new(name, qualified_name, bases, metaclass));
    Ok(Value::tuple(vec![
        Object::with_table(Kind::Class, Role::Class(class), ancestors, namespace).into(),
        descriptors,
    ]))
}

/// Makes a class that has one plain base at most and no hooks, as nearly all of the library's are. Every start of a
/// program makes dozens, and `type.__new__` takes a hundred instructions to find that there is nothing to do.
fn plain_class(py: &Interpreter, args: &Args) -> Result<Option<Value>> {
    const HOOKS: [Name; 4] = [
        Name::new("__init_subclass__"),
        Name::new("__class_getitem__"),
        Name::new("__getattribute__"),
        Name::new("__del__"),
    ];
    let (name, namespace) = (args.text(0)?.clone(), args.object(2, Kind::Dict)?);
    let base = match &args.items(1)?[..] {
        [] => py.builtin_class(Kind::Instance).clone(),
        [Value::Object(base)] if base.as_class().is_some_and(|class| class.metaclass.is_none()) => base.clone(),
        _ => return Ok(None),
    };
    let ancestors: Vec<Value> = [base.clone().into()].into_iter().chain(base.items().iter().cloned()).collect();
    let mut custom = ancestors.iter().filter_map(Value::as_object).take(ancestors.len() - 1);
    let has = |name: Name| namespace.get_name(name).is_some();
    if ancestors.len() > limits::ANCESTORS
        || HOOKS.into_iter().any(has)
        || custom.any(|ancestor| ancestor.get_name(HOOKS[0]).is_some())
        || namespace.table().iter().any(|entry| entry.value.special("__set_name__").is_some())
    {
        return Ok(None);
    }
    let mut table = namespace.table().clone();
    if has("__eq__".into()) && !has("__hash__".into()) {
        table.set_name("__hash__".into(), Value::None);
    }
    let qualified_name = table.remove_name("__qualname__".into()).unwrap_or_else(|| name.clone().into());
    let class = Class::new(name, qualified_name, Value::tuple(vec![base.into()]), None);
    Ok(Some(Object::with_table(Kind::Class, Role::Class(Box::new(class)), ancestors, table).into()))
}

fn exported(_: &Interpreter, args: &Args) -> Result<Value> {
    let object = args.get(0).as_object().ok_or_else(|| type_error("expected a module or a class", &[]))?;
    let module = object.as_class().and_then(|class| class.methods.as_ref()).unwrap_or(object);
    Ok(if let Role::Embedded(library) = &module.role { Value::list(library.exported_names()) } else { Value::None })
}
