//! Takes out of an export what its schema has no place for, and says what that was.

use foldhash::HashSet;

use super::Schema;
use crate::exchange::anchor::{anchor_effectivities, move_to_designs};
use crate::exchange::number_repeats;
use crate::model::{
    CARRIER_NAME, ConfigurationDesign, ConfigurationItem, Definition, Effectivity, Id, Kind, PackedRecords, Product,
    Record, RecordSet, Records, Substitute, Usage, UsageKind, Version,
};
use crate::variants::spell;

/// One line for each record or value that is left out.
#[derive(Debug, Default)]
pub struct Omissions(Vec<String>);

impl Omissions {
    pub fn add(&mut self, what: String) {
        self.0.push(what);
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &String> {
        self.0.iter()
    }
}

impl Schema {
    /// Whether it has an entity for this kind of record.
    pub fn holds(self, kind: Kind) -> bool {
        match kind {
            Kind::MakeFromGroup => self == Self::Full,
            Kind::Package | Kind::Terminal => matches!(self, Self::Ap210 | Self::Full),
            Kind::ItemRelationship | Kind::AssemblyFeature | Kind::Mate => !matches!(self, Self::Ap203 | Self::Ap214),
            Kind::OccurrenceRelationship
            | Kind::Feature
            | Kind::FeatureAssociation
            | Kind::FeatureRelationship
            | Kind::ConceptRelationship => self != Self::Ap203,
            _ => true,
        }
    }
}

/// Products of `namespace` keep their numbers, whatever others there are.
pub fn fit(records: &mut PackedRecords, schema: Schema, namespace: &str) -> Omissions {
    let mut omissions = Omissions::default();
    rename_foreign_products(records, namespace, &mut omissions);
    Stripper { records, omissions: &mut omissions }.packed_values(
        Kind::Definition,
        &["external_file"],
        |definition: &mut Definition| {
            definition.external_file.take().map(|name| format!("the reference to the missing file {name}"))
        },
    );
    Stripper { records, omissions: &mut omissions }.values(Kind::ConfigurationDesign, name_for_its_role);
    if schema == Schema::Full {
        return omissions;
    }
    let features = records.others.features.clone();
    Stripper { records, omissions: &mut omissions }.packed_values(Kind::Usage, &["condition"], |usage: &mut Usage| {
        let number = |id| features.get(id).map(|feature| feature.number.clone()).unwrap_or_default();
        let condition = usage.condition.take_if(|_| schema == Schema::Ap203 || !usage.kind.is_assembly());
        condition.map(|condition| format!("the condition {}", spell(&condition, number)))
    });
    let mut doomed: Vec<(Kind, Id)> = Vec::new();
    if schema == Schema::Ap203 {
        doomed = fit_ap203(records, &mut omissions);
    }
    for &kind in Kind::ALL.iter().filter(|kind| !schema.holds(**kind)) {
        doomed.extend(records.ids(kind).into_iter().map(|id| (kind, id)));
    }
    if schema == Schema::Ap210 {
        let records = &records.others;
        // A package is its own shape, so it has no place for the mark that tells assembly features from other aspects.
        let packages: HashSet<Id> = records.packages.iter().map(|(_, package)| package.definition_id).collect();
        let is_on_package = |id: &Id| {
            records.assembly_features.get(*id).is_some_and(|feature| packages.contains(&feature.definition_id))
        };
        let mates = records.assembly_feature_relationships.iter().map(|(_, mate)| [mate.relating_id, mate.related_id]);
        let kept: HashSet<Id> = mates.filter(|ends| !ends.iter().any(is_on_package)).flatten().collect();
        doomed.extend(
            records
                .assembly_features
                .iter()
                .filter(|(id, _)| !kept.contains(id))
                .map(|(id, _)| (Kind::AssemblyFeature, id)),
        );
    }
    omit_records(records, doomed, &mut omissions);
    // An omitted usage may have been the way from a design down to an effectivity.
    if schema == Schema::Ap203 {
        anchor_effectivities(records, Kind::Version);
    }

    let mut strip = Stripper { records, omissions: &mut omissions };
    strip.packed_values(Kind::Version, &["name"], |version: &mut Version| name(&mut version.name));
    // The link itself stays: without it both parts would count.
    strip.values(Kind::Substitute, |link: &mut Substitute| {
        link.ranking_rationale = None;
        link.ranking.take().map(|ranking| format!("the ranking {ranking}"))
    });
    omissions
}

/// A file has one namespace, and a reader would take two products with one number for versions of one.
fn rename_foreign_products(records: &mut PackedRecords, namespace: &str, omissions: &mut Omissions) {
    if records.products.iter().all(|(_, product)| product.namespace == namespace) {
        return;
    }
    let mut numbers: Vec<_> =
        records.products.iter().map(|(id, product)| (product.namespace != namespace, id, product.number)).collect();
    numbers.sort_unstable();
    for (id, number) in number_repeats(numbers.iter().map(|(_, id, number)| (*id, (), &**number))) {
        records.products.change([id], |_, record| {
            let Some(product) = record.downcast::<Product>() else { return };
            omissions.add(format!(
                "the namespace {} of {}, which is written as {number}",
                product.namespace, product.number
            ));
            product.number.clone_from(&number);
        });
    }
}

/// Takes out the values that only AP203 has no place for, and gives such records. Items stay, so their
/// references to features must go before the features do.
fn fit_ap203(records: &mut PackedRecords, omissions: &mut Omissions) -> Vec<(Kind, Id)> {
    let version_of = |others: &Records, design_id: Id| {
        let definition = records.definitions.row(others.configuration_designs.get(design_id)?.definition_id?)?;
        Some((Kind::Version, definition.owner_id()))
    };
    move_to_designs(&mut records.others, false, |others, id| {
        version_of(others, others.effectivities.get(id)?.configuration_design_id?)
    });
    let mut strip = Stripper { records, omissions };
    strip.packed_values(Kind::Definition, &["name", "properties"], |definition: &mut Definition| {
        let properties =
            std::mem::take(&mut definition.properties).into_keys().map(|name| format!("the property '{name}'"));
        name(&mut definition.name).into_iter().chain(properties)
    });
    strip.packed_values(Kind::Usage, &["find_number", "scrap", "setup_quantity"], |usage: &mut Usage| {
        let taken = [
            usage.find_number.take().map(|_| "the find number"),
            usage.scrap.take().map(|_| "the scrap"),
            usage.setup_quantity.take().map(|_| "the set-up quantity"),
        ];
        taken.into_iter().flatten().map(str::to_owned)
    });
    strip.values(Kind::ConfigurationItem, |item: &mut ConfigurationItem| {
        std::mem::take(&mut item.feature_association_ids).first().map(|_| "the features".to_owned())
    });
    strip.values(Kind::ConfigurationDesign, |design: &mut ConfigurationDesign| {
        words(&mut design.name, &mut design.description)
    });
    strip.values(Kind::Effectivity, |effectivity: &mut Effectivity| {
        words(&mut effectivity.name, &mut effectivity.description)
    });

    let make_from = records
        .usages
        .outlines()
        .filter(|usage| usage.kind == UsageKind::MakeFrom)
        .map(|usage| (Kind::Usage, usage.id));
    let of_one_view = records.others.configuration_designs.iter().filter(|(_, design)| design.definition_id.is_some());
    make_from.chain(of_one_view.map(|(id, _)| (Kind::ConfigurationDesign, id))).collect()
}

/// A reader takes a design for a carrier by its name, so a carrier must have that name and no other design may.
fn name_for_its_role(design: &mut ConfigurationDesign) -> Option<String> {
    let is_misleading = design.only_carries_effectivities != (design.name == CARRIER_NAME);
    let omitted = is_misleading.then(|| name(&mut design.name)).flatten();
    if design.only_carries_effectivities {
        CARRIER_NAME.clone_into(&mut design.name);
    }
    omitted
}

fn words(own_name: &mut String, description: &mut Option<String>) -> impl Iterator<Item = String> + use<> {
    name(own_name).into_iter().chain(description.take().map(|_| "the description".to_owned()))
}

fn name(name: &mut String) -> Option<String> {
    (!name.is_empty()).then(|| format!("the name '{}'", std::mem::take(name)))
}

fn omit_records(records: &mut PackedRecords, mut doomed: Vec<(Kind, Id)>, omissions: &mut Omissions) {
    if doomed.is_empty() {
        return;
    }
    let set: HashSet<_> = doomed.iter().copied().collect();
    doomed.extend(records.dependants(&set));
    omissions.0.extend(doomed.iter().map(|(kind, id)| records.describe(*kind, *id)));
    records.remove_with_dependants(set);
}

struct Stripper<'a> {
    records: &'a mut PackedRecords,
    omissions: &'a mut Omissions,
}

impl Stripper<'_> {
    /// `take` removes values from a record and names them.
    fn values<T: Record, I: IntoIterator<Item = String>>(&mut self, kind: Kind, take: impl Fn(&mut T) -> I) {
        let mut taken = Vec::new();
        self.records.others.table_mut(kind).for_each(|id, record| {
            taken.extend(record.downcast().map(&take).into_iter().flatten().map(|what| (id, what)));
        });
        self.note(kind, &taken);
    }

    /// The same for a kind that is packed. Only the records that have one of `fields` are looked at.
    fn packed_values<T: Record, I: IntoIterator<Item = String>>(
        &mut self,
        kind: Kind,
        fields: &[&str],
        take: impl Fn(&mut T) -> I,
    ) {
        let (rows, mut taken) = (self.records.packed_mut(kind).expect("this kind is packed"), Vec::new());
        rows.change_with(fields, |id, record| {
            taken.extend(record.downcast().map(&take).into_iter().flatten().map(|what| (id, what)));
        });
        self.note(kind, &taken);
    }

    fn note(&mut self, kind: Kind, taken: &[(Id, String)]) {
        for of_one in taken.chunk_by(|(one, _), (other, _)| one == other) {
            let owner = self.records.describe(kind, of_one[0].0);
            self.omissions.0.extend(of_one.iter().map(|(_, what)| format!("{what} of {owner}")));
        }
    }
}
