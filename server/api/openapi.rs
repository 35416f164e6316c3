//! The OpenAPI document, put together from the routes.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use utoipa::ToSchema;

use super::problem::{Document, PROBLEM_JSON};
use super::query::{Parameter, Shape};
use super::route::Route;
use crate::model::{Measure, Property, Quantity};

/// The named schemas that routes refer to.
#[derive(Default)]
pub struct Schemas(BTreeMap<String, Value>);

impl Schemas {
    /// A reference to the schema of `T`.
    pub fn of<T: ToSchema>(&mut self) -> Value {
        let mut found = vec![(T::name().into_owned(), T::schema())];
        T::schemas(&mut found);
        for (name, schema) in found {
            self.0.entry(name).or_insert_with(|| json!(schema));
        }
        reference(&T::name())
    }

    /// The schema of `T` itself, to be built upon.
    pub fn inline<T: ToSchema>(&mut self) -> Value {
        self.of::<T>();
        self.0.remove(&*T::name()).unwrap_or_default()
    }

    /// The schema of a body that may also have the `message` of its change.
    pub fn with_message<T: ToSchema>(&mut self) -> Value {
        let mut schema = self.inline::<T>();
        schema["properties"]["message"] = json!({"type": "string", "description": "Why; kept with the change."});
        self.add(&T::name(), schema)
    }

    pub fn add(&mut self, name: &str, schema: Value) -> Value {
        self.0.insert(name.to_owned(), schema);
        reference(name)
    }
}

fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

/// `{"items": [...], "next": cursor}`.
pub fn page_of(item: Value) -> Value {
    json!({
        "type": "object",
        "required": ["items", "next"],
        "properties": {
            "items": {"type": "array", "items": item},
            "next": {"type": ["string", "null"], "description": "The `cursor` of the next page; null on the last."},
        },
    })
}

fn parameter(Parameter { name, shape, description }: &Parameter) -> Value {
    let schema = match shape {
        Shape::Text | Shape::Keyed => json!({"type": "string"}),
        Shape::Integer => json!({"type": "integer", "format": "int64"}),
        Shape::Flag => json!({"type": "boolean"}),
        Shape::OneOf(values) => json!({"type": "string", "enum": values}),
        Shape::List | Shape::Repeated => json!({"type": "array", "items": {"type": "string"}}),
    };
    json!({"name": name, "in": "query", "description": description, "schema": schema})
}

pub fn document(routes: &[Route], mut schemas: Schemas) -> Value {
    let problem =
        json!({"description": "A problem document.", "content": {PROBLEM_JSON: {"schema": schemas.of::<Document>()}}});
    schemas.of::<Measure>();
    schemas.of::<Quantity>();
    schemas.of::<Property>();
    let about_roles = "A token, or a JWT of the provider. An operation's `x-role` is the least role that it needs.";
    let token = json!({"type": "http", "scheme": "bearer", "description": about_roles});
    let mut paths = json!({});
    for route in routes {
        let mut operation = route.operation.clone();
        let id =
            json!({"name": "id", "in": "path", "required": true, "schema": {"type": "integer", "format": "int64"}});
        let headers = operation["parameters"].as_array().cloned().unwrap_or_default();
        let parameters =
            route.path.contains("{id}").then_some(id).into_iter().chain(route.parameters.iter().map(parameter));
        operation["parameters"] = parameters.chain(headers).collect();
        if let Some(role) = route.role {
            (operation["security"], operation["x-role"]) = (json!([{"token": []}, {}]), role.name().into());
        }
        for class in ["4XX", "5XX"] {
            operation["responses"][class] = json!({"$ref": "#/components/responses/Problem"});
        }
        paths[&route.path][route.method.as_str().to_ascii_lowercase()] = operation;
    }
    json!({
        "openapi": "3.1.0",
        "info": {
            "title": "Tenon",
            "version": env!("CARGO_PKG_VERSION"),
            "description": "Product structure and configuration management after ISO 10303-44.\n\n\
                An unknown field or query parameter is an error. Every error is a problem document with a stable `code`. \
                Every write answers with its change number in `Tenon-Change`.",
        },
        "paths": paths,
        "components": {"schemas": schemas.0, "responses": {"Problem": problem}, "securitySchemes": {"token": token}},
    })
}
