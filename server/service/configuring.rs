//! The configurator: is a choice of features possible, what does it force, and which variants are there?

use std::sync::{Arc, Mutex, PoisonError};

use foldhash::HashSet;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::problem::{Problem, Result};
use crate::model::{Id, Kind, Records};
use crate::store::{Change, Moment, Stamp, Store, off_executor};
use crate::structure::{ConflictItem, feature_named, spell_conflict};
use crate::variants::{Choice, Model, Solver, Variants};

const MAX_RECENT_CONCEPTS: usize = 16;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FeatureChoice {
    /// Feature numbers.
    #[serde(default)]
    selected: Vec<String>,
    #[serde(default)]
    excluded: Vec<String>,
    /// Whether all that is not selected is excluded.
    #[serde(default)]
    complete: bool,
}

#[derive(Serialize, ToSchema)]
pub struct ChoiceVerdict {
    /// Whether some variant has these choices.
    valid: bool,
    /// If not: choices and rules that cannot hold together. None of them can be spared.
    conflict: Vec<ConflictItem>,
    /// False when the model was too large to prove that no smaller conflict exists.
    conflict_is_smallest: bool,
    /// The features, beyond those chosen, that every such variant has.
    required: Vec<String>,
    /// The same for those that none has.
    forbidden: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub struct VariantPage {
    /// Of all valid variants, in decimal digits.
    count: String,
    /// All that can be chosen.
    features: Vec<String>,
    /// Those that no valid variant has.
    dead_features: Vec<String>,
    /// Each as the features that it has.
    variants: Vec<Vec<String>>,
    next: Option<String>,
}

pub struct Configurator {
    store: Store,
    /// The concepts that were checked since the newest change. A front end asks about one again with every click.
    recent: Mutex<Vec<(Stamp, Id, Arc<Records>)>>,
}

impl Configurator {
    pub fn new(store: Store) -> Self {
        Self { store, recent: Mutex::default() }
    }

    pub async fn check(
        &self,
        concept_id: Id,
        choice: FeatureChoice,
        moment: Option<Moment>,
        newest: Stamp,
    ) -> Result<ChoiceVerdict> {
        let records = self.recent_or_loaded(concept_id, moment, newest).await?;
        off_executor(move || judge(&records, concept_id, &choice)).await
    }

    /// `cursor` is the `next` of an earlier page, and has that page's state of the database in it.
    pub async fn variants(
        &self,
        concept_id: Id,
        moment: Option<Moment>,
        limit: usize,
        cursor: Option<&str>,
    ) -> Result<VariantPage> {
        let parse = |cursor: &str| {
            let (change, last) = cursor.split_once('.')?;
            Some((Moment::Change(change.parse::<u32>().ok()?.into()), last.to_owned()))
        };
        let (first_page, last) = cursor.map(|cursor| parse(cursor).ok_or_else(bad_cursor)).transpose()?.unzip();
        let (records, change) = self.load(concept_id, first_page.or(moment)).await?;
        off_executor(move || list_variants(&records, concept_id, change, last.as_deref(), limit)).await
    }

    async fn load(&self, concept_id: Id, moment: Option<Moment>) -> Result<(Records, Change)> {
        let (mut reader, mut records) = (self.store.read().await?, Records::default());
        let change = reader.go_to(moment.as_ref()).await?;
        reader.get(Kind::Concept, concept_id).await?;
        reader.load_concepts(&[concept_id], &mut records).await?;
        Ok((records, change))
    }

    async fn recent_or_loaded(&self, concept_id: Id, moment: Option<Moment>, newest: Stamp) -> Result<Arc<Records>> {
        let recent = || self.recent.lock().unwrap_or_else(PoisonError::into_inner);
        let known = recent().iter().find(|(stamp, id, _)| (*stamp, *id) == (newest, concept_id)).cloned();
        if let Some((.., records)) = known.filter(|_| moment.is_none()) {
            return Ok(records);
        }
        let (records, change) = self.load(concept_id, moment).await?;
        let records = Arc::new(records);
        if change == newest.change {
            let mut recent = recent();
            recent.retain(|(stamp, ..)| *stamp == newest);
            recent.insert(0, (newest, concept_id, records.clone()));
            recent.truncate(MAX_RECENT_CONCEPTS);
        }
        Ok(records)
    }
}

fn bad_cursor() -> Problem {
    Problem::parameter("cursor", "is not the `next` of a page")
}

fn judge(records: &Records, concept_id: Id, request: &FeatureChoice) -> Result<ChoiceVerdict> {
    let mut solver = Solver::new(Model::of(records, Some(concept_id)))?;
    let find = feature_named(records, records.concepts.get(concept_id).map_or("", |concept| &concept.namespace));
    let (mut choices, mut seen) = (Vec::new(), HashSet::default());
    for (number, is_on) in request
        .selected
        .iter()
        .map(|number| (number, true))
        .chain(request.excluded.iter().map(|number| (number, false)))
    {
        let unknown = |_| {
            Problem::invalid(
                "unknown_name",
                format!("The {} has no feature '{number}'.", records.describe(Kind::Concept, concept_id)),
            )
        };
        choices.extend(
            Some(Choice { feature_id: find(number.trim()).map_err(unknown)?, is_on })
                .filter(|choice| seen.insert(*choice)),
        );
    }
    let chosen: HashSet<Id> = choices.iter().map(|choice| choice.feature_id).collect();
    let unchosen = solver.model().options().filter(|id| request.complete && !chosen.contains(id));
    choices.extend(unchosen.map(|feature_id| Choice { feature_id, is_on: false }));

    let forced = solver.forced(&choices)?;
    let (conflict, conflict_is_smallest) =
        if forced.is_some() { (Vec::new(), true) } else { solver.conflict(&choices)? };
    let numbers = |is_on: bool| {
        let news = forced
            .iter()
            .flatten()
            .filter(|each| !request.complete && each.is_on == is_on && !chosen.contains(&each.feature_id));
        news.map(|each| records.feature_number(each.feature_id)).collect()
    };
    Ok(ChoiceVerdict {
        valid: forced.is_some(),
        conflict: spell_conflict(records, &conflict),
        conflict_is_smallest,
        required: numbers(true),
        forbidden: numbers(false),
    })
}

fn list_variants(
    records: &Records,
    concept_id: Id,
    change: Change,
    after: Option<&str>,
    limit: usize,
) -> Result<VariantPage> {
    let model = Model::of(records, Some(concept_id));
    let numbers = |ids: &mut dyn Iterator<Item = Id>| ids.map(|id| records.feature_number(id)).collect::<Vec<_>>();
    let (all, features) = (Variants::of(&model)?, numbers(&mut model.options()));
    let dead_features = match Solver::new(model)?.forced(&[])? {
        Some(forced) => numbers(&mut forced.iter().filter(|each| !each.is_on).map(|each| each.feature_id)),
        None => features.clone(),
    };
    let mut listed: Vec<_> = all.list(after).ok_or_else(bad_cursor)?.take(limit + 1).collect();
    let has_more = listed.len() > limit;
    listed.truncate(limit);
    let next = listed.last().filter(|_| has_more).map(|(_, cursor)| format!("{change}.{cursor}"));
    let variants = listed.into_iter().map(|(ids, _)| numbers(&mut ids.into_iter())).collect();
    Ok(VariantPage { count: all.count(), features, dead_features, variants, next })
}
