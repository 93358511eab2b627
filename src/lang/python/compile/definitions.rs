//! Compiles what has variables of its own: functions, classes and comprehensions.

use super::{Compiler, Op, Scope};
use crate::lang::python::{Node, NodeKind, Result, Value};

impl Compiler {
    fn begin_scope(&mut self, name: &Value) {
        let mut scope = Scope::new(name.clone(), &self.scope.code.origin);
        let outer = self.scope.code.qualified_name.as_str().unwrap_or("");
        // The length test keeps a very long name from being copied into every function inside it.
        if !self.outer.is_empty() && outer.len() < 1000 {
            let separator = if self.scope.code.is_class { "." } else { ".<locals>." };
            scope.code.qualified_name = [outer, separator, name.as_str().unwrap_or("")].concat().into();
        }
        self.outer.push(std::mem::replace(&mut self.scope, scope));
    }

    /// Ends the scope, and makes a function of it with the `defaults` values on the stack.
    fn make_function(&mut self, line: u32, defaults: usize) -> Result<()> {
        self.scope.code.signature.defaults = defaults;
        let code = self.finish_scope()?;
        self.line = line;
        self.emit(Op::MakeFunction, self.scope.code.functions.len() as u32);
        self.scope.code.functions.push(code);
        Ok(())
    }

    /// Declares the variables of a function's or class's body, and notes its docstring.
    fn declare_body(&mut self, body: &Node) {
        let first = body.children.first().filter(|first| first.kind == NodeKind::Assign);
        if let Some([doc]) = first.map(|first| &first.children[..])
            && doc.kind == NodeKind::Literal
        {
            self.scope.code.doc = doc.value.clone();
        }
        let mut nonlocals = Vec::new();
        self.declare_bindings(body, &mut nonlocals);
        for name in nonlocals {
            self.scope.variables.remove_name(name.name());
        }
    }

    fn declare_bindings(&mut self, node: &Node, nonlocals: &mut Vec<Value>) {
        let parts = &node.children[..];
        let targets = match node.kind {
            NodeKind::Function | NodeKind::Class => return,
            NodeKind::Global | NodeKind::Nonlocal => {
                for name in parts {
                    self.scope.variables.set_name(name.value.clone(), Value::None);
                    if node.kind == NodeKind::Nonlocal {
                        nonlocals.push(name.value.clone());
                    }
                }
                return;
            }
            NodeKind::Annotation if self.scope.code.is_class => {
                return self.scope.declare(&"__annotations__".into());
            }
            NodeKind::Assign => parts.len() - 1,
            NodeKind::Augmented(_)
            | NodeKind::Annotation
            | NodeKind::Delete
            | NodeKind::For
            | NodeKind::Except
            | NodeKind::With
            | NodeKind::Walrus => 1,
            _ => 0,
        };
        for (index, part) in parts.iter().enumerate() {
            if index < targets {
                names_in_target(part, &mut |name| self.scope.declare(name));
            }
            self.declare_bindings(part, nonlocals);
        }
    }

    pub(super) fn function(&mut self, node: &Node) -> Result<()> {
        let (body, parameters) = (&node.children[0], &node.children[1..]);
        let is_plain = |parameter: &&Node| !matches!(parameter.text().as_bytes(), [b'*' | b'/', ..]);
        let has_defaults = parameters.iter().any(|parameter| parameter.children[0].kind != NodeKind::Absent);
        for parameter in parameters.iter().filter(|parameter| has_defaults && is_plain(parameter)) {
            match &parameter.children[0] {
                default if default.kind == NodeKind::Absent => self.emit_constant(Op::Constant, Value::Unset),
                default => self.expression(default)?,
            }
        }
        self.begin_scope(&node.value);
        let (mut starred, mut after_star) = (Vec::new(), false);
        for parameter in parameters {
            let signature = &mut self.scope.code.signature;
            let name = parameter.text();
            if is_plain(&parameter) {
                signature.named += 1;
                signature.positional += usize::from(!after_star);
                self.scope.declare(&parameter.value);
            } else if let Some(name) = name.strip_prefix("**") {
                signature.has_keywords = true;
                starred.push(name);
            } else if name == "/" {
                signature.positional_only = signature.named;
            } else {
                after_star = true;
                if name != "*" {
                    signature.has_rest = true;
                    starred.push(&name[1..]);
                }
            }
        }
        for name in starred {
            self.scope.declare(&name.into());
        }
        let signature = &self.scope.code.signature;
        let named = signature.named;
        if self.scope.code.slots.len() != named + usize::from(signature.has_rest) + usize::from(signature.has_keywords)
        {
            return Err(self.error("This function has the same parameter twice."));
        }
        self.declare_body(body);
        self.statement(body)?;
        self.make_function(node.line, if has_defaults { named } else { 0 })
    }

    /// The body is a function of the bases and keywords, which returns the class.
    pub(super) fn class(&mut self, node: &Node) -> Result<()> {
        self.spread_arguments(&node.children[1..])?;
        self.begin_class_scope(node, 2);
        let (bases, keywords, class) = (self.temporary(), self.temporary(), self.temporary());
        self.class_body(node, class)?;
        self.line = node.line;
        self.emit_constant(Op::Constant, node.value.clone());
        self.emit(Op::LoadLocal, bases);
        self.emit(Op::LoadLocal, keywords);
        self.emit(Op::Locals, 0);
        self.emit_helper("build_class", 4);
        self.emit(Op::Copy, 0);
        self.emit(Op::StoreLocal, class);
        self.emit(Op::Return, 0);
        self.make_function(node.line, 0)?;
        self.emit(Op::Sink, 2);
        self.emit(Op::Call { method: false, named: false }, 2);
        Ok(())
    }

    /// Begins the scope of a body that returns one member for the class which is its argument.
    pub(super) fn member(&mut self, node: &Node, name: &str) -> Result<()> {
        self.begin_class_scope(node, 1);
        let class = self.temporary();
        self.class_body(node, class)?;
        self.variable(&name.into(), Op::LoadLocal, Op::LoadGlobal);
        self.emit(Op::Return, 0);
        Ok(())
    }

    fn begin_class_scope(&mut self, node: &Node, parameters: usize) {
        self.begin_scope(&node.value);
        let code = &mut self.scope.code;
        (code.is_class, code.signature.positional, code.signature.named) = (true, parameters, parameters);
    }

    /// `class` is the slot that its methods know as `__class__`.
    fn class_body(&mut self, node: &Node, class: u32) -> Result<()> {
        self.scope.overlay.set_name("__class__".into(), Value::Int(class.into()));
        self.declare_body(&node.children[0]);
        if let Some(Some(annotations)) = self.scope.find(&"__annotations__".into(), false) {
            self.emit(Op::BuildDict, 0);
            self.emit(Op::StoreLocal, annotations);
        }
        self.statement(&node.children[0])
    }

    /// A comprehension runs in the enclosing frame, with its variables in temporaries.
    pub(super) fn comprehension(&mut self, node: &Node) -> Result<()> {
        let is_dictionary = node.children[0].kind == NodeKind::Pair;
        self.emit(if is_dictionary { Op::BuildDict } else { Op::BuildList }, 0);
        self.expression(&node.children[1].children[1])?;
        self.clauses(node)
    }

    /// A generator is a function of its first iterable, which is evaluated at once.
    pub(super) fn generator(&mut self, node: &Node) -> Result<()> {
        self.begin_scope(&"<genexpr>".into());
        (self.scope.code.signature.positional, self.scope.code.signature.named) = (1, 1);
        let iterator = self.temporary();
        self.emit(Op::LoadLocal, iterator);
        self.clauses(node)?;
        self.make_function(node.line, 0)?;
        self.expression(&node.children[1].children[1])?;
        self.emit(Op::GetIterator, 0);
        self.emit(Op::Call { method: false, named: false }, 1);
        Ok(())
    }

    /// The first iterable is on the stack.
    fn clauses(&mut self, node: &Node) -> Result<()> {
        let (element, clauses) = (&node.children[0], &node.children[1..]);
        let mut hidden = Vec::new();
        for clause in clauses.iter().filter(|clause| clause.kind == NodeKind::Pair) {
            names_in_target(&clause.children[0], &mut |name| {
                let slot = self.temporary();
                self.emit(Op::ResetLocal, slot);
                hidden.push((name.clone(), self.scope.overlay.get_name(name.name()).cloned().unwrap_or(Value::None)));
                self.scope.overlay.set_name(name.clone(), Value::Int(slot.into()));
            });
        }
        let mut loops: Vec<(u32, u32)> = Vec::new();
        for clause in clauses {
            if let (NodeKind::Pair, [target, iterable]) = (clause.kind, &clause.children[..]) {
                if !loops.is_empty() {
                    self.expression(iterable)?;
                }
                loops.push(self.begin_iteration());
                self.assign(target)?;
            } else {
                self.expression(clause)?;
                self.emit(Op::JumpIfFalse, loops.last().map_or(0, |innermost| innermost.0));
            }
        }
        if element.kind == NodeKind::Pair {
            self.expressions(&element.children)?;
            self.emit(Op::AppendPair, 0);
        } else if node.kind == NodeKind::Generator {
            self.expression(element)?;
            self.emit_yield()?;
            self.emit(Op::Pop, 0);
        } else {
            self.expression(element)?;
            self.emit(Op::Append, 0);
        }
        while let Some((start, done)) = loops.pop() {
            self.emit(Op::Jump, start);
            self.land(&[done]);
        }
        while let Some((name, before)) = hidden.pop() {
            self.scope.overlay.set_name(name, before);
        }
        Ok(())
    }
}

fn names_in_target(target: &Node, visit: &mut dyn FnMut(&Value)) {
    match target.kind {
        NodeKind::Name => visit(&target.value),
        NodeKind::Tuple | NodeKind::List | NodeKind::Star => {
            for part in &target.children {
                names_in_target(part, visit);
            }
        }
        _ => {}
    }
}
