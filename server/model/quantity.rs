//! Quantities and property values, with their JSON forms.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::Error;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value;

use super::{Number, Overflow, Unit};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Measure {
    pub value: Number,
    pub unit: Unit,
}

impl Measure {
    pub const ONE_EACH: Self = Self::each(Number::ONE);

    pub const fn each(value: Number) -> Self {
        Self { value, unit: Unit::EACH }
    }

    pub fn times(&self, factor: &Number) -> Result<Self, Overflow> {
        Ok(Self { value: self.value.times(factor)?, unit: self.unit.clone() })
    }

    /// The sum, if the two are of one dimension.
    pub fn plus(&self, other: &Self) -> Result<Option<Self>, Overflow> {
        if self.unit == other.unit {
            return Ok(Some(Self { value: self.value.plus(&other.value)?, unit: self.unit.clone() }));
        }
        let unit = self.unit.preferred(&other.unit);
        match (self.unit.convert(&self.value, unit)?, other.unit.convert(&other.value, unit)?) {
            (Some(first), Some(second)) => Ok(Some(Self { value: first.plus(&second)?, unit: unit.clone() })),
            _ => Ok(None),
        }
    }

    /// This much of a product in `target`, where one of that product is one `product_unit`, and is each of `equals`.
    /// A bare number counts the product's unit, unless `equals` says how many pieces that is.
    pub fn in_unit(&self, target: &Unit, product_unit: &Unit, equals: &[Self]) -> Result<Option<Number>, Overflow> {
        if self.unit.converts_to(target) {
            return self.unit.convert(&self.value, target);
        }
        let one_in = |unit: &Unit| match equals.iter().find(|other| other.unit.converts_to(unit)) {
            Some(other) => other.unit.convert(&other.value, unit),
            None if *unit == Unit::EACH => Ok(Some(Number::ONE)),
            None => product_unit.convert(&Number::ONE, unit),
        };
        one_in(&self.unit)?.zip(one_in(target)?).map(|(own, wanted)| self.value.times(&wanted)?.over(&own)).transpose()
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.value, self.unit)
    }
}

impl Serialize for Measure {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("value", &self.value)?;
        map.serialize_entry("unit", &self.unit)?;
        if let Some(fraction) = self.value.fraction() {
            map.serialize_entry("fraction", &fraction)?;
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Measure {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Quantity::deserialize(deserializer)?
            .measure()
            .cloned()
            .ok_or_else(|| D::Error::custom("expected a `value`, and no `text`"))
    }
}

/// As it is shown: `2.5 kg`.
impl std::str::FromStr for Measure {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (value, unit) = text.trim().split_once(' ').unwrap_or((text, ""));
        Ok(Self { value: value.parse()?, unit: Unit::named(unit) })
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Quantity {
    Measured(Measure),
    /// Such as "as required".
    Described {
        text: String,
    },
}

impl Quantity {
    pub fn measure(&self) -> Option<&Measure> {
        match self {
            Self::Measured(measure) => Some(measure),
            Self::Described { .. } => None,
        }
    }

    fn from_json(json: Value) -> Result<Self, String> {
        let number = |json: &Value| match json {
            Value::String(text) => text.parse(),
            Value::Number(number) => number.as_str().parse(),
            _ => Err(r#"expected a quantity such as {"value": "2.5", "unit": "m"}"#.to_owned()),
        };
        let Value::Object(mut fields) = json else { return Ok(Self::Measured(Measure::each(number(&json)?))) };
        let [value, unit, text] =
            ["value", "unit", "text"].map(|name| fields.remove(name).filter(|json| !json.is_null()));
        if let Some(unknown) = fields.keys().next() {
            return Err(format!("unknown field `{unknown}`, expected `value` and `unit`, or `text`"));
        }
        match (value, unit, text) {
            (Some(value), None, None) => Ok(Self::Measured(Measure::each(number(&value)?))),
            (Some(value), Some(Value::String(unit)), None) => {
                Ok(Self::Measured(Measure { value: number(&value)?, unit: Unit::named(&unit) }))
            }
            (None, None, Some(Value::String(text))) if !text.trim().is_empty() => Ok(Self::Described { text }),
            _ => Err("a quantity has either `value` with an optional `unit`, or a `text` that is not blank".to_owned()),
        }
    }
}

impl fmt::Display for Quantity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Measured(measure) => measure.fmt(out),
            Self::Described { text } => out.write_str(text),
        }
    }
}

impl<'de> Deserialize<'de> for Quantity {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_json(Value::deserialize(deserializer)?).map_err(D::Error::custom)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
pub enum Property {
    Quantity(Quantity),
    Text(String),
}

pub type Properties = BTreeMap<String, Property>;

impl fmt::Display for Property {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Quantity(quantity) => quantity.fmt(out),
            Self::Text(text) => out.write_str(text),
        }
    }
}

impl<'de> Deserialize<'de> for Property {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(text) => Ok(Self::Text(text)),
            other => Quantity::from_json(other).map(Self::Quantity).map_err(D::Error::custom),
        }
    }
}
