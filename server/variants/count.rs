//! Counts and lists the valid variants of a concept, on a binary decision diagram.

use std::time::{Duration, Instant};

use biodivine_lib_bdd::{Bdd, BddPointer, BddVariable, BddVariableSet, op_function};
use foldhash::HashMap;

use super::circuit::{Gate, Wire};
use super::{Model, Unsolvable};
use crate::model::Id;

const MAX_OPTIONS: usize = 4_000;
const MAX_NODES: usize = 1_000_000;
/// Of one operation, which cannot be stopped by the clock.
const MAX_STEPS: usize = 4_000_000;
const TIME_BUDGET: Duration = Duration::from_secs(5);

type Operation = fn(Option<bool>, Option<bool>) -> Option<bool>;

pub struct Variants {
    diagram: Bdd,
    /// The feature of each variable. Those of one rule stand close together, which keeps the diagram small.
    order: Vec<Id>,
}

/// A variant: one value for each variable.
type Bits = Vec<bool>;

struct Builder {
    deadline: Instant,
}

impl Builder {
    fn apply(&self, left: &Bdd, right: &Bdd, operation: Operation) -> Result<Bdd, Unsolvable> {
        if Instant::now() > self.deadline {
            return Err(Unsolvable::TooHard(format!(
                "the variants cannot be counted within {} seconds",
                TIME_BUDGET.as_secs()
            )));
        }
        let is_bounded = left.size().saturating_mul(right.size()) <= MAX_STEPS
            || Bdd::check_binary_op(MAX_STEPS, left, right, operation).is_some();
        let result = is_bounded.then(|| Bdd::binary_op_with_limit(MAX_NODES, left, right, operation)).flatten();
        result.ok_or_else(too_large)
    }
}

fn too_large() -> Unsolvable {
    Unsolvable::TooHard(format!("counting the variants would take a decision diagram of over {MAX_NODES} nodes"))
}

impl Variants {
    pub fn of(model: &Model<'_>) -> Result<Self, Unsolvable> {
        model.unsolvable.clone().map_or(Ok(()), Err)?;
        if model.options.len() > MAX_OPTIONS {
            return Err(Unsolvable::TooHard(format!("variants are counted for at most {MAX_OPTIONS} features")));
        }
        let order: Vec<Id> = model
            .circuit
            .inputs(model.rules.values().chain(model.options.values()).copied())
            .into_iter()
            .map(|(id, _)| id)
            .collect();
        let variables = BddVariableSet::new_anonymous(order.len() as u16);
        let variable_of: HashMap<Id, BddVariable> = order.iter().copied().zip(variables.variables()).collect();
        let builder = Builder { deadline: Instant::now() + TIME_BUDGET };

        // A gate's diagram is dropped after its last reader.
        let gates = &model.circuit.gates;
        let mut readers = vec![0u32; gates.len()];
        model.rules.values().for_each(|wire| readers[wire.gate()] += 1);
        for (position, gate) in gates.iter().enumerate().rev() {
            if let (Gate::And(a, b) | Gate::Xor(a, b), 1..) = (gate, readers[position]) {
                [a, b].into_iter().for_each(|wire| readers[wire.gate()] += 1);
            }
        }
        let is_needed: Vec<bool> = readers.iter().map(|count| *count > 0).collect();
        let mut diagrams: HashMap<usize, Bdd> = HashMap::default();
        let mut read = |diagrams: &mut HashMap<usize, Bdd>, wire: Wire| {
            let diagram = &diagrams[&wire.gate()];
            let value = if wire.is_negated() { diagram.not() } else { diagram.clone() };
            readers[wire.gate()] -= 1;
            if readers[wire.gate()] == 0 {
                diagrams.remove(&wire.gate());
            }
            value
        };
        for (position, gate) in gates.iter().enumerate().filter(|(position, _)| is_needed[*position]) {
            let diagram = match *gate {
                Gate::Input(id) => variables.mk_var(variable_of[&id]),
                Gate::And(a, b) => builder.apply(&read(&mut diagrams, a), &read(&mut diagrams, b), op_function::and)?,
                Gate::Xor(a, b) => builder.apply(&read(&mut diagrams, a), &read(&mut diagrams, b), op_function::xor)?,
            };
            diagrams.insert(position, diagram);
        }

        // In pairs, so that the large diagrams meet only a few times.
        let mut parts: Vec<Bdd> = model.rules.values().map(|wire| read(&mut diagrams, *wire)).collect();
        while parts.len() > 1 {
            let join = |pair: &[Bdd]| builder.apply(&pair[0], &pair[pair.len() - 1], op_function::and);
            parts = parts.chunks(2).map(join).collect::<Result<_, _>>()?;
        }
        Ok(Self { diagram: parts.pop().unwrap_or_else(|| variables.mk_true()), order })
    }

    /// In decimal digits.
    pub fn count(&self) -> String {
        self.diagram.exact_cardinality().to_string()
    }

    fn step(&self, node: BddPointer, variable: usize, value: bool) -> BddPointer {
        match value {
            _ if self.diagram.var_of(node).to_index() != variable => node,
            true => self.diagram.high_link_of(node),
            false => self.diagram.low_link_of(node),
        }
    }

    /// The least valid variant that begins with `bits`, from the node that those lead to.
    fn least(&self, mut bits: Bits, mut node: BddPointer) -> Option<Bits> {
        while bits.len() < self.order.len() {
            let value = self.step(node, bits.len(), false).is_zero();
            node = self.step(node, bits.len(), value);
            bits.push(value);
        }
        node.is_one().then_some(bits)
    }

    fn after(&self, bits: &[bool]) -> Option<Bits> {
        let (mut node, mut last_turn) = (self.diagram.root_pointer(), None);
        for (variable, value) in bits.iter().enumerate() {
            let on = self.step(node, variable, true);
            last_turn = if !value && !on.is_zero() { Some((variable, on)) } else { last_turn };
            node = self.step(node, variable, *value);
        }
        last_turn.and_then(|(variable, node)| self.least([&bits[..variable], &[true]].concat(), node))
    }

    /// The variants after the one at `cursor`, each as its features and as the cursor that stands for it.
    /// None if `cursor` is not one of this concept's.
    pub fn list(&self, cursor: Option<&str>) -> Option<impl Iterator<Item = (Vec<Id>, String)>> {
        let first = match cursor {
            None => self.least(Vec::new(), self.diagram.root_pointer()),
            Some(cursor) => {
                let digits: Vec<u32> = cursor.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
                let bits = digits.iter().flat_map(|digit| (0..4).map(move |bit| digit >> bit & 1 == 1));
                (digits.len() == self.order.len().div_ceil(4))
                    .then(|| self.after(&bits.take(self.order.len()).collect::<Bits>()))?
            }
        };
        Some(std::iter::successors(first, |bits| self.after(bits)).map(|bits| {
            let mut features: Vec<Id> =
                self.order.iter().zip(&bits).filter_map(|(id, is_on)| is_on.then_some(*id)).collect();
            features.sort_unstable();
            let digit =
                |four: &[bool]| format!("{:x}", four.iter().rev().fold(0, |digit, bit| digit << 1 | u8::from(*bit)));
            (features, bits.chunks(4).map(digit).collect())
        }))
    }
}
