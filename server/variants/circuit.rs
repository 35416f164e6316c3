//! Conditions as one network of AND and XOR gates, which the evaluator, the solver and the counter all read.

use std::ops::Not;

use foldhash::HashMap;

use super::Unsolvable;
use crate::model::{Condition, Feature, Id, Operator, Table};

/// A gate's output, or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Wire(u32);

impl Wire {
    pub fn gate(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Gate {
    /// A feature with no condition.
    Input(Id),
    And(Wire, Wire),
    Xor(Wire, Wire),
}

#[derive(Clone, Copy)]
struct Output {
    holds: Wire,
    /// For a ONEOF: that none of its alternatives holds. An outer ONEOF needs this to mean exactly one of all.
    none_holds: Option<Wire>,
}

pub struct Circuit<'r> {
    features: &'r Table<Feature>,
    /// Each after those that it reads.
    pub gates: Vec<Gate>,
    /// None while a feature's operands are being built.
    outputs: HashMap<Id, Option<Result<Output, Unsolvable>>>,
}

impl<'r> Circuit<'r> {
    pub fn new(features: &'r Table<Feature>) -> Self {
        Self { features, gates: Vec::new(), outputs: HashMap::default() }
    }

    fn add(&mut self, gate: Gate) -> Wire {
        self.gates.push(gate);
        Wire((self.gates.len() as u32 - 1) << 1)
    }

    pub fn feature(&mut self, id: Id) -> Result<Wire, Unsolvable> {
        self.build(id);
        self.built(id).map(|output| output.holds)
    }

    pub fn condition(&mut self, condition: &Condition) -> Result<Wire, Unsolvable> {
        condition.features().for_each(|id| self.build(id));
        self.combine(condition).map(|output| output.holds)
    }

    fn built(&self, id: Id) -> Result<Output, Unsolvable> {
        self.outputs[&id]
            .clone()
            .unwrap_or_else(|| Err(Unsolvable::TooHard("a condition depends on itself".to_owned())))
    }

    /// Conditional features may rest on each other to any depth, hence no recursion.
    fn build(&mut self, id: Id) {
        let mut stack = vec![(id, false)];
        while let Some((id, has_operands)) = stack.pop() {
            if !has_operands && self.outputs.contains_key(&id) {
                continue;
            }
            let output = match self.features.get(id).and_then(|feature| feature.condition.as_deref()) {
                None => Some(Ok(Output { holds: self.add(Gate::Input(id)), none_holds: None })),
                Some(condition) if has_operands => Some(self.combine(condition)),
                Some(condition) => {
                    stack.push((id, true));
                    let first = stack.len();
                    stack.extend(condition.features().map(|operand| (operand, false)));
                    stack[first..].reverse();
                    None
                }
            };
            self.outputs.insert(id, output);
        }
    }

    fn combine(&mut self, condition: &Condition) -> Result<Output, Unsolvable> {
        let mut operands = condition.features().map(|id| self.built(id)).collect::<Vec<_>>().into_iter();
        condition.fold(
            |_| operands.next().expect("there is one for each feature"),
            |operator, left, right| self.apply(operator, left.transpose()?, right?),
        )
    }

    fn apply(&mut self, operator: &Operator, left: Option<Output>, right: Output) -> Result<Output, Unsolvable> {
        let (a, b) = (left.unwrap_or(right).holds, right.holds);
        let holds = match operator {
            Operator::Not => !b,
            Operator::And => self.add(Gate::And(a, b)),
            Operator::Or => !self.add(Gate::And(!a, !b)),
            Operator::Implies => !self.add(Gate::And(a, !b)),
            Operator::Xor => self.add(Gate::Xor(a, b)),
            Operator::OneOf => {
                let (no_a, no_b) =
                    (left.and_then(|left| left.none_holds).unwrap_or(!a), right.none_holds.unwrap_or(!b));
                let (only_a, only_b) = (self.add(Gate::And(a, no_b)), self.add(Gate::And(no_a, b)));
                return Ok(Output {
                    holds: !self.add(Gate::And(!only_a, !only_b)),
                    none_holds: Some(self.add(Gate::And(no_a, no_b))),
                });
            }
            Operator::Unknown(name) => return Err(Unsolvable::UnknownOperator(name.clone())),
        };
        Ok(Output { holds, none_holds: None })
    }

    /// The features under `wires`, in the order in which a walk from the left meets them.
    pub fn inputs(&self, wires: impl Iterator<Item = Wire>) -> Vec<(Id, Wire)> {
        let (mut seen, mut inputs) = (vec![false; self.gates.len()], Vec::new());
        for wire in wires {
            let mut stack = vec![wire.gate()];
            while let Some(gate) = stack.pop() {
                match self.gates[gate] {
                    _ if std::mem::replace(&mut seen[gate], true) => {}
                    Gate::Input(id) => inputs.push((id, Wire((gate as u32) << 1))),
                    Gate::And(a, b) | Gate::Xor(a, b) => stack.extend([b.gate(), a.gate()]),
                }
            }
        }
        inputs
    }

    /// Extends `values` to all gates.
    pub fn evaluate(&self, values: &mut Vec<Truth>, input: impl Fn(Id) -> Truth) {
        for gate in &self.gates[values.len()..] {
            values.push(match *gate {
                Gate::Input(id) => input(id),
                Gate::And(a, b) => value_of(values, a).min(value_of(values, b)),
                Gate::Xor(a, b) => match (value_of(values, a), value_of(values, b)) {
                    (Truth::Undecided, _) | (_, Truth::Undecided) => Truth::Undecided,
                    (a, b) => (a != b).into(),
                },
            });
        }
    }
}

/// Kleene's three values, in the order in which AND is the least and OR the greatest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    False,
    Undecided,
    True,
}

impl From<bool> for Truth {
    fn from(holds: bool) -> Self {
        if holds { Self::True } else { Self::False }
    }
}

impl From<Option<bool>> for Truth {
    fn from(holds: Option<bool>) -> Self {
        holds.map_or(Self::Undecided, Into::into)
    }
}

pub fn value_of(values: &[Truth], wire: Wire) -> Truth {
    match values[wire.gate()] {
        Truth::Undecided => Truth::Undecided,
        value => ((value == Truth::True) != wire.is_negated()).into(),
    }
}

/// Evaluates any number of conditions under one choice of features, each shared part once.
pub struct Evaluator<'r> {
    circuit: Circuit<'r>,
    values: Vec<Truth>,
}

impl<'r> Evaluator<'r> {
    pub fn new(features: &'r Table<Feature>) -> Self {
        Self { circuit: Circuit::new(features), values: Vec::new() }
    }

    /// `input` must give the same answers in every call.
    pub fn evaluate(&mut self, condition: &Condition, input: impl Fn(Id) -> Truth) -> Result<Truth, Unsolvable> {
        let wire = self.circuit.condition(condition)?;
        self.circuit.evaluate(&mut self.values, input);
        Ok(value_of(&self.values, wire))
    }
}
