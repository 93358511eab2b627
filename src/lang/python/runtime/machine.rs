//! Runs frames: entering and leaving them, unwinding them, and putting them aside in a task.

use std::cell::Cell;
use std::mem::take;
use std::rc::Rc;

use super::frame::{Frame, Progress};
use super::{Interpreter, Kind, Object, Role, Value, meter};
use crate::data::Line;
use crate::lang::python::compile::{Code, compile};
use crate::lang::python::error::{Cause, recursion_error};
use crate::lang::python::{Error, Result, limits};

/// A program or a cell, which can pause.
pub struct Task {
    /// Until the task starts.
    entry: Option<Value>,
    frames: Vec<Rc<Frame>>,
    stack: Vec<Value>,
}

pub enum Outcome {
    /// With the value of the last statement, if that is an expression.
    Done(Value),
    Suspended,
}

/// Runs the frames above `floor`. Each call from Rust into Python has its own.
pub struct Machine<'a> {
    pub py: &'a Interpreter,
    pub stack: Vec<Value>,
    floor: usize,
    /// Set when the top frame changes.
    pub switched: bool,
}

impl Interpreter {
    /// Prepares code to run in `__main__`. Its errors have `label` as their module.
    pub fn task(&self, source: &str, label: Option<&str>) -> Result<Task> {
        let entry = Some(function_of(compile_task(source, label)?, &self.main));
        meter::take_steps();
        self.steps.set(limits::STEPS);
        Ok(Task { entry, frames: Vec::new(), stack: Vec::new() })
    }

    /// Runs a task until it ends or pauses. `reply` is what the native function that paused it returns or raises.
    pub fn resume(&self, task: &mut Task, reply: Result<Value>) -> Result<Outcome> {
        let _level = self.deeper()?;
        self.steps.update(|steps| (steps + limits::STEPS_PER_WAIT).min(limits::STEPS));
        let mut machine = Machine::new(self, take(&mut task.stack));
        self.frames.borrow_mut().append(&mut task.frames);
        let outer = self.suspendable.replace(true);
        let begun = reply.and_then(|value| match task.entry.take() {
            Some(entry) => machine.call(entry, Vec::new(), &[]),
            None => machine.give(value),
        });
        let result = machine.run(begun);
        self.suspendable.set(outer);
        match result {
            Err(error) if matches!(error.0.cause, Cause::Suspend) => {
                task.frames = self.frames.borrow_mut().split_off(machine.floor);
                task.stack = machine.stack;
                Ok(Outcome::Suspended)
            }
            result => result.map(Outcome::Done),
        }
    }

    /// Calls a function and runs it to its end.
    pub fn call(&self, function: &Value, arguments: Vec<Value>) -> Result<Value> {
        let _level = self.deeper()?;
        meter::work(4 * meter::BYTES_PER_STEP);
        let outer = self.suspendable.replace(false);
        let mut machine = Machine::new(self, Vec::new());
        let begun = machine.call(function.clone(), arguments, &[]);
        let result = machine.run(begun);
        self.suspendable.set(outer);
        result
    }
}

/// A crash check starts one program hundreds of times, so the last that was compiled is kept.
fn compile_task(source: &str, label: Option<&str>) -> Result<Rc<Code>> {
    thread_local!(static LAST: Cell<Option<(String, Rc<Code>)>> = const { Cell::new(None) });
    if label.is_some() {
        return compile(source, label, false);
    }
    let (source, code) = match LAST.take() {
        Some(last) if last.0 == source => last,
        _ => (source.to_owned(), compile(source, None, false)?),
    };
    LAST.set(Some((source, code.clone())));
    Ok(code)
}

/// A function that runs a module's code.
pub fn function_of(code: Rc<Code>, globals: &Object) -> Value {
    Object::new(Kind::Function, Role::Function { code, globals: globals.clone() }, Vec::new()).into()
}

/// Raises an exception, blaming the line that first raised it, if it was caught before.
pub fn reraise(exception: Value) -> Error {
    let line = exception.as_object().and_then(|object| {
        let [Value::Int(number), module] = &object.items()[..] else { return None };
        Some(Line { number: *number as u32, module: module.as_str().map(Rc::from) })
    });
    let mut error = Error::raise(exception);
    error.0.line = line;
    error
}

impl<'a> Machine<'a> {
    fn new(py: &'a Interpreter, stack: Vec<Value>) -> Self {
        Self { py, stack, floor: py.frames.borrow().len(), switched: false }
    }

    pub fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or(Value::None)
    }

    pub fn pop_many(&mut self, count: usize) -> Vec<Value> {
        self.stack.drain(self.stack.len().saturating_sub(count)..).collect()
    }

    /// Pushes an instruction's result.
    pub fn give(&mut self, value: Value) -> Result<()> {
        self.stack.push(value);
        Ok(())
    }

    pub fn top_frame(&self) -> Option<Rc<Frame>> {
        self.py.frames.borrow().get(self.floor..)?.last().cloned()
    }

    fn run(&mut self, mut state: Result<()>) -> Result<Value> {
        loop {
            if let Err(error) = state {
                self.unwind(error)?;
            }
            let Some(frame) = self.top_frame() else { return Ok(self.pop()) };
            self.switched = false;
            state = self.run_frame(&frame);
        }
    }

    pub fn enter(&mut self, frame: Rc<Frame>) -> Result<()> {
        let mut frames = self.py.frames.borrow_mut();
        if frames.len() >= self.py.recursion_limit.get() + self.py.headroom.get() {
            return Err(recursion_error());
        }
        frame.base.set(self.stack.len());
        frame.progress.set(Progress::Running);
        frames.push(frame);
        self.switched = true;
        Ok(())
    }

    fn leave(&mut self, frame: &Frame, progress: Progress) {
        self.py.frames.borrow_mut().pop();
        self.stack.truncate(frame.base.get());
        frame.progress.set(progress);
        self.switched = true;
    }

    /// Goes on with a generator, which stays on the stack below its frame. Gives `false` if it has ended.
    pub fn enter_generator(&mut self, generator: &Object, frame: &Rc<Frame>) -> Result<bool> {
        let progress = frame.progress.get();
        let reply = frame.reply.take().unwrap_or(Ok(Value::None));
        match progress {
            Progress::Running => return Err(Error::new("ValueError", "generator already executing")),
            Progress::Ended => return reply.map(|_| false),
            Progress::Fresh | Progress::Paused => {}
        }
        self.stack.push(generator.clone().into());
        self.enter(frame.clone())?;
        self.stack.append(&mut self.py.edit.set_items(generator, Vec::new()));
        let sent = reply?;
        if progress == Progress::Paused {
            self.stack.push(sent);
        }
        Ok(true)
    }

    fn leave_generator(&mut self, frame: &Frame, progress: Progress, kept: Vec<Value>) {
        self.leave(frame, progress);
        if let Value::Object(generator) = self.pop() {
            self.py.edit.set_items(&generator, kept);
        }
    }

    pub fn yield_value(&mut self, frame: &Frame) {
        let value = self.pop();
        let operands = self.pop_many(self.stack.len().saturating_sub(frame.base.get()));
        self.leave_generator(frame, Progress::Paused, operands);
        self.stack.push(value);
    }

    pub fn return_value(&mut self, frame: &Frame) {
        let value = self.pop();
        if !frame.code.is_generator {
            self.leave(frame, Progress::Ended);
            self.stack.extend((!frame.discards.get()).then_some(value));
            return;
        }
        self.leave_generator(frame, Progress::Ended, vec![value]);
        frame.slots.take();
        // Only `Op::Next` enters a generator, and its argument is the end of the loop.
        if let Some(caller) = self.top_frame() {
            caller.next.set(caller.code.instructions[caller.current() as usize].argument);
        }
    }

    /// Goes to the nearest handler. With none above the floor, it gives the error back.
    #[inline(never)]
    fn unwind(&mut self, mut error: Error) -> Result<()> {
        if matches!(error.0.cause, Cause::Suspend) {
            if self.py.may_suspend() {
                return Err(error);
            }
            error = Error::fatal(self.py.explain(&error));
        }
        if error.0.line.is_none() {
            error.0.line = self.py.line();
        }
        while let Some(frame) = self.top_frame() {
            meter::work(frame.code.guards.len() * 4);
            if let Some(guard) = frame.code.guards.iter().find(|guard| guard.covers.contains(&frame.current())) {
                match self.py.catch(error) {
                    Ok(exception) => {
                        self.stack.truncate(frame.base.get());
                        self.store(&frame, guard.slot, exception);
                        frame.next.set(guard.handler.start);
                        return Ok(());
                    }
                    Err(fatal) => error = fatal,
                }
            }
            self.leave(&frame, Progress::Ended);
            if frame.code.is_generator && self.py.is_exception(&error, "StopIteration") {
                error.0.cause = Cause::Builtin("RuntimeError", "generator raised StopIteration".to_owned());
            }
        }
        Err(error)
    }
}
