//! An order: which builds it covers, and what to buy for them all.

use serde::Serialize;
use utoipa::ToSchema;

use super::asking::{FilteredGraph, LoadedQuestion, OpenQuestion};
use super::part::ChosenPart;
use super::problem::{Problem, Result};
use crate::model::{Kind, Measure, Number, Records, Serials};
use crate::store::{Found, Reach, Subject};
use crate::structure::{Basket, Filters, Purchase, SerialRange, Warning, Warnings};

/// How many products, or runs of serials that are built alike, one order may have.
pub const MAX_BUILDS: usize = 1000;

/// What an order is for.
pub enum Wanted {
    /// The question's subject, `build` times.
    Subject,
    /// One of the subject for each serial, from that in the filters on.
    UpToSerial(String),
    Products(Vec<(Subject, Number)>),
}

enum Size {
    Count(Number),
    Serials(SerialRange),
}

/// One definition to build.
struct Demand {
    found: Found,
    size: Size,
}

pub struct LoadedOrder {
    pub question: LoadedQuestion,
    filters: Filters,
    demands: Vec<Demand>,
}

/// So many of one definition that are built alike.
#[derive(Serialize, ToSchema)]
pub struct Build<'g> {
    #[serde(flatten)]
    pub subject: ChosenPart<'g>,
    quantity: Measure,
    /// The first of them, for a range of serials.
    #[serde(skip_serializing_if = "Option::is_none")]
    serial: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    last_serial: Option<String>,
}

pub struct Order<'g> {
    pub builds: Vec<Build<'g>>,
    pub purchases: Vec<Purchase<'g>>,
    pub warnings: Vec<Warning>,
}

fn too_many_builds() -> Problem {
    let detail =
        format!("An order has at most {MAX_BUILDS} products, or runs of serials that differ. Ask for it in parts.");
    Problem::invalid("too_many_builds", detail)
}

/// Where in the filters the serial is that counts up: the plain one, or else the only one.
fn counting_serial(filters: &Filters) -> Result<usize> {
    let plain = filters.serials.iter().position(|(item, _)| item.is_none());
    plain
        .or((filters.serials.len() == 1).then_some(0))
        .ok_or_else(|| Problem::parameter("last_serial", "needs `serial`, the first of the range"))
}

fn at_first_of(serials: &SerialRange, filters: &Filters) -> Result<Filters> {
    let mut own = filters.clone();
    own.serials[counting_serial(filters)?].1 = serials.serial(serials.first);
    Ok(own)
}

/// One for each revision that is cut in within the range.
async fn by_revision(open: &mut OpenQuestion, last_serial: &str) -> Result<Vec<Demand>> {
    let (root, filters) = (open.root()?, open.question.filters.clone());
    let first_serial = &filters.serials[counting_serial(&filters)?].1;
    let whole =
        SerialRange::new(first_serial, last_serial).map_err(|fault| Problem::parameter("last_serial", fault))?;
    let (reader, mut records) = (open.reader().await?, Records::default());
    reader.load_by(Kind::Definition, "id", &[root], &mut records).await?;
    reader.load_references(&mut records).await?;
    reader.load_by(Kind::Version, "product_id", &records.table(Kind::Product).ids(), &mut records).await?;
    let cut_ins = records.versions.iter().filter_map(|(_, version)| version.in_force_from.as_ref()?.serial.clone());
    let cut_ins: Vec<_> = cut_ins.map(|serial| Serials { start: Some(serial), end: None }).collect();

    let (mut demands, mut rest) = (Vec::<Demand>::new(), Some(whole));
    while let Some((serials, subject)) = rest.zip(open.question.subject.clone()) {
        let (run, later) = serials.split_by(&cut_ins);
        let found = open.find(subject, at_first_of(&run, &filters)?).await?;
        match demands.last_mut() {
            Some(Demand { found: same, size: Size::Serials(before) }) if same.definition_id == found.definition_id => {
                before.last = run.last
            }
            _ => demands.push(Demand { found, size: Size::Serials(run) }),
        }
        rest = later;
    }
    Ok(demands)
}

impl LoadedOrder {
    pub async fn new(mut open: OpenQuestion, wanted: Wanted) -> Result<Self> {
        let (filters, mut demands) = (open.question.filters.clone(), Vec::new());
        match wanted {
            Wanted::Subject => {
                open.root()?;
                demands.extend(
                    open.subject.clone().map(|found| Demand { found, size: Size::Count(open.question.build.clone()) }),
                );
            }
            Wanted::UpToSerial(last) => demands = by_revision(&mut open, &last).await?,
            Wanted::Products(products) if products.len() > MAX_BUILDS => return Err(too_many_builds()),
            Wanted::Products(products) => {
                for (subject, count) in products {
                    demands
                        .push(Demand { found: open.find(subject, filters.clone()).await?, size: Size::Count(count) });
                }
            }
        }
        let reach = Reach::BelowAll(demands.iter().map(|demand| demand.found.definition_id).collect());
        Ok(Self { question: open.load(&reach).await?, filters, demands })
    }

    /// Each with its count and its serials. A run of serials ends where an effectivity that bears on it begins or ends.
    fn runs(&self) -> Result<Vec<(FilteredGraph<'_>, Number, Option<SerialRange>)>> {
        let mut runs = Vec::new();
        for Demand { found, size } in &self.demands {
            let mut rest = match size {
                Size::Serials(serials) => Some(serials.clone()),
                Size::Count(count) => {
                    runs.push((self.question.filtered_as(Some(found), &self.filters)?, count.clone(), None));
                    continue;
                }
            };
            while let Some(serials) = rest {
                if runs.len() == MAX_BUILDS {
                    return Err(too_many_builds());
                }
                let filtered = self.question.filtered_as(Some(found), &at_first_of(&serials, &self.filters)?)?;
                Basket::explode(&filtered.usage_filter, filtered.root()?)?;
                let (run, later) = serials.split_by(filtered.usage_filter.selection.serial_ranges());
                runs.push((filtered, Number::whole(run.last - run.first + 1), Some(run)));
                rest = later;
            }
        }
        Ok(runs)
    }

    pub fn order(&self) -> Result<Order<'_>> {
        let (runs, mut builds) = (self.runs()?, Vec::new());
        let mut basket = Basket::default();
        for (filtered, count, serials) in &runs {
            let explosion = Basket::explode(&filtered.usage_filter, filtered.root()?)?;
            basket.add(&explosion, count)?;
            let [serial, last_serial] = serials
                .as_ref()
                .map_or([None, None], |run| [run.first, run.last].map(|number| Some(run.serial(number))));
            builds.push(Build {
                subject: filtered.chosen()?,
                quantity: explosion.members[0].node.one().times(count)?,
                serial,
                last_serial,
            });
        }
        let purchases = basket.purchases(&runs[0].0.usage_filter)?;
        let mut warnings = basket.warnings;
        for (filtered, ..) in &runs {
            filtered
                .conclude(Warnings::default())?
                .into_iter()
                .for_each(|warning| warnings.push(warning.code, || warning.message));
        }
        let unpriced = purchases.iter().filter(|purchase| purchase.cost.known().is_none()).count();
        if unpriced > 0 {
            warnings.push("missing_price", || {
                format!("{unpriced} of {} lines have no cost, and are in no total.", purchases.len())
            });
        }
        if purchases.iter().any(|purchase| purchase.undecided) {
            warnings.push("undecided", || "Undecided lines count every option that the filters leave open.".to_owned());
        }
        Ok(Order { builds, purchases, warnings: warnings.listed })
    }
}
