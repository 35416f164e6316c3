//! Measures and their units.

use std::io::Write;

use super::{Export, Schema};
use crate::model::{Dimension, Number, Quantity, Unit};
use crate::part21::{Argument, Name};

/// A unit's symbol, with its SI prefix and name.
const SI_UNITS: [(&str, Option<&str>, &str); 10] = [
    ("km", Some("KILO"), "METRE"),
    ("m", None, "METRE"),
    ("dm", Some("DECI"), "METRE"),
    ("cm", Some("CENTI"), "METRE"),
    ("mm", Some("MILLI"), "METRE"),
    ("um", Some("MICRO"), "METRE"),
    ("kg", Some("KILO"), "GRAM"),
    ("g", None, "GRAM"),
    ("mg", Some("MILLI"), "GRAM"),
    ("s", None, "SECOND"),
];

/// The names that other readers know the remaining units by.
const LONG_NAMES: [(&str, &str); 9] = [
    ("ea", "each"),
    ("in", "INCH"),
    ("ft", "FOOT"),
    ("yd", "YARD"),
    ("t", "TONNE"),
    ("oz", "OUNCE"),
    ("lb", "POUND"),
    ("min", "MINUTE"),
    ("h", "HOUR"),
];

impl<W: Write> Export<'_, W> {
    pub(super) fn measure(&mut self, quantity: &Quantity) -> Name {
        let entity = match quantity.measure().and_then(|measure| measure.unit.dimension()) {
            Some(Dimension::Length) => "LENGTH_MEASURE_WITH_UNIT",
            Some(Dimension::Mass) => "MASS_MEASURE_WITH_UNIT",
            _ => "MEASURE_WITH_UNIT",
        };
        let arguments = self.measure_arguments(quantity);
        self.out.simple(entity, &arguments)
    }

    /// The value_component and the unit_component.
    pub(super) fn measure_arguments<'q>(&mut self, quantity: &'q Quantity) -> [Argument<'q>; 2] {
        let measure = match quantity {
            Quantity::Measured(measure) => measure,
            Quantity::Described { text } => {
                return [
                    Argument::Typed("DESCRIPTIVE_MEASURE".into(), Box::new(text.into())),
                    self.unit(&Unit::EACH).into(),
                ];
            }
        };
        let type_name = match self.dimension(&measure.unit) {
            Some(Dimension::Count) => "COUNT_MEASURE",
            Some(Dimension::Length) => "LENGTH_MEASURE",
            Some(Dimension::Area) => "AREA_MEASURE",
            Some(Dimension::Volume) => "VOLUME_MEASURE",
            Some(Dimension::Mass) => "MASS_MEASURE",
            Some(Dimension::Time) => "TIME_MEASURE",
            _ => "CONTEXT_DEPENDENT_MEASURE",
        };
        [
            Argument::Typed(type_name.into(), Box::new(Argument::Real(measure.value.to_string()))),
            self.unit(&measure.unit).into(),
        ]
    }

    /// A unit's dimension, if the schema knows it.
    fn dimension(&self, unit: &Unit) -> Option<Dimension> {
        unit.dimension().filter(|dimension| match dimension {
            Dimension::Power | Dimension::Current => false,
            Dimension::Time => self.schema != Schema::Ap203,
            _ => true,
        })
    }

    pub(super) fn unit(&mut self, unit: &Unit) -> Name {
        if let Some(name) = self.units.get(unit) {
            return *name;
        }
        let name = match self.dimension(unit) {
            Some(Dimension::Length) => self.base_unit(unit, "LENGTH_UNIT", "mm"),
            Some(Dimension::Mass) => self.base_unit(unit, "MASS_UNIT", "kg"),
            Some(Dimension::Time) => self.base_unit(unit, "TIME_UNIT", "s"),
            _ => match unit.symbol().split_at_checked(unit.symbol().len() - 1) {
                Some((length, exponent @ ("2" | "3")))
                    if unit.dimension().is_some() && self.schema != Schema::Ap203 =>
                {
                    let length = self.unit(&Unit::named(length));
                    let element =
                        self.out.simple("DERIVED_UNIT_ELEMENT", &[length.into(), Argument::Real(exponent.to_owned())]);
                    self.out.simple("DERIVED_UNIT", &[Argument::from_iter([element])])
                }
                _ => {
                    let exponents = self.exponents(unit);
                    self.out.simple("CONTEXT_DEPENDENT_UNIT", &[exponents.into(), long_name(unit).into()])
                }
            },
        };
        self.units.insert(unit.clone(), name);
        name
    }

    /// A unit of length, mass or time: an SI one, or one that is defined by the SI unit `base`.
    fn base_unit(&mut self, unit: &Unit, entity: &'static str, base: &str) -> Name {
        if let Some((_, prefix, name)) = SI_UNITS.iter().find(|(symbol, ..)| *symbol == unit.symbol()) {
            let si = vec![prefix.map(Argument::Enumeration).into(), Argument::Enumeration(name)];
            return self.out.complex(&mut [(entity, vec![]), ("NAMED_UNIT", vec![Argument::Derived]), ("SI_UNIT", si)]);
        }
        let base = Unit::named(base);
        let value =
            unit.convert(&Number::ONE, &base).ok().flatten().expect("a unit converts to its own dimension's base");
        let factor = self.measure(&Quantity::Measured(crate::model::Measure { value, unit: base }));
        let exponents = self.exponents(unit);
        let conversion = vec![long_name(unit).into(), factor.into()];
        self.out.complex(&mut [
            (entity, vec![]),
            ("NAMED_UNIT", vec![exponents.into()]),
            ("CONVERSION_BASED_UNIT", conversion),
        ])
    }

    pub(super) fn exponents(&mut self, unit: &Unit) -> Name {
        let [length, mass, time, current] = match unit.dimension() {
            None | Some(Dimension::Count) => [0, 0, 0, 0],
            Some(Dimension::Length) => [1, 0, 0, 0],
            Some(Dimension::Area) => [2, 0, 0, 0],
            Some(Dimension::Volume) => [3, 0, 0, 0],
            Some(Dimension::Mass) => [0, 1, 0, 0],
            Some(Dimension::Time) => [0, 0, 1, 0],
            Some(Dimension::Power) => [2, 1, -3, 0],
            Some(Dimension::Current) => [0, 0, 0, 1],
        };
        let exponents = [length, mass, time, current, 0, 0, 0];
        self.shared(
            &format!("{exponents:?}"),
            "DIMENSIONAL_EXPONENTS",
            &exponents.map(|each| Argument::Real(each.to_string())),
        )
    }
}

fn long_name(unit: &Unit) -> &str {
    LONG_NAMES.iter().find(|(symbol, _)| *symbol == unit.symbol()).map_or(unit.symbol(), |(_, name)| name)
}
