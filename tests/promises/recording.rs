//! Writes down what this build offers, and a small database with the answers that it gives.

use std::path::Path;
use std::process::Command;

use super::answers::Answer;
use super::interface;
use crate::support::records::{Ids, Set, quantity};
use crate::support::step::{file, nauo, part, sphere};
use crate::support::{Client, Database, Reply, collections, json, start};

/// Each is asked for JSON and for CSV.
const QUESTIONS: &[&str] = &[
    "/bom?product=TOP&stock=true&promissory=true&build=7",
    "/bom?product=TOP&shape=flat&stock=true&follow=true",
    "/bom?product=TOP&shape=occurrences",
    "/bom?product=TOP&configuration=I&date=2025-01-02&lot=L&explain=true",
    "/bom?product=SUB&revision=B&configuration=I&serial=10",
    "/bom?product=CART",
    "/bom?product=CART&revision=A&shape=flat",
    "/bom?product=CART&baseline=first",
    "/bom?product=CART&as_of=2&shape=flat",
    "/bom?product=TRUCK&namespace=fleet&revision=A&configuration=T-LIFT&configuration=E1&serial[E1]=100",
    "/bom?product=CRANE&namespace=fleet&revision=B&configuration=T-LIFT&date=2030-01-02",
    "/bom?product=JIG&namespace=cad&shape=occurrences",
    "/bom?product=JIG&namespace=cad&revision=1",
    "/bom?product=LAMP&namespace=sheet",
    "/bom?product=BOARD&namespace=sheet&shape=flat",
    "/bom?product=PUMP&serial=99",
    "/bom?product=PUMP&revision=A&children=released",
    "/bom?product=CART&shape=flat&columns=*&sort=-number",
    "/order?product=CART&build=9",
    "/order?product=PUMP&serial=98&last_serial=101",
    "/properties?product=CART",
    "/where-used?product=VALVE",
    "/where-used?product=AXLE&revision=A",
    "/where-used?product=BAR&revision=A",
    "/rollup?product=CART&property=mass&unit=g",
    "/audit?product=HINGE",
    "/mates?product=HINGE",
    "/diff?product=CART&from_revision=A&to_revision=B",
    "/make-from-groups/1/pieces?demand[A]=7",
];

const READINGS: &[&str] = &[
    "/me",
    "/tokens",
    "/changes",
    "/change-orders/1/impact",
    "/changes/2/records",
    "/imports",
    "/imports/1/source",
    "/packages/3/lineage",
    "/concepts/1/variants",
    "/products?top=true",
    "/products?q=t-20",
    "/usages?as_of=2",
    "/bom?product=NOTHING",
    "/export?namespace=default&schema=full",
    "/export?product=JIG&namespace=cad",
    "/export?product=CRANE&namespace=fleet&revision=B",
];

/// Name, query and content.
fn uploads() -> Vec<(&'static str, &'static str, String)> {
    let jig = |radius| {
        let parts = part(10, "JIG", "Jig", "") + &part(20, "BALL", "Ball", "") + &part(30, "", "Spacer", "");
        file(
            &(parts
                + &sphere(100, 20, radius)
                + &nauo(40, "1", 10, 20)
                + &nauo(41, "1", 10, 20)
                + &nauo(42, "3", 10, 30)),
        )
    };
    let lamp = "Level,Part Number,Name,Revision,Quantity,Unit,Mass (g)\n0,LAMP,Lamp,A,1,ea,\n\
        1,SHADE,Schirm größe 2,B,1,ea,120\n1,STEM,Stem,A,2,ea,\n2,WIRE,Wire,A,0.75,m,\n";
    let board = "Designator;Value;Footprint;Quantity\nC1, C2;100n;0402;2\nR1-R3;10k;0603;3\n";
    vec![
        ("jig-1.stp", "namespace=cad", jig("5.")),
        ("jig-2.stp", "namespace=cad", jig("6.")),
        ("truck.stp", "namespace=fleet", crate::effectivity::truck().to_step()),
        ("lamp.csv", "namespace=sheet", lamp.to_owned()),
        ("board.csv", "namespace=sheet&product=BOARD", board.to_owned()),
    ]
}

/// The same request each time, so that a later server must replay its answer.
pub fn keyed_write(client: &Client) -> Reply {
    let reply = client.with("idempotency-key", "once").post("/products", json!({"number": "KEYED", "revision": "A"}));
    reply.expect(201);
    reply
}

/// CART is edited, released and revised, and one of its parts becomes obsolete.
fn live_a_life(client: &Client, reviewer: &Client) {
    let mass = |text| json!({"properties": {"mass": quantity(text)}});
    let cart = Set::of_parts("CART AXLE TYRE FLAG").part("FIRMWARE", json!({"kind": "software"}));
    let cart = cart.changed("AXLE", mass("1.5 kg")).changed("TYRE", mass("2 lb")).changed("FIRMWARE", mass("0 g"));
    let ids = cart.tree("CART>AXLE 2, AXLE>TYRE 2, CART>FLAG, CART>FIRMWARE").store(client);
    client.create("/baselines", json!({"name": "first"}));
    client.delete(&format!("{}?message=no flag", ids.path("CART>FLAG"))).expect(204);
    client.patch(&ids.path("CART>AXLE"), json!({"quantity": 3, "placement": {"location": [1, 2, 3]}})).ok();
    prepare_to_order(client, &ids);
    ids.act(client, "CART", "release", json!({"cascade": true, "message": "Reviewed"})).ok();
    let revised = ids.act(client, "CART", "revise", json!({"revision": "B"})).expect(201);
    client.uses(revised["definition_id"].as_i64().unwrap(), ids.of("TYRE"), "1");
    ids.act(client, "FLAG", "obsolete", json!({})).ok();
    change_by_order(client, reviewer);
}

fn prepare_to_order(client: &Client, ids: &Ids) {
    client.patch(&ids.path("AXLE>TYRE"), json!({"find_number": "10", "scrap": "0.02", "setup_quantity": 1})).ok();
    client.patch(&ids.path("TYRE.product"), json!({"equals": [quantity("2 lb")]})).ok();
    let prices = json!([{"from": 1, "price": quantity("9 EUR")}, {"from": 50, "price": quantity("7.5 EUR")}]);
    client.create(
        "/offers",
        json!({"product_id": ids.of("TYRE.product"), "sku": "T-20", "multiple": 4, "prices": prices}),
    );
    client.send("POST", &format!("{}/files?filename=cart.txt", ids.path("CART.version")), b"Oil it.").expect(201);
}

/// PUMP gets another seal from serial 100. A second order is approved, and waits.
fn change_by_order(client: &Client, reviewer: &Client) {
    let ids = Set::of_parts("PUMP VALVE SEAL SEAL2 SEAL3").tree("PUMP>VALVE, VALVE>SEAL 2").store(client);
    ids.act(client, "PUMP", "release", json!({"cascade": true})).ok();
    let approved = |from: &str, to: &str, serial: &str| {
        let replacement = json!({"from_id": ids.of(from), "to_id": ids.of(to)});
        let order = json!({"replacements": [replacement], "in_force_from": {"serial": serial}});
        let order = client.create("/change-orders", order);
        reviewer.post(&format!("/change-orders/{order}/approve"), json!({})).ok();
        order
    };
    client.post(&format!("/change-orders/{}/apply", approved("SEAL", "SEAL2", "100")), json!({})).ok();
    approved("SEAL2", "SEAL3", "200");
}

/// Revisions below the designs that their effectivities name.
fn carry_effectivities(client: &Client, everything: &Ids) {
    everything.act(client, "SUB", "revise", json!({"revision": "B"})).expect(201);
    let crane = &client.items("/products?number=CRANE")[0]["id"];
    let version = &client.items(&format!("/versions?product_id={crane}"))[0]["id"];
    client.post(&format!("/versions/{version}/revise"), json!({"revision": "B"})).expect(201);
}

fn paths_to_ask(client: &Client) -> Vec<String> {
    let lists = collections(client).into_iter().map(|collection| format!("/{collection}?limit=1000"));
    let histories = ["versions", "usages"].into_iter().flat_map(|collection| {
        let records = client.items(&format!("/{collection}?as_of=2"));
        let newest = records.into_iter().rev().take(5);
        newest.map(move |record| format!("/{collection}/{}/history", record["id"]))
    });
    let questions = QUESTIONS.iter().flat_map(|path| [(*path).to_owned(), format!("{path}&format=csv")]);
    let attached = client.items("/attachments").into_iter();
    let files = attached.map(|file| format!("/versions/{}/files/{}", file["version_id"], file["id"]));
    lists.chain(histories).chain(files).chain(questions).chain(READINGS.iter().map(|path| (*path).to_owned())).collect()
}

/// As statements that any client can run on any supported PostgreSQL.
fn dump(database: &Database) -> String {
    let programs = database.sql("SELECT setting FROM pg_config WHERE name = 'BINDIR'").remove(0);
    let mut command = Command::new(Path::new(&programs).join("pg_dump"));
    let output = command.args(["--inserts", "--no-owner", "--no-privileges", &database.url]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let left_out = ["--", "\\restrict", "\\unrestrict", "SET transaction_timeout"];
    let text = String::from_utf8(output.stdout).unwrap();
    let lines = text.lines().filter(|line| !line.is_empty() && !left_out.iter().any(|start| line.starts_with(start)));
    lines.map(|line| format!("{line}\n")).collect()
}

pub fn record(folder: &Path) {
    std::fs::create_dir_all(folder).unwrap();
    let keep = |name: &str, content: &str| std::fs::write(folder.join(name), content).unwrap();
    keep("openapi.json", &interface::document());
    keep("commands.txt", &interface::help_of_all_commands());

    let server = start();
    let token = server.database().token("recorder", "admin");
    let client = server.with("authorization", &format!("Bearer {token}"));
    keep("token.txt", &format!("{token}\n"));
    let everything = crate::round_trips::one_of_everything().store(&client);
    live_a_life(&client, &server.as_user("reviewer", "releaser"));
    let mut listed = String::new();
    for (name, query, content) in uploads() {
        client.import(query, &content).expect(201);
        keep(name, &content);
        listed += &format!("{name} {query}\n");
    }
    keep("uploads.txt", &listed);
    carry_effectivities(&client, &everything);
    keyed_write(&client);
    let mistake = client.import("namespace=sheet&product=LAMP", "Part Number,Quantity\nBULB,1\n").change();
    client.post(&format!("/changes/{mistake}/revert"), json!({})).ok();
    for collection in collections(&client) {
        assert!(!client.items(&format!("/{collection}")).is_empty(), "the recording has no {collection}");
    }

    let answers = paths_to_ask(&client).into_iter().map(|path| format!("{}\n", json!(Answer::to(&client, &path))));
    keep("answers.jsonl", &answers.collect::<String>());
    keep("database.sql", &dump(server.database()));
}
