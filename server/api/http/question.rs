//! The parameters that questions about a structure share.

use std::collections::BTreeMap;

use serde::Deserialize;
use utoipa::ToSchema;

use super::past::PastParameters;
use super::query::integer_in;
use super::values::{CommaList, Identifier};
use crate::model::{DEFAULT_NAMESPACE, Day, Id, Number};
use crate::service::asking::Question;
use crate::service::problem::{Problem, Result};
use crate::store::Subject;
use crate::structure::{Children, Counting, Filters};

#[derive(Clone, Deserialize, ToSchema)]
pub struct QuestionParameters {
    pub subject: SubjectParameters,
    pub filters: FilterParameters,
    pub past: PastParameters,
}

impl QuestionParameters {
    pub fn question(self) -> Result<Question> {
        Ok(Question {
            namespace: self.subject.namespace.clone().map(String::from),
            subject: self.subject.subject()?,
            children: self.filters.children.unwrap_or_default(),
            filters: self.filters.filters(),
            moment: self.past.moment()?,
            ..Question::default()
        })
    }
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct SubjectParameters {
    /// The subject, by the id of its definition.
    definition: Option<Id>,
    /// The subject, by its part number.
    product: Option<Identifier>,
    /// Of `product`; `default` unless stated.
    namespace: Option<Identifier>,
    /// Of `product`: unless stated, the one that the configuration, date and serial choose, else the current one. `*` is the newest of any state.
    revision: Option<Identifier>,
    /// Of `product`: `design` unless stated, else its only one.
    view: Option<Identifier>,
}

impl SubjectParameters {
    fn subject(self) -> Result<Option<Subject>> {
        let [namespace, revision, view] = [self.namespace, self.revision, self.view].map(|each| each.map(String::from));
        let stray = |name| Err(Problem::parameter(name, "goes only with `product`"));
        match (self.definition, self.product) {
            (Some(_), Some(_)) => Err(Problem::parameter("definition", "and `product` cannot both be given")),
            (None, Some(number)) => {
                let namespace = namespace.unwrap_or(DEFAULT_NAMESPACE.to_owned());
                Ok(Some(Subject::Product { number: number.into(), namespace, revision, view }))
            }
            (Some(_), None) if namespace.is_some() => stray("namespace"),
            _ if revision.is_some() => stray("revision"),
            _ if view.is_some() => stray("view"),
            (id, None) => Ok(id.map(Subject::Definition)),
        }
    }
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct FilterParameters {
    /// A configuration item's number; repeat it for nested ones. A configurable item brings its features.
    configuration: Vec<String>,
    /// The day on which it is built, such as 2025-06-30.
    date: Option<BuildDay>,
    /// The serial number of the subject, or of the first configuration's product. `serial[ITEM]` gives that of an item.
    serial: BTreeMap<String, Identifier>,
    /// The lot, in the same way.
    lot: BTreeMap<String, Identifier>,
    /// The chosen features, comma-separated. All others are off.
    features: Option<CommaList>,
    /// Each child as it is `stored` (the default), or in its current `released` or its `newest` version.
    children: Option<Children>,
}

impl FilterParameters {
    /// Each of these that is given stands in place of that of `plain`.
    pub fn or(self, plain: Self) -> Self {
        Self {
            configuration: if self.configuration.is_empty() { plain.configuration } else { self.configuration },
            date: self.date.or(plain.date),
            serial: if self.serial.is_empty() { plain.serial } else { self.serial },
            lot: if self.lot.is_empty() { plain.lot } else { self.lot },
            features: self.features.or(plain.features),
            children: self.children.or(plain.children),
        }
    }

    fn filters(self) -> Filters {
        let by_item = |values: BTreeMap<String, Identifier>| {
            let item = |key: String| (!key.is_empty()).then(|| key.trim().to_owned());
            values.into_iter().map(|(key, value)| (item(key), value.into())).collect()
        };
        Filters {
            configurations: self.configuration.iter().map(|number| number.trim().to_owned()).collect(),
            date: self.date.map(|BuildDay(day)| day),
            serials: by_item(self.serial),
            lots: by_item(self.lot),
            features: self.features.map(|CommaList(numbers)| numbers),
        }
    }
}

#[derive(Clone, Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(value_type = String)]
struct BuildDay(Day);

impl TryFrom<String> for BuildDay {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Day::try_from(text.trim().to_owned()).map(Self).map_err(|fault| format!("is wrong: {fault}"))
    }
}

#[derive(Clone, Deserialize, ToSchema)]
pub struct BuildParameters {
    /// How many of the subject to make; 1 unless stated.
    build: Option<PositiveNumber>,
    /// Go on down to the stock from which parts are made.
    stock: Option<bool>,
    /// Count promised children that are not yet really used below their parent.
    promissory: Option<bool>,
    /// Give an occurrence the children of the definition of which it is an occurrence.
    follow: Option<bool>,
}

impl BuildParameters {
    pub fn applied_to(self, question: Question) -> Question {
        let [stock, promissory, follow] = [self.stock, self.promissory, self.follow].map(Option::unwrap_or_default);
        let build = self.build.map_or(Number::ONE, |PositiveNumber(number)| number);
        Question { build, counting: Counting { stock, promissory, follow, ..question.counting }, ..question }
    }
}

#[derive(Deserialize, ToSchema)]
pub struct CountingParameters {
    build: BuildParameters,
    /// Ids of substitute records to count in place of their bases.
    swap: Option<CommaList>,
}

impl CountingParameters {
    pub fn applied_to(self, mut question: Question) -> Result<Question> {
        let swaps = self.swap.iter().flat_map(|CommaList(ids)| ids);
        question.counting.swaps = swaps.map(|id| integer_in("swap", id, &(0..=Id::MAX))).collect::<Result<_>>()?;
        Ok(self.build.applied_to(question))
    }

    pub fn has_build(&self) -> bool {
        self.build.build.is_some()
    }

    /// For a route that goes on down to the stock unless it is told not to.
    pub fn with_stock(mut self) -> Self {
        self.build.stock.get_or_insert(true);
        self
    }

    /// For a route that takes them only in some cases.
    pub fn first_given(&self) -> Option<&'static str> {
        let Self { build: BuildParameters { build, stock, promissory, follow }, swap } = self;
        let given = [
            ("build", build.is_some()),
            ("stock", stock.is_some()),
            ("promissory", promissory.is_some()),
            ("follow", follow.is_some()),
            ("swap", swap.is_some()),
        ];
        given.into_iter().find_map(|(name, is_given)| is_given.then_some(name))
    }
}

#[derive(Clone, Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(value_type = String)]
pub struct PositiveNumber(pub Number);

impl TryFrom<String> for PositiveNumber {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let number: Number = text.parse().map_err(|fault| format!("is wrong: {fault}"))?;
        if number.is_positive() { Ok(Self(number)) } else { Err("must be above zero".to_owned()) }
    }
}
