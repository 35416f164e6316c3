//! OpenAPI schemas of the values whose JSON forms are written by hand.

use serde_json::{Value, json};
use utoipa::openapi::{RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::{Measure, Property, Quantity};

pub fn schema_from(json: Value) -> RefOr<Schema> {
    // Through text, since untagged enums cannot read a Value's exact numbers.
    serde_json::from_str(&json.to_string()).expect("a hand-written schema is well formed")
}

impl PartialSchema for Measure {
    fn schema() -> RefOr<Schema> {
        schema_from(json!({
            "type": "object",
            "required": ["value"],
            "properties": {
                "value": {"type": ["string", "number"], "description": "A decimal. Answers always give a string."},
                "unit": {"type": "string", "default": "ea", "description": "An unknown unit is its own dimension."},
                "fraction": {
                    "type": "string",
                    "readOnly": true,
                    "description": "The exact value, such as `1/3`, when its decimals never end and `value` is rounded.",
                },
            },
            "examples": [{"value": "2.5", "unit": "m"}],
        }))
    }
}

impl PartialSchema for Quantity {
    fn schema() -> RefOr<Schema> {
        schema_from(json!({"oneOf": [
            {"$ref": "#/components/schemas/Measure"},
            {
                "type": "object",
                "required": ["text"],
                "properties": {"text": {"type": "string"}},
                "examples": [{"text": "as required"}],
            },
        ]}))
    }
}

impl PartialSchema for Property {
    fn schema() -> RefOr<Schema> {
        schema_from(json!({"oneOf": [{"$ref": "#/components/schemas/Quantity"}, {"type": "string"}]}))
    }
}

impl ToSchema for Measure {}
impl ToSchema for Quantity {}
impl ToSchema for Property {}
