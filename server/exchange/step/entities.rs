//! What an entity name in a file stands for: its long name and its supertypes.

use std::sync::LazyLock;

use foldhash::HashMap;

const SHORT_NAMES: &[(&str, &str)] = &[
    ("acus", "assembly_component_usage_substitute"),
    ("acuswr", "assembly_component_usage_substitute_with_ranking"),
    ("alpctr", "altered_package_terminal"),
    ("alprrl", "alternate_product_relationship"),
    ("ascmus", "assembly_component_usage"),
    ("cfrwc", "concept_feature_relationship_with_condition"),
    ("clndt", "calendar_date"),
    ("cnbsun", "conversion_based_unit"),
    ("cncnft", "conditional_concept_feature"),
    ("cndpun", "context_dependent_unit"),
    ("cnfdsg", "configuration_design"),
    ("cnfeff", "configuration_effectivity"),
    ("cnfitm", "configuration_item"),
    ("cnftop", "concept_feature_operator"),
    ("cnftrl", "concept_feature_relationship"),
    ("cnitrl", "configuration_item_relationship"),
    ("dtantm", "date_and_time"),
    ("dtdeff", "dated_effectivity"),
    ("effctv", "effectivity"),
    ("inasf", "instanced_assembly_feature"),
    ("inasfr", "instanced_assembly_feature_relationship"),
    ("inasfrra", "instanced_assembly_feature_relationship_representation_association"),
    ("lmwu", "length_measure_with_unit"),
    ("lntrtr", "length_trimmed_terminal"),
    ("lteff", "lot_effectivity"),
    ("mfuo", "make_from_usage_option"),
    ("mfuog", "make_from_usage_option_group"),
    ("mmwu", "mass_measure_with_unit"),
    ("mswtun", "measure_with_unit"),
    ("nauo", "next_assembly_usage_occurrence"),
    ("nmdunt", "named_unit"),
    ("pcfa", "product_concept_feature_association"),
    ("pdfwss", "product_definition_formation_with_specified_source"),
    ("pdwad", "product_definition_with_associated_documents"),
    ("prcnft", "product_concept_feature"),
    ("prcnrl", "product_concept_relationship"),
    ("prdcnc", "product_concept"),
    ("prdcnt", "product_context"),
    ("prdct", "product"),
    ("prddfn", "product_definition"),
    ("prdfcn", "product_definition_context"),
    ("prdfef", "product_definition_effectivity"),
    ("prdffr", "product_definition_formation"),
    ("prdfrl", "product_definition_relationship"),
    ("prdfsh", "product_definition_shape"),
    ("prdfus", "product_definition_usage"),
    ("prpc", "product_related_product_category"),
    ("prusoc", "promissory_usage_occurrence"),
    ("qacu", "quantified_assembly_component_usage"),
    ("shdfrp", "shape_definition_representation"),
    ("shfrtr", "shape_formed_terminal"),
    ("shuo", "specified_higher_usage_occurrence"),
    ("srnmef", "serial_numbered_effectivity"),
    ("srprtr", "surface_prepped_terminal"),
    ("sunt", "si_unit"),
];

type Layout = Vec<(&'static str, usize)>;

/// Each word of the indented lines of a table, with the line at the margin that it stands under.
pub fn grouped(table: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut heading = "";
    table.lines().flat_map(move |line| {
        let (words, is_heading) = (line.split_whitespace(), !line.starts_with(' '));
        heading = if is_heading { line } else { heading };
        words.filter(move |_| !is_heading).zip(std::iter::repeat(heading))
    })
}

static LAYOUTS: LazyLock<HashMap<&'static str, Layout>> = LazyLock::new(|| {
    let supertype = |word: &'static str| word.split_once('@').and_then(|(name, at)| Some((name, at.parse().ok()?)));
    grouped(include_str!("subtypes.txt"))
        .map(|(entity, heading)| (entity, heading.split_whitespace().filter_map(supertype).collect()))
        .collect()
});

/// In lower case.
pub fn long_name(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    SHORT_NAMES.iter().find(|(short, _)| *short == name).map_or(name, |(_, long)| (*long).to_owned())
}

/// The known entities that `entity` is, each with the position of its own first attribute.
pub fn layout(entity: &str) -> &'static [(&'static str, usize)] {
    LAYOUTS.get(entity).map_or(&[], Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    fn lineage(entities: &Value, entity: &str, found: &mut Vec<String>) {
        for parent in entities[entity]["supertypes"].as_array().into_iter().flatten() {
            lineage(entities, parent.as_str().unwrap(), found);
        }
        if !found.iter().any(|name| name == entity) {
            found.push(entity.to_owned());
        }
    }

    #[test]
    fn every_subtype_of_a_definition_or_a_usage_has_its_published_layout() {
        let Some(shared) = std::env::var_os("TENON_SAMPLES") else {
            return eprintln!("skipped: TENON_SAMPLES is not set");
        };
        let mut compared = 0;
        for schema in std::fs::read_dir(std::path::Path::new(&shared).join("schemas")).unwrap() {
            let schema: Value = serde_json::from_slice(&std::fs::read(schema.unwrap().path()).unwrap()).unwrap();
            let entities = &schema["entities"];
            for entity in entities.as_object().unwrap().keys() {
                let (mut ancestors, mut offset) = (Vec::new(), 0);
                lineage(entities, entity, &mut ancestors);
                for ancestor in ancestors {
                    if ancestor != *entity && ["product_definition", "product_definition_usage"].contains(&&*ancestor) {
                        assert!(layout(entity).contains(&(&ancestor, offset)), "{entity} as {ancestor}");
                        compared += 1;
                    }
                    offset += entities[&ancestor]["attributes"].as_array().unwrap().len();
                }
            }
        }
        assert!(compared > 300);
    }
}
