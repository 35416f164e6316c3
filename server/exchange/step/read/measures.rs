//! Measures and their units.

use super::Reader;
use crate::exchange::step::source::{Attributes, Fail, Instance, invalid};
use crate::model::{Measure, Number, Overflow, Quantity, Unit, rules};
use crate::part21::{Slot, Value};

/// How many units may be defined by way of each other.
const MAX_UNIT_DEPTH: usize = 8;
/// Files round conversion factors: a pound is often 0.4536 kg.
const FACTOR_TOLERANCE: f64 = 1e-3;

const PREFIXES: [(&str, &str, i32); 16] = [
    ("EXA", "E", 18),
    ("PETA", "P", 15),
    ("TERA", "T", 12),
    ("GIGA", "G", 9),
    ("MEGA", "M", 6),
    ("KILO", "k", 3),
    ("HECTO", "h", 2),
    ("DECA", "da", 1),
    ("DECI", "d", -1),
    ("CENTI", "c", -2),
    ("MILLI", "m", -3),
    ("MICRO", "u", -6),
    ("NANO", "n", -9),
    ("PICO", "p", -12),
    ("FEMTO", "f", -15),
    ("ATTO", "a", -18),
];

const SYMBOLS: [(&str, &str); 13] = [
    ("METRE", "m"),
    ("GRAM", "g"),
    ("SECOND", "s"),
    ("AMPERE", "A"),
    ("WATT", "W"),
    ("VOLT", "V"),
    ("NEWTON", "N"),
    ("PASCAL", "Pa"),
    ("JOULE", "J"),
    ("HERTZ", "Hz"),
    ("KELVIN", "K"),
    ("FARAD", "F"),
    ("RADIAN", "rad"),
];

impl From<Overflow> for Fail {
    fn from(overflow: Overflow) -> Self {
        invalid(overflow.to_string())
    }
}

fn one(unit: Unit) -> Measure {
    Measure { value: Number::ONE, unit }
}

impl Reader<'_> {
    /// The measure_with_unit in `slot`.
    pub(super) fn quantity(&mut self, slot: Slot) -> Result<Quantity, Fail> {
        self.quantity_at_depth(slot, 0)
    }

    fn quantity_at_depth(&mut self, slot: Slot, depth: usize) -> Result<Quantity, Fail> {
        let source = self.source;
        if !source.is(slot, "measure_with_unit") {
            return Err(Fail::Invalid(&rules::REFERENCE, format!("{} is no measure", source.mention(slot))));
        }
        let instance = source.open(slot)?;
        let attributes = instance.of("measure_with_unit");
        if let Value::String(_) = attributes.untyped(0) {
            attributes.link(1).into_iter().for_each(|unit| source.mark(unit));
            let text = attributes.optional_text(0)?.ok_or_else(|| invalid("a descriptive measure is blank"))?;
            return Ok(Quantity::Described { text });
        }
        let value = attributes.number(0, "a measure's value")?;
        let measure = self.unit(attributes.reference(1, "a measure's unit")?, depth)?.times(&value)?;
        // A unit's factor may have carried the value out of the stored range.
        measure.value.to_string().parse::<Number>().map_err(invalid)?;
        Ok(Quantity::Measured(measure))
    }

    /// One of the unit in `slot`.
    pub(super) fn unit(&mut self, slot: Slot, depth: usize) -> Result<Measure, Fail> {
        if let Some(known) = self.units.get(&slot) {
            return Ok(known.clone());
        }
        let source = self.source;
        if depth > MAX_UNIT_DEPTH {
            return Err(invalid(format!("the unit {} is defined by way of itself", source.mention(slot))));
        }
        let instance = source.open(slot)?;
        let is_plain = || !source.is_named(slot, |name| !matches!(name, "named_unit" | "ratio_unit"));
        let unit = if instance.is("si_unit") {
            si_unit(instance.of("si_unit"))?
        } else if instance.is("conversion_based_unit") {
            self.converted_unit(&instance, depth)?
        } else if instance.is("context_dependent_unit") {
            one(Unit::named(&instance.of("context_dependent_unit").text(0)?))
        } else if instance.is("derived_unit") {
            self.derived_unit(instance.of("derived_unit"), depth)?
        } else if is_plain() {
            Measure::ONE_EACH
        } else {
            return Err(invalid(format!("{} does not say which unit it is", source.mention(slot))));
        };
        self.units.insert(slot, unit.clone());
        Ok(unit)
    }

    fn converted_unit(&mut self, instance: &Instance<'_>, depth: usize) -> Result<Measure, Fail> {
        let attributes = instance.of("conversion_based_unit");
        let named = Unit::named(&attributes.text(0)?);
        let factor = match self.quantity_at_depth(attributes.reference(1, "conversion_factor")?, depth + 1)? {
            Quantity::Measured(factor) if factor.unit.dimension().is_some() && factor.value.is_positive() => factor,
            _ => return Ok(one(named)),
        };
        match factor.unit.convert(&factor.value, &named)? {
            Some(ratio) if (ratio.to_f64() - 1.0).abs() < FACTOR_TOLERANCE => return Ok(one(named)),
            Some(_) => self.warn("unit_factor", instance.slot, || {
                format!("The file defines '{named}' as {factor}, which is not the usual size; its factor was used.")
            }),
            None => {}
        }
        Ok(factor)
    }

    /// Such as `mm3` or `kg/m3`.
    fn derived_unit(&mut self, attributes: Attributes<'_>, depth: usize) -> Result<Measure, Fail> {
        let (mut value, mut above, mut below) = (Number::ONE, Vec::new(), Vec::new());
        for slot in attributes.references(0, "elements")? {
            let source = self.source;
            let instance = source.open(slot)?;
            let element = instance.taken_as("derived_unit_element");
            let (base, exponent) =
                (self.unit(element.reference(0, "unit")?, depth + 1)?, element.integer(1, "exponent")?);
            if !(-9..=9).contains(&exponent) {
                return Err(invalid(format!("a unit's exponent of {exponent} is out of range")));
            }
            for _ in 0..exponent.abs() {
                value = if exponent > 0 { value.times(&base.value) } else { value.over(&base.value) }?;
            }
            let symbol =
                if exponent.abs() == 1 { base.unit.to_string() } else { format!("{}{}", base.unit, exponent.abs()) };
            if exponent < 0 { &mut below } else { &mut above }.push(symbol);
        }
        let above = if above.is_empty() { "1".to_owned() } else { above.join(".") };
        let symbol = if below.is_empty() { above } else { format!("{above}/{}", below.join(".")) };
        Ok(Measure { value, unit: Unit::named(&symbol) })
    }
}

fn si_unit(attributes: Attributes<'_>) -> Result<Measure, Fail> {
    let name = attributes.enumeration(1).ok_or_else(|| invalid("an SI unit has no name"))?;
    let symbol = SYMBOLS
        .iter()
        .find(|(known, _)| *known == name)
        .map_or(name.to_ascii_lowercase(), |(_, symbol)| (*symbol).to_owned());
    let base = Unit::named(&symbol);
    let Some(prefix) = attributes.enumeration(0) else { return Ok(one(base)) };
    let (_, letter, exponent) = PREFIXES
        .iter()
        .find(|(known, ..)| *known == prefix)
        .ok_or_else(|| invalid(format!(".{prefix}. is no SI prefix")))?;
    let prefixed = Unit::named(&format!("{letter}{symbol}"));
    if prefixed.dimension() == base.dimension() {
        return Ok(one(prefixed));
    }
    Ok(Measure { value: format!("1e{exponent}").parse().map_err(invalid)?, unit: base })
}
