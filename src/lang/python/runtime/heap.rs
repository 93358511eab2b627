//! Objects. They all share one layout, so that one piece of code meters, drops and clears them.

use std::any::Any;
use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::mem::take;
use std::ops::Deref;
use std::rc::{Rc, Weak};

use super::frame::Frame;
use super::library::Library;
use super::members::Deferred;
use super::{Cursor, Name, Native, Table, Text, Value, meter};
use crate::lang::python::compile::Code;

/// A class that the runtime itself knows. The comments say what an object's `items` hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// An instance of any other class. For an exception that was caught, its line and module.
    Instance,
    None,
    NotImplemented,
    Bool,
    Int,
    Float,
    Str,
    Bytes,
    Tuple,
    List,
    Dict,
    /// Start, stop and step.
    Slice,
    /// A default or `Unset` for each named parameter, then the captured cells.
    Function,
    Native,
    /// The function and the receiver.
    Method,
    /// The ancestors, in method resolution order.
    Class,
    Module,
    /// While paused, its operand stack. Once ended, its result.
    Generator,
    /// What it walks along.
    Iterator,
    /// The class to search after, and the receiver.
    Super,
    /// A variable that a closure shares.
    Cell,
    Host,
}

#[derive(Clone)]
pub struct Object(Rc<Heap>);

pub struct Heap {
    pub(in crate::lang::python) kind: Kind,
    pub(in crate::lang::python) role: Role,
    items: RefCell<Vec<Value>>,
    /// The entries of a dictionary, or else the attributes.
    table: RefCell<Table>,
    is_tracked: Cell<bool>,
    /// Zero until `id` or `hash` asks. An address would differ from run to run.
    pub(super) serial: Cell<u32>,
    metered: Cell<usize>,
}

#[derive(Default)]
pub enum Role {
    #[default]
    Plain,
    /// `base` is the built-in value inside an instance of a subclass of `str`, `dict` and the like, or else `Unset`.
    Instance {
        class: Object,
        base: Value,
    },
    /// A dictionary of another object's attributes.
    View(Object),
    Function {
        code: Rc<Code>,
        globals: Object,
    },
    Native(&'static Native),
    Class(Box<Class>),
    Embedded(Rc<Library>),
    Generator(Rc<Frame>),
    Cursor(Cursor),
    Host(Rc<dyn Any>),
}

pub struct Class {
    pub name: Text,
    pub qualified_name: Value,
    pub bases: Value,
    /// `None` stands for `type`.
    pub metaclass: Option<Object>,
    /// For a [`Kind`], the module whose functions are its methods.
    pub methods: Option<Object>,
    pub(super) deferred: OnceCell<Deferred>,
}

impl Class {
    pub fn new(name: Text, qualified_name: Value, bases: Value, metaclass: Option<Object>) -> Self {
        Self { name, qualified_name, bases, metaclass, methods: None, deferred: OnceCell::new() }
    }
}

impl Object {
    pub(in crate::lang::python) fn new(kind: Kind, role: Role, items: Vec<Value>) -> Self {
        let (items, table) = (RefCell::new(items), RefCell::default());
        let (is_tracked, serial, metered) = Default::default();
        let object = Self(Rc::new(Heap { kind, role, items, table, is_tracked, serial, metered }));
        object.meter();
        object
    }

    pub(in crate::lang::python) fn with_table(kind: Kind, role: Role, items: Vec<Value>, table: Table) -> Self {
        let object = Self::new(kind, role, items);
        object.table.replace(table);
        object.meter();
        object
    }

    pub(in crate::lang::python) fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    pub(in crate::lang::python) fn items(&self) -> Ref<'_, Vec<Value>> {
        self.items.borrow()
    }

    pub(in crate::lang::python) fn item(&self, index: usize) -> Option<Value> {
        self.items().get(index).cloned()
    }

    pub(in crate::lang::python) fn table(&self) -> Ref<'_, Table> {
        self.table_owner().table.borrow()
    }

    pub(in crate::lang::python) fn get_name(&self, name: Name) -> Option<Value> {
        self.table().get_name(name).cloned()
    }

    pub(in crate::lang::python) fn as_class(&self) -> Option<&Class> {
        if let Role::Class(class) = &self.role { Some(class) } else { None }
    }

    pub(in crate::lang::python) fn view(&self) -> Value {
        Self::new(Kind::Dict, Role::View(self.table_owner().clone()), Vec::new()).into()
    }

    fn table_owner(&self) -> &Self {
        if let Role::View(owner) = &self.role { owner } else { self }
    }

    fn meter(&self) {
        let bytes = size_of::<Heap>() + 32 + self.items().capacity() * size_of::<Value>() + self.table.borrow().bytes();
        let before = self.metered.replace(bytes);
        if bytes != before {
            meter::release(before);
            meter::allocate(bytes);
            meter::work(bytes);
        }
    }
}

impl Deref for Object {
    type Target = Heap;

    fn deref(&self) -> &Heap {
        &self.0
    }
}

/// The only way to change an object. A cycle needs a change, so emptying all changed objects frees every cycle.
#[derive(Default)]
pub struct Editor(RefCell<Vec<Weak<Heap>>>);

impl Editor {
    pub fn items<T>(&self, object: &Object, edit: impl FnOnce(&mut Vec<Value>) -> T) -> T {
        let result = edit(&mut object.items.borrow_mut());
        self.track(object);
        result
    }

    pub fn table<T>(&self, object: &Object, edit: impl FnOnce(&mut Table) -> T) -> T {
        let object = object.table_owner();
        let result = edit(&mut object.table.borrow_mut());
        self.track(object);
        result
    }

    pub fn set_items(&self, object: &Object, items: Vec<Value>) -> Vec<Value> {
        self.items(object, |old| std::mem::replace(old, items))
    }

    /// Sets an attribute or a global. `Unset` removes it.
    pub fn set_name(&self, object: &Object, name: Value, value: Value) {
        self.table(object, |table| match value {
            Value::Unset => drop(table.remove_name(name.name())),
            value => table.set_name(name, value),
        });
    }

    pub fn track(&self, object: &Object) {
        object.meter();
        if object.is_tracked.replace(true) {
            return;
        }
        let mut tracked = self.0.borrow_mut();
        if tracked.len() == tracked.capacity() {
            tracked.retain(|object| object.strong_count() > 0);
            let alive = tracked.len();
            tracked.reserve(alive.max(64));
        }
        tracked.push(Rc::downgrade(&object.0));
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        for object in self.0.take().iter().filter_map(Weak::upgrade) {
            drop((object.items.take(), object.table.take()));
            if let Role::Generator(frame) = &object.role {
                drop((frame.slots.take(), frame.reply.take()));
            }
        }
    }
}

/// Past this depth, what an object holds is dropped later by the outermost drop, so no structure is too deep.
const DROP_DEPTH: u32 = 24;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static POSTPONED: RefCell<Vec<(Role, Vec<Value>, Table)>> = const { RefCell::new(Vec::new()) };
}

impl Drop for Heap {
    fn drop(&mut self) {
        meter::release(self.metered.get());
        let contents = (take(&mut self.role), take(self.items.get_mut()), take(self.table.get_mut()));
        let depth = DEPTH.get();
        if depth > DROP_DEPTH {
            // This fails only while the thread ends, and then the contents are dropped at once.
            _ = POSTPONED.try_with(|postponed| postponed.borrow_mut().push(contents));
            return;
        }
        DEPTH.set(depth + 1);
        drop(contents);
        while depth == 0
            && let Ok(Some(contents)) = POSTPONED.try_with(|postponed| postponed.borrow_mut().pop())
        {
            drop(contents);
        }
        DEPTH.set(depth);
    }
}
