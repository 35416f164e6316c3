//! Products, their versions, and the definitions of those (ISO 10303-41).

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::rules;
use super::{
    CutIn, Field, FieldError, Id, Identity, Kind, Measure, Properties, Property, Record, Records, Unit, Visit,
    visit_words,
};

pub const DEFAULT_NAMESPACE: &str = "default";
pub const DEFAULT_VIEW: &str = "design";
const MAX_EQUALS: usize = 16;

pub fn default_namespace() -> String {
    DEFAULT_NAMESPACE.to_owned()
}

fn design() -> String {
    DEFAULT_VIEW.to_owned()
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ProductKind {
    #[default]
    Part,
    Software,
    Document,
}

impl ProductKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Part => "part",
            Self::Software => "software",
            Self::Document => "document",
        }
    }
}

/// A part, a piece of software or a document, over all its revisions.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Product {
    /// The part number: STEP's `id`.
    pub number: String,
    /// The owner of the numbering.
    #[serde(default = "default_namespace")]
    #[schema(default = "default")]
    pub namespace: String,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    #[serde(default)]
    #[schema(inline)]
    pub kind: ProductKind,
    #[serde(default)]
    pub categories: Vec<String>,
    /// What one of it is. Its children and properties are per this unit.
    #[serde(default)]
    #[schema(value_type = String, default = "ea")]
    pub unit: Unit,
    /// What one of its `unit` is in other dimensions, such as 200 m for a kilogram of wire. Once a version is
    /// released, entries can be added and not changed.
    #[serde(default)]
    pub equals: Vec<Measure>,
}

impl Product {
    fn check_equals(&self) -> Result<(), String> {
        if self.equals.len() > MAX_EQUALS {
            return Err(format!("must be at most {MAX_EQUALS}"));
        }
        for (position, Measure { value, unit }) in self.equals.iter().enumerate() {
            unit.check()?;
            let mut earlier = self.equals[..position].iter().map(|other| &other.unit).chain([&self.unit]);
            if let Some(other) = earlier.find(|other| other.converts_to(unit)) {
                return Err(format!("must be in other dimensions, and {unit} converts to {other}"));
            } else if !value.is_positive() {
                return Err("must be above zero".to_owned());
            }
        }
        Ok(())
    }

    /// Also before its categories have been tidied.
    pub fn is_software(&self) -> bool {
        self.kind == ProductKind::Software
            || self.categories.iter().any(|category| category.eq_ignore_ascii_case("software"))
    }
}

impl Record for Product {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("number", Field::Identifier(&mut self.number));
        visit("namespace", Field::Identifier(&mut self.namespace));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("kind", Field::Choice(&mut self.kind));
        visit("categories", Field::Identifiers(&mut self.categories));
        visit("unit", Field::Unit(&mut self.unit));
        visit("equals", Field::Document(&mut self.equals));
    }

    fn describe(&self, _: &Records) -> String {
        format!("product {}", self.number)
    }

    fn identity(&self) -> Identity {
        (&["namespace", "number"], Some(&rules::PRODUCT_UNIQUE))
    }

    /// In the standard a product's kind is a category, so such a category becomes the kind.
    fn complete(&mut self) -> Result<(), FieldError> {
        for (category, kind) in [("software", ProductKind::Software), ("document", ProductKind::Document)] {
            let is_it = |other: &String| other.eq_ignore_ascii_case(category);
            if self.categories.iter().any(is_it) && [ProductKind::Part, kind].contains(&self.kind) {
                self.kind = kind;
                self.categories.retain(|other| !is_it(other));
            }
        }
        self.check_equals().map_err(|fault| FieldError::new("equals", fault))
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum MakeOrBuy {
    #[serde(alias = "make")]
    Made,
    #[serde(alias = "buy")]
    Bought,
    #[default]
    NotKnown,
}

impl MakeOrBuy {
    pub fn name(self) -> &'static str {
        match self {
            Self::Made => "made",
            Self::Bought => "bought",
            Self::NotKnown => "not_known",
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum State {
    #[default]
    Draft,
    Released,
    Obsolete,
}

impl State {
    pub fn name(self) -> &'static str {
        match self {
            Self::Draft => "draft",
            Self::Released => "released",
            Self::Obsolete => "obsolete",
        }
    }
}

/// One revision of a product.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Version {
    pub product_id: Id,
    pub revision: String,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    #[serde(default)]
    #[schema(inline)]
    pub make_or_buy: MakeOrBuy,
    #[serde(default)]
    #[schema(inline)]
    pub state: State,
    /// From when on it is built. Without one it has that of the version before it. Only a releaser sets it.
    pub in_force_from: Option<CutIn>,
    /// The change order that released it.
    #[schema(read_only)]
    pub change_order_id: Option<Id>,
    /// For a version that an import added because its content differed: the revision that the file gave.
    #[serde(skip)]
    pub stated_revision: Option<String>,
}

impl Record for Version {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("product_id", Field::Reference(Kind::Product, &mut self.product_id));
        visit("revision", Field::Identifier(&mut self.revision));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("make_or_buy", Field::Choice(&mut self.make_or_buy));
        visit("state", Field::Choice(&mut self.state));
        visit("stated_revision", Field::Internal(&mut self.stated_revision));
        CutIn::fields(&mut self.in_force_from, visit);
        visit("change_order_id", Field::OptionalReference(Kind::ChangeOrder, &mut self.change_order_id));
    }

    fn describe(&self, records: &Records) -> String {
        format!("{} revision {}", records.product_number(self.product_id), self.revision)
    }

    fn identity(&self) -> Identity {
        (&["product_id", "revision"], Some(&rules::REVISION_UNIQUE))
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        match self.revision.as_str() {
            "*" => Err(FieldError::new("revision", "must not be `*`, which in a question means the newest revision")),
            _ => Ok(()),
        }
    }
}

/// One view of a version, and a node of the structure.
#[derive(Debug, Clone, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    pub version_id: Id,
    #[serde(default = "design")]
    #[schema(default = "design")]
    pub view: String,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    #[serde(default = "design")]
    #[schema(default = "design")]
    pub life_cycle_stage: String,
    /// From a name to a quantity or a text, for one of the product.
    #[serde(default)]
    #[schema(value_type = std::collections::BTreeMap<String, Property>)]
    pub properties: Properties,
    /// The fingerprint of its shape in the file that it came from.
    #[serde(skip)]
    pub geometry: Option<String>,
    /// Where in the stored uploads that shape is.
    #[serde(skip)]
    pub shape_source: Option<String>,
    /// For a placeholder: the file that has its children or its shape, and has not come yet.
    #[serde(skip)]
    pub external_file: Option<String>,
}

impl Definition {
    pub fn design_of(version_id: Id) -> Self {
        Self { version_id, view: design(), life_cycle_stage: design(), ..Self::default() }
    }
}

impl Record for Definition {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("version_id", Field::Reference(Kind::Version, &mut self.version_id));
        visit("view", Field::Identifier(&mut self.view));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("life_cycle_stage", Field::Identifier(&mut self.life_cycle_stage));
        visit("properties", Field::Properties(&mut self.properties));
        visit("geometry", Field::Internal(&mut self.geometry));
        visit("shape_source", Field::Internal(&mut self.shape_source));
        visit("external_file", Field::Internal(&mut self.external_file));
    }

    fn describe(&self, records: &Records) -> String {
        format!("view {} of {}", self.view, records.describe(Kind::Version, self.version_id))
    }

    fn identity(&self) -> Identity {
        (&["version_id", "view"], Some(&rules::VIEW_UNIQUE))
    }
}
