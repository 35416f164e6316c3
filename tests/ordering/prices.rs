//! Offers from tables.

use super::ordered;
use crate::support::*;

#[test]
fn a_price_list_changes_what_a_released_product_costs_and_makes_no_revision() {
    let server = start();
    let sheet = "Part Number,Qty,Supplier,Price\nX,6,Acme,2.00 EUR\n";
    server.import("product=TOP", sheet).expect(201);
    let top = &server.items("/products?number=TOP")[0]["id"];
    server.post(&format!("/versions/{top}/release"), json!({"cascade": true})).ok();
    assert_eq!(ordered(&server, "product=TOP"), "X 6; 12 EUR");

    let list = "Part Number,Supplier,Price (EUR)\nX,Acme,2.50\nY,Acme,1\n";
    server.import("target=offers&dry_run=true", list).ok();
    assert_eq!(ordered(&server, "product=TOP"), "X 6; 12 EUR");
    let report = server.import("target=offers", list).expect(201);
    assert_eq!((&report["updated_offers"], &report["unknown_numbers"]), (&json!(1), &json!(["Y"])));
    assert_eq!((ordered(&server, "product=TOP"), server.items("/versions").len()), ("X 6; 15 EUR".to_owned(), 2));

    // The first file again is a repeat, and no reason to go back to its price.
    server.import("product=TOP", sheet).expect(201);
    assert_eq!(ordered(&server, "product=TOP"), "X 6; 15 EUR");
    server.post(&format!("/imports/{}/revert", report["id"]), json!({})).ok();
    assert_eq!(ordered(&server, "product=TOP"), "X 6; 12 EUR");
    server.import("product=TOP", sheet.replace("2.00", "3.00")).expect(201);
    assert_eq!((ordered(&server, "product=TOP"), server.items("/versions").len()), ("X 6; 18 EUR".to_owned(), 2));
}

#[test]
fn a_price_needs_its_currency_from_the_header_the_cell_or_the_parameter() {
    let server = start();
    let cases = [
        ("Part Number,Qty,Cost (USD)\nX,2,1.25\n", "", "2.5 USD", None),
        ("Part Number;Qty;Preis\nX;2;1.234,50 €\n", "", "2469 EUR", None),
        ("Part Number,Qty,Price,Currency\nX,2,3,chf\n", "", "6 CHF", None),
        ("Part Number,Qty,Price\nX,2,3\n", "&currency=GBP", "6 GBP", None),
        ("Part Number,Qty,Price\nX,2,€3\n", "&currency=GBP", "6 EUR", None),
        ("Part Number,Qty,Unit Price,Total Price\nX,2,$3,$6\n", "", "6 USD", Some("currency_assumed")),
        ("Part Number,Qty,Price (EUR),Price per\nX,2,3,100\n", "", "0.06 EUR", None),
        ("Part Number,Qty,Price (EUR),Per\nX,2,3,100\n", "", "0.06 EUR", None),
        ("Part Number,Qty,Price per 100 (EUR)\nX,2,3\n", "", "0.06 EUR", None),
        ("Part Number,Qty,Price\nX,2,3 EUR/100\n", "", "0.06 EUR", None),
        ("Part Number,Qty,Price\nX,2,\"$1,234.50\"\n", "&currency=USD", "2469 USD", None),
        ("Part Number,Qty,Price (EUR),Unit Price 2\nX,2,3,4\n", "", "6 EUR", Some("price_not_read")),
        ("Part Number,Qty,Price\nX,2,3\n", "", "", Some("currency_missing")),
        ("Part Number,Qty,Price (EUR)\nX,2,0\n", "", "", Some("price_zero")),
        ("Part Number,Qty,Price (EUR)\nX,2,ask\n", "", "", Some("offer_unreadable")),
    ];
    for (at, (table, more, total, warning)) in cases.into_iter().enumerate() {
        let subject = format!("product=TOP&namespace={at}");
        let report = server.import(&format!("{subject}{more}"), table).expect(201);
        assert_eq!(ordered(&server, &subject), format!("X 2; {total}"), "{table}");
        assert_eq!(Vec::from_iter(warnings(&report).into_keys()), Vec::from_iter(warning), "{table}");
    }
}

#[test]
fn a_suppliers_list_is_matched_by_sku_or_mpn_and_has_breaks_in_rows_or_columns() {
    let server = start();
    server
        .import("product=TOP", "Part Number,Qty,MPN,Supplier,Supplier Part\nR,100,RC0603,Acme,A-1\nC,10,GRM188,,\n")
        .expect(201);
    server
        .import("target=offers&currency=EUR", "SKU,Supplier,From,Price\nA-1,Acme,1,0.10\nA-1,Acme,100,0.02\n")
        .expect(201);
    server.import("target=offers&currency=EUR", "MPN,MOQ,Price @1,Price @25\nGRM188,25,0.50,0.20\n").expect(201);
    assert_eq!((ordered(&server, "product=TOP"), server.items("/offers").len()), ("C 25, R 100; 7 EUR".to_owned(), 2));

    let faulty = "Part Number,Price (EUR)\nR,9\nC,cheap\n";
    let violation = server.import("target=offers", faulty).breaks("tenon.value");
    assert_eq!((&violation["line"], &violation["column"]), (&json!(3), &json!(2)));
    server.import("target=offers", "Part Number,Price\nR,9\n").breaks("tenon.value");
    assert_eq!(ordered(&server, "product=TOP"), "C 25, R 100; 7 EUR");
}

#[test]
fn a_part_that_a_table_uses_by_measure_gets_that_unit_and_a_row_its_allowances() {
    let server = start();
    let sheet = "Part Number,Qty,Unit,Price (EUR),Scrap,Setup Qty\nWIRE,2.5,m,0.40,10%,1\nNUT,4,,1,,\n";
    server.import("product=TOP", sheet).expect(201);
    assert_eq!(server.items("/products?number=WIRE")[0]["unit"], "m");
    assert_eq!(ordered(&server, "product=TOP&build=2"), "NUT 8, WIRE 6.5 m; 10.6 EUR");
}

#[test]
fn what_a_table_says_of_a_price_is_used_or_warned_of() {
    let server = start();
    let levels = "Level,Part Number,Qty,Price (EUR),Make or Buy\n0,TOP,1,,Make\n1,PSU,2,30,Buy\n2,CAP,4,1,Buy\n";
    let cases = [
        ("Part Number,Qty,Unit,Price (EUR/kg)\nG,250,g,12\n", "G 250 g; 3 EUR", None),
        ("Part Number,Qty,Unit,Price\nG,250,g,12 EUR/kg\n", "G 250 g; 3 EUR", None),
        ("Part Number,Qty,Unit,Price (EUR),Price Unit\nG,250,g,12,kg\n", "G 250 g; 3 EUR", None),
        ("Part Number,Qty,Cost (USD)\nA,10,5.00\nB,4,8.00\nTotal,,13.00\n", "A 10, B 4; ", Some("price_not_read")),
        ("Part Number,Qty,Cost (USD)\nA,10,5.00\nB,4,8.00\nTotal,,82.00\n", "A 10, B 4; 82 USD", None),
        ("Part Number,Qty,Price (EUR),\"Price @1,000 (EUR)\"\nA,2000,3,1\n", "A 2000; 2000 EUR", None),
        (levels, "PSU 2; 60 EUR", None),
    ];
    for (at, (table, order, warning)) in cases.into_iter().enumerate() {
        let subject = format!("product=TOP&namespace={at}");
        let report = server.import(&subject, table).expect(201);
        assert_eq!(ordered(&server, &subject), order, "{table}");
        assert_eq!(Vec::from_iter(warnings(&report).into_keys()), Vec::from_iter(warning), "{table}");
    }
    server.import("", levels.replace("Make or Buy", "Group")).expect(201);
    assert_eq!(column(&server.get("/order?product=TOP").ok()["warnings"], "code"), json!(["maybe_bought"]));
}

#[test]
fn a_list_with_some_breaks_keeps_the_others_and_a_doubtful_update_is_warned_of() {
    let server = start();
    server.import("product=TOP", "Part Number,Qty\nX,1\n").expect(201);
    let update = |rows: &str| {
        let report = server.import("target=offers&currency=EUR", format!("Part Number,From,Price\n{rows}")).expect(201);
        let prices =
            list(&server.items("/offers")[0]["prices"]).iter().map(|each| amount(&each["price"])).collect::<Vec<_>>();
        format!("{}; {}", prices.join(", "), Vec::from_iter(warnings(&report).into_keys()).join(" "))
    };
    assert_eq!(update("X,1,3\nX,10,2\nX,1000,1\n"), "3 EUR, 2 EUR, 1 EUR; ");
    assert_eq!(update("X,10,2.5\n"), "3 EUR, 2.5 EUR, 1 EUR; ");
    assert_eq!(update("X,1,3000\n"), "3000 EUR; breaks_replaced price_jumps");
    let unread = server.import("target=offers", "Part Number,1-9,10-99\nX,3,2\n").expect(201);
    assert_eq!(warnings(&unread), [("price_not_read", 1)].into());
}

#[test]
fn the_public_easyeda_sample_gives_a_priced_workbook_in_two_commands() {
    use calamine::{DataType, Reader};
    let Some(samples) = samples() else { return };
    let (server, folder) = (start(), tempfile::tempdir().unwrap());
    let run = |command: &mut std::process::Command| {
        let output = command.current_dir(&folder).env("TENON_URL", &server.url).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    };
    run(command()
        .args(["import", "--product", "BOARD", "--currency", "USD"])
        .arg(samples.join("tables/easyeda_utf16.csv")));
    run(command().args(["order", "BOARD", "--build", "10", "-o", "order.xlsx"]));

    let mut workbook: calamine::Xlsx<_> = calamine::open_workbook(folder.path().join("order.xlsx")).unwrap();
    let sheet = workbook.worksheet_range_at(0).unwrap().unwrap();
    let at = |name: &str| sheet.headers().unwrap().iter().position(|header| header == name).unwrap();
    let sum = |name: &str| sheet.rows().filter_map(|row| row[at(name)].get_float()).sum::<f64>();
    assert_eq!((sum("order"), (sum("cost") * 100.0).round()), (250.0, 6152.0));
}
