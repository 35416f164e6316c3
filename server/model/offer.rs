//! Where a product can be bought, and at which prices.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Field, FieldError, Id, Identity, Kind, Measure, Number, Overflow, Record, Records, Unit, Visit, visit_words,
};

const MAX_PRICES: usize = 100;

/// One way to buy a product, in any of its revisions.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Offer {
    pub product_id: Id,
    #[serde(default)]
    pub name: String,
    pub description: Option<String>,
    pub manufacturer: Option<String>,
    /// The manufacturer's number.
    pub mpn: Option<String>,
    pub supplier: Option<String>,
    /// The supplier's number.
    pub sku: Option<String>,
    /// With `http` or `https`.
    pub url: Option<String>,
    /// The lowest is preferred. Among equals, one with prices is, and then the oldest.
    pub ranking: Option<i32>,
    /// The least that can be ordered, in the product's `unit`.
    pub minimum: Option<Number>,
    /// An order is a whole number of times this.
    pub multiple: Option<Number>,
    /// In one currency.
    #[serde(default)]
    pub prices: Vec<PriceBreak>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PriceBreak {
    /// The least amount that gets this price.
    #[serde(default)]
    pub from: Number,
    /// For one of the product's `unit`. Its own unit is a currency such as `EUR`.
    pub price: Measure,
}

impl Offer {
    /// The lowest is preferred.
    pub fn preference(&self) -> impl Ord + use<> {
        (self.ranking.is_none(), self.ranking, self.prices.is_empty())
    }

    /// None below the first break.
    pub fn break_for(&self, amount: &Number) -> Option<&PriceBreak> {
        self.prices.iter().rfind(|each| each.from <= *amount)
    }

    /// For a unit that is `factor` of the present one. Gives whether every figure is still a decimal.
    pub fn rescale(&mut self, factor: &Number) -> Result<bool, Overflow> {
        let mut is_exact = true;
        let mut set = |figure: &mut Number, new: Number| {
            is_exact &= new.is_storable();
            *figure = new;
        };
        for each in &mut self.prices {
            let (from, price) = (each.from.over(factor)?, each.price.value.times(factor)?);
            set(&mut each.from, from);
            set(&mut each.price.value, price);
        }
        for amount in self.minimum.iter_mut().chain(&mut self.multiple) {
            let own = amount.over(factor)?;
            set(amount, own);
        }
        Ok(is_exact)
    }

    pub fn is_link(text: &str) -> bool {
        let begins = |scheme: &str| text.get(..scheme.len()).is_some_and(|own| own.eq_ignore_ascii_case(scheme));
        begins("http://") || begins("https://")
    }

    fn tidy_prices(&mut self) -> Result<(), String> {
        self.prices.sort_by(|first, second| first.from.cmp(&second.from));
        for PriceBreak { from, price } in &mut self.prices {
            price.unit = Unit::named(&price.unit.symbol().to_ascii_uppercase());
            if !price.unit.is_currency() {
                return Err(format!(
                    "must each have a currency of three letters as their unit, such as EUR, not {}",
                    price.unit
                ));
            } else if *from < Number::ZERO || price.value < Number::ZERO {
                return Err("must not be below zero".to_owned());
            }
        }
        let any_two =
            |test: fn(&PriceBreak, &PriceBreak) -> bool| self.prices.windows(2).any(|pair| test(&pair[0], &pair[1]));
        if any_two(|first, second| first.from == second.from) {
            Err("must each have another `from`".to_owned())
        } else if any_two(|first, second| first.price.unit != second.price.unit) {
            Err("must be in one currency; make an offer for each".to_owned())
        } else if self.prices.len() > MAX_PRICES {
            Err(format!("must be at most {MAX_PRICES}"))
        } else {
            Ok(())
        }
    }
}

/// All that a buyer goes by.
impl fmt::Display for Offer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = [&self.manufacturer, &self.mpn, &self.supplier, &self.sku].into_iter().flatten().cloned();
        let terms = [("at least", &self.minimum), ("in multiples of", &self.multiple)];
        let terms = terms.into_iter().filter_map(|(words, amount)| Some(format!("{words} {}", amount.as_ref()?)));
        let prices = self.prices.iter().map(|each| format!("{} from {}", each.price, each.from));
        out.write_str(&names.chain(terms).chain(prices).collect::<Vec<_>>().join(", "))
    }
}

impl Record for Offer {
    fn fields(&mut self, visit: &mut Visit<'_>) {
        visit("product_id", Field::Reference(Kind::Product, &mut self.product_id));
        visit_words(&mut self.name, &mut self.description, visit);
        visit("manufacturer", Field::OptionalIdentifier(&mut self.manufacturer));
        visit("mpn", Field::OptionalIdentifier(&mut self.mpn));
        visit("supplier", Field::OptionalIdentifier(&mut self.supplier));
        visit("sku", Field::OptionalIdentifier(&mut self.sku));
        visit("url", Field::OptionalText(&mut self.url));
        visit("ranking", Field::Integer(&mut self.ranking));
        visit("minimum", Field::Number(&mut self.minimum));
        visit("multiple", Field::Number(&mut self.multiple));
        visit("prices", Field::Document(&mut self.prices));
    }

    fn describe(&self, records: &Records) -> String {
        let by = self.supplier.as_ref().or(self.manufacturer.as_ref()).map(|name| format!(" by {name}"));
        format!("offer of {}{}", records.product_number(self.product_id), by.unwrap_or_default())
    }

    fn identity(&self) -> Identity {
        (&["product_id", "supplier", "sku", "mpn"], None)
    }

    fn complete(&mut self) -> Result<(), FieldError> {
        for (field, amount) in [("minimum", &self.minimum), ("multiple", &self.multiple)] {
            if amount.as_ref().is_some_and(|amount| !amount.is_positive()) {
                return Err(FieldError::new(field, "must be above zero"));
            }
        }
        // Any other scheme could run as a script when someone follows the link.
        self.url.take_if(|url| url.trim().is_empty());
        if self.url.as_deref().is_some_and(|url| !Self::is_link(url)) {
            return Err(FieldError::new("url", "must begin with http:// or https://"));
        }
        self.tidy_prices().map_err(|fault| FieldError::new("prices", fault))
    }
}
