//! What to buy.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::api::http::cells::{amount_cells, list_cell, note_cell, row};
use crate::api::http::{
    Call, Column, ColumnList, Columns, CommaList, CountingParameters, Identifier, Lines, Output, OutputParameters,
    PositiveNumber, Query, QuestionParameters, Route, Row,
};
use crate::exchange::table::Cell;
use crate::model::{DEFAULT_NAMESPACE, Id, MakeOrBuy, Measure, Number, Offer, Overflow, ProductKind};
use crate::service::asking::Question;
use crate::service::ordering::{Build, LoadedOrder, Order, Wanted};
use crate::service::problem::{Problem, Result};
use crate::store::Subject;
use crate::structure::{Amount, Purchase, Revisions, Warning};

const DETAILS: &str = "For a subject with `build`, for its serials from `serial` to `last_serial`, or for each `demand`. \
    It stops at bought versions and goes on to stock. A missing price is never a zero.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/order", "get_order", get_order)
            .question()
            .about("questions", "What to buy, and what it costs")
            .details(DETAILS)
            .answers(200, "The answer."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct OrderParameters {
    question: QuestionParameters,
    output: OutputParameters,
    counting: CountingParameters,
    /// One of the subject is built for each serial from `serial` to this.
    last_serial: Option<Identifier>,
    /// In place of a subject: `demand[NUMBER]=n` builds n of that product of `namespace`.
    #[schema(example = json!({"CART": "5"}))]
    demand: BTreeMap<String, PositiveNumber>,
    /// More of each line, as for `/bom`.
    #[schema(value_type = Option<CommaList>)]
    columns: Option<ColumnList>,
}

#[derive(Serialize, ToSchema)]
#[schema(as = Order)]
struct Answer<'g> {
    /// What is built: one for each product, or each run of serials that are built alike.
    builds: Vec<Build<'g>>,
    /// The sum of the costs that are known, one for each currency.
    totals: Vec<CurrencyTotal>,
    /// Whether every line has a cost.
    complete: bool,
    undecided: bool,
    /// The lines that have no cost.
    missing: Vec<Unpriced<'g>>,
    warnings: Vec<Warning>,
    /// The `cursor` of the next page.
    #[schema(required)]
    next: Option<String>,
    lines: Vec<OrderLine<'g>>,
}

#[derive(Serialize, ToSchema)]
struct CurrencyTotal {
    #[serde(flatten)]
    sum: Measure,
    /// Whether an undecided line is in it.
    undecided: bool,
}

#[derive(Serialize, ToSchema)]
struct Unpriced<'g> {
    product_id: Id,
    number: &'g str,
    order: &'g Amount,
    reason: &'g str,
}

#[derive(Serialize, ToSchema)]
struct ChosenOffer<'g> {
    id: Id,
    manufacturer: Option<&'g str>,
    mpn: Option<&'g str>,
    supplier: Option<&'g str>,
    sku: Option<&'g str>,
    url: Option<&'g str>,
    minimum: Option<&'g Number>,
    multiple: Option<&'g Number>,
}

/// One for each product, in its own unit.
#[derive(Serialize, ToSchema)]
struct OrderLine<'g> {
    product_id: Id,
    number: &'g str,
    name: &'g str,
    namespace: &'g str,
    #[schema(inline)]
    kind: ProductKind,
    /// Those that are needed. They are ordered together.
    revisions: Vec<&'g str>,
    #[schema(inline)]
    make_or_buy: MakeOrBuy,
    /// As in the bill of materials.
    needed: &'g Amount,
    scrap: &'g Amount,
    /// With the scrap on it.
    setup: &'g Amount,
    /// What whole pieces, the minimum and the multiple add.
    rounding: &'g Amount,
    /// The sum of the four.
    order: &'g Amount,
    /// The preferred one.
    offer: Option<ChosenOffer<'g>>,
    /// The `from` of the price that applies.
    price_break: Option<&'g Number>,
    unit_price: Option<&'g Measure>,
    cost: Option<&'g Measure>,
    /// Why there is no cost.
    #[serde(skip)]
    outcome: &'g Amount,
    undecided: bool,
    /// With `columns`.
    #[serde(skip_serializing_if = "Columns::is_empty")]
    #[schema(required = false)]
    columns: Columns<'g>,
}

impl<'g> OrderLine<'g> {
    fn new(purchase: &'g Purchase<'_>, columns: &[Column]) -> Self {
        let (Purchase { nodes, needed, scrap, setup, rounding, order, cost, .. }, node) = (purchase, purchase.nodes[0]);
        let chosen = |(id, offer): &'g (Id, Offer)| {
            let [manufacturer, mpn, supplier, sku, url] =
                [&offer.manufacturer, &offer.mpn, &offer.supplier, &offer.sku, &offer.url].map(Option::as_deref);
            ChosenOffer {
                id: *id,
                manufacturer,
                mpn,
                supplier,
                sku,
                url,
                minimum: offer.minimum.as_ref(),
                multiple: offer.multiple.as_ref(),
            }
        };
        Self {
            product_id: node.product_id,
            number: &node.number,
            name: &node.name,
            namespace: &node.namespace,
            kind: node.kind,
            revisions: Revisions::of(nodes.iter().copied()).labels(),
            make_or_buy: node.make_or_buy,
            needed,
            scrap,
            setup,
            rounding,
            order,
            offer: purchase.offer.map(chosen),
            price_break: purchase.price_break.map(|reached| &reached.from),
            unit_price: purchase.price_break.map(|reached| &reached.price),
            cost: cost.known(),
            outcome: cost,
            undecided: purchase.undecided,
            columns: Columns::of(columns, node, std::iter::empty()),
        }
    }
}

impl Row for OrderLine<'_> {
    #[rustfmt::skip]
    const COLUMNS: &'static [&'static str] = &[
        "number", "name", "order", "unit", "supplier", "sku", "manufacturer", "mpn", "unit_price", "cost", "currency",
        "needed", "scrap", "setup", "rounding", "minimum", "multiple", "price_break", "undecided", "note", "revisions",
        "make_or_buy", "url", "namespace", "product_id",
    ];

    fn cells(&self) -> Vec<Cell<'_>> {
        let offer = self.offer.as_ref();
        let working = [self.needed, self.scrap, self.setup, self.rounding].map(amount_cells).map(|[value, _]| value);
        row![
            self.number,
            self.name,
            ..amount_cells(self.order),
            ..offer
                .map_or([None; 4], |offer| [offer.supplier, offer.sku, offer.manufacturer, offer.mpn])
                .map(Cell::from),
            self.unit_price.map(|price| &price.value),
            ..amount_cells(self.outcome),
            ..working,
            offer.and_then(|offer| offer.minimum),
            offer.and_then(|offer| offer.multiple),
            self.price_break,
            self.undecided,
            note_cell(if self.order.known().is_some() { self.outcome } else { self.order }),
            list_cell(&self.revisions),
            self.make_or_buy.name(),
            offer.and_then(|offer| offer.url),
            self.namespace,
            self.product_id,
            ..self.columns.cells(),
        ]
    }
}

fn wanted(
    question: &Question,
    has_build: bool,
    last_serial: Option<Identifier>,
    demand: BTreeMap<String, PositiveNumber>,
) -> Result<Wanted> {
    if demand.is_empty() {
        return match last_serial {
            Some(_) if has_build => {
                Err(Problem::parameter("build", "does not go with `last_serial`, which says how many"))
            }
            Some(last) => Ok(Wanted::UpToSerial(last.into())),
            None => Ok(Wanted::Subject),
        };
    }
    let has_bare_serial = question.filters.configurations.is_empty() && !question.filters.serials.is_empty();
    if question.subject.is_some() || has_build || last_serial.is_some() {
        return Err(Problem::parameter("demand", "stands in place of a subject, `build` and `last_serial`"));
    } else if demand.contains_key("") {
        return Err(Problem::parameter("demand", "needs a product, as in `demand[NUMBER]=5`"));
    } else if demand.len() > 1 && has_bare_serial {
        return Err(Problem::parameter("serial", "is that of one product, and `demand` names several"));
    }
    let namespace = question.namespace.as_deref().unwrap_or(DEFAULT_NAMESPACE);
    let product = |(number, PositiveNumber(count)): (String, _)| {
        (
            Subject::Product {
                number: number.trim().to_owned(),
                namespace: namespace.to_owned(),
                revision: None,
                view: None,
            },
            count,
        )
    };
    Ok(Wanted::Products(demand.into_iter().map(product).collect()))
}

async fn get_order(call: Call, Query(parameters): Query<OrderParameters>) -> Result<Lines<Answer<'static>>> {
    let OrderParameters { question, output, counting, last_serial, demand, columns } = parameters;
    let has_build = counting.has_build();
    let question = counting.with_stock().applied_to(question.question()?)?;
    let wanted = wanted(&question, has_build, last_serial, demand)?;
    if let Some(page) = call.further_page(&output).await? {
        return Ok(page);
    }
    let open = call.open(question, &output).await?;
    let (changes, loaded) = ([open.change, open.present], LoadedOrder::new(open, wanted).await?);
    if let Some(unchanged) = call.unchanged(&loaded.question, &output).await? {
        return Ok(unchanged);
    }
    call.stream_lines(changes, output, move |output| write(loaded.order()?, output, columns)).await
}

fn totals(purchases: &[Purchase<'_>]) -> Result<Vec<CurrencyTotal>, Overflow> {
    let mut by_currency: BTreeMap<&str, CurrencyTotal> = BTreeMap::new();
    for (cost, undecided) in purchases.iter().filter_map(|each| Some((each.cost.known()?, each.undecided))) {
        let zero = || CurrencyTotal { sum: Measure { value: Number::ZERO, unit: cost.unit.clone() }, undecided };
        let total = by_currency.entry(cost.unit.symbol()).or_insert_with(zero);
        (total.sum.value, total.undecided) = (total.sum.value.plus(&cost.value)?, total.undecided || undecided);
    }
    Ok(by_currency.into_values().collect())
}

fn write(
    Order { builds, purchases, warnings }: Order<'_>,
    mut output: Output<'_>,
    columns: Option<ColumnList>,
) -> Result<()> {
    let columns = ColumnList::among(columns, purchases.iter().map(|purchase| purchase.nodes[0]))?;
    output.more_columns = Columns::headers(&columns);
    output.sink.set_warnings(&warnings);
    let missing: Vec<_> = purchases
        .iter()
        .filter_map(|Purchase { nodes, order, cost, .. }| match cost {
            Amount::Known(_) => None,
            Amount::Unknown(why) => {
                Some(Unpriced { product_id: nodes[0].product_id, number: &nodes[0].number, order, reason: &why.reason })
            }
        })
        .collect();
    let (totals, undecided) = (totals(&purchases)?, purchases.iter().any(|purchase| purchase.undecided));
    let name = format!("{}-order", builds[0].subject.part.number);
    let row = |number: usize| OrderLine::new(&purchases[number], &columns);
    output.all(
        &name,
        purchases.len(),
        |number| purchases[number].nodes[0],
        row,
        &Answer {
            builds,
            totals,
            complete: missing.is_empty(),
            undecided,
            missing,
            warnings,
            next: None,
            lines: Vec::new(),
        },
    )
}
