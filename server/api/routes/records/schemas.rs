//! From a record's struct to the schemas of what its collection takes and gives.

use serde_json::Value;
use utoipa::ToSchema;
use utoipa::openapi::schema::AdditionalProperties;
use utoipa::openapi::{Object, RefOr, Schema};

use crate::api::http::{Content, Page, Parameter, SchemaRef, Schemas};
use crate::model::{Kind, ProductKind};
use crate::service::records::{Event, ShownRecord, has_derived_kind};
use crate::store;

const ABOUT_PATCHES: &str = "A JSON merge patch: a field that is left out stays, and null clears one.";

pub struct Collection {
    pub kind: Kind,
    pub example: Value,
    name: String,
    record: Object,
    /// Fields that only a POST takes.
    extra_input: Object,
    /// The record's fields that a POST can derive from those.
    derived: &'static [&'static str],
    /// Fields that only the answer to a POST has.
    extra_output: Object,
    named: Schemas,
}

pub struct RecordSchemas {
    pub new: SchemaRef,
    pub stored: SchemaRef,
    pub created: SchemaRef,
    pub patch: SchemaRef,
    pub page: Content,
    pub history_page: Content,
    /// All that the others refer to.
    pub named: Schemas,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes")]
struct DerivedKind {
    /// Its product's. A write may only repeat it.
    #[schema(inline)]
    kind: ProductKind,
}

fn with_fields(mut object: Object, more: &Object) -> Object {
    object.properties.extend(more.properties.clone());
    object
}

impl Collection {
    pub fn of<T: ToSchema>(kind: Kind, example: Value) -> Self {
        let mut named = Schemas::default();
        let mut record = named.object::<T>();
        if has_derived_kind(kind) {
            record = with_fields(record, &named.object::<DerivedKind>());
        }
        let (extra_input, extra_output) = (Object::new(), Object::new());
        Self { kind, example, name: T::name().into_owned(), record, extra_input, derived: &[], extra_output, named }
    }

    pub fn also_taking<T: ToSchema>(mut self, in_place_of: &'static [&'static str]) -> Self {
        Self { extra_input: self.named.object::<T>(), derived: in_place_of, ..self }
    }

    pub fn also_answering<T: ToSchema>(mut self) -> Self {
        Self { extra_output: self.named.object::<T>(), ..self }
    }

    /// One for each reference, identifier and enumeration. They arrive in the field `map` of the list's parameters.
    pub fn filter_parameters(&self, map: &str) -> Vec<Parameter> {
        let parameter = |filter: store::Filter| {
            let choices = match self.record.properties.get(filter.field) {
                Some(RefOr::T(Schema::Object(field))) => field.enum_values.clone().unwrap_or_default(),
                _ => Vec::new(),
            };
            let choices = choices.iter().filter_map(Value::as_str).map(str::to_owned).collect();
            let description = format!("Only those with this in `{}`.", filter.field);
            Parameter::in_map(map, filter.parameter, filter.takes_id, choices, description)
        };
        store::filters(self.kind).into_iter().map(parameter).collect()
    }

    pub fn schemas(&self) -> RecordSchemas {
        let (name, mut named) = (&self.name, self.named.clone());
        let mut new = with_fields(self.record.clone(), &self.extra_input);
        new.required.retain(|field| !self.derived.contains(&field.as_str()));

        let mut stored = with_fields(self.record.clone(), &named.object::<ShownRecord>());
        stored.required = stored.properties.keys().cloned().collect();
        // Later releases may add fields to an answer.
        stored.additional_properties = Some(Box::new(AdditionalProperties::FreeForm(true)));
        let created = (!self.extra_output.properties.is_empty())
            .then(|| named.define(&format!("Created{name}"), with_fields(stored.clone(), &self.extra_output)));
        let stored = named.define(name, stored);

        let mut patch = self.record.clone();
        (patch.required, patch.description) = (Vec::new(), Some(ABOUT_PATCHES.to_owned()));
        RecordSchemas {
            new: named.define(&format!("New{name}"), new),
            created: created.unwrap_or(stored.clone()),
            patch: named.define(&format!("{name}Patch"), patch),
            page: Page::content(stored.clone(), &mut named),
            history_page: Page::content(event_of(&stored, &mut named), &mut named),
            stored,
            named,
        }
    }
}

fn event_of(record: &SchemaRef, named: &mut Schemas) -> SchemaRef {
    let mut event = named.inline::<Event>();
    if let RefOr::T(Schema::AllOf(parts)) = &mut event {
        for part in &mut parts.items {
            if let RefOr::T(Schema::Object(own)) = part {
                own.properties["record"] = record.clone();
            }
        }
    }
    event
}
