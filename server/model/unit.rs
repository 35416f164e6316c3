//! Units, and the exact factors between those of one dimension.

use std::cell::RefCell;
use std::fmt;
use std::sync::{Arc, LazyLock};

use super::{Number, Overflow};

const MAX_UNIT_LENGTH: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dimension {
    Count,
    Length,
    Area,
    Volume,
    Mass,
    Time,
    Power,
    Current,
}

impl Dimension {
    pub fn name(self) -> &'static str {
        ["count", "length", "area", "volume", "mass", "time", "power", "current"][self as usize]
    }
}

struct Known {
    symbol: &'static str,
    dimension: Dimension,
    /// How many of the dimension's base unit it is.
    factor: &'static str,
    /// Other spellings, in lower case and singular.
    names: &'static [&'static str],
}

const fn unit(symbol: &'static str, dimension: Dimension, factor: &'static str, names: &'static [&str]) -> Known {
    Known { symbol, dimension, factor, names }
}

/// A sum of unlike units is given in the one listed first: metric from large to small, then the
/// others from small to large, so that its decimals end.
const KNOWN: &[Known] = {
    use Dimension::{Area, Count, Current, Length, Mass, Power, Time, Volume};
    &[
        unit("ea", Count, "1", &["ea", "each", "pc", "piece", "part", "count", "unit", "item", "pce", "stk"]),
        unit("km", Length, "1000", &["km", "kilometre", "kilometer"]),
        unit("m", Length, "1", &["m", "metre", "meter"]),
        unit("dm", Length, "0.1", &["dm", "decimetre", "decimeter"]),
        unit("cm", Length, "0.01", &["cm", "centimetre", "centimeter"]),
        unit("mm", Length, "0.001", &["mm", "millimetre", "millimeter"]),
        unit("um", Length, "1e-6", &["µm", "μm", "micrometre", "micrometer", "micron"]),
        unit("in", Length, "0.0254", &["in", "inch", "inches"]),
        unit("ft", Length, "0.3048", &["ft", "foot", "feet"]),
        unit("yd", Length, "0.9144", &["yd", "yard"]),
        unit("m2", Area, "1", &["m2"]),
        unit("dm2", Area, "0.01", &["dm2"]),
        unit("cm2", Area, "1e-4", &["cm2"]),
        unit("mm2", Area, "1e-6", &["mm2"]),
        unit("in2", Area, "0.00064516", &["in2"]),
        unit("ft2", Area, "0.09290304", &["ft2"]),
        unit("m3", Volume, "1", &["m3"]),
        unit("l", Volume, "0.001", &["l", "litre", "liter"]),
        unit("dm3", Volume, "0.001", &["dm3"]),
        unit("cl", Volume, "1e-5", &["cl", "centilitre", "centiliter"]),
        unit("ml", Volume, "1e-6", &["ml", "millilitre", "milliliter"]),
        unit("cm3", Volume, "1e-6", &["cm3"]),
        unit("mm3", Volume, "1e-9", &["mm3"]),
        unit("in3", Volume, "0.000016387064", &["in3"]),
        unit("ft3", Volume, "0.028316846592", &["ft3"]),
        unit("t", Mass, "1000", &["tonne"]),
        unit("kg", Mass, "1", &["kg", "kilogram"]),
        unit("g", Mass, "0.001", &["g", "gram"]),
        unit("mg", Mass, "1e-6", &["mg", "milligram"]),
        unit("oz", Mass, "0.028349523125", &["oz", "ounce"]),
        unit("lb", Mass, "0.45359237", &["lb", "pound"]),
        unit("s", Time, "1", &["sec", "second"]),
        unit("min", Time, "60", &["min", "minute"]),
        unit("h", Time, "3600", &["hr", "hour"]),
        unit("kW", Power, "1000", &["kw", "kilowatt"]),
        unit("W", Power, "1", &["watt"]),
        unit("mW", Power, "0.001", &["milliwatt"]),
        unit("A", Current, "1", &["ampere"]),
        unit("mA", Current, "0.001", &["milliampere"]),
        unit("uA", Current, "1e-6", &["µa", "μa", "microampere"]),
    ]
};

static FACTORS: LazyLock<Vec<Number>> =
    LazyLock::new(|| KNOWN.iter().map(|known| known.factor.parse().expect("the table holds decimals")).collect());

/// A unit that is not in the table, a currency for one, is its own dimension.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Unit(Identity);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Identity {
    Known(u8),
    Other(Arc<String>),
}

thread_local! {
    /// A price list names one currency a million times. This way they share its name.
    static LAST_NAMED: RefCell<(String, Unit)> = const { RefCell::new((String::new(), Unit::EACH)) };
}

impl Unit {
    pub const EACH: Self = Self(Identity::Known(0));

    /// Blank is `ea`.
    pub fn named(name: &str) -> Self {
        let name = name.trim();
        if name.is_empty() || name == "ea" {
            return Self::EACH;
        }
        if let Some(position) = KNOWN.iter().position(|known| known.symbol == name) {
            return Self(Identity::Known(position as u8));
        }
        LAST_NAMED.with_borrow_mut(|(last_name, unit)| {
            if last_name != name {
                *unit = Self::spelled(name);
                name.clone_into(last_name);
            }
            unit.clone()
        })
    }

    fn spelled(name: &str) -> Self {
        let lower = name.to_lowercase().replace('^', "").replace('²', "2").replace('³', "3");
        // `Mm` and `Mg` are not `mm` and `mg`, and `ms` is no plural.
        let is_mega = matches!(name.as_bytes(), [b'M', b'm' | b'g' | b'l']);
        let singular = lower.strip_suffix('s').filter(|stem| stem.len() > 1).unwrap_or(&lower);
        match KNOWN
            .iter()
            .position(|known| !is_mega && known.names.iter().any(|name| *name == lower || *name == singular))
        {
            Some(position) => Self(Identity::Known(position as u8)),
            None => Self(Identity::Other(Arc::new(name.to_owned()))),
        }
    }

    pub fn symbol(&self) -> &str {
        match &self.0 {
            Identity::Known(position) => KNOWN[usize::from(*position)].symbol,
            Identity::Other(name) => name,
        }
    }

    pub fn dimension(&self) -> Option<Dimension> {
        self.position().map(|position| KNOWN[position].dimension)
    }

    /// Whether it is `ea` or a word such as `sheet`, and no physical measure.
    pub fn counts_pieces(&self) -> bool {
        *self == Self::EACH || self.dimension().is_none()
    }

    /// Three capitals, such as `EUR`.
    pub fn is_currency(&self) -> bool {
        self.symbol().len() == 3 && self.symbol().bytes().all(|byte| byte.is_ascii_uppercase())
    }

    pub fn converts_to(&self, other: &Self) -> bool {
        self == other || (self.dimension().is_some() && self.dimension() == other.dimension())
    }

    /// `value` of this unit in `target`, if they are of one dimension.
    pub fn convert(&self, value: &Number, target: &Self) -> Result<Option<Number>, Overflow> {
        match (self.position(), target.position()) {
            _ if self == target => Ok(Some(value.clone())),
            (Some(from), Some(to)) if self.converts_to(target) => {
                value.times(&FACTORS[from].over(&FACTORS[to])?).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The same for all units of a dimension.
    pub fn base(&self) -> Self {
        let first = KNOWN.iter().position(|known| Some(known.dimension) == self.dimension());
        first.map_or_else(|| self.clone(), |position| Self(Identity::Known(position as u8)))
    }

    /// The unit for a sum of the two.
    pub fn preferred<'a>(&'a self, other: &'a Self) -> &'a Self {
        if other.position() < self.position() { other } else { self }
    }

    /// The two sides of a rate such as `EUR/kg`.
    pub fn as_rate(&self) -> Option<(Self, Self)> {
        self.symbol().split_once('/').map(|(of, per)| (Self::named(of), Self::named(per)))
    }

    pub fn check(&self) -> Result<(), String> {
        let symbol = self.symbol();
        match symbol.chars().count() > MAX_UNIT_LENGTH || symbol.contains(char::is_control) {
            true => Err(format!("a unit has at most {MAX_UNIT_LENGTH} characters, none of them a control character")),
            false => Ok(()),
        }
    }

    fn position(&self) -> Option<usize> {
        match self.0 {
            Identity::Known(position) => Some(position.into()),
            Identity::Other(_) => None,
        }
    }
}

impl Default for Unit {
    fn default() -> Self {
        Self::EACH
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.symbol())
    }
}

impl serde::Serialize for Unit {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.symbol())
    }
}

impl<'de> serde::Deserialize<'de> for Unit {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|name| Self::named(&name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_lead_to_one_symbol() {
        for (name, symbol) in
            [("", "ea"), ("PCS", "ea"), ("KG", "kg"), ("Metres", "m"), ("m²", "m2"), ("lbs", "lb"), ("mL", "ml")]
        {
            assert_eq!(Unit::named(name).symbol(), symbol);
        }
        for other in ["ms", "Mg", "MW", "EUR", "reel"] {
            assert_eq!((Unit::named(other).symbol(), Unit::named(other).dimension()), (other, None));
        }
    }

    #[test]
    fn factors_are_exact() {
        let convert =
            |from, to| Unit::named(from).convert(&Number::ONE, &Unit::named(to)).unwrap().map(|n| n.to_string());
        for (from, to, factor) in
            [("ft", "in", "12"), ("lb", "oz", "16"), ("ft3", "in3", "1728"), ("ft2", "in2", "144")]
        {
            assert_eq!(convert(from, to).as_deref(), Some(factor));
        }
        assert_eq!((convert("kg", "l"), convert("EUR", "USD")), (None, None));
    }
}
