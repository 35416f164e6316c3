//! Where each child stands in its parent, and which children live in other files.

use foldhash::{HashMap, HashSet};

use super::Reader;
use crate::exchange::base_name;
use crate::exchange::step::shapes::Shapes;
use crate::exchange::step::source::{Fail, Instance};
use crate::model::{Id, MAX_IDENTIFIER_LENGTH, Placement, UsageKind, check_text};
use crate::part21::{Slot, SyntaxError};

const IN_CONTEXT: &str = "context_dependent_shape_representation";

impl Reader<'_> {
    /// A placement that cannot be read is a warning: no quantity rests on it.
    pub(super) fn placements(&mut self, shapes: &Shapes) -> Result<(), SyntaxError> {
        let source = self.source;
        for slot in source.all(IN_CONTEXT) {
            let outcome = self.by_transformation(&source.peek(slot)?, shapes);
            self.settle_placement(slot, outcome)?;
        }
        if source.all("mapped_item").is_empty() {
            return Ok(());
        }
        // A mapped item is tied to its usage by a representation of the usage's own, or else only by what it maps.
        let mut mapped: HashMap<(Slot, Slot), Vec<(Slot, Slot)>> = HashMap::default();
        for (owner, representation) in shapes.of.iter().flat_map(|(owner, all)| all.iter().map(|each| (*owner, *each)))
        {
            for item in source
                .peek(representation)?
                .taken_as("representation")
                .links(1)
                .filter(|item| source.is(*item, "mapped_item"))
            {
                let Some(map) = source.peek(item)?.after("mapped_item", 1).link(0) else { continue };
                let shown = source.peek(map)?.taken_as("representation_map").link(1);
                shown
                    .into_iter()
                    .for_each(|shown| mapped.entry((owner, shown)).or_default().insert(0, (item, representation)));
            }
        }
        let unplaced =
            self.records.usages.iter().filter(|(_, usage)| usage.kind == UsageKind::Next && usage.placement.is_none());
        let mut unplaced: Vec<[Slot; 3]> =
            unplaced.map(|(id, usage)| [id, usage.parent_id, usage.child_id].map(|id| id as Slot)).collect();
        unplaced.sort_by_key(|[usage, ..]| !shapes.of.contains_key(usage));
        let mut taken = HashSet::default();
        for [usage, parent, child] in unplaced {
            let keys = [usage, parent]
                .into_iter()
                .flat_map(|owner| shapes.representations(child).iter().map(move |shown| (owner, *shown)));
            let mut next_free =
                |key| std::iter::from_fn(|| mapped.get_mut(&key)?.pop()).find(|(item, _)| taken.insert(*item));
            if let Some((item, representation)) = keys.into_iter().find_map(&mut next_free) {
                let outcome = self.mapping(item, representation).map(|placement| (usage as Id, placement));
                self.settle_placement(item, outcome)?;
            }
        }
        Ok(())
    }

    fn settle_placement(&mut self, slot: Slot, outcome: Result<(Id, Placement), Fail>) -> Result<(), SyntaxError> {
        match outcome {
            Ok((id, placement)) => {
                self.source.mark(slot);
                self.records
                    .usages
                    .get_mut(id)
                    .into_iter()
                    .for_each(|usage| _ = usage.placement.get_or_insert(Box::new(placement)));
            }
            Err(Fail::Syntax(error)) => return Err(error),
            Err(Fail::Invalid(_, why)) => {
                self.warn("unreadable_placement", slot, || format!("A usage is left without its placement: {why}."))
            }
            Err(Fail::NotOne | Fail::Dependent(_)) => {}
        }
        Ok(())
    }

    fn by_transformation(&mut self, instance: &Instance<'_>, shapes: &Shapes) -> Result<(Id, Placement), Fail> {
        let (source, ends) = (self.source, instance.of(IN_CONTEXT));
        let shape = ends.link(1).ok_or(Fail::NotOne)?;
        let id = source.shaped(shape)?.ok_or(Fail::NotOne)? as Id;
        let (parent, child) = self
            .records
            .usages
            .get(id)
            .map(|usage| (usage.parent_id as Slot, usage.child_id as Slot))
            .ok_or(Fail::NotOne)?;
        let link = source.open(ends.reference(0, "representation_relation")?)?;
        source.mark(shape);
        let own = link.taken_as("representation_relationship");
        let (first, second) = (own.reference(2, "rep_1")?, own.reference(3, "rep_2")?);
        let Some(operator) = link.after("representation_relationship_with_transformation", 4).link(0) else {
            return Ok((id, Placement::IDENTITY));
        };
        let placement = self.transformation(operator, first, second)?;
        // The child's representation should be the first, and many systems write it second.
        let has = |owner, representation| shapes.representations(owner).contains(&representation);
        let is_reversed = (has(parent, first) || has(child, second)) && !has(child, first) && !has(parent, second);
        Ok((id, if is_reversed { placement.inverse().tidied() } else { placement }))
    }

    /// The place, in `representation`, of what a mapped item shows.
    fn mapping(&mut self, item: Slot, representation: Slot) -> Result<Placement, Fail> {
        let source = self.source;
        let item = source.peek(item)?;
        let own = item.after("mapped_item", 1);
        let map = source.open(own.reference(0, "mapping_source")?)?;
        let map = map.taken_as("representation_map");
        let (from_unit, to_unit) =
            (self.length_unit(map.reference(1, "mapped_representation")?)?, self.length_unit(representation)?);
        let origin = self.placement(map.reference(0, "mapping_origin")?, from_unit)?;
        Ok(self.placement(own.reference(1, "mapping_target")?, to_unit)?.then(&origin.inverse()).tidied())
    }

    /// Notes the file of each definition that has no children here. Nothing is ever opened by that name.
    pub(super) fn external_files(&mut self) -> Result<(), SyntaxError> {
        let source = self.source;
        let mut references: Vec<(Slot, Slot, Slot)> = Vec::new();
        for slot in source.all("applied_document_reference") {
            let instance = source.peek(slot)?;
            let document = instance
                .taken_as("document_reference")
                .link(0)
                .filter(|document| source.is(*document, "document_file"));
            references.extend(
                instance
                    .after("applied_document_reference", 2)
                    .links(0)
                    .filter_map(|item| Some((item, document?, slot))),
            );
        }
        for slot in source.all("product_definition_with_associated_documents") {
            references.extend(
                source
                    .peek(slot)?
                    .after("product_definition_with_associated_documents", 4)
                    .links(0)
                    .map(|document| (slot, document, slot)),
            );
        }
        let parents: HashSet<Id> =
            self.records.usages.iter().filter(|_| !references.is_empty()).map(|(_, usage)| usage.parent_id).collect();
        for (item, document, slot) in references.into_iter().filter(|(item, ..)| !parents.contains(&(*item as Id))) {
            let instance = source.peek(document)?;
            let names = [0, 1, 2].into_iter().filter_map(|position| instance.taken_as("document").text(position).ok());
            // A drawing or a data sheet holds no children.
            let is_step = |name: &String| {
                [".stp", ".step", ".stpz", ".p21"].iter().any(|ending| name.trim().to_lowercase().ends_with(ending))
            };
            let name = names.filter(is_step).find(|name| check_text(base_name(name), MAX_IDENTIFIER_LENGTH).is_ok());
            if let Some((definition, name)) = self.records.definitions.get_mut(item as Id).zip(name) {
                definition.external_file = Some(base_name(&name).to_owned());
                [document, slot].into_iter().for_each(|slot| source.mark(slot));
            }
        }
        Ok(())
    }
}
