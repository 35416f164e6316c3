//! Setting usages aside changes no plan.

use proptest::prelude::*;

use super::*;
use crate::model::{
    DEFAULT_VIEW, Definition, Effectivity, Measure, Number, PackedTable, Product, Property, Quantity, Serials,
    Substitute, Usage,
};

/// Definition n is of this product and revision, and uses only later ones.
const PARTS: [(Id, &str); 9] =
    [(0, "A"), (0, "B"), (1, "A"), (2, "A"), (2, "A.2"), (3, "A"), (4, "A"), (5, "A"), (6, "A")];
const LAST_ASSEMBLY: usize = 5;

/// What one side has differently from the other.
#[derive(Debug, Clone)]
enum Edit {
    Quantity(usize),
    Name(usize),
    Removal(usize),
    Limit(usize),
    Substitution(usize),
    Property(usize),
    Absence(usize),
    Release(usize),
    Unstated(usize),
}

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    use Edit::*;
    let kinds = [Quantity, Name, Removal, Limit, Substitution, Property, Absence, Release, Unstated];
    prop::collection::vec((0..kinds.len(), 0..1000usize).prop_map(move |(kind, which)| kinds[kind](which)), 0..3)
}

/// Each of `links` is a parent, and how much later its child is. Ids begin at `base`.
fn structure(links: &[(usize, usize)], base: Id) -> Records {
    let mut records = Records::default();
    for ((product, revision), id) in PARTS.into_iter().zip(base..) {
        let (product_id, stated_revision) =
            (base + product, revision.split_once('.').map(|(major, _)| major.to_owned()));
        records.products.insert(product_id, Product { number: format!("P{product}"), ..Product::default() });
        let version = Version { product_id, revision: revision.to_owned(), stated_revision, ..Version::default() };
        records.versions.insert(id, version);
        records
            .definitions
            .insert(id, Definition { version_id: id, view: DEFAULT_VIEW.to_owned(), ..Definition::default() });
    }
    for (&(parent, step), id) in links.iter().zip(base..) {
        let below: Vec<usize> = (parent..PARTS.len()).filter(|child| PARTS[*child].0 != PARTS[parent].0).collect();
        let (parent_id, child_id) = (base + parent as Id, base + below[step % below.len()] as Id);
        records.usages.insert(id, Usage { parent_id, child_id, number: (id - base).to_string(), ..Usage::default() });
    }
    records
}

fn apply(edit: &Edit, records: &mut Records) -> Option<()> {
    let pick = |records: &Records, kind, which: &usize| {
        let ids = records.ids(kind);
        which.checked_rem(ids.len()).map(|position| ids[position])
    };
    match edit {
        Edit::Quantity(which) => {
            records.usages.get_mut(pick(records, Kind::Usage, which)?)?.quantity =
                Some(Quantity::Measured(Measure::each(Number::whole(2))));
        }
        Edit::Name(which) => "other".clone_into(&mut records.usages.get_mut(pick(records, Kind::Usage, which)?)?.name),
        Edit::Removal(which) => {
            records.remove_with_dependants(HashSet::from_iter([(Kind::Usage, pick(records, Kind::Usage, which)?)]));
        }
        Edit::Limit(which) => {
            let (usage_id, serials) =
                (pick(records, Kind::Usage, which)?, Some(Serials { start: Some("5".to_owned()), end: None }));
            records.effectivities.insert(usage_id, Effectivity { usage_id, serials, ..Effectivity::default() });
        }
        Edit::Substitution(which) => {
            let base_id = pick(records, Kind::Usage, which)?;
            let parent_id = records.usages[base_id].parent_id;
            let (substitute_id, _) =
                records.usages.iter().find(|(id, other)| *id > base_id && other.parent_id == parent_id)?;
            records.substitutes.insert(base_id, Substitute { base_id, substitute_id, ..Substitute::default() });
        }
        Edit::Property(which) => {
            let definition = records.definitions.get_mut(pick(records, Kind::Definition, which)?)?;
            definition.properties.insert("finish".to_owned(), Property::Text(which.to_string()));
        }
        Edit::Absence(which) => {
            records.remove_with_dependants(HashSet::from_iter([(Kind::Version, pick(records, Kind::Version, which)?)]));
        }
        Edit::Release(which) => records.versions.get_mut(pick(records, Kind::Version, which)?)?.state = State::Released,
        Edit::Unstated(which) => {
            let version = records.versions.get_mut(pick(records, Kind::Version, which)?)?;
            version.stated_revision = Some(String::new()).filter(|_| version.revision == "A");
        }
    }
    Some(())
}

/// All that a plan does and says, in words that do not depend on local ids of stand-ins.
fn outcome(file: Records, stored: Counterparts, terms: &Terms) -> Vec<String> {
    let mut warnings = Warnings::default();
    let mut plan = match reconcile(file, stored, terms, &mut warnings) {
        Ok(plan) => plan,
        Err(rejection) => return vec![format!("{rejection:?}")],
    };
    let amended: Vec<_> = plan.amendments.iter().map(|each| (each.kind, each.id)).collect();
    let predecessors = std::collections::BTreeMap::from_iter(plan.predecessors);
    let mut lines = vec![
        format!("{warnings:?}"),
        format!("{:?}", (plan.removed, amended, plan.refilled, plan.added_versions, plan.successors, predecessors)),
    ];
    let Additions { records, stand_ins, .. } = &mut plan.additions;
    for &kind in Kind::ALL {
        let new_ids: Vec<Vec<Id>> = Kind::ALL.iter().map(|kind| records.ids(*kind)).collect();
        records.table_mut(kind).for_each(|_, record| {
            record.references(|_, target, id| {
                let position = || -(new_ids[target as usize].binary_search(id).expect("it is a new record") as Id);
                *id = stand_ins.get(target, *id).unwrap_or_else(position);
            });
            lines.push(format!("{kind:?} {:?}", record.values()));
        });
    }
    lines
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1500, rng_seed: prop::test_runner::RngSeed::Fixed(44), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_plan_is_the_same_with_usages_set_aside_as_with_all(
        links in prop::collection::vec((0..=LAST_ASSEMBLY, 0..9usize), 10..30),
        [shared, in_file, in_store] in [edits(), edits(), edits()],
        policy in prop::sample::select(&[OnConflict::Revise, OnConflict::Replace, OnConflict::Keep, OnConflict::Reject][..]),
        is_repeat in any::<bool>(),
    ) {
        let [file, mut stored] = [(1, in_file), (1000, in_store)].map(|(base, own)| {
            let mut records = structure(&links, base);
            shared.iter().chain(&own).for_each(|edit| _ = apply(edit, &mut records));
            records
        });
        let terms = Terms { policy, clues: Clues::default(), links: HashMap::default(), is_repeat, passed_over: Vec::new() };
        let usages = PackedTable::of(Kind::Usage, std::mem::take(&mut stored.usages));
        let packed = || Counterparts { records: stored.clone(), usages: usages.clone() };
        prop_assert_eq!(outcome(file.clone(), packed(), &terms), outcome(file, packed().unpack(), &terms));
    }
}
