//! The configurator: is a choice of features possible, what does it force, and which variants are there?

use std::sync::{Arc, Mutex, PoisonError};

use axum::http::Method;
use axum::response::IntoResponse;
use foldhash::HashSet;
use serde::{Deserialize, Serialize};
use serde_json::json;
use utoipa::ToSchema;

use super::openapi::Schemas;
use super::query::Parameter;
use super::route::{Answer, Call, JSON, Route, parse_body};
use super::{API, Problem, past};
use crate::model::{Id, Kind, Records};
use crate::store::{Change, Moment, Stamp, blocking};
use crate::structure::{ConflictItem, feature_named, spell_conflict};
use crate::variants::{Choice, Model, Solver, Variants};

const MAX_VARIANTS_LISTED: usize = 1000;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct FeatureChoice {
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
struct ChoiceVerdict {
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
struct VariantPage {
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

pub fn routes(schemas: &mut Schemas) -> Vec<Route> {
    let verdict =
        json!({"valid": true, "conflict": [], "conflict_is_smallest": true, "required": ["SB"], "forbidden": []});
    vec![
        Route::new(Method::POST, format!("{API}/concepts/{{id}}/check"), "check_concept", check)
            .about("configurator", "Check a choice of features")
            .needs(crate::store::Role::Viewer)
            .takes(past::parameters(""))
            .body(JSON, schemas.of::<FeatureChoice>(), Some(json!({"selected": ["AC", "EW"]})))
            .answers_with(200, "The verdict. Nothing is written.", JSON, schemas.of::<ChoiceVerdict>(), Some(verdict)),
        Route::new(Method::GET, format!("{API}/concepts/{{id}}/variants"), "list_variants", variants)
            .about("configurator", "Count and list the valid variants")
            .takes(past::parameters(""))
            .takes([
                Parameter::integer("limit", "Variants in a page: 100 unless stated, from 0 to 1,000."),
                Parameter::text("cursor", "The `next` of the page before."),
            ])
            .answers_with(200, "One page.", JSON, schemas.of::<VariantPage>(), None),
    ]
}

async fn load(call: &Call, as_of: Option<Change>) -> Result<(Records, Change), Problem> {
    let (mut reader, mut records) = (call.app.store.read().await?, Records::default());
    let change = reader.go_to(as_of.map(Moment::Change).or(past::moment(&call.query, "")?).as_ref()).await?;
    reader.get(Kind::Concept, call.id).await?;
    reader.load_concepts(&[call.id], &mut records).await?;
    Ok((records, change))
}

/// The concepts that were checked since the newest change. A configurator asks about one again with every click.
#[derive(Default)]
pub struct RecentConcepts(Mutex<Vec<(Stamp, Id, Arc<Records>)>>);

impl RecentConcepts {
    const MOST: usize = 16;

    async fn get(&self, call: &Call) -> Result<Arc<Records>, Problem> {
        let recent = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_present = past::moment(&call.query, "")?.is_none();
        let known = recent().iter().find(|(stamp, id, _)| (*stamp, *id) == (call.newest, call.id)).cloned();
        if let Some((.., records)) = known.filter(|_| is_present) {
            return Ok(records);
        }
        let (records, change) = load(call, None).await?;
        let records = Arc::new(records);
        if change == call.newest.change {
            let mut recent = recent();
            recent.retain(|(stamp, ..)| *stamp == call.newest);
            recent.insert(0, (call.newest, call.id, records.clone()));
            recent.truncate(Self::MOST);
        }
        Ok(records)
    }
}

async fn check(mut call: Call) -> Answer {
    let choice: FeatureChoice = parse_body(call.json().await?)?;
    let records = call.app.concepts.get(&call).await?;
    Ok(axum::Json(blocking(move || judge(&records, call.id, &choice)).await?).into_response())
}

fn judge(records: &Records, concept_id: Id, request: &FeatureChoice) -> Result<ChoiceVerdict, Problem> {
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

async fn variants(call: Call) -> Answer {
    let bad_cursor = || Problem::parameter("cursor", "is not the `next` of a page");
    let limit = call.query.integer("limit", 0..=MAX_VARIANTS_LISTED)?.unwrap_or(100);
    let parse = |cursor: &str| {
        cursor.split_once('.').and_then(|(change, last)| Some((change.parse::<u32>().ok()?.into(), last.to_owned())))
    };
    let (as_of, last) =
        call.query.text("cursor").map(|cursor| parse(cursor).ok_or_else(bad_cursor)).transpose()?.unzip();
    let (records, change) = load(&call, as_of).await?;
    let page = blocking(move || {
        let model = Model::of(&records, Some(call.id));
        let numbers = |ids: &mut dyn Iterator<Item = Id>| ids.map(|id| records.feature_number(id)).collect::<Vec<_>>();
        let (all, features) = (Variants::of(&model)?, numbers(&mut model.options()));
        let dead_features = match Solver::new(model)?.forced(&[])? {
            Some(forced) => numbers(&mut forced.iter().filter(|each| !each.is_on).map(|each| each.feature_id)),
            None => features.clone(),
        };
        let mut listed: Vec<_> = all.list(last.as_deref()).ok_or_else(bad_cursor)?.take(limit + 1).collect();
        let has_more = listed.len() > limit;
        listed.truncate(limit);
        let next = listed.last().filter(|_| has_more).map(|(_, cursor)| format!("{change}.{cursor}"));
        let variants = listed.into_iter().map(|(ids, _)| numbers(&mut ids.into_iter())).collect();
        Ok::<_, Problem>(VariantPage { count: all.count(), features, dead_features, variants, next })
    });
    Ok(axum::Json(page.await?).into_response())
}
