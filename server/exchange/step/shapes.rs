//! Which representations in a file make up each definition's shape. Import and export must agree on this.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::source::Source;
use crate::part21::{Slot, SyntaxError};

pub struct Shapes {
    /// From what a shape is of (a definition or a usage) to its own representations, then those tied to them
    /// without a transformation.
    pub of: BTreeMap<Slot, Vec<Slot>>,
}

impl Source<'_> {
    /// What a product_definition_shape is the shape of. In AP210 a definition may be its own.
    pub fn shaped(&self, shape: Slot) -> Result<Option<Slot>, SyntaxError> {
        if self.is(shape, "product_definition") {
            return Ok(Some(shape));
        }
        Ok(self.peek(shape)?.of("property_definition").link(2))
    }

    /// The items of a representation that are geometry. Axes, and an assembly's mapped items, say where children
    /// go, and that belongs to the usages.
    pub fn geometry_items(&self, representation: Slot, is_assembly: bool) -> Result<Vec<Slot>, SyntaxError> {
        let is_placement = |name: &str| name.starts_with("axis2_placement") || (is_assembly && name == "mapped_item");
        Ok(self
            .peek(representation)?
            .taken_as("representation")
            .links(1)
            .filter(|item| !self.is_named(*item, is_placement))
            .collect())
    }

    /// The definitions that have children in the file.
    pub fn assemblies(&self) -> Result<HashSet<Slot>, SyntaxError> {
        let parent = |slot| Ok(self.peek(slot)?.of("product_definition_relationship").link(3));
        self.all("next_assembly_usage_occurrence").into_iter().filter_map(|slot| parent(slot).transpose()).collect()
    }
}

impl Shapes {
    pub fn find(source: &Source<'_>) -> Result<Self, SyntaxError> {
        let mut of: BTreeMap<Slot, Vec<Slot>> = BTreeMap::new();
        for slot in source.all("shape_definition_representation") {
            let instance = source.peek(slot)?;
            let link = instance.of("property_definition_representation");
            if let (Some(shape), Some(representation)) = (link.link(0), link.link(1))
                && let Some(owner) = source.shaped(shape)?.filter(|owner| !source.is(*owner, "shape_aspect"))
            {
                of.entry(owner).or_default().push(representation);
            }
        }
        let mut tied: HashMap<Slot, Vec<Slot>> = HashMap::default();
        for slot in source.all("shape_representation_relationship") {
            if !source.is(slot, "representation_relationship_with_transformation") {
                let instance = source.peek(slot)?;
                let ends = instance.taken_as("representation_relationship");
                if let (Some(first), Some(second)) = (ends.link(2), ends.link(3)) {
                    tied.entry(first).or_default().push(second);
                    tied.entry(second).or_default().push(first);
                }
            }
        }
        let owned: HashSet<Slot> = of.values().flatten().copied().collect();
        for representations in of.values_mut() {
            let (mut seen, mut next) = (HashSet::default(), 0);
            while let Some(slot) = representations.get(next) {
                let others = tied.get(slot).into_iter().flatten();
                representations.extend(others.filter(|other| !owned.contains(other) && seen.insert(**other)));
                next += 1;
            }
        }
        Ok(Self { of })
    }

    pub fn representations(&self, owner: Slot) -> &[Slot] {
        self.of.get(&owner).map_or(&[], Vec::as_slice)
    }
}
