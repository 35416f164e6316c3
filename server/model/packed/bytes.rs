//! The value of a field as a few bytes, and back. They live only in memory, so the form is free to change.

use crate::model::{Condition, Day, Encoded, Field, Measure, Number, Placement, Property, Quantity, Unit};

const OWN_BYTES: &str = "packed bytes are read as they were written";

// What kind of value follows.
const ABSENT: u8 = 0;
const PRESENT: u8 = 1;
const MEASURED: u8 = 2;
const DESCRIBED: u8 = 3;

#[derive(Default, Clone)]
pub struct Output(pub Vec<u8>);

impl Output {
    /// Seven bits a byte, the lowest first.
    pub fn whole(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    fn text(&mut self, text: &str) {
        self.whole(text.len() as u64);
        self.0.extend_from_slice(text.as_bytes());
    }

    fn optional<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Self, T)) {
        self.0.push(if value.is_some() { PRESENT } else { ABSENT });
        if let Some(value) = value {
            write(self, value);
        }
    }

    /// The denominator comes first. A zero in its place says that the terms are too large, and follow as text.
    fn number(&mut self, number: &Number) {
        match number.small_terms() {
            Some(terms) => terms.into_iter().rev().for_each(|term| self.whole(term as u64)),
            None => {
                self.whole(0);
                self.text(&number.spell_terms());
            }
        }
    }

    fn quantity(&mut self, quantity: &Quantity) {
        match quantity {
            Quantity::Measured(Measure { value, unit }) => {
                self.0.push(MEASURED);
                self.number(value);
                self.text(unit.symbol());
            }
            Quantity::Described { text } => {
                self.0.push(DESCRIBED);
                self.text(text);
            }
        }
    }

    /// Round coordinates end in zero bytes, which take no room once they are in front.
    fn placement(&mut self, Placement { location, axis, ref_direction, .. }: &Placement) {
        for coordinate in [location, axis, ref_direction].into_iter().flatten() {
            self.whole(coordinate.to_bits().swap_bytes());
        }
    }

    /// Of references, only how many there are. The ids stand apart.
    pub fn field(&mut self, field: &Field<'_>) {
        match field {
            Field::Identifier(text) | Field::Text(text) => self.text(text),
            Field::OptionalIdentifier(text) | Field::OptionalText(text) | Field::Internal(text) => {
                self.optional(text.as_deref(), Self::text);
            }
            Field::Identifiers(texts) => {
                self.whole(texts.len() as u64);
                texts.iter().for_each(|text| self.text(text));
            }
            Field::Choice(value) | Field::Document(value) => self.json(*value),
            Field::Replacements(pairs) => self.json(*pairs),
            Field::Placement(placement) => self.optional(placement.as_deref(), Self::placement),
            Field::Flag(flag) => self.0.push(u8::from(**flag)),
            Field::Integer(integer) => self.optional(**integer, |output, integer| output.whole(integer as u64)),
            Field::Number(number) => self.optional(number.as_ref(), Self::number),
            Field::Day(day) => self.optional(**day, |output, day| output.text(&day.to_string())),
            Field::Unit(unit) => self.text(unit.symbol()),
            Field::Quantity(None) => self.0.push(ABSENT),
            Field::Quantity(Some(quantity)) => self.quantity(quantity),
            Field::Properties(properties) => {
                self.whole(properties.len() as u64);
                for (name, value) in properties.iter() {
                    self.text(name);
                    match value {
                        Property::Text(text) => self.optional(Some(text.as_str()), Self::text),
                        Property::Quantity(quantity) => self.quantity(quantity),
                    }
                }
            }
            Field::Condition(condition) => {
                self.optional(condition.as_deref(), |output, condition| output.json(&condition.to_stored()));
            }
            Field::Reference(..) => {}
            Field::OptionalReference(_, id) => self.optional(**id, |_, _| {}),
            Field::References(_, ids) => self.whole(ids.len() as u64),
        }
    }

    /// It holds no zero byte, so one ends it.
    fn json(&mut self, value: &dyn Encoded) {
        value.write_text(&mut self.0);
        self.0.push(0);
    }
}

#[derive(Clone, Copy)]
pub struct Input<'b>(pub &'b [u8]);

impl<'b> Input<'b> {
    pub fn take(&mut self, count: usize) -> &'b [u8] {
        self.0.split_off(..count).expect(OWN_BYTES)
    }

    pub fn byte(&mut self) -> u8 {
        *self.0.split_off_first().expect(OWN_BYTES)
    }

    pub fn whole(&mut self) -> u64 {
        let (mut value, mut shift) = (0, 0);
        loop {
            let byte = self.byte();
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return value;
            }
            shift += 7;
        }
    }

    /// As many bytes as the number in front of them says.
    pub fn counted(&mut self) -> &'b [u8] {
        let length = self.whole();
        self.take(length as usize)
    }

    fn text(&mut self) -> &'b str {
        str::from_utf8(self.counted()).expect(OWN_BYTES)
    }

    fn string(&mut self) -> String {
        self.text().to_owned()
    }

    fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> Option<T> {
        (self.byte() == PRESENT).then(|| read(self))
    }

    fn list<T, C: FromIterator<T>>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> C {
        (0..self.whole()).map(|_| read(self)).collect()
    }

    fn number(&mut self) -> Number {
        let number = match self.whole() as i64 {
            0 => Number::from_spelled_terms(self.text()),
            denominator => Number::from_small_terms([self.whole() as i64, denominator]),
        };
        number.expect(OWN_BYTES)
    }

    fn quantity(&mut self, form: u8) -> Option<Quantity> {
        match form {
            MEASURED => Some(Quantity::Measured(Measure { value: self.number(), unit: Unit::named(self.text()) })),
            DESCRIBED => Some(Quantity::Described { text: self.string() }),
            _ => None,
        }
    }

    fn property(&mut self) -> (String, Property) {
        let (name, form) = (self.string(), self.byte());
        (name, self.quantity(form).map_or_else(|| Property::Text(self.string()), Property::Quantity))
    }

    fn placement(&mut self) -> Box<Placement> {
        let mut placement = Box::new(Placement::IDENTITY);
        for coordinate in
            [&mut placement.location, &mut placement.axis, &mut placement.ref_direction].into_iter().flatten()
        {
            *coordinate = f64::from_bits(self.whole().swap_bytes());
        }
        placement
    }

    fn json(&mut self) -> &'b str {
        let json = self.take(memchr::memchr(0, self.0).expect(OWN_BYTES));
        self.byte();
        str::from_utf8(json).expect(OWN_BYTES)
    }

    /// References get their places, for the caller to fill.
    pub fn field(&mut self, field: &mut Field<'_>) {
        match field {
            Field::Identifier(text) | Field::Text(text) => **text = self.string(),
            Field::OptionalIdentifier(text) | Field::OptionalText(text) | Field::Internal(text) => {
                **text = self.optional(Self::string);
            }
            Field::Identifiers(texts) => **texts = self.list(Self::string),
            Field::Choice(value) | Field::Document(value) => value.read_text(self.json()).expect(OWN_BYTES),
            Field::Replacements(pairs) => pairs.read_text(self.json()).expect(OWN_BYTES),
            Field::Placement(placement) => **placement = self.optional(Self::placement),
            Field::Flag(flag) => **flag = self.byte() != 0,
            Field::Integer(integer) => **integer = self.optional(|input| input.whole() as i32),
            Field::Number(number) => **number = self.optional(Self::number),
            Field::Day(day) => **day = self.optional(|input| Day::try_from(input.string()).expect(OWN_BYTES)),
            Field::Unit(unit) => **unit = Unit::named(self.text()),
            Field::Quantity(quantity) => {
                let form = self.byte();
                **quantity = self.quantity(form);
            }
            Field::Properties(properties) => **properties = self.list(Self::property),
            Field::Condition(condition) => {
                **condition = self.optional(|input| Condition::from_stored(input.json()).expect(OWN_BYTES));
            }
            Field::Reference(..) => {}
            Field::OptionalReference(_, id) => **id = self.optional(|_| 0),
            Field::References(_, ids) => **ids = self.list(|_| 0),
        }
    }
}
