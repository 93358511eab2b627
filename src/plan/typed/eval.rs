//! Computes an expression, once its columns are bound to positions in a row.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::tree::Kind;
use super::{Attribute, AttributeId, Nulls, Routine, Source, Typed};
use crate::data::{CastMode, DataType, Error, Micros, Result, Value, limits, work};

/// The starts of the conditions that blame a value, not the program. Only these can give way to null.
const VALUE_FAULTS: &str = "CAST_ CANNOT_PARSE CANNOT_DECODE ARITHMETIC BINARY_ARITHMETIC DIVIDE REMAINDER NUMERIC_VALUE \
    INTERVAL_ INVALID_ARRAY_INDEX INVALID_URL INVALID_FRACTION DATETIME_FIELD ILLEGAL_DAY CONVERSION";
/// What a call of a lambda and an item of a list count for, against `limits::ROW_WORK`.
const STEP_COST: usize = 24;

pub struct EvalContext<'a> {
    /// What `current_timestamp()` gives.
    pub now: Micros,
    pub random: &'a dyn Fn() -> u64,
    /// Told why parsing the current row gave nulls.
    pub on_unparsable: Option<&'a dyn Fn(String)>,
}

impl EvalContext<'_> {
    /// For expressions that need neither the clock nor chance.
    pub const TIMELESS: EvalContext<'static> = EvalContext { now: 0, random: &|| 0, on_unparsable: None };
}

#[derive(Clone)]
pub struct Bound(Node);

#[derive(Clone)]
enum Node {
    Column(usize),
    Constant(Value),
    Variable(Variable),
    Call(Rc<Call>),
    Lambda(Rc<Lambda>),
}

type Variable = Rc<RefCell<Value>>;

struct Lambda {
    parameters: Vec<Variable>,
    body: Node,
}

struct Call {
    name: Rc<str>,
    routine: Rc<Routine>,
    args: Vec<Node>,
    types: Vec<DataType>,
    data_type: DataType,
    /// A pattern, and what it was last compiled to.
    compiled: RefCell<Option<(Value, Rc<dyn Any>)>>,
    count: Cell<i64>,
}

/// One evaluation of a whole expression.
struct Frame<'a> {
    row: &'a [Value],
    context: &'a EvalContext<'a>,
    work: Cell<usize>,
}

impl Typed {
    /// Also computes the parts that are constant.
    pub fn bind(&self, input: &[Attribute]) -> Result<Bound> {
        self.to_node(input, &mut Vec::new()).map(Bound)
    }

    fn to_node(&self, input: &[Attribute], variables: &mut Vec<(AttributeId, Variable)>) -> Result<Node> {
        work::spend(1, work::PLAN_PART)?;
        match &self.kind {
            Kind::Literal(value) => Ok(Node::Constant(value.clone())),
            Kind::Column(column) => column_node(column, input, variables),
            Kind::Lambda { parameters, body } => {
                let outer = variables.len();
                variables.extend(parameters.iter().map(|&id| (id, Variable::default())));
                let body = body.to_node(input, variables)?;
                let parameters = variables.drain(outer..).map(|(_, variable)| variable).collect();
                Ok(Node::Lambda(Rc::new(Lambda { parameters, body })))
            }
            Kind::Call { name, args, routine } => {
                let mut nodes = Vec::with_capacity(args.len());
                for arg in args.iter() {
                    nodes.push(arg.to_node(input, variables)?);
                }
                Ok(self.call_node(name, routine, nodes))
            }
        }
    }

    /// A constant call that fails is kept, since a condition may stop any row from reaching it.
    #[inline(never)]
    fn call_node(&self, name: &Rc<str>, routine: &Rc<Routine>, args: Vec<Node>) -> Node {
        let is_constant =
            matches!(routine.source, Source::Nothing) && args.iter().all(|arg| matches!(arg, Node::Constant(_)));
        let call = Call {
            name: name.clone(),
            routine: routine.clone(),
            args,
            types: self.as_call().map_or(&[][..], |(_, args)| args).iter().map(|arg| arg.data_type.clone()).collect(),
            data_type: self.data_type.clone(),
            compiled: RefCell::default(),
            count: Cell::default(),
        };
        let frame = Frame { row: &[], context: &EvalContext::TIMELESS, work: Cell::new(0) };
        let constant = is_constant.then(|| call.eval(&frame));
        work::add(frame.work.get(), 1);
        match constant {
            // Large constants are not kept, or a thousand of them could fill the memory.
            Some(Ok(value)) if frame.work.get() < limits::TEXT_BYTES / 100 => Node::Constant(value),
            _ => Node::Call(Rc::new(call)),
        }
    }
}

fn column_node(column: &Attribute, input: &[Attribute], variables: &[(AttributeId, Variable)]) -> Result<Node> {
    if let Some((_, variable)) = variables.iter().rfind(|(id, _)| *id == column.id) {
        return Ok(Node::Variable(variable.clone()));
    }
    work::add(input.len() / 4, work::PART_SEEN);
    input.iter().position(|known| known.id == column.id).map(Node::Column).ok_or_else(|| {
        let message = format!("The column {} is not among the inputs of this step.", column.field.name);
        Error::spark("MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_MISSING_FROM_INPUT", message)
    })
}

impl Bound {
    #[inline]
    pub fn eval(&self, row: &[Value], context: &EvalContext) -> Result<Value> {
        let frame = Frame { row, context, work: Cell::new(0) };
        let outcome = self.0.eval(&frame);
        work::spend(frame.work.get(), 1)?;
        outcome
    }

    /// The input column, if that is all it is.
    pub fn as_index(&self) -> Option<usize> {
        if let Node::Column(index) = self.0 { Some(index) } else { None }
    }
}

impl Node {
    #[inline]
    fn eval(&self, frame: &Frame) -> Result<Value> {
        match self {
            Self::Column(index) => Ok(frame.row[*index].clone()),
            Self::Constant(value) => Ok(value.clone()),
            Self::Call(call) => call.eval(frame),
            Self::Variable(variable) => Ok(variable.borrow().clone()),
            // Only `Args::apply` looks inside. This is not null, so that the call goes ahead.
            Self::Lambda(_) => Ok(Value::Bool(true)),
        }
    }
}

impl Call {
    fn eval(&self, frame: &Frame) -> Result<Value> {
        frame.add_work(work::CALL);
        let count = if self.routine.nulls == Nulls::Defer { 0 } else { self.args.len() };
        let (mut few, mut many) = ([const { Value::Null }; 3], Vec::new());
        let values = if count <= few.len() {
            &mut few[..count]
        } else {
            many.resize(count, Value::Null);
            &mut many[..]
        };
        for (value, arg) in values.iter_mut().zip(&self.args) {
            *value = arg.eval(frame)?;
            match value {
                Value::Null if self.routine.nulls == Nulls::Propagate => return Ok(Value::Null),
                Value::Str(text) => frame.add_work(text.len() / 4),
                Value::Binary(bytes) => frame.add_work(bytes.len() / 4),
                Value::List(items) => frame.add_work(items.len()),
                _ => {}
            }
        }
        match (self.routine.kernel)(&Args { values, call: self, frame }) {
            Ok(value @ (Value::Str(_) | Value::Binary(_) | Value::List(_))) => {
                frame.weigh_result(&value).map(|()| value)
            }
            Err(error) if self.routine.forgives && blames_value(&error) => Ok(Value::Null),
            outcome => outcome,
        }
    }
}

fn blames_value(error: &Error) -> bool {
    VALUE_FAULTS.split(' ').any(|start| error.condition().starts_with(start))
}

impl Frame<'_> {
    #[inline]
    fn add_work(&self, work: usize) {
        self.work.set(self.work.get().saturating_add(work));
    }

    fn spend(&self, work: usize) -> Result<()> {
        self.add_work(work);
        if self.work.get() > limits::ROW_WORK {
            return Err(Error::limit("steps and bytes for one expression on one row", limits::ROW_WORK));
        }
        Ok(())
    }

    /// A list that something else also holds was weighed when it was made.
    fn weigh_result(&self, value: &Value) -> Result<()> {
        match value {
            Value::List(items) if Rc::strong_count(items) > 1 => self.spend(0),
            _ => self.weigh(value),
        }
    }

    /// Counts a shared part once for each use, as printing or storing the value will.
    fn weigh(&self, value: &Value) -> Result<()> {
        let (bytes, items) = (value.as_bytes().map_or(0, <[u8]>::len), value.items());
        limits::check_text(bytes)?;
        limits::check_items(items.len())?;
        self.spend(bytes + items.len() * STEP_COST)?;
        items
            .iter()
            .filter(|item| !matches!(item, Value::Int(_) | Value::Double(_)))
            .try_for_each(|item| self.weigh(item))
    }
}

/// What a kernel is given. An argument that is absent or null reads as zero, false or empty.
pub struct Args<'a> {
    /// Empty if the kernel evaluates its arguments itself.
    pub values: &'a [Value],
    call: &'a Call,
    frame: &'a Frame<'a>,
}

impl<'a> Args<'a> {
    pub fn count(&self) -> usize {
        self.call.args.len()
    }

    pub fn value(&self, index: usize) -> &'a Value {
        self.values.get(index).unwrap_or(const { &Value::Null })
    }

    pub fn flag(&self, index: usize) -> bool {
        self.value(index).is_true()
    }

    pub fn int(&self, index: usize) -> i64 {
        self.value(index).as_int().unwrap_or(0)
    }

    /// An integer as a length, which is never negative.
    pub fn size(&self, index: usize) -> usize {
        usize::try_from(self.int(index).max(0)).unwrap_or(usize::MAX)
    }

    pub fn double(&self, index: usize) -> f64 {
        self.value(index).as_double().unwrap_or(0.0)
    }

    pub fn text(&self, index: usize) -> &'a str {
        self.value(index).as_str().unwrap_or("")
    }

    pub fn bytes(&self, index: usize) -> &'a [u8] {
        self.value(index).as_bytes().unwrap_or(&[])
    }

    pub fn items(&self, index: usize) -> &'a [Value] {
        self.value(index).items()
    }

    pub fn types(&self) -> &'a [DataType] {
        &self.call.types
    }

    pub fn type_of(&self, index: usize) -> &'a DataType {
        &self.call.types[index]
    }

    pub fn result_type(&self) -> &'a DataType {
        &self.call.data_type
    }

    /// The function's first name in the registry, in small letters.
    pub fn name(&self) -> &'a str {
        &self.call.name
    }

    pub fn mode(&self) -> CastMode {
        self.call.routine.mode
    }

    pub fn has_legacy_time_parser(&self) -> bool {
        self.call.routine.legacy_time_parser
    }

    pub fn context(&self) -> &'a EvalContext<'a> {
        self.frame.context
    }

    /// How many rows reached this call before this one.
    pub fn next_number(&self) -> i64 {
        self.call.count.replace(self.call.count.get() + 1)
    }

    /// Asks leave for work that is out of proportion to the arguments and the result.
    pub fn spend(&self, steps: usize, each: usize) -> Result<()> {
        self.frame.spend(steps.saturating_mul(each))
    }

    pub fn eval(&self, index: usize) -> Result<Value> {
        self.call.args[index].eval(self.frame)
    }

    /// Calls the lambda at `index`, which may take fewer values than it is offered.
    pub fn apply(&self, index: usize, values: &[&Value]) -> Result<Value> {
        let Node::Lambda(lambda) = &self.call.args[index] else { return self.eval(index) };
        for (parameter, &value) in lambda.parameters.iter().zip(values) {
            parameter.replace(value.clone());
        }
        self.frame.spend(STEP_COST)?;
        lambda.body.eval(self.frame)
    }

    /// Compiles the string at `index`, unless it is the same as on the last row.
    pub fn compiled<T: 'static>(&self, index: usize, compile: &dyn Fn(&str) -> Result<T>) -> Result<Rc<T>> {
        if let Some((source, compiled)) = &*self.call.compiled.borrow()
            && source == self.value(index)
            && let Ok(compiled) = compiled.clone().downcast()
        {
            return Ok(compiled);
        }
        let compiled = Rc::new(compile(self.text(index))?);
        self.call.compiled.replace(Some((self.value(index).clone(), compiled.clone())));
        Ok(compiled)
    }
}
