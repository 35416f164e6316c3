//! The columns that bear on buying. They give offers and allowances, and stay properties or notes as well.

use std::collections::BTreeMap;

use super::columns::Columns;
use super::fields::{Field, is_computed};
use super::grid::Row;
use super::header::position_of;
use super::money::without_currency;
use super::profile::Profile;
use super::remarks::{Remarks, quoted};
use super::settings::Settings;
use super::vocabulary::{of_a_line, words};
use super::words::{is_among, is_placeholder};
use crate::model::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extra {
    Manufacturer,
    Supplier,
    Sku,
    Url,
    Price,
    Currency,
    PricePer,
    From,
    Minimum,
    Multiple,
    FindNumber,
    Scrap,
    Setup,
    MakeOrBuy,
}

/// Each, its name in `column[FIELD]`, and its headers as keys, the surest first.
const EXTRAS: [(Extra, &str, &str); 14] = [
    (
        Extra::Manufacturer,
        "manufacturer",
        "manufacturer manufacturername mfr mfg manf maker hersteller fabricant fabricante produttore производитель 制造商 厂家 メーカー",
    ),
    (
        Extra::Supplier,
        "supplier",
        "supplier suppliername vendor vendorname distributor lieferant fournisseur proveedor fornitore поставщик 供应商 仕入先",
    ),
    (Extra::Sku, "sku", "sku suppliersku"),
    (Extra::Url, "url", "url supplierurl supplierlink producturl link"),
    (
        Extra::Price,
        "price",
        "unitprice priceeach priceea priceperunit priceperpiece unitcost costeach costea costperunit supplierunitprice einzelpreis \
         stückpreis prixunitaire preciounitario prezzounitario 单价 単価 purchaseprice netprice price cost preis prix precio prezzo \
         цена 价格 価格 kosten costo coste coût",
    ),
    (Extra::Currency, "currency", "currency suppliercurrency währung devise moneda valuta валюта 币种 通貨"),
    (Extra::PricePer, "price_per", "priceper priceunit preiseinheit per"),
    (Extra::From, "from", "from fromqty fromquantity break pricebreak breakqty breakquantity ab abmenge staffel"),
    (
        Extra::Minimum,
        "minimum",
        "moq minimum minqty minquantity minimumqty minimumquantity minimumorder minorderqty minimumorderquantity mindestmenge",
    ),
    (Extra::Multiple, "multiple", "multiple ordermultiple roundingmultiple spq"),
    (Extra::FindNumber, "find_number", "findno findnumber findnr find balloon"),
    (Extra::Scrap, "scrap", "scrap scraprate scrapfactor attrition overage ausschuss"),
    (Extra::Setup, "setup_quantity", "setupquantity setupqty"),
    (Extra::MakeOrBuy, "make_or_buy", "makeorbuy makebuy mb procurementtype beschaffungsart"),
];

/// With one of these beside it, a price may be that of a pack.
const PACK_SIZES: &str = "packsize packqty packquantity packageqty packagequantity qtyperpack piecesperpack vpe";

impl Extra {
    pub fn all() -> impl Iterator<Item = Self> {
        EXTRAS.iter().map(|(extra, ..)| *extra)
    }

    pub fn name(self) -> &'static str {
        EXTRAS[self as usize].1
    }
}

#[derive(Default)]
pub struct Extras {
    pub columns: BTreeMap<Extra, usize>,
    /// The columns such as "Price @100", each with the amount from which it holds.
    pub breaks: Vec<(usize, Number)>,
}

/// The first of several suppliers is "Supplier 1".
fn key_of(header: &str) -> String {
    let mut words = words(&without_currency(of_a_line(header).unwrap_or(header)));
    words.pop_if(|last| last == "1");
    words.concat()
}

/// "Price @100" or "Price 100+". A bare "Price 2" is more likely that of a second supplier.
fn break_of(header: &str) -> Option<Number> {
    let plain = without_currency(header);
    let (name, amount) = plain.split_at(plain.find(|each: char| each.is_ascii_digit())?);
    let is_marked = name.contains(['@', '≥']) || amount.contains('+');
    let is_price = is_among(&key_of(name), EXTRAS[Extra::Price as usize].2);
    let amount = amount.trim_end_matches(['+', ')', ' ']).replace(['k', 'K'], "000");
    let mut groups = amount.split([',', '.', ' ', '\'']);
    let is_whole = groups.next().is_some() && groups.all(|thousands| thousands.len() == 3);
    (is_marked && is_price && is_whole).then(|| amount.replace([',', '.', ' ', '\''], "").parse().ok())?
}

/// Whether the last figure of a column is a total of those above it, which would mean nothing of prices for one.
fn ends_in_its_sum(prices: &Profile<'_>, quantities: &Profile<'_>) -> bool {
    let rows = || prices.values.iter().zip(&quantities.values).filter_map(|(price, count)| Some(((*price)?, *count)));
    let Some((last, count)) = rows().next_back() else { return false };
    let above = || rows().take(rows().count() - 1);
    let is_footer = count.is_none_or(|count| count == above().filter_map(|(_, count)| count).sum::<f64>());
    is_footer
        && above().nth(1).is_some()
        && above().any(|(_, count)| count.is_some_and(|count| count != 1.0))
        && (above().map(|(price, _)| price).sum::<f64>() - last).abs() < 0.006
}

impl Extras {
    pub fn find(header: &Row, profiles: &[Profile<'_>], columns: &Columns, settings: &Settings) -> Self {
        let is_free = |column: usize| columns.field_of(column).is_none() && profiles[column].filled > 0;
        let quantity = columns.at(Field::Quantity).and_then(|column| profiles.get(column));
        let is_extended = |column: usize| {
            quantity.is_some_and(|quantity| {
                profiles.iter().take(50).any(|each| profiles[column].is_product_of(quantity, each))
                    || (!settings.is_price_list && ends_in_its_sum(&profiles[column], quantity))
            })
        };
        let keys: Vec<String> = (0..profiles.len()).map(|column| key_of(header.text(column))).collect();
        let mut extras = Self::default();
        for (extra, _, known) in EXTRAS {
            let fits = |key: &str, column: &usize| {
                keys[*column] == key && is_free(*column) && !(extra == Extra::Price && is_extended(*column))
            };
            let column = match settings.extras.iter().find(|(stated, _)| *stated == extra) {
                Some((_, text)) => position_of(header, text),
                None => known.split_whitespace().find_map(|key| (0..keys.len()).find(|column| fits(key, column))),
            };
            extras.columns.extend(column.map(|column| (extra, column)));
        }
        if settings.extras.iter().all(|(stated, _)| *stated != Extra::Price) {
            extras.breaks = header.filled().filter_map(|(column, text)| Some((column, break_of(text)?))).collect();
            extras.columns.retain(|_, column| extras.breaks.iter().all(|(taken, _)| taken != column));
        }
        extras
    }

    /// A price that is passed over, or may be misread, is never so in silence.
    pub fn doubt(&self, header: &Row, profiles: &[Profile<'_>], settings: &Settings, remarks: &mut Remarks) {
        let is_stated = |wanted: Extra| settings.extras.iter().any(|(extra, _)| *extra == wanted);
        let mut numeric = header.filled().filter(|(column, _)| profiles[*column].numbers >= 0.7);
        let names_a_price =
            |text: &str| words(text).iter().any(|word| is_among(word, "price cost preis prix precio prezzo"));
        let is_further = |(column, text): &(usize, &str)| {
            names_a_price(text)
                && text.ends_with(|each: char| ('2'..='9').contains(&each))
                && self.price_columns().all(|own| own != *column)
        };
        if let Some((_, text)) = header.filled().filter(|(column, _)| profiles[*column].filled > 0).find(is_further) {
            let message =
                || format!("{} gives no offer, as a row has one; import it with `target=offers`", quoted(text));
            remarks.warn("price_not_read", header.number, message);
        }
        if self.price_columns().next().is_none() && !is_stated(Extra::Price) {
            if let Some((_, text)) = numeric.find(|(_, text)| names_a_price(text) && !is_computed(&key_of(text))) {
                let message = || {
                    format!("{} gives no offer; if it is the price of one, give `column[price]={text}`", quoted(text))
                };
                remarks.warn("price_not_read", header.number, message);
            } else if settings.is_price_list {
                let message = || "no column is known as a price, such as Price or Price @100".to_owned();
                remarks.warn("price_not_read", header.number, message);
            }
        } else if !self.columns.contains_key(&Extra::PricePer)
            && !is_stated(Extra::PricePer)
            && let Some((_, text)) = numeric.find(|(_, text)| is_among(&key_of(text), PACK_SIZES))
        {
            let message =
                || format!("prices are taken to be for one; if they are for a pack, give `column[price_per]={text}`");
            remarks.warn("maybe_pack_price", header.number, message);
        }
    }

    pub fn price_columns(&self) -> impl Iterator<Item = usize> {
        self.columns.get(&Extra::Price).copied().into_iter().chain(self.breaks.iter().map(|(column, _)| *column))
    }

    pub fn text<'r>(&self, row: &'r Row, extra: Extra) -> Option<&'r str> {
        Some(row.text(*self.columns.get(&extra)?)).filter(|text| !is_placeholder(text))
    }
}
