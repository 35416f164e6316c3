//! `/order` against a model that builds one unit after the other, and follows each path by itself.

use std::collections::{BTreeMap, BTreeSet};

use super::offer;
use crate::support::records::Set;
use crate::support::*;

const PARTS: usize = 8;
/// Amounts are in these parts of a piece, so that hundredths stay whole down the longest path.
const WHOLE: u128 = 100u128.pow(PARTS as u32);

struct Link {
    parent: usize,
    child: usize,
    count: u128,
    scrap_percent: u128,
    setup: u128,
    serials: Option<(usize, usize)>,
    /// The revisions of the top that have it, if that is its parent.
    is_in: [bool; 2],
}

struct Terms {
    minimum: u128,
    multiple: u128,
    /// From which amount, and in cents.
    breaks: Vec<(u128, u128)>,
}

struct World {
    links: Vec<Link>,
    bought: Vec<bool>,
    terms: Vec<Option<Terms>>,
    /// The serial from which the top's second revision is built.
    cut_in: usize,
}

#[derive(Default)]
struct Tally {
    /// By part: without and with allowances.
    amounts: BTreeMap<usize, [u128; 2]>,
    /// The links that were built with: by their ends and set-up, and for the top's own by its revision.
    set_up: BTreeMap<(usize, usize, u128), [BTreeSet<usize>; 2]>,
}

impl World {
    fn draw(random: &mut Random) -> Self {
        let mut pick = |options: &[u128]| options[random.below(options.len())];
        let mut links = Vec::new();
        for child in (1..PARTS).chain(3..PARTS) {
            let (start, presence) = (pick(&[1, 1, 4, 9, 10]) as usize, pick(&[0, 0, 0, 1, 2]));
            links.push(Link {
                parent: pick(&[0, 1, 2, 3, 4]) as usize % child,
                child,
                count: pick(&[1, 2, 3]),
                scrap_percent: pick(&[0, 0, 2, 10, 25]),
                setup: pick(&[0, 0, 0, 1, 5]),
                serials: (pick(&[0, 0, 1]) == 1).then(|| (start, start + pick(&[0, 3, 8]) as usize)),
                is_in: [presence != 1, presence != 2],
            });
        }
        links[0].is_in = [true; 2];
        let bought = (0..PARTS).map(|part| part > 0 && pick(&[0, 0, 0, 1]) == 1).collect();
        let mut terms = || {
            let breaks = vec![(pick(&[0, 1, 30]), 250), (40, 199), (200, 7)];
            (pick(&[0, 1, 1, 1]) == 1).then(|| Terms {
                minimum: pick(&[1, 1, 25]),
                multiple: pick(&[1, 1, 12]),
                breaks,
            })
        };
        Self { links, bought, terms: (0..PARTS).map(|_| terms()).collect(), cut_in: pick(&[3, 7, 11]) as usize }
    }

    fn store(&self, server: &Server, namespace: &str) {
        let mut set = Set::of_parts(&(0..PARTS).map(|part| format!("P{part} ")).collect::<String>())
            .add("B.version", "versions", json!({"product_id": "$P0.product", "revision": "B"}))
            .add("B", "definitions", json!({"version_id": "$B.version"}));
        for (at, link) in self.links.iter().enumerate() {
            let tops =
                ["P0", "B"].into_iter().zip(link.is_in).filter(|(_, is_in)| *is_in).map(|(top, _)| top.to_owned());
            for parent in if link.parent == 0 { tops.collect() } else { vec![format!("P{}", link.parent)] } {
                let (name, ends) = (format!("{parent}-{at}"), format!("{parent}>P{}", link.child));
                let scrap = (link.scrap_percent > 0).then(|| format!("0.{:02}", link.scrap_percent));
                let setup = (link.setup > 0).then_some(link.setup);
                set = set.usage(&name, &ends, json!({"quantity": link.count, "scrap": scrap, "setup_quantity": setup}));
                if let Some((start, end)) = link.serials {
                    let range = json!({"serials": {"start": format!("SN{start}"), "end": format!("SN{end}")}});
                    set = set.effectivity(&format!("{name}.range"), &name, None, range);
                }
            }
        }
        for part in 0..PARTS {
            if self.bought[part] {
                set = set.changed(&format!("P{part}.version"), json!({"make_or_buy": "bought"}));
            }
            if let Some(Terms { minimum, multiple, breaks }) = &self.terms[part] {
                let price = |(from, cents): &(u128, u128)| json!({"from": from, "price": {"value": format!("{cents}e-2"), "unit": "EUR"}});
                let terms = json!({"minimum": minimum, "multiple": multiple, "prices": Value::from_iter(breaks.iter().map(price))});
                set = offer(set, &format!("P{part}"), &[], terms);
            }
        }
        let ids = set.in_namespace(namespace).store(server);
        ids.act(server, "P0", "release", json!({"cascade": true})).ok();
        let cut_in = json!({"cascade": true, "in_force_from": {"serial": format!("SN{}", self.cut_in)}});
        ids.act(server, "B", "release", cut_in).ok();
    }

    fn build(&self, part: usize, serial: usize, [plain, gross]: [u128; 2], tally: &mut Tally) {
        let own = || self.links.iter().enumerate().filter(|(_, link)| link.parent == part);
        if self.bought[part] || own().next().is_none() {
            let sum = tally.amounts.entry(part).or_default();
            *sum = [sum[0] + plain, sum[1] + gross];
            return;
        }
        let revision = usize::from(part == 0 && serial >= self.cut_in);
        for (at, link) in own().filter(|(_, link)| part > 0 || link.is_in[revision]) {
            if link.serials.is_none_or(|(start, end)| (start..=end).contains(&serial)) {
                let like = tally.set_up.entry((part, link.child, link.setup)).or_default();
                let is_new = like[revision].insert(at) && like[revision].len() > like[1 - revision].len();
                let setup = if is_new { link.setup * WHOLE } else { 0 };
                let gross = gross * link.count * (100 + link.scrap_percent) / 100 + setup;
                self.build(link.child, serial, [plain * link.count, gross], tally);
            }
        }
    }

    /// By number: needed, to order, and the cost in cents.
    fn order(&self, first: usize, last: usize) -> BTreeMap<String, (u128, u128, Option<u128>)> {
        let mut tally = Tally::default();
        (first..=last).for_each(|serial| self.build(0, serial, [WHOLE; 2], &mut tally));
        let line = |(part, [plain, gross]): (usize, [u128; 2])| {
            let terms = self.terms[part].as_ref();
            let can_be_bought =
                |count: &u128| terms.is_none_or(|own| *count >= own.minimum && count.is_multiple_of(own.multiple));
            let count = (gross.div_ceil(WHOLE)..).find(can_be_bought).unwrap();
            let price = terms.and_then(|terms| terms.breaks.iter().rfind(|(from, _)| *from <= count));
            (format!("P{part}"), (plain / WHOLE, count, price.map(|(_, cents)| cents * count)))
        };
        tally.amounts.into_iter().map(line).collect()
    }
}

fn hundredths(measure: &Value) -> Option<u128> {
    let value = measure["value"].as_str()?;
    let (whole, decimals) = value.split_once('.').unwrap_or((value, ""));
    assert!(decimals.len() <= 2, "{value}");
    format!("{whole}{decimals:0<2}").parse().ok()
}

#[test]
fn an_order_is_what_building_each_unit_takes() {
    let (server, mut random, mut priced) = (start(), Random(18), 0);
    for namespace in 0..30 {
        let world = World::draw(&mut random);
        world.store(&server, &namespace.to_string());
        for _ in 0..4 {
            let first = 1 + random.below(10);
            let last = first + random.below(12);
            let path = format!("/order?product=P0&namespace={namespace}&serial=SN{first}&last_serial=SN{last}");
            let (answer, expected) = (server.get(&path).ok(), world.order(first, last));
            let line = |line: &Value| {
                let [needed, order] = ["needed", "order"].map(|field| amount(&line[field]).parse().unwrap());
                (text(&line["number"]).to_owned(), (needed, order, hundredths(&line["cost"])))
            };
            assert_eq!(BTreeMap::from_iter(list(&answer["lines"]).iter().map(line)), expected, "{path}");
            let costs: Vec<u128> = expected.values().filter_map(|(.., cost)| *cost).collect();
            assert_eq!(
                hundredths(&answer["totals"][0]),
                costs.iter().copied().reduce(|sum, cost| sum + cost),
                "{path}"
            );
            assert_eq!(list(&answer["missing"]).len(), expected.len() - costs.len(), "{path}");
            priced += costs.len();
        }
    }
    assert!(priced > 150, "{priced}");
}
