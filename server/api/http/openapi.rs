//! The OpenAPI document, from the descriptions of the routes.

use axum::http::Method;
use serde_json::Value;
use utoipa::openapi::extensions::Extensions;
use utoipa::openapi::path::{self, HttpMethod, Operation, ParameterBuilder, ParameterIn, ParameterStyle};
use utoipa::openapi::request_body::RequestBody;
use utoipa::openapi::security::{HttpAuthScheme, HttpBuilder, SecurityRequirement, SecurityScheme};
use utoipa::openapi::{
    self, Array, ComponentsBuilder, InfoBuilder, KnownFormat, Object, ObjectBuilder, OpenApi, Paths, Ref, Required,
    Response, ResponseBuilder, SchemaFormat, Type,
};

use super::description::{Content, Description};
use super::problem::PROBLEM_JSON;
use super::query::Shape;
use super::route::Route;
use super::schemas::{SchemaRef, Schemas};
use crate::service::problem::Document;

const ABOUT: &str = "Product structure and configuration management after ISO 10303-44.\n\n\
    An unknown field or query parameter is an error. Every error is a problem document with a stable `code`. \
    Every write answers with its change number in `Tenon-Change`.";
const ABOUT_ROLES: &str = "A token, or a JWT of the provider. An operation's `x-role` is the least role that it needs.";
const PROBLEM: &str = "Problem";
const TOKEN: &str = "token";

pub fn document(routes: &[Route]) -> Value {
    let (mut paths, mut schemas) = (Paths::new(), Schemas::default());
    for route in routes {
        let method = match route.method {
            Method::POST => HttpMethod::Post,
            Method::PATCH => HttpMethod::Patch,
            Method::DELETE => HttpMethod::Delete,
            _ => HttpMethod::Get,
        };
        paths.add_path_operation(&route.path, vec![method], operation(route));
        schemas.absorb(route.description.schemas.clone());
    }
    let problem = response("A problem document.", &[Content::new(PROBLEM_JSON, schemas.of::<Document>())]);
    let token = HttpBuilder::new().scheme(HttpAuthScheme::Bearer).description(Some(ABOUT_ROLES)).build();
    let components =
        ComponentsBuilder::new().response(PROBLEM, problem).security_scheme(TOKEN, SecurityScheme::Http(token));
    let mut components = components.build();
    components.schemas = schemas.into_named();

    let info = InfoBuilder::new().title("Tenon").version(env!("CARGO_PKG_VERSION")).description(Some(ABOUT));
    let mut document = OpenApi::new(info.build(), paths);
    document.components = Some(components);
    let mut document = serde_json::to_value(document).expect("the document has only string keys");
    merge_descriptions(&mut document);
    document
}

/// utoipa describes an inlined type as all of that type and of a described object, which no string can be.
fn merge_descriptions(value: &mut Value) {
    if let Some([inlined, words]) = value["allOf"].as_array().map(Vec::as_slice)
        && words.as_object().is_some_and(|words| words.keys().all(|key| key == "type" || key == "description"))
        && inlined.get("enum").is_some()
    {
        let mut merged = inlined.clone();
        merged["description"] = words["description"].clone();
        *value = merged;
    }
    match value {
        Value::Object(fields) => fields.values_mut().for_each(merge_descriptions),
        Value::Array(items) => items.iter_mut().for_each(merge_descriptions),
        _ => {}
    }
}

fn operation(route: &Route) -> Operation {
    let description = &route.description;
    let mut operation = Operation::new();
    operation.operation_id = Some(route.name.clone());
    operation.tags = Some(vec![description.tag.clone()]);
    operation.summary = Some(description.summary.clone());
    operation.description = description.details.map(str::to_owned);
    operation.parameters = Some(parameters(description).map(Into::into).collect());
    if !description.request.is_empty() {
        let mut body = RequestBody::new();
        body.required = Some(Required::True);
        body.content.extend(description.request.iter().map(|each| (each.media_type.to_owned(), content(each).into())));
        operation.request_body = Some(body.into());
    }
    let responses = &mut operation.responses.responses;
    for &(status, meaning) in &description.statuses {
        let contents: &[Content] = if [204, 304].contains(&status) { &[] } else { &description.answer };
        responses.insert(status.to_string(), response(meaning, contents).into());
    }
    responses.extend(["4XX", "5XX"].map(|class| (class.to_owned(), Ref::from_response_name(PROBLEM).into())));
    if let Some(role) = route.role {
        // An open server needs no token.
        let token = SecurityRequirement::new(TOKEN, Vec::<String>::new());
        operation.security = Some(vec![token, SecurityRequirement::default()]);
        operation.extensions = Some(Extensions::from_iter([("x-role", role.name())]));
    }
    operation
}

fn parameters(description: &Description) -> impl Iterator<Item = path::Parameter> {
    let parameter = |name: &str, place: ParameterIn, about: Option<&str>, shape: &Shape| {
        let required = if place == ParameterIn::Path { Required::True } else { Required::False };
        let named = ParameterBuilder::new().name(name).parameter_in(place).required(required);
        named.description(about).schema(Some(schema_of(shape))).build()
    };
    let ids = description
        .path_ids
        .iter()
        .map(move |name| parameter(name, ParameterIn::Path, None, &Shape::Integer(0..=i64::MAX)));
    let (query, headers) = (description.parameters.iter(), description.headers.iter());
    let query = query.map(move |each| {
        let mut described = parameter(&each.name, ParameterIn::Query, Some(&each.description), &each.shape);
        if each.needs_key {
            let values =
                ObjectBuilder::new().additional_properties(Some(ObjectBuilder::new().schema_type(Type::String)));
            (described.schema, described.style, described.explode) =
                (Some(values.into()), Some(ParameterStyle::DeepObject), Some(true));
        }
        described
    });
    let headers = headers.map(move |(name, about)| parameter(name, ParameterIn::Header, Some(about), &Shape::Text));
    ids.chain(query).chain(headers)
}

fn schema_of(shape: &Shape) -> SchemaRef {
    let of_type = |kind: Type| ObjectBuilder::new().schema_type(kind);
    match shape {
        Shape::Text | Shape::Keyed => of_type(Type::String).into(),
        Shape::Integer(_) => of_type(Type::Integer).format(Some(SchemaFormat::KnownFormat(KnownFormat::Int64))).into(),
        Shape::Flag => of_type(Type::Boolean).into(),
        Shape::OneOf(values) => of_type(Type::String).enum_values(Some(values.clone())).into(),
        Shape::List | Shape::Repeated => Array::new(Object::with_type(Type::String)).into(),
    }
}

fn response(meaning: &str, contents: &[Content]) -> Response {
    let response = ResponseBuilder::new().description(meaning);
    contents.iter().fold(response, |response, each| response.content(each.media_type, content(each))).build()
}

fn content(Content { schema, example, .. }: &Content) -> openapi::Content {
    openapi::ContentBuilder::new().schema(Some(schema.clone())).example(example.clone()).build()
}
