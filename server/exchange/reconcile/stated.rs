//! What a file speaks of at all. A CAD system knows no effectivity, and its silence does not contradict any.

use foldhash::HashSet;

use crate::exchange::{Clues, Writer};
use crate::model::{Definition, Property, Quantity, Records, Unit, Usage, UsageKind, is_instance_label};

/// The material that a CAD system gives a part that has none, in the languages of its menus.
const STEEL: &[&str] =
    &["Steel", "Stahl", "Acier", "Acero", "Acciaio", "Aço", "Stal", "Ocel", "Çelik", "Сталь", "钢", "鋼", "강철"];

#[derive(Clone, Copy)]
pub struct Stated {
    pub effectivities: bool,
    pub conditions: bool,
    pub placements: bool,
    pub designators: bool,
    pub substitutes: bool,
    pub rankings: bool,
    /// Whether it can say that two substitute for each other. A table has only the way from the one that counts.
    pub ways_back: bool,
    /// Whether a designator may be only the label of an instance.
    has_labels: bool,
    /// A bit for each kind of usage.
    kinds: u8,
}

impl Stated {
    pub fn by(file: &Records, clues: &Clues) -> Self {
        let usages = || file.usages.iter().map(|(_, usage)| usage);
        let kinds: HashSet<UsageKind> = usages().map(|usage| usage.kind).chain([UsageKind::Next]).collect();
        // A table ranks by the order of its columns, which says nothing of a sole substitute.
        let unranked = (clues.writer == Writer::Spreadsheet).then_some(1);
        let stated = Self {
            effectivities: !file.effectivities.is_empty(),
            conditions: usages().any(|usage| usage.condition.is_some()),
            placements: usages().any(|usage| usage.placement.is_some()),
            designators: true,
            substitutes: clues.lists_substitutes || !file.substitutes.is_empty(),
            rankings: file.substitutes.iter().any(|(_, link)| link.ranking > unranked),
            ways_back: clues.writer != Writer::Spreadsheet,
            has_labels: clues.writer != Writer::Spreadsheet,
            kinds: kinds.into_iter().map(|kind| 1 << kind as u8).sum(),
        };
        Self { designators: usages().any(|usage| stated.position(file, usage).is_some()), ..stated }
    }

    pub fn has_kind(self, kind: UsageKind) -> bool {
        self.kinds & (1 << kind as u8) != 0
    }

    /// A usage's designator, if it is a real one and the file has such.
    pub fn position<'r>(self, records: &Records, usage: &'r Usage) -> Option<&'r str> {
        let designator = usage.reference_designator.as_deref().filter(|_| self.designators)?;
        let child = records.product_of(usage.child_id)?;
        (!(self.has_labels && is_instance_label(designator, [&child.number, &child.name]))).then_some(designator)
    }
}

/// In whatever unit. What is measured on a shape is rounded otherwise by each export; a price or a count is not.
pub fn is_same_property(first: &Property, second: &Property) -> bool {
    match (first, second) {
        (Property::Quantity(Quantity::Measured(first)), Property::Quantity(Quantity::Measured(second))) => {
            let is_physical = first.unit.dimension().is_some() && first.unit != Unit::EACH;
            first.unit.convert(&first.value, &second.unit).ok().flatten().is_some_and(|value| {
                value == second.value || (is_physical && (value.to_f64() / second.value.to_f64() - 1.0).abs() < 1e-7)
            })
        }
        (Property::Text(one), Property::Text(other)) if STEEL.contains(&&**one) => STEEL.contains(&&**other),
        _ => first == second,
    }
}

/// How a definition of the file differs from a stored one in itself, but for the properties that are `prices`.
pub fn own_changes(definition: &Definition, stored: &Definition, prices: &[String]) -> Vec<String> {
    let mut changes = Vec::new();
    if definition.geometry.is_some() && definition.geometry != stored.geometry {
        changes.push("the geometry differs".to_owned());
    }
    for (name, value) in definition.properties.iter().filter(|(name, _)| !prices.contains(name)) {
        match stored.properties.get(name) {
            Some(other) if is_same_property(value, other) => {}
            Some(other) => changes.push(format!("{name} is {value} in the file, and stored as {other}")),
            None => changes.push(format!("{name} is {value} in the file, and is not stored")),
        }
    }
    changes
}
