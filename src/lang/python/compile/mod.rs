//! Syntax tree in, bytecode out. This file has the scopes and the emitter.

mod code;
mod definitions;
mod expressions;
mod statements;

use std::rc::Rc;

pub use code::{Code, Guard, Instruction, Op, Origin, Signature};

use super::runtime::Table;
use super::syntax::syntax_error;
use super::{Error, Node, NodeKind, Result, Value, limits, parse};

/// Compiles a module. Running it returns the value of its last statement, if that is an expression.
pub fn compile(source: &str, module: Option<&str>, is_library: bool) -> Result<Rc<Code>> {
    let origin = Rc::new(Origin { module: module.map(Rc::from), is_library });
    let compiled = parse(source).and_then(|tree| {
        let mut compiler = Compiler::new(&origin);
        compiler.module(&tree)?;
        compiler.finish_scope()
    });
    compiled.map_err(|mut error| {
        error.0.line = error.0.line.take().filter(|_| !is_library);
        if let Some(line) = &mut error.0.line {
            line.module.clone_from(&origin.module);
        }
        error
    })
}

/// Compiles the body of a library class as a function of that class, which returns the member `name`.
pub fn compile_member(source: &str, name: &str) -> Result<Rc<Code>> {
    let origin = Rc::new(Origin { module: None, is_library: true });
    let mut compiler = Compiler::new(&origin);
    let tree = parse(source)?;
    let class = tree.children.iter().flat_map(|statement| &statement.children).find(|it| it.kind == NodeKind::Class);
    compiler.member(class.ok_or_else(|| compiler.error("A class was expected."))?, name)?;
    compiler.finish_scope()
}

struct Compiler {
    scope: Scope,
    /// The enclosing scopes, the module first.
    outer: Vec<Scope>,
    line: u32,
}

struct Scope {
    code: Code,
    /// Each name that is local here: its slot, or `None` after `global`.
    variables: Table,
    /// Names that hide those above: a comprehension's variables and what was captured. `None` once out of scope.
    overlay: Table,
    /// The statements that a `break`, `continue` or `return` would leave.
    enclosing: Vec<Enclosing>,
}

struct Enclosing {
    /// The slot that links back from a `finally` or `with`. A loop has none.
    link: Option<u32>,
    /// Where `continue` goes.
    start: u32,
    /// Jumps to the loop's end or to the cleanup, to be patched.
    exits: Vec<u32>,
}

impl Scope {
    fn new(name: Value, origin: &Rc<Origin>) -> Self {
        let code = Code {
            qualified_name: name.clone(),
            name,
            doc: Value::None,
            origin: origin.clone(),
            signature: Signature::default(),
            is_generator: false,
            is_class: false,
            instructions: Vec::new(),
            constants: Vec::new(),
            functions: Vec::new(),
            slots: Vec::new(),
            captures: Vec::new(),
            guards: Vec::new(),
        };
        Self { code, variables: Table::default(), overlay: Table::default(), enclosing: Vec::new() }
    }

    fn add_slot(&mut self, name: Value) -> u32 {
        self.code.slots.push(name);
        self.code.slots.len() as u32 - 1
    }

    fn declare(&mut self, name: &Value) {
        if self.variables.get_name(name.name()).is_none() {
            let slot = self.add_slot(name.clone());
            self.variables.set_name(name.clone(), Value::Int(slot.into()));
        }
    }

    /// `Some(None)` is a declared global. A class hides its variables from the functions inside it.
    fn find(&self, name: &Value, from_inside: bool) -> Option<Option<u32>> {
        let hidden = from_inside && self.code.is_class;
        let found = self.overlay.get_name(name.name()).filter(|slot| !slot.is_none());
        let found = found.or_else(|| self.variables.get_name(name.name()).filter(|_| !hidden))?;
        Some(found.as_int().map(|slot| slot as u32))
    }
}

impl Compiler {
    fn new(origin: &Rc<Origin>) -> Self {
        Self { scope: Scope::new("<module>".into(), origin), outer: Vec::new(), line: 1 }
    }

    fn module(&mut self, tree: &Node) -> Result<()> {
        for (index, statement) in tree.children.iter().enumerate() {
            match (statement.kind, &statement.children[..]) {
                (NodeKind::Assign, [value]) if index + 1 == tree.children.len() => {
                    self.expression(value)?;
                    self.emit(Op::Return, 0);
                }
                _ => self.statement(statement)?,
            }
        }
        Ok(())
    }

    /// Ends the current scope with `return None`, and goes back to the enclosing one.
    fn finish_scope(&mut self) -> Result<Rc<Code>> {
        self.emit_constant(Op::Constant, Value::None);
        self.emit(Op::Return, 0);
        let outer = self.outer.pop().unwrap_or_else(|| Scope::new(Value::None, &self.scope.code.origin));
        let code = std::mem::replace(&mut self.scope, outer).code;
        if code.slots.len() > limits::LOCALS {
            return Err(Error::limit(limits::LOCALS, "variables and loops in one function").at_line(self.line));
        }
        Ok(Rc::new(code))
    }

    /// The slot of a name, capturing it through each function between here and its owner. `None` is a global.
    fn resolve(&mut self, name: &Value) -> Option<u32> {
        if let Some(slot) = self.scope.find(name, false) {
            return slot;
        }
        let owner = self.outer.iter().rposition(|scope| scope.find(name, true).is_some())?;
        let mut slot = self.outer[owner].find(name, true)??;
        for scope in self.outer[owner + 1..].iter_mut().chain([&mut self.scope]) {
            let is_shadowed = scope.variables.get_name(name.name()).is_some();
            let inner = scope.add_slot(if scope.code.is_class { Value::None } else { name.clone() });
            scope.code.captures.push((slot, inner));
            if !is_shadowed {
                scope.overlay.set_name(name.clone(), Value::Int(inner.into()));
            }
            slot = inner;
        }
        Some(slot)
    }

    fn variable(&mut self, name: &Value, local: Op, global: Op) {
        match self.resolve(name) {
            Some(slot) => self.emit(local, slot),
            None => self.emit_constant(global, name.clone()),
        }
    }

    fn temporary(&mut self) -> u32 {
        self.scope.add_slot(Value::None)
    }

    /// Pops the top value into a new temporary.
    fn save(&mut self) -> u32 {
        let slot = self.temporary();
        self.emit(Op::StoreLocal, slot);
        slot
    }

    fn here(&self) -> u32 {
        self.scope.code.instructions.len() as u32
    }

    fn emit(&mut self, op: Op, argument: u32) {
        self.scope.code.instructions.push(Instruction { op, argument, line: self.line });
    }

    fn emit_constant(&mut self, op: Op, value: Value) {
        self.emit(op, self.scope.code.constants.len() as u32);
        self.scope.code.constants.push(value);
    }

    /// Calls a helper with the `count` values on top of the stack.
    fn emit_helper(&mut self, name: &str, count: u32) {
        self.emit_constant(Op::LoadHelper, name.into());
        self.emit(Op::Sink, count);
        self.emit(Op::Call { method: false, named: false }, count);
    }

    /// Emits a jump whose target [`Compiler::land`] fills in.
    fn jump(&mut self, op: Op) -> u32 {
        self.emit(op, 0);
        self.here() - 1
    }

    fn land(&mut self, jumps: &[u32]) {
        for &jump in jumps {
            self.scope.code.instructions[jump as usize].argument = self.here();
        }
    }

    fn error(&self, message: &str) -> Error {
        syntax_error(self.line, message, &[])
    }
}
