//! Calling anything that can be called, and matching arguments to parameters.

use std::rc::Rc;

use super::frame::Frame;
use super::machine::Machine;
use super::{Args, Interpreter, Kind, Native, Object, Role, Table, Value};
use crate::data::work;
use crate::lang::python::compile::Code;
use crate::lang::python::error::{fill, recursion_error, type_error, wrong_type};
use crate::lang::python::{Error, Result, limits};

impl Interpreter {
    /// Calls a function of `stdlib/private/_runtime.py`.
    pub(in crate::lang::python) fn call_helper(&self, name: &str, arguments: &[&Value]) -> Result<Value> {
        self.call_with(&self.helper(name.into())?, arguments)
    }

    pub(in crate::lang::python) fn call_with(&self, function: &Value, arguments: &[&Value]) -> Result<Value> {
        self.call(function, owned(arguments))
    }
}

pub fn owned(values: &[&Value]) -> Vec<Value> {
    values.iter().copied().cloned().collect()
}

impl Machine<'_> {
    pub fn call_from_stack(&mut self, count: usize, method: bool, named: bool) -> Result<()> {
        let names = if named { self.pop().as_items().unwrap_or_default() } else { Vec::new() };
        let function = self.stack.remove(self.stack.len() - count - 1);
        let has_receiver = method && !self.stack[self.stack.len() - count - 1].is_unset();
        let arguments = self.pop_many(count + usize::from(has_receiver));
        if method && !has_receiver {
            self.pop();
        }
        self.call(function, arguments, &names)
    }

    pub fn call_spread(&mut self) -> Result<()> {
        let (keywords, positional, function) = (self.pop(), self.pop(), self.pop());
        let (mut arguments, mut names) = (positional.as_items().unwrap_or_default(), Vec::new());
        for (name, value) in keywords.as_pairs().unwrap_or_default() {
            names.push(name);
            arguments.push(value);
        }
        self.call(function, arguments, &names)
    }

    /// Leaves the rest of an instruction to a helper, whose result is the instruction's.
    pub fn call_helper(&mut self, name: &str, arguments: &[&Value]) -> Result<()> {
        self.call(self.py.helper(name.into())?, owned(arguments), &[])
    }

    pub fn call_for_effect(&mut self, function: Value, arguments: Vec<Value>, names: &[Value]) -> Result<()> {
        let (_level, height) = (self.py.deeper()?, self.stack.len());
        self.call(function, arguments, names)?;
        self.stack.truncate(height);
        if let Some(frame) = self.top_frame().filter(|_| self.switched) {
            frame.base.set(height);
            frame.discards.set(true);
        }
        Ok(())
    }

    /// Pushes the result, or enters the frame that will. `names` are those of the last arguments.
    pub fn call(&mut self, mut function: Value, mut arguments: Vec<Value>, names: &[Value]) -> Result<()> {
        for _ in 0..limits::NATIVE_RECURSION {
            let Value::Object(object) = &function else { break };
            let (inner, receiver) = match (&object.role, function.special("__call__")) {
                (Role::Function { code, globals }, _) => {
                    let slots = bind(code, &object.items(), arguments, names)?;
                    return self.begin(code, globals, slots);
                }
                (Role::Native(native), _) => return self.call_native(native, arguments, names),
                (_, Some(method)) => (method, function),
                (Role::Class(_), _) => return self.instantiate(object, arguments, names),
                _ if object.kind == Kind::Method => {
                    (object.item(0).unwrap_or_default(), object.item(1).unwrap_or_default())
                }
                _ => break,
            };
            arguments.insert(0, receiver);
            function = inner;
        }
        let is_endless = function.kind() == Kind::Method || function.special("__call__").is_some();
        Err(if is_endless { recursion_error() } else { wrong_type("'{}' object is not callable", &function) })
    }

    fn begin(&mut self, code: &Rc<Code>, globals: &Object, slots: Vec<Value>) -> Result<()> {
        let frame = Frame::new(code.clone(), globals.clone(), slots);
        if !code.is_generator {
            return self.enter(frame);
        }
        self.give(Object::new(Kind::Generator, Role::Generator(frame), Vec::new()).into())
    }

    fn call_native(&mut self, &(name, most, run): &Native, arguments: Vec<Value>, names: &[Value]) -> Result<()> {
        if !names.is_empty() {
            return Err(type_error("{}() takes no keyword arguments", &[name]));
        }
        if arguments.len() > most.into() && most != u8::MAX {
            return Err(type_error("{}() was given too many arguments", &[name]));
        }
        // File operations only add to the work, so a loop of them ends here.
        work::spend(1, work::CALL).map_err(Error::fatal)?;
        self.give(run(self.py, &Args(arguments))?)
    }

    fn instantiate(&mut self, class: &Object, mut arguments: Vec<Value>, names: &[Value]) -> Result<()> {
        let py = self.py;
        let _level = py.deeper()?;
        if let Some(methods) = class.as_class().and_then(|class| class.methods.as_ref()) {
            let constructor = py.own_member(methods, "_construct".into())?;
            let constructor = constructor.ok_or_else(|| type_error("this type cannot be created", &[]))?;
            return self.call(constructor, arguments, names);
        }
        if py.lookup(class, "__new__".into())?.is_some_and(|new| new.kind() != Kind::Native) {
            arguments.insert(0, class.clone().into());
            return self.call(py.helper("instantiate".into())?, arguments, names);
        }
        let instance = Value::instance(class.clone(), Value::Unset);
        self.stack.push(instance.clone());
        match py.lookup(class, "__init__".into())? {
            Some(init) if init.kind() != Kind::Native => {
                arguments.insert(0, instance);
                self.call_for_effect(init, arguments, names)
            }
            _ if arguments.is_empty() => Ok(()),
            _ => Err(wrong_type("{}() takes no arguments", &instance)),
        }
    }
}

/// Turns arguments into the slots of a new frame. `stored` is the function's defaults and cells.
fn bind(code: &Code, stored: &[Value], mut slots: Vec<Value>, names: &[Value]) -> Result<Vec<Value>> {
    let signature = &code.signature;
    let keywords = slots.split_off(slots.len() - names.len());
    let given = slots.len();
    let rest = slots.split_off(given.min(signature.positional));
    slots.resize(code.slots.len(), Value::Unset);
    if signature.has_rest {
        slots[signature.named] = Value::tuple(rest);
    } else if !rest.is_empty() {
        return Err(too_many_arguments(code, stored, given));
    }
    if signature.has_keywords || !names.is_empty() {
        bind_keywords(code, &mut slots, names, keywords)?;
    }
    for (slot, default) in slots.iter_mut().zip(&stored[..signature.defaults.min(stored.len())]) {
        if slot.is_unset() {
            slot.clone_from(default);
        }
    }
    if slots[..signature.named].iter().any(Value::is_unset) {
        return Err(missing_arguments(code, &slots));
    }
    for (capture, cell) in code.captures.iter().zip(stored.iter().skip(signature.defaults)) {
        slots[capture.1 as usize] = cell.clone();
    }
    Ok(slots)
}

fn bind_keywords(code: &Code, slots: &mut [Value], names: &[Value], values: Vec<Value>) -> Result<()> {
    let signature = &code.signature;
    let mut others = Table::default();
    super::meter::work(names.len().saturating_mul(16 * (signature.named + 4)));
    for (name, value) in names.iter().zip(values) {
        let problem = match (signature.positional_only..signature.named).find(|&slot| code.slots[slot].is(name.plain()))
        {
            Some(slot) if slots[slot].is_unset() => {
                slots[slot] = value;
                continue;
            }
            None if signature.has_keywords => {
                others.set_name(name.clone(), value);
                continue;
            }
            Some(_) => "{}() got multiple values for argument '{}'",
            None => "{}() got an unexpected keyword argument '{}'",
        };
        return Err(type_error(problem, &[code.qualified_name.name().text, name.name().text]));
    }
    if signature.has_keywords {
        let dictionary = Object::with_table(Kind::Dict, Role::Plain, Vec::new(), others);
        slots[signature.named + usize::from(signature.has_rest)] = dictionary.into();
    }
    Ok(())
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

#[cold]
fn too_many_arguments(code: &Code, stored: &[Value], given: usize) -> Error {
    let most = code.signature.positional;
    let least = most - stored.iter().take(most.min(code.signature.defaults)).filter(|value| !value.is_unset()).count();
    let mut takes = most.to_string();
    if least < most {
        takes = fill("from {} to {}", &[&least.to_string(), &takes]);
    }
    let (ending, verb) = (if least < most { "s" } else { plural(most) }, if given == 1 { "was" } else { "were" });
    let parts = [code.qualified_name.name().text, &takes, ending, &given.to_string(), verb];
    type_error("{}() takes {} positional argument{} but {} {} given", &parts)
}

#[cold]
fn missing_arguments(code: &Code, slots: &[Value]) -> Error {
    let is_positional = slots[..code.signature.positional].iter().any(Value::is_unset);
    let among = if is_positional { code.signature.positional } else { code.signature.named };
    let count = slots[..among].iter().filter(|slot| slot.is_unset()).count();
    let mut names = String::new();
    for (index, (name, _)) in code.slots.iter().zip(&slots[..among]).filter(|pair| pair.1.is_unset()).enumerate() {
        let separator = match (index, count) {
            (0, _) => "",
            (_, 2) => " and ",
            _ if index + 1 == count => ", and ",
            _ => ", ",
        };
        names += &fill("{}'{}'", &[separator, name.name().text]);
    }
    let sort = if is_positional { "positional" } else { "keyword-only" };
    let parts = [code.qualified_name.name().text, &count.to_string(), sort, plural(count), &names];
    type_error("{}() missing {} required {} argument{}: {}", &parts)
}
