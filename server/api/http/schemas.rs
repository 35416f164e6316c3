//! The named schemas of the OpenAPI document.

use std::collections::BTreeMap;

use utoipa::ToSchema;
use utoipa::openapi::{Object, Ref, RefOr, Schema};

pub type SchemaRef = RefOr<Schema>;

#[derive(Default, Clone)]
pub struct Schemas {
    derived: BTreeMap<String, SchemaRef>,
    /// These stand in place of derived ones of the same name: a stored record has more than its struct.
    defined: BTreeMap<String, SchemaRef>,
}

impl Schemas {
    /// A reference to the schema of `T`.
    pub fn of<T: ToSchema>(&mut self) -> SchemaRef {
        let schema = self.inline::<T>();
        self.derived.insert(T::name().into_owned(), schema);
        Ref::from_schema_name(T::name()).into()
    }

    /// The schema of `T` itself, which gets no name.
    pub fn inline<T: ToSchema>(&mut self) -> SchemaRef {
        let mut referred = Vec::new();
        T::schemas(&mut referred);
        self.derived.extend(referred);
        T::schema()
    }

    /// The same for a struct, to be built upon.
    pub fn object<T: ToSchema>(&mut self) -> Object {
        match self.inline::<T>() {
            RefOr::T(Schema::Object(object)) => object,
            _ => panic!("{} is no plain struct", T::name()),
        }
    }

    pub fn define(&mut self, name: &str, schema: impl Into<Schema>) -> SchemaRef {
        self.defined.insert(name.to_owned(), RefOr::T(schema.into()));
        Ref::from_schema_name(name).into()
    }

    pub fn absorb(&mut self, other: Self) {
        self.derived.extend(other.derived);
        self.defined.extend(other.defined);
    }

    pub(super) fn into_named(mut self) -> BTreeMap<String, SchemaRef> {
        self.derived.extend(self.defined);
        self.derived
    }
}
