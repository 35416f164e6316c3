//! The configurator: what a choice of features forces, and why one is impossible.

use std::time::{Duration, Instant};

use batsat::{BasicCallbacks, BasicSolver, Lit, SolverInterface, SolverOpts, lbool};

use super::circuit::{Circuit, Gate, Truth, Wire, value_of};
use super::{Choice, Model, Unsolvable};
use crate::model::{Condition, Id};

const TIME_BUDGET: Duration = Duration::from_secs(2);
/// What the search for the very smallest conflict may spend, in constraints times solver calls. It counts
/// work and not time, so that the same question always has the same answer.
const SMALLEST_CONFLICT_EFFORT: usize = 40_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Constraint {
    Choice(Choice),
    Rule(Id),
}

pub struct Solver<'r> {
    model: Model<'r>,
    deadline: Instant,
}

/// A SAT instance to which gates are added as they are needed.
struct Sat {
    solver: BasicSolver,
    literals: Vec<Option<Lit>>,
    deadline: Instant,
    calls: usize,
}

fn out_of_time() -> Unsolvable {
    Unsolvable::TooHard(format!("the solver found no answer within {} seconds", TIME_BUDGET.as_secs()))
}

impl Sat {
    fn new(deadline: Instant, is_random: bool) -> Self {
        let mut callbacks = BasicCallbacks::new();
        callbacks.set_stop(move || Instant::now() > deadline);
        let solver = BasicSolver::new(SolverOpts { rnd_pol: is_random, ..SolverOpts::default() }, callbacks);
        Self { solver, literals: Vec::new(), deadline, calls: 0 }
    }

    fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.solver.add_clause_reuse(&mut literals.into_iter().collect());
    }

    fn encoded(&self, wire: Wire) -> Option<Lit> {
        self.literals[wire.gate()].map(|literal| if wire.is_negated() { !literal } else { literal })
    }

    fn literal(&mut self, circuit: &Circuit<'_>, wire: Wire) -> Lit {
        self.literals.resize(circuit.gates.len(), None);
        let mut stack = vec![wire];
        loop {
            if let Some(literal) = self.encoded(wire) {
                return literal;
            }
            let top = stack[stack.len() - 1];
            let output = match circuit.gates[top.gate()] {
                Gate::Input(_) => self.fresh(),
                gate @ (Gate::And(a, b) | Gate::Xor(a, b)) => {
                    let (Some(a), Some(b)) = (self.encoded(a), self.encoded(b)) else {
                        stack.push(if self.encoded(a).is_none() { a } else { b });
                        continue;
                    };
                    // Its value follows from the inputs, so the solver need never guess it.
                    let out = Lit::new(self.solver.new_var(lbool::UNDEF, false), true);
                    let and: &[&[Lit]] = &[&[!out, a], &[!out, b], &[out, !a, !b]];
                    let xor: &[&[Lit]] = &[&[!out, a, b], &[!out, !a, !b], &[out, !a, b], &[out, a, !b]];
                    for clause in if matches!(gate, Gate::And(..)) { and } else { xor } {
                        self.clause(clause.iter().copied());
                    }
                    out
                }
            };
            self.literals[top.gate()] = Some(output);
            stack.pop();
        }
    }

    /// Adds that `wire` holds, or does while `switch` is on. An OR or an implication becomes one clause.
    fn require(&mut self, circuit: &Circuit<'_>, wire: Wire, switch: Option<Lit>) {
        const WIDEST: usize = 64;
        let (mut alternatives, mut next) = (vec![wire], 0);
        while let Some(&each) = alternatives.get(next) {
            match circuit.gates[each.gate()] {
                Gate::And(a, b) if each.is_negated() && alternatives.len() < WIDEST => {
                    alternatives[next] = !a;
                    alternatives.push(!b);
                }
                _ => next += 1,
            }
        }
        let literals: Vec<Lit> = alternatives.into_iter().map(|each| self.literal(circuit, each)).collect();
        self.clause(literals.into_iter().chain(switch.map(|switch| !switch)));
    }

    fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Unsolvable> {
        self.calls += 1;
        match self.solver.solve_limited(assumptions) {
            outcome if outcome == lbool::UNDEF || Instant::now() > self.deadline => Err(out_of_time()),
            outcome => Ok(outcome == lbool::TRUE),
        }
    }

    fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }
}

impl<'r> Solver<'r> {
    /// Its time budget runs from now.
    pub fn new(model: Model<'r>) -> Result<Self, Unsolvable> {
        model.unsolvable.clone().map_or(Ok(Self { model, deadline: Instant::now() + TIME_BUDGET }), Err)
    }

    pub fn model(&self) -> &Model<'r> {
        &self.model
    }

    fn constraints(&mut self, choices: &[Choice]) -> Result<Vec<(Constraint, Wire)>, Unsolvable> {
        let mut constraints = Vec::new();
        for choice in choices {
            let wire = self.model.circuit.feature(choice.feature_id)?;
            constraints.push((Constraint::Choice(*choice), if choice.is_on { wire } else { !wire }));
        }
        constraints.extend(self.model.rules.iter().map(|(id, wire)| (Constraint::Rule(*id), *wire)));
        Ok(constraints)
    }

    fn requiring(&self, wires: impl Iterator<Item = Wire>) -> Sat {
        let mut sat = Sat::new(self.deadline, true);
        wires.for_each(|wire| sat.require(&self.model.circuit, wire, None));
        sat
    }

    /// Whether some valid variant satisfies all of `conditions`. Each such question has its own time budget.
    pub fn can_hold(&mut self, conditions: &[&Condition]) -> Result<bool, Unsolvable> {
        self.deadline = Instant::now() + TIME_BUDGET;
        let wires = conditions
            .iter()
            .map(|condition| self.model.circuit.condition(condition))
            .collect::<Result<Vec<_>, _>>()?;
        self.requiring(wires.into_iter().chain(self.model.rules.values().copied())).solve(&[])
    }

    /// The options that are the same in every valid variant with these choices. None if there is no such variant.
    pub fn forced(&mut self, choices: &[Choice]) -> Result<Option<Vec<Choice>>, Unsolvable> {
        let constraints = self.constraints(choices)?;
        let mut sat = self.requiring(constraints.iter().map(|(_, wire)| *wire));
        let options: Vec<(Id, Lit)> =
            self.model.options.iter().map(|(id, wire)| (*id, sat.literal(&self.model.circuit, *wire))).collect();
        if !sat.solve(&[])? {
            return Ok(None);
        }
        // Each further variant, found with random guesses, clears every candidate on which it differs.
        let as_found = |(feature_id, on): (Id, Lit)| {
            (Choice { feature_id, is_on: sat.holds(on) }, if sat.holds(on) { on } else { !on })
        };
        let mut candidates: Vec<(Choice, Lit)> = options.into_iter().map(as_found).collect();
        let mut forced = Vec::new();
        while let Some((choice, literal)) = candidates.pop() {
            if sat.solver.value_lvl_0(literal) != lbool::TRUE && sat.solve(&[!literal])? {
                candidates.retain(|(_, other)| sat.holds(*other));
            } else {
                sat.clause([literal]);
                forced.push(choice);
            }
        }
        forced.reverse();
        Ok(Some(forced))
    }

    /// Choices and rules that cannot hold together, none of which can be spared; and whether no smaller such
    /// set exists. Empty if the choices are possible.
    pub fn conflict(&mut self, choices: &[Choice]) -> Result<(Vec<Constraint>, bool), Unsolvable> {
        let constraints = self.constraints(choices)?;
        let mut search = ConflictSearch {
            sat: Sat::new(self.deadline, false),
            switches: Vec::new(),
            circuit: &self.model.circuit,
            constraints: &constraints,
        };
        for (_, wire) in &constraints {
            let switch = search.sat.fresh();
            search.sat.require(search.circuit, *wire, Some(switch));
            search.switches.push(switch);
        }
        let Some(irreducible) = search.irreducible()? else { return Ok((Vec::new(), true)) };
        let (mut conflict, is_smallest) =
            search.smaller_than(&irreducible).map_or((irreducible, false), |smallest| (smallest, true));
        conflict.sort_unstable();
        Ok((conflict.into_iter().map(|position| constraints[position].0).collect(), is_smallest))
    }
}

/// Sets of constraints are lists of their positions.
struct ConflictSearch<'s> {
    sat: Sat,
    switches: Vec<Lit>,
    circuit: &'s Circuit<'s>,
    constraints: &'s [(Constraint, Wire)],
}

impl ConflictSearch<'_> {
    fn can_hold(&mut self, set: &[usize]) -> Result<bool, Unsolvable> {
        self.sat.solve(&set.iter().map(|position| self.switches[*position]).collect::<Vec<_>>())
    }

    fn is_blamed(&self, position: usize) -> bool {
        self.sat.solver.unsat_core_contains_var(self.switches[position].var())
    }

    fn irreducible(&mut self) -> Result<Option<Vec<usize>>, Unsolvable> {
        let mut untried: Vec<usize> = (0..self.switches.len()).collect();
        if self.can_hold(&untried)? {
            return Ok(None);
        }
        untried.retain(|position| self.is_blamed(*position));
        let mut needed = Vec::new();
        while let Some(candidate) = untried.pop() {
            if self.can_hold(&[&needed[..], &untried].concat())? {
                needed.push(candidate);
            } else {
                untried.retain(|position| self.is_blamed(*position));
            }
        }
        Ok(Some(needed))
    }

    /// The constraints that the solver's last variant breaks.
    fn broken(&self) -> Vec<usize> {
        let is_on =
            |gate: usize| self.sat.literals.get(gate).copied().flatten().is_some_and(|literal| self.sat.holds(literal));
        let inputs = self.circuit.gates.iter().enumerate().filter(|(gate, _)| is_on(*gate));
        let on: foldhash::HashSet<Id> =
            inputs.filter_map(|(_, gate)| if let Gate::Input(id) = gate { Some(*id) } else { None }).collect();
        let mut values = Vec::new();
        self.circuit.evaluate(&mut values, |id| on.contains(&id).into());
        (0..self.constraints.len())
            .filter(|position| value_of(&values, self.constraints[*position].1) == Truth::False)
            .collect()
    }

    /// A smallest conflict, unless the effort runs out. Whatever a variant breaks, every conflict has one of;
    /// so the smallest set that meets all such breakages, once it cannot hold, is a smallest conflict.
    fn smaller_than(&mut self, known: &[usize]) -> Option<Vec<usize>> {
        let last_call = self.sat.calls + SMALLEST_CONFLICT_EFFORT / self.switches.len();
        let (mut breakages, mut steps, mut size) = (Vec::new(), SMALLEST_CONFLICT_EFFORT, 0);
        while size < known.len() {
            let mut set = Vec::new();
            if !meet_all(&breakages, size, &mut set, &mut steps)? {
                size += 1;
                continue;
            }
            if !self.can_hold(&set).ok()? {
                return Some(set);
            }
            let (mut broken, mut unmendable) = (self.broken(), Vec::new());
            while let Some(candidate) = broken.iter().copied().find(|position| !unmendable.contains(position)) {
                let kept = (0..self.switches.len())
                    .filter(|position| *position == candidate || broken.binary_search(position).is_err());
                if self.sat.calls > last_call {
                    return None;
                } else if self.can_hold(&kept.collect::<Vec<_>>()).ok()? {
                    broken = self.broken();
                } else {
                    unmendable.push(candidate);
                }
            }
            breakages.push(broken);
            breakages.sort_by_key(Vec::len);
        }
        Some(known.to_vec())
    }
}

/// Whether `set` can grow to `size` members so that it has one of each of `groups`. None when `steps` run out.
fn meet_all(groups: &[Vec<usize>], size: usize, set: &mut Vec<usize>, steps: &mut usize) -> Option<bool> {
    *steps = steps.checked_sub(1)?;
    let Some(unmet) = groups.iter().position(|group| !group.iter().any(|member| set.contains(member))) else {
        return Some(true);
    };
    for member in groups[unmet].iter().take(if set.len() < size { usize::MAX } else { 0 }) {
        set.push(*member);
        if meet_all(&groups[unmet + 1..], size, set, steps)? {
            return Some(true);
        }
        set.pop();
    }
    Some(false)
}
