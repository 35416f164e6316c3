//! Whether conditions can hold, given the rules of the concepts that they are about.

use foldhash::HashMap;

use crate::model::{Condition, Id, Records, Term};
use crate::variants::{Model, Solver, Unsolvable};

pub struct Conditions<'r> {
    records: &'r Records,
    /// Made when the first condition is met.
    concepts: Option<Vec<(Id, Model<'r>)>>,
    known: HashMap<Vec<Term>, Result<bool, Unsolvable>>,
    /// A concept that was too hard once is not tried for every further condition.
    unsolvable: HashMap<Option<Id>, Unsolvable>,
}

impl<'r> Conditions<'r> {
    pub fn new(records: &'r Records) -> Self {
        Self { records, concepts: None, known: HashMap::default(), unsolvable: HashMap::default() }
    }

    /// Whether all hold together in a valid variant of some concept that has one of their features.
    pub fn can_hold(&mut self, conditions: &[&Condition]) -> Result<bool, Unsolvable> {
        let key: Vec<Term> = conditions.iter().flat_map(|condition| condition.terms.clone()).collect();
        if key.is_empty() {
            return Ok(true);
        }
        if !self.known.contains_key(&key) {
            let outcome = self.solve(conditions);
            self.known.insert(key.clone(), outcome);
        }
        self.known[&key].clone()
    }

    fn solve(&mut self, conditions: &[&Condition]) -> Result<bool, Unsolvable> {
        let records = self.records;
        let features = Model::options_under(records, conditions)?;
        let concepts = self
            .concepts
            .get_or_insert_with(|| records.concepts.iter().map(|(id, _)| (id, Model::of(records, Some(id)))).collect());
        let concerned: Vec<_> = concepts
            .iter()
            .filter(|(_, model)| features.iter().any(|id| model.has_option(*id)))
            .map(|(id, _)| Some(*id))
            .collect();
        for concept in if concerned.is_empty() { vec![None] } else { concerned } {
            self.unsolvable.get(&concept).cloned().map_or(Ok(()), Err)?;
            let outcome = Solver::new(Model::of(records, concept)).and_then(|mut solver| solver.can_hold(conditions));
            if outcome.inspect_err(|unsolvable| _ = self.unsolvable.insert(concept, unsolvable.clone()))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
