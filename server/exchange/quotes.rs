//! The offers of a table beside the stored ones: which are new, and which are updated.

use foldhash::{HashMap, HashSet};

use super::{Amendment, Plan, Target, Warnings};
use crate::model::{Id, Kind, Measure, Number, Offer, Overflow, Product, Records, Unit};

/// An offer as one row states it.
#[derive(Clone)]
pub struct Quote {
    pub row: u64,
    /// In a price list, what names its product. In a bill of materials the offer has that product's local id.
    pub number: Option<String>,
    pub offer: Offer,
    /// What its prices are for one of, if the row says.
    pub per: Option<Unit>,
}

/// What a file may do to the offers of stored products.
#[derive(Clone, Copy, PartialEq)]
pub enum Reach {
    Nothing,
    /// Add offers, and what stored ones lack.
    Filling,
    /// Also update one price. It does not take the place of several breaks.
    SinglePrices,
    All,
}

impl Quote {
    /// In the product's own unit. None if that cannot be done exactly.
    fn converted(&self, product: &Product) -> Result<Option<Offer>, Overflow> {
        let (mut offer, one) = (self.offer.clone(), Measure { value: Number::ONE, unit: product.unit.clone() });
        let Some(per) = self.per.as_ref().filter(|per| **per != product.unit) else { return Ok(Some(offer)) };
        let Some(in_one) = one.in_unit(per, &product.unit, &product.equals)? else { return Ok(None) };
        Ok(offer.rescale(&in_one)?.then_some(offer))
    }
}

/// None if either says nothing.
fn agree(first: &Option<String>, second: &Option<String>) -> Option<bool> {
    Some(first.as_ref()?.to_lowercase() == second.as_ref()?.to_lowercase())
}

/// How surely two are one offer. None if they contradict each other.
fn likeness(new: &Offer, old: &Offer) -> Option<u8> {
    let [supplier, sku, mpn] =
        [agree(&new.supplier, &old.supplier), agree(&new.sku, &old.sku), agree(&new.mpn, &old.mpn)];
    let fits = supplier != Some(false) && sku.or(mpn) != Some(false);
    fits.then(|| [sku, supplier, mpn].into_iter().fold(0, |score, same| 2 * score + u8::from(same == Some(true))))
}

/// Whether `new` has only some breaks: it begins above the first stored one, and above what can be ordered.
fn is_excerpt(new: &Offer, old: &Offer) -> bool {
    let least = new.minimum.clone().unwrap_or(Number::ONE);
    let firsts = new.prices.first().zip(old.prices.first());
    firsts.is_some_and(|(new, old)| new.price.unit == old.price.unit && new.from > old.from && new.from > least)
}

/// Takes over what `new` states; unless `overwrites`, only where `old` has nothing.
fn update(old: &mut Offer, new: &Offer, overwrites: bool) {
    fn take<T: Clone>(old: &mut Option<T>, new: &Option<T>, overwrites: bool) {
        if new.is_some() && (overwrites || old.is_none()) {
            old.clone_from(new);
        }
    }
    take(&mut old.supplier, &new.supplier, false);
    take(&mut old.sku, &new.sku, false);
    take(&mut old.manufacturer, &new.manufacturer, overwrites);
    take(&mut old.mpn, &new.mpn, overwrites);
    take(&mut old.url, &new.url, overwrites);
    take(&mut old.minimum, &new.minimum, overwrites);
    take(&mut old.multiple, &new.multiple, overwrites);
    if !new.prices.is_empty() && (overwrites || old.prices.is_empty()) {
        let mut kept = if is_excerpt(new, old) { std::mem::take(&mut old.prices) } else { Vec::new() };
        kept.retain(|each| new.prices.iter().all(|stated| stated.from != each.from));
        old.prices = [kept, new.prices.clone()].concat();
        old.prices.sort_by(|first, second| first.from.cmp(&second.from));
    }
}

/// Adds a further row of one offer. Gives whether its prices go together with those so far.
fn absorb(offer: &mut Offer, more: &Offer) -> bool {
    let mut prices = offer.prices.clone();
    prices.extend(more.prices.iter().filter(|each| !offer.prices.contains(each)).cloned());
    let mut joined =
        Offer { prices, minimum: offer.minimum.iter().chain(&more.minimum).min().cloned(), ..offer.clone() };
    update(&mut joined, more, false);
    let fits = crate::model::Record::complete(&mut joined).is_ok();
    if fits {
        *offer = joined;
    }
    fits
}

struct Settler<'s> {
    stored: &'s Records,
    reach: Reach,
    plan: &'s mut Plan,
    warnings: &'s mut Warnings,
}

/// Each quote's offer has a local id of the plan as its product.
pub fn settle(quotes: Vec<Quote>, stored: &Records, reach: Reach, plan: &mut Plan, warnings: &mut Warnings) {
    let mut by_product: HashMap<Id, Vec<(Id, &Offer)>> = HashMap::default();
    for (id, offer) in stored.offers.iter().filter(|_| !quotes.is_empty()) {
        by_product.entry(offer.product_id).or_default().push((id, offer));
    }
    let (mut settler, mut taken) = (Settler { stored, reach, plan, warnings }, HashSet::default());
    for (row, offer) in settler.joined(quotes) {
        match settler.plan.additions.stand_ins.target(Kind::Product, offer.product_id) {
            Target::New(_) => _ = settler.plan.additions.add(Kind::Offer, offer),
            Target::Stored(_) if reach == Reach::Nothing => {}
            Target::Stored(id) => {
                settler.beside(row, offer, by_product.get(&id).map_or(&[], Vec::as_slice), &mut taken)
            }
        }
    }
}

impl Settler<'_> {
    fn product(&self, local_id: Id) -> Option<&Product> {
        match self.plan.additions.stand_ins.target(Kind::Product, local_id) {
            Target::New(id) => self.plan.additions.records.products.get(id),
            Target::Stored(id) => self.stored.products.get(id),
        }
    }

    fn warn(&mut self, code: &'static str, row: u64, offer: &Offer, what: &str) {
        let number = self.product(offer.product_id).map(|product| product.number.clone()).unwrap_or_default();
        self.warnings.add(code, Some(row), || format!("Row {row}: {number} {what}."));
    }

    /// One offer, with its first row, for the rows of each product, supplier, SKU and MPN.
    fn joined(&mut self, quotes: Vec<Quote>) -> Vec<(u64, Offer)> {
        let (mut offers, mut positions) = (Vec::<(u64, Offer)>::new(), HashMap::default());
        for quote in quotes {
            let Some(product) = self.product(quote.offer.product_id) else { continue };
            let (unit, converted) = (product.unit.clone(), quote.converted(product).ok().flatten());
            let offer = converted.unwrap_or_else(|| Offer {
                prices: Vec::new(),
                minimum: None,
                multiple: None,
                ..quote.offer.clone()
            });
            if offer.prices.len() < quote.offer.prices.len() {
                let per = quote.per.unwrap_or_default();
                self.warn(
                    "price_unit",
                    quote.row,
                    &offer,
                    &format!("is counted in {unit}, so a price per {per} is not kept"),
                );
            }
            let key = (
                offer.product_id,
                [&offer.supplier, &offer.sku, &offer.mpn].map(|text| text.as_deref().map(str::to_lowercase)),
            );
            let position = *positions.entry(key).or_insert(offers.len());
            match offers.get_mut(position) {
                None => offers.push((quote.row, offer)),
                Some((first_row, first)) => {
                    if !absorb(first, &offer) {
                        let what = format!("has another price than in row {first_row}, which is kept");
                        self.warn("price_differs", quote.row, &offer, &what);
                    }
                }
            }
        }
        offers
    }

    fn doubt_update(&mut self, row: u64, updated: &Offer, old: &Offer) {
        if updated.prices.len() < old.prices.len() {
            let what = format!("had {} price breaks, and now has {}", old.prices.len(), updated.prices.len());
            self.warn("breaks_replaced", row, updated, &what);
        }
        if let Some((now, was)) = updated.prices.first().zip(old.prices.first()).map(|(a, b)| (&a.price, &b.price))
            && now.unit == was.unit
            && (now.value.to_f64() / was.value.to_f64()).log10().abs() >= 1.0
        {
            self.warn("price_jumps", row, updated, &format!("cost {was} and now costs {now}; check the row's unit"));
        }
    }

    /// `taken` are the stored offers that earlier rows were.
    fn beside(&mut self, row: u64, mut new: Offer, stored: &[(Id, &Offer)], taken: &mut HashSet<Id>) {
        let free = || {
            stored
                .iter()
                .filter(|(id, _)| !taken.contains(id))
                .filter_map(|(id, old)| Some((likeness(&new, old)?, *id, *old)))
        };
        let best = free().map(|(score, ..)| score).max();
        match free().filter(|(score, ..)| Some(*score) == best).collect::<Vec<_>>()[..] {
            [] => {
                if stored.iter().any(|(_, old)| old.preference() <= new.preference()) {
                    self.warn(
                        "offer_not_preferred",
                        row,
                        &new,
                        "gets a further offer, and an earlier one stays preferred; `ranking` changes that",
                    );
                }
                self.plan.additions.add(Kind::Offer, new);
            }
            [(_, id, old)] => {
                taken.insert(id);
                let overwrites = self.reach == Reach::All
                    || (self.reach == Reach::SinglePrices && old.prices.len() <= new.prices.len().max(1));
                if !overwrites
                    && new
                        .prices
                        .iter()
                        .any(|each| !old.prices.is_empty() && old.prices.iter().all(|own| own.price != each.price))
                {
                    self.warn(
                        "price_not_applied",
                        row,
                        &new,
                        "keeps its stored prices; `target=offers` would replace them",
                    );
                }
                let (mut updated, local_id) = (old.clone(), new.product_id);
                new.product_id = old.product_id;
                update(&mut updated, &new, overwrites);
                self.doubt_update(row, &Offer { product_id: local_id, ..updated.clone() }, old);
                if updated != *old {
                    self.plan
                        .amendments
                        .push(Amendment::new(Kind::Offer, id, move |old: &mut Offer| update(old, &new, overwrites)));
                }
            }
            _ if new.prices.is_empty() => {}
            _ => self.warn(
                "offer_ambiguous",
                row,
                &new,
                "has several offers that this may be, so none is updated; state the supplier and the SKU",
            ),
        }
    }
}

impl Quote {
    /// The texts by which a price list's row may name a product, or one of its offers.
    pub fn keys(&self) -> Vec<&str> {
        self.number.as_deref().map_or_else(
            || [&self.offer.sku, &self.offer.mpn].into_iter().flatten().map(String::as_str).collect(),
            |number| vec![number],
        )
    }
}

/// `stored` has the products of the namespace that the quotes' keys name, with their offers. Also gives the keys of
/// the rows that are about none.
pub fn plan_price_list(quotes: Vec<Quote>, stored: &Records, warnings: &mut Warnings) -> (Plan, Vec<String>) {
    let numbers: HashMap<&str, Id> = stored.products.iter().map(|(id, product)| (&*product.number, id)).collect();
    let mut by_code: HashMap<&str, Vec<&Offer>> = HashMap::default();
    for (_, offer) in stored.offers.iter() {
        [&offer.sku, &offer.mpn].into_iter().flatten().for_each(|code| by_code.entry(code).or_default().push(offer));
    }
    let mut plan = Plan::default();
    let (mut local_ids, mut placed, mut unknown) = (HashMap::<Id, Id>::default(), Vec::new(), Vec::new());
    for quote in quotes {
        let keys = quote.keys();
        // Another supplier's SKU means nothing here.
        let offers_of = |key: &&str| {
            let fits = |old: &&&Offer| {
                old.mpn.as_deref() == Some(*key) || agree(&old.supplier, &quote.offer.supplier) != Some(false)
            };
            Some(by_code.get(key)?.iter().filter(fits).map(|old| old.product_id).collect::<Vec<_>>())
                .filter(|found| !found.is_empty())
        };
        let by_number = || keys.iter().find_map(|key| Some(vec![*numbers.get(key)?]));
        let by_offer = || keys.iter().find_map(offers_of);
        let found = if quote.number.is_some() { by_number().or_else(by_offer) } else { by_offer().or_else(by_number) };
        if found.is_none() {
            let (row, key) = (quote.row, keys[0]);
            warnings.add("unknown_product", Some(row), || {
                format!("Row {row}: there is no product {key}, and no offer with that SKU or MPN.")
            });
            unknown.push(key.to_owned());
        }
        for id in found.into_iter().flatten().collect::<std::collections::BTreeSet<_>>() {
            let product_id = *local_ids.entry(id).or_insert_with(|| plan.additions.stand_in_for(Kind::Product, id));
            let mut offer = Offer { product_id, ..quote.offer.clone() };
            // A supplier's "Part Number" turned out to be the code of an offer.
            if let Some(code) = quote.number.as_ref().filter(|number| !numbers.contains_key(number.as_str())) {
                let is_mpn =
                    by_code[code.as_str()].iter().any(|old| old.product_id == id && old.mpn.as_ref() == Some(code));
                let own = if is_mpn { &mut offer.mpn } else { &mut offer.sku };
                own.get_or_insert_with(|| code.clone());
            }
            placed.push(Quote { offer, ..quote.clone() });
        }
    }
    settle(placed, stored, Reach::All, &mut plan, warnings);
    (plan, unknown)
}
