//! A plant as a Part 21 file.

use std::fmt::{Arguments, Write as _};

use crate::plant::{Item, Link, Plant, Style};
use crate::support::*;

/// The units `#4` to `#7`, the contexts `#8` and `#9`, and the origin `#11`.
const SHARED: &str = "#4=CONTEXT_DEPENDENT_UNIT($,'each');#5=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));
#6=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.));#7=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#8=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#7))REPRESENTATION_CONTEXT('',''));
#9=REPRESENTATION_CONTEXT('','');#10=CARTESIAN_POINT('',(0.,0.,0.));#11=AXIS2_PLACEMENT_3D('',#10,$,$);\n";

/// Of the item at this position. Its version, its product and its representation follow.
fn definition(position: usize) -> u64 {
    100 + 4 * position as u64
}

fn references(instances: impl Iterator<Item = u64>) -> String {
    instances.map(|at| format!("#{at}")).collect::<Vec<_>>().join(",")
}

struct File {
    data: String,
    last: u64,
}

pub fn write(plant: &Plant) -> String {
    let shared = if plant.style == Style::Plain { "" } else { SHARED };
    let mut file = File { data: shared.to_owned(), last: definition(plant.items.len()) };
    plant.items.iter().enumerate().for_each(|(position, item)| file.item(definition(position), item));
    let mut axes: Vec<Option<Vec<u64>>> = vec![None; plant.items.len()];
    for (link, number) in plant.links.iter().zip(0..) {
        if let Some(axis) = file.link(link, number, &plant.items[link.child]) {
            axes[link.parent].get_or_insert_default().push(axis);
            axes[link.child].get_or_insert_default();
        }
    }
    for (at, axes) in axes.into_iter().enumerate().filter_map(|(position, axes)| Some((definition(position), axes?))) {
        let items = references([11].into_iter().chain(axes));
        writeln!(file.data, "#{}=SHAPE_REPRESENTATION('',({items}),#8);", at + 3).unwrap();
        let shape = file.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',#{at})"));
        file.add(format_args!("SHAPE_DEFINITION_REPRESENTATION(#{shape},#{})", at + 3));
    }
    let cables = plant.items.iter().enumerate().filter(|(_, item)| item.is_cable);
    let cables = references(cables.map(|(position, _)| definition(position) + 2));
    if !cables.is_empty() {
        file.add(format_args!("PRODUCT_RELATED_PRODUCT_CATEGORY('unit of measure','m',({cables}))"));
    }
    step::file(&file.data)
}

impl File {
    fn add(&mut self, instance: Arguments<'_>) -> u64 {
        self.last += 1;
        writeln!(self.data, "#{}={instance};", self.last).unwrap();
        self.last
    }

    fn item(&mut self, at: u64, item: &Item) {
        let Item { number, revision, .. } = item;
        match item.successor.map(|newest| definition(newest) + 2) {
            None => self.data += &step::part(at, number, &format!("Item {number}"), revision),
            Some(product) => {
                let version = at + 1;
                writeln!(self.data, "#{version}=PRODUCT_DEFINITION_FORMATION('{revision}','',#{product});").unwrap();
                writeln!(self.data, "#{at}=PRODUCT_DEFINITION('design','',#{version},#3);").unwrap();
            }
        }
        let Some(grams) = &item.grams else { return };
        let mass = self.add(format_args!("MEASURE_REPRESENTATION_ITEM('mass',MASS_MEASURE({grams}),#6)"));
        let texts = item
            .texts()
            .map(|(name, text)| self.add(format_args!("DESCRIPTIVE_REPRESENTATION_ITEM('{name}','{text}')")));
        let values = references([mass].into_iter().chain(texts));
        let values = self.add(format_args!("REPRESENTATION('',({values}),#9)"));
        let property = self.add(format_args!("PROPERTY_DEFINITION('general property','',#{at})"));
        self.add(format_args!("PROPERTY_DEFINITION_REPRESENTATION(#{property},#{values})"));
    }

    /// Gives the axis that it stands on, if it has a place.
    fn link(&mut self, link: &Link, number: usize, child: &Item) -> Option<u64> {
        let ends = format!("'{number}','','',#{},#{}", definition(link.parent), definition(link.child));
        let designator = link.designator.as_ref().map_or("$".to_owned(), |text| format!("'{text}'"));
        let usage = match &link.quantity {
            None => self.add(format_args!("NEXT_ASSEMBLY_USAGE_OCCURRENCE({ends},{designator})")),
            Some(value) => {
                let (kind, unit) = if child.is_cable { ("LENGTH", 5) } else { ("COUNT", 4) };
                let measure = self.add(format_args!("MEASURE_WITH_UNIT({kind}_MEASURE({value}),#{unit})"));
                self.add(format_args!(
                    "(ASSEMBLY_COMPONENT_USAGE({designator})NEXT_ASSEMBLY_USAGE_OCCURRENCE()PRODUCT_DEFINITION_RELATIONSHIP({ends})\
                     PRODUCT_DEFINITION_USAGE()QUANTIFIED_ASSEMBLY_COMPONENT_USAGE(#{measure}))"
                ))
            }
        };
        if let Some([first, last]) = link.serials {
            self.add(format_args!(
                "(EFFECTIVITY('E')PRODUCT_DEFINITION_EFFECTIVITY(#{usage})SERIAL_NUMBERED_EFFECTIVITY('{first}','{last}'))"
            ));
        }
        let point = self.add(format_args!("CARTESIAN_POINT('',({}))", link.location.as_ref()?.join(",")));
        let axis = self.add(format_args!("AXIS2_PLACEMENT_3D('',#{point},$,$)"));
        let moved = self.add(format_args!("ITEM_DEFINED_TRANSFORMATION('','',#11,#{axis})"));
        let [from, to] = [link.child, link.parent].map(|position| definition(position) + 3);
        let relationship = self.add(format_args!(
            "(REPRESENTATION_RELATIONSHIP('','',#{from},#{to})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{moved})\
             SHAPE_REPRESENTATION_RELATIONSHIP())"
        ));
        let shape = self.add(format_args!("PRODUCT_DEFINITION_SHAPE('','',#{usage})"));
        self.add(format_args!("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{relationship},#{shape})"));
        Some(axis)
    }
}
