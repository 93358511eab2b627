//! A typed expression, and the ways to take one apart.

use std::rc::Rc;

use super::naming::Label;
use super::{Args, Attribute, AttributeId, EvalContext, Nulls, Routine, Settings, Source, Udf};
use crate::data::{DataType, Error, Result, Value, limits, work};
use crate::plan::limits::EXPRESSION_SIZE;

#[derive(Clone, Debug)]
pub struct Typed {
    pub data_type: DataType,
    pub nullable: bool,
    pub(super) kind: Kind,
    pub(super) label: Option<Rc<Label>>,
    /// Parts in the tree, counting a shared part once for each use.
    size: u32,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Literal(Value),
    Column(Rc<Attribute>),
    Call { name: Rc<str>, args: Rc<[Typed]>, routine: Rc<Routine> },
    Lambda { parameters: Rc<[AttributeId]>, body: Rc<Typed> },
}

impl Typed {
    fn new(kind: Kind, data_type: DataType, nullable: bool) -> Self {
        let mut typed = Self { data_type, nullable, kind, label: None, size: 1 };
        typed.size = typed.parts().iter().fold(1, |size, part| part.size.saturating_add(size));
        typed
    }

    pub fn literal(value: Value, data_type: DataType) -> Self {
        let nullable = value.is_null();
        Self::new(Kind::Literal(value), data_type, nullable)
    }

    pub fn column(attribute: &Attribute) -> Self {
        Self::new(Kind::Column(Rc::new(attribute.clone())), attribute.field.data_type.clone(), attribute.field.nullable)
    }

    /// It has the type of its body.
    pub fn lambda(parameters: &[Attribute], body: Typed) -> Self {
        let (data_type, nullable) = (body.data_type.clone(), body.nullable);
        let parameters: Vec<AttributeId> = parameters.iter().map(|parameter| parameter.id).collect();
        Self::new(Kind::Lambda { parameters: parameters.into(), body: body.into() }, data_type, nullable)
    }

    pub fn udf(
        name: &str,
        udf: Rc<dyn Udf>,
        args: Vec<Typed>,
        returns: DataType,
        is_deterministic: bool,
    ) -> Result<Self> {
        let source = Source::User { udf: udf.clone(), is_deterministic };
        let kernel = Rc::new(move |args: &Args| udf.call(args.values, args.types()));
        let routine = Routine::new(kernel, format!("{name}({{*}})"), Nulls::Pass, &Settings::default());
        Self::call("udf", args, Routine { source, ..routine }, returns, true)
    }

    pub(in crate::plan) fn call(
        name: &str,
        args: Vec<Typed>,
        routine: Routine,
        data_type: DataType,
        nullable: bool,
    ) -> Result<Self> {
        work::spend(1, work::PLAN_PART)?;
        check_type(&data_type, 0, &mut 0)?;
        let call = Self::new(
            Kind::Call { name: name.into(), args: args.into(), routine: routine.into() },
            data_type,
            nullable,
        );
        // Analysis adds casts to what was written.
        if call.size as usize > 2 * EXPRESSION_SIZE {
            return Err(Error::limit("parts in an expression", EXPRESSION_SIZE));
        }
        Ok(call)
    }

    pub fn as_literal(&self) -> Option<&Value> {
        if let Kind::Literal(value) = &self.kind { Some(value) } else { None }
    }

    pub fn as_column(&self) -> Option<&Attribute> {
        if let Kind::Column(attribute) = &self.kind { Some(attribute) } else { None }
    }

    /// The function's first name in the registry, in small letters, and its arguments.
    pub fn as_call(&self) -> Option<(&str, &[Typed])> {
        if let Kind::Call { name, args, .. } = &self.kind { Some((name, args)) } else { None }
    }

    pub fn is_lambda(&self) -> bool {
        matches!(self.kind, Kind::Lambda { .. })
    }

    fn routine(&self) -> Option<&Routine> {
        if let Kind::Call { routine, .. } = &self.kind { Some(routine) } else { None }
    }

    fn parts(&self) -> &[Typed] {
        match &self.kind {
            Kind::Call { args, .. } => args,
            Kind::Lambda { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub fn is_udf(&self) -> bool {
        self.routine().is_some_and(|routine| matches!(routine.source, Source::User { .. }))
    }

    /// Whether this is a call that gives null if any of its arguments is null.
    pub fn is_null_intolerant(&self) -> bool {
        self.routine().is_some_and(|routine| routine.nulls == Nulls::Propagate)
    }

    pub fn is_deterministic(&self) -> bool {
        !self.has_source(|source| matches!(source, Source::Chance | Source::User { is_deterministic: false, .. }))
    }

    fn has_source(&self, test: fn(&Source) -> bool) -> bool {
        self.any(&|part| part.routine().is_some_and(|routine| test(&routine.source)))
    }

    /// The value, if it needs no row, clock or chance.
    pub fn constant(&self) -> Result<Option<Value>> {
        if self.has_source(|source| !matches!(source, Source::Nothing)) || !self.references().is_empty() {
            return Ok(None);
        }
        self.bind(&[])?.eval(&[], &EvalContext::TIMELESS).map(Some)
    }

    /// The columns that it reads, each once.
    pub fn references(&self) -> Vec<&Attribute> {
        let mut found = Vec::new();
        self.collect_references(&mut found);
        found
    }

    fn collect_references<'a>(&'a self, found: &mut Vec<&'a Attribute>) {
        work::add(4 + found.len() / 2, work::PART_SEEN);
        found.extend(self.as_column().filter(|column| found.iter().all(|known| known.id != column.id)));
        self.parts().iter().for_each(|part| part.collect_references(found));
        if let Kind::Lambda { parameters, .. } = &self.kind {
            found.retain(|column| !parameters.contains(&column.id));
        }
    }

    /// Whether `test` holds here or anywhere below.
    pub fn any(&self, test: &dyn Fn(&Typed) -> bool) -> bool {
        work::add(2, work::PART_SEEN);
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    /// Replaces the outermost parts for which `replace` gives an expression of the same type.
    #[must_use]
    pub fn substitute(&self, replace: &mut dyn FnMut(&Typed) -> Option<Typed>) -> Typed {
        work::add(1, work::PLAN_PART / 2);
        if let Some(replacement) = replace(self) {
            return replacement;
        }
        let kind = match &self.kind {
            Kind::Call { name, args, routine } => {
                let mut parts = Vec::with_capacity(args.len());
                for arg in args.iter() {
                    parts.push(arg.substitute(replace));
                }
                Kind::Call { name: name.clone(), args: parts.into(), routine: routine.clone() }
            }
            Kind::Lambda { parameters, body } => {
                Kind::Lambda { parameters: parameters.clone(), body: body.substitute(replace).into() }
            }
            _ => return self.clone(),
        };
        Self { label: self.label.clone(), ..Self::new(kind, self.data_type.clone(), self.nullable) }
    }

    /// Whether both always give the same value, going by how they are written.
    pub fn same_as(&self, other: &Typed) -> bool {
        self.same_given(other, &[])
    }

    /// `twins` pairs the parameters of the lambdas that are around both.
    fn same_given(&self, other: &Typed, twins: &[(AttributeId, AttributeId)]) -> bool {
        work::add(2, work::PART_SEEN);
        match (&self.kind, &other.kind) {
            _ if self.size != other.size => false,
            (Kind::Column(a), Kind::Column(b)) => a.id == b.id || twins.contains(&(a.id, b.id)),
            _ if !self.data_type.same_type(&other.data_type) => false,
            (Kind::Literal(a), Kind::Literal(b)) => a == b,
            (Kind::Call { name, args, routine }, Kind::Call { name: other_name, args: others, routine: other }) => {
                name == other_name
                    && routine.agrees_with(other)
                    && args.len() == others.len()
                    && args.iter().zip(others.iter()).all(|(a, b)| a.same_given(b, twins))
            }
            (Kind::Lambda { parameters, body }, Kind::Lambda { parameters: others, body: other }) => {
                let own = parameters.iter().copied().zip(others.iter().copied());
                body.same_given(other, &own.chain(twins.iter().copied()).collect::<Vec<_>>())
            }
            _ => false,
        }
    }

    /// The parts joined by AND.
    pub fn conjuncts(&self) -> Vec<&Typed> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(part) = pending.pop() {
            match part.as_call() {
                Some(("and", both)) => pending.extend(both.iter().rev()),
                _ => found.push(part),
            }
        }
        found
    }
}

/// A struct of two of the last struct, again and again, is a type that nothing could walk.
fn check_type(data_type: &DataType, depth: usize, parts: &mut usize) -> Result<()> {
    limits::check_nesting(depth)?;
    *parts += 1;
    if *parts > limits::TYPE_PARTS {
        return Err(Error::limit("parts in a type", limits::TYPE_PARTS));
    }
    (0..data_type.arity()).try_for_each(|index| check_type(data_type.item(index), depth + 1, parts))
}
