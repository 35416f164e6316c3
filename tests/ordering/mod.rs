//! What a buyer and a dashboard ask: columns, search, offers, orders and files.

mod columns;
mod files;
mod model;
mod orders;
mod prices;
mod records;
mod search;

use crate::support::records::{Set, merged};
use crate::support::*;

/// An offer by Acme for the part `number`, in euros.
fn offer(set: Set, number: &str, breaks: &[(i64, &str)], more: Value) -> Set {
    let prices = breaks.iter().map(|(from, price)| json!({"from": from, "price": {"value": price, "unit": "EUR"}}));
    let body =
        json!({"product_id": format!("${number}.product"), "supplier": "Acme", "prices": Value::from_iter(prices)});
    set.add(&format!("{number}.offer"), "offers", merged(body, more))
}

/// As `BOLT 6, NUT 8; 12 EUR`.
#[track_caller]
fn ordered(server: &Client, query: &str) -> String {
    let answer = server.get(&format!("/order?{query}")).ok();
    let lines = list(&answer["lines"]).iter().map(|line| json!({"number": line["number"], "quantity": line["order"]}));
    let totals: Vec<_> = list(&answer["totals"]).iter().map(amount).collect();
    format!("{}; {}", summarise(&Vec::from_iter(lines)), totals.join(", "))
}
