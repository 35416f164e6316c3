//! OpenAPI schemas of the values whose JSON forms are written by hand.
#![expect(dead_code, reason = "these types only describe")]

use utoipa::openapi::schema::SchemaType;
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

use super::{Measure, Number, Property, Quantity};

#[derive(ToSchema)]
#[schema(examples(json!({"value": "2.5", "unit": "m"})))]
struct MeasureForm {
    #[schema(schema_with = decimal, required)]
    value: String,
    /// An unknown unit is its own dimension.
    #[schema(required = false, default = "ea")]
    unit: String,
    /// The exact value, such as `1/3`, when its decimals never end and `value` is rounded.
    #[schema(required = false, read_only)]
    fraction: String,
}

fn decimal() -> ObjectBuilder {
    let either = SchemaType::from_iter([Type::String, Type::Number]);
    ObjectBuilder::new().schema_type(either).description(Some("A decimal. Answers always give a string."))
}

#[derive(serde::Serialize, ToSchema)]
#[serde(untagged)]
enum QuantityForm {
    Measured(Measure),
    #[schema(examples(json!({"text": "as required"})))]
    Described {
        text: String,
    },
}

#[derive(serde::Serialize, ToSchema)]
#[serde(untagged)]
enum PropertyForm {
    Quantity(Quantity),
    Text(String),
}

impl PartialSchema for Number {
    fn schema() -> RefOr<Schema> {
        decimal().into()
    }
}

impl ToSchema for Number {}

macro_rules! described_by {
    ($value:ident, $form:ident) => {
        impl PartialSchema for $value {
            fn schema() -> RefOr<Schema> {
                $form::schema()
            }
        }

        impl ToSchema for $value {
            fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
                $form::schemas(schemas);
            }
        }
    };
}

described_by!(Measure, MeasureForm);
described_by!(Quantity, QuantityForm);
described_by!(Property, PropertyForm);
