//! A file's instances seen as entities: the same attributes whether an instance is simple, complex or a subtype.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::entities;
use crate::model::rules::{self, Rule};
use crate::model::{Number, Place};
use crate::part21::{File, Part, Slot, SyntaxError, Value};

/// Why an instance gives no record.
#[derive(Debug)]
pub enum Fail {
    Syntax(SyntaxError),
    Invalid(&'static Rule, String),
    /// It rests on this instance, which gave no record.
    Dependent(Slot),
    /// It is not what was looked for, and that is no fault.
    NotOne,
}

impl From<SyntaxError> for Fail {
    fn from(error: SyntaxError) -> Self {
        Self::Syntax(error)
    }
}

pub struct Source<'f> {
    pub file: &'f File<'f>,
    types: Vec<EntityType>,
    interpreted: Vec<Cell<bool>>,
}

struct EntityType {
    /// The long name of each part.
    names: Vec<String>,
    /// Each entity that it is, with the part and the position at which that entity's own attributes begin.
    entities: Vec<(String, usize, usize)>,
    instances: Vec<u32>,
}

impl EntityType {
    fn new(names: &[String]) -> Self {
        let names: Vec<String> = names.iter().map(|name| entities::long_name(name)).collect();
        let mut found: Vec<(String, usize, usize)> = Vec::new();
        if names.len() > 1 {
            found.extend(names.iter().zip(0..).map(|(name, part)| (name.clone(), part, 0)));
        }
        for (part, name) in names.iter().enumerate() {
            found.extend(entities::layout(name).iter().map(|(entity, offset)| ((*entity).to_owned(), part, *offset)));
            found.push((name.clone(), part, 0));
        }
        Self { names, entities: found, instances: Vec::new() }
    }

    fn find(&self, entity: &str) -> Option<(usize, usize)> {
        self.entities.iter().find(|(name, ..)| name == entity).map(|(_, part, offset)| (*part, *offset))
    }
}

impl<'f> Source<'f> {
    pub fn new(file: &'f File<'f>) -> Self {
        let mut types: Vec<_> = file.types().iter().map(|names| EntityType::new(names)).collect();
        (0..file.instance_count()).for_each(|slot| types[file.type_of(slot)].instances.push(slot as u32));
        Self { file, types, interpreted: vec![Cell::new(false); file.instance_count()] }
    }

    fn type_of(&self, slot: Slot) -> &EntityType {
        &self.types[self.file.type_of(slot)]
    }

    pub fn is(&self, slot: Slot, entity: &str) -> bool {
        self.type_of(slot).find(entity).is_some()
    }

    /// Whether the name of the instance, or of a part of it, satisfies `test`.
    pub fn is_named(&self, slot: Slot, test: impl Fn(&str) -> bool) -> bool {
        self.type_of(slot).names.iter().any(|name| test(name))
    }

    /// The instances of an entity and of its subtypes, in file order.
    pub fn all(&self, entity: &str) -> Vec<Slot> {
        let wanted = self.types.iter().filter(|each| each.find(entity).is_some());
        let mut slots: Vec<Slot> = wanted.flat_map(|each| &each.instances).map(|slot| *slot as Slot).collect();
        // Each type's are in order already, and this sort only merges them.
        slots.sort();
        slots
    }

    /// Decodes an instance and counts it as interpreted.
    pub fn open(&self, slot: Slot) -> Result<Instance<'_>, SyntaxError> {
        self.mark(slot);
        self.peek(slot)
    }

    pub fn peek(&self, slot: Slot) -> Result<Instance<'_>, SyntaxError> {
        Ok(Instance { source: self, slot, parts: self.file.decode(slot)? })
    }

    pub fn mark(&self, slot: Slot) {
        self.interpreted[slot].set(true);
    }

    pub fn is_marked(&self, slot: Slot) -> bool {
        self.interpreted[slot].get()
    }

    pub fn type_name(&self, slot: Slot) -> String {
        self.type_of(slot).names.join("+").to_ascii_uppercase()
    }

    /// Such as `#12 (PRODUCT)`.
    pub fn mention(&self, slot: Slot) -> String {
        let slot = slot % self.file.instance_count();
        format!("#{} ({})", self.file.number(slot), self.type_name(slot))
    }

    pub fn place(&self, slot: Slot) -> Place {
        let slot = slot % self.file.instance_count();
        Place { line: Some(self.file.line(slot)), instance: Some(self.file.number(slot)), ..Place::default() }
    }

    /// How many instances of each type nothing was made of, leaving out those of the `implied` entities.
    pub fn not_interpreted(&self, implied: &[&str]) -> BTreeMap<String, u64> {
        let mut by_name = BTreeMap::new();
        for each in self.types.iter().filter(|each| implied.iter().all(|entity| each.find(entity).is_none())) {
            let count = each.instances.iter().filter(|slot| !self.is_marked(**slot as Slot)).count();
            if count > 0 {
                *by_name.entry(self.type_name(each.instances[0] as Slot)).or_default() += count as u64;
            }
        }
        by_name
    }
}

pub struct Instance<'s> {
    source: &'s Source<'s>,
    pub slot: Slot,
    parts: Vec<Part<'s>>,
}

impl<'s> Instance<'s> {
    pub fn is(&self, entity: &str) -> bool {
        self.source.is(self.slot, entity)
    }

    /// The attributes that `entity` itself declares, and whatever follows them. None if it is no such entity.
    pub fn of(&self, entity: &str) -> Attributes<'_> {
        let found = self.source.type_of(self.slot).find(entity);
        self.attributes(found.and_then(|(part, offset)| self.parts.get(part)?.values.get(offset..)).unwrap_or_default())
    }

    /// The attributes of `entity`, for an instance that is one by its place in the file, whatever its name.
    pub fn taken_as(&self, entity: &str) -> Attributes<'_> {
        if self.is(entity) { self.of(entity) } else { self.attributes(&self.parts[0].values) }
    }

    /// The attributes of `entity` where they follow those of a supertype that has `inherited` of them.
    pub fn after(&self, entity: &str, inherited: usize) -> Attributes<'_> {
        match self.parts.as_slice() {
            [only] => self.attributes(only.values.get(inherited..).unwrap_or_default()),
            _ => self.of(entity),
        }
    }

    /// The attributes of a simple instance of geometry, but for its name. A complex one has none.
    pub fn after_name(&self) -> Attributes<'_> {
        self.attributes(if let [only] = self.parts.as_slice() { only.values.get(1..).unwrap_or_default() } else { &[] })
    }

    pub fn parts(&self) -> impl Iterator<Item = Attributes<'_>> {
        self.parts.iter().map(|part| self.attributes(&part.values))
    }

    fn attributes<'i>(&'i self, values: &'i [Value<'i>]) -> Attributes<'i> {
        Attributes { source: self.source, owner: self.slot, values }
    }
}

/// An attribute that is missing at the end counts as `$`.
#[derive(Clone, Copy)]
pub struct Attributes<'i> {
    source: &'i Source<'i>,
    owner: Slot,
    pub values: &'i [Value<'i>],
}

impl<'i> Attributes<'i> {
    pub fn skip(self, count: usize) -> Self {
        Self { values: self.values.get(count..).unwrap_or_default(), ..self }
    }

    pub fn get(&self, position: usize) -> &'i Value<'i> {
        self.values.get(position).unwrap_or(&Value::Null)
    }

    /// The value without the name of its type.
    pub fn untyped(&self, position: usize) -> &'i Value<'i> {
        let mut value = self.get(position);
        while let Value::Typed(_, inner) = value {
            value = inner;
        }
        value
    }

    /// `$` and `/NULL` are empty.
    pub fn text(&self, position: usize) -> Result<String, Fail> {
        match self.untyped(position) {
            Value::String(b"" | b"/NULL") | Value::Null | Value::Derived => Ok(String::new()),
            Value::String(raw) => Ok(self.source.file.text(raw)),
            _ => Err(invalid(format!("a string is expected where {} stands", self.show(position)))),
        }
    }

    pub fn identifier(&self, position: usize) -> Result<String, Fail> {
        let text = self.text(position)?;
        Ok(if text.trim().len() == text.len() { text } else { text.trim().to_owned() })
    }

    /// Blank is absent.
    pub fn optional_text(&self, position: usize) -> Result<Option<String>, Fail> {
        Ok(Some(self.text(position)?).filter(|text| !text.trim().is_empty()))
    }

    pub fn enumeration(&self, position: usize) -> Option<&'i str> {
        if let Value::Enumeration(name) = self.untyped(position) { Some(name) } else { None }
    }

    pub fn number(&self, position: usize, name: &str) -> Result<Number, Fail> {
        match self.untyped(position) {
            Value::Number(text) => text.parse().map_err(|fault| invalid(format!("{name} {fault}"))),
            _ => Err(invalid(format!("{name} must be a number, not {}", self.show(position)))),
        }
    }

    pub fn integer(&self, position: usize, name: &str) -> Result<i32, Fail> {
        let whole = self.number(position, name)?.as_whole().and_then(|whole| i32::try_from(whole).ok());
        whole.ok_or_else(|| invalid(format!("{name} must be an integer of 32 bits, not {}", self.show(position))))
    }

    /// `*` is the instance itself: that is what every derived reference among the known entities stands for.
    pub fn reference(&self, position: usize, name: &str) -> Result<Slot, Fail> {
        let broken = |why: String| Fail::Invalid(&rules::REFERENCE, format!("{name} {why}"));
        match self.get(position) {
            Value::Reference(number) => {
                self.source.file.find(*number).ok_or_else(|| broken(format!("is #{number}, which is not in the file")))
            }
            Value::Derived => Ok(self.owner),
            _ => Err(broken(format!("must be a reference, not {}", self.show(position)))),
        }
    }

    pub fn optional_reference(&self, position: usize, name: &str) -> Result<Option<Slot>, Fail> {
        (*self.get(position) != Value::Null).then(|| self.reference(position, name)).transpose()
    }

    /// The instance referred to, for an attribute whose faults cost nothing.
    pub fn link(&self, position: usize) -> Option<Slot> {
        self.reference(position, "").ok()
    }

    pub fn list(&self, position: usize) -> Self {
        let values = if let Value::List(values) = self.untyped(position) { values.as_slice() } else { &[] };
        Self { values, ..*self }
    }

    pub fn references(&self, position: usize, name: &str) -> Result<Vec<Slot>, Fail> {
        if !matches!(self.untyped(position), Value::List(_) | Value::Null) {
            return Err(invalid(format!("{name} must be a list, not {}", self.show(position))));
        }
        let list = self.list(position);
        (0..list.values.len()).map(|item| list.reference(item, name)).collect()
    }

    pub fn links(&self, position: usize) -> impl Iterator<Item = Slot> + use<'i> {
        let list = self.list(position);
        (0..list.values.len()).filter_map(move |item| list.link(item))
    }

    fn show(&self, position: usize) -> String {
        match self.untyped(position) {
            Value::Null => "$".to_owned(),
            Value::Derived => "*".to_owned(),
            Value::Reference(number) => format!("#{number}"),
            Value::Number(digits) => digits.chars().take(40).collect(),
            Value::Enumeration(name) => name.chars().take(40).collect(),
            Value::String(_) => "a string".to_owned(),
            Value::List(_) => "a list".to_owned(),
            Value::Binary(_) | Value::Typed(..) => "a binary value".to_owned(),
            Value::External(_) => "a value in another file".to_owned(),
        }
    }
}

pub fn invalid(message: impl Into<String>) -> Fail {
    Fail::Invalid(&rules::VALUE, message.into())
}
