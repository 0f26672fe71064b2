//! A prime field as integer operations, for HEIR's BGV pipeline with that prime as its plaintext modulus.
//!
//! HEIR folds neighbouring constants as machine integers, which overflow. So we fold them first, in the field.

use std::{
    collections::{HashMap, HashSet},
    io::Write,
};

use super::{begin, element, end};
use crate::{
    Element, Field, Gate, Netlist, Result, Wire,
    codec::{
        Sink,
        names::{Names, input_wires},
    },
};

const MAX_BITS_OF_I32: usize = 31;

/// A value in the file: an input element, or after those an operation.
type Value = usize;

/// `scale·base + offset`, of which only the base has been written. With no base it is a constant.
#[derive(Clone, Copy)]
struct Affine {
    base: Option<Value>,
    scale: Element,
    offset: Element,
}

impl Affine {
    fn of(base: Value) -> Self {
        Self {
            base: Some(base),
            scale: Element::ONE,
            offset: Element::ZERO,
        }
    }

    fn constant(offset: Element) -> Self {
        Self {
            base: None,
            scale: Element::ZERO,
            offset,
        }
    }

    fn times(self, field: &Field, factor: Element) -> Self {
        Self {
            base: self.base.filter(|_| !factor.is_zero()),
            scale: field.mul(self.scale, factor),
            offset: field.mul(self.offset, factor),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Constant(Element),
    Binary(&'static str, Value, Value),
}

struct Body<'a, 'b> {
    sink: &'a mut Sink<'b>,
    field: &'a Field,
    kind: &'static str,
    inputs: Vec<String>,
    /// HEIR merges equal operations, so two results differ only if their operations do.
    written: HashMap<Operation, Value>,
}

pub(super) fn write(netlist: &Netlist, sink: &mut Sink<'_>, names: &Names) -> Result<()> {
    let field = netlist.field();
    let kind = if field.bits() <= MAX_BITS_OF_I32 {
        "i32"
    } else {
        "i64"
    };
    let inputs: Vec<String> = input_wires(netlist)
        .map(names.speller(netlist, element))
        .collect();
    let types = vec![kind.to_string(); netlist.output_wires().len()];
    writeln!(
        sink,
        "// All arithmetic is modulo {}, which must be the plaintext modulus.",
        field.order()
    )?;
    begin(
        sink,
        inputs.iter().map(|name| (name.clone(), kind.into())),
        &types,
    )?;

    let mut wires: Vec<Affine> = (0..inputs.len()).map(Affine::of).collect();
    let mut body = Body {
        sink,
        field,
        kind,
        inputs,
        written: HashMap::new(),
    };
    for (_, gate) in netlist.gates() {
        wires.push(body.gate(gate.map(|operand| wires[operand.index()]))?);
    }
    let results = body.results(netlist.output_wires(), &wires)?;
    end(body.sink, &results, &types)
}

impl Body<'_, '_> {
    fn name(&self, value: Value) -> String {
        self.inputs
            .get(value)
            .cloned()
            .unwrap_or_else(|| format!("w{}", value - self.inputs.len()))
    }

    fn operation(&mut self, operation: Operation) -> Result<Value> {
        if let Some(&known) = self.written.get(&operation) {
            return Ok(known);
        }
        let text = match operation {
            Operation::Constant(c) if self.field.neg(c) < c => {
                format!("constant -{}", self.field.neg(c))
            }
            Operation::Constant(c) => format!("constant {c}"),
            Operation::Binary(name, a, b) => format!("{name} %{}, %{}", self.name(a), self.name(b)),
        };
        let value = self.inputs.len() + self.written.len();
        let name = self.name(value);
        writeln!(self.sink, "  %{name} = arith.{text} : {}", self.kind)?;
        self.written.insert(operation, value);
        Ok(value)
    }

    fn commuting(&mut self, name: &'static str, a: Value, b: Value) -> Result<Value> {
        self.operation(Operation::Binary(name, a.min(b), a.max(b)))
    }

    fn with_constant(
        &mut self,
        name: &'static str,
        value: Value,
        constant: Element,
    ) -> Result<Value> {
        let constant = self.operation(Operation::Constant(constant))?;
        self.operation(Operation::Binary(name, value, constant))
    }

    fn scaled(&mut self, base: Value, scale: Element) -> Result<Value> {
        if scale == Element::ONE {
            Ok(base)
        } else {
            self.with_constant("muli", base, scale)
        }
    }

    fn shifted(&mut self, value: Value, offset: Element) -> Result<Value> {
        if offset.is_zero() {
            Ok(value)
        } else {
            self.with_constant("addi", value, offset)
        }
    }

    fn gate(&mut self, gate: Gate<Affine>) -> Result<Affine> {
        let field = self.field;
        let minus_one = field.neg(Element::ONE);
        match gate {
            Gate::Const(c) => Ok(Affine::constant(c)),
            Gate::Scale(c, a) => Ok(a.times(field, c)),
            Gate::Neg(a) => Ok(a.times(field, minus_one)),
            Gate::Add(a, b) => self.sum(a, b),
            Gate::Sub(a, b) => self.sum(a, b.times(field, minus_one)),
            Gate::Mul(a, b) => self.product(a, b),
        }
    }

    fn sum(&mut self, a: Affine, b: Affine) -> Result<Affine> {
        let field = self.field;
        let linear = match (a.base, b.base) {
            (None, _) => b,
            (_, None) => a,
            (Some(left), Some(right)) if left == right => {
                Affine::of(left).times(field, field.add(a.scale, b.scale))
            }
            (Some(left), Some(right)) if a.scale == b.scale => {
                Affine::of(self.commuting("addi", left, right)?).times(field, a.scale)
            }
            (Some(left), Some(right)) if a.scale == field.neg(b.scale) => {
                Affine::of(self.operation(Operation::Binary("subi", left, right))?)
                    .times(field, a.scale)
            }
            (Some(left), Some(right)) => {
                let left = self.scaled(left, a.scale)?;
                let right = self.scaled(right, b.scale)?;
                Affine::of(self.commuting("addi", left, right)?)
            }
        };
        Ok(Affine {
            offset: field.add(a.offset, b.offset),
            ..linear
        })
    }

    fn product(&mut self, a: Affine, b: Affine) -> Result<Affine> {
        let (Some(left), Some(right)) = (a.base, b.base) else {
            let (constant, other) = if a.base.is_none() { (a, b) } else { (b, a) };
            return Ok(other.times(self.field, constant.offset));
        };
        let left = self.without_scale(left, a)?;
        let right = self.without_scale(right, b)?;
        Ok(Affine::of(self.commuting("muli", left, right)?)
            .times(self.field, self.field.mul(a.scale, b.scale)))
    }

    /// The form divided by its scale.
    fn without_scale(&mut self, base: Value, form: Affine) -> Result<Value> {
        if form.offset.is_zero() {
            return Ok(base);
        }
        let inverse = self
            .field
            .inverse(form.scale)
            .expect("a form with a base has a scale");
        self.shifted(base, self.field.mul(form.offset, inverse))
    }

    /// p times the first input, which HEIR cannot see to be zero. It is (p−1)/2 times it twice, and once more.
    fn hidden_zero(&mut self) -> Result<Value> {
        if self.inputs.is_empty() {
            return self.operation(Operation::Constant(Element::ZERO));
        }
        let minus_two = self.field.neg(2u64.into());
        let half = self.scaled(0, self.field.inverse(minus_two).expect("the prime is odd"))?;
        let twice = self.commuting("addi", half, half)?;
        self.commuting("addi", twice, 0)
    }

    /// HEIR fails on a result that is constant or repeats another, so such a one gets a hidden zero added.
    fn results(&mut self, outputs: &[Wire], wires: &[Affine]) -> Result<Vec<String>> {
        let mut taken = HashSet::new();
        let mut latest_copy = HashMap::new();
        let mut results = Vec::new();
        for form in outputs.iter().map(|wire| wires[wire.index()]) {
            let linear = match form.base {
                Some(base) => self.scaled(base, form.scale)?,
                None => self.hidden_zero()?,
            };
            let value = self.shifted(linear, form.offset)?;
            let copy = latest_copy.entry(value).or_insert(value);
            while !taken.insert(*copy) {
                let zero = self.hidden_zero()?;
                *copy = self.commuting("addi", *copy, zero)?;
            }
            results.push(self.name(*copy));
        }
        Ok(results)
    }
}
