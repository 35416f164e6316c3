//! The files of a version.

use crate::support::*;

fn attach(server: &Client, version: i64, name: &str, content: &[u8]) -> Reply {
    server.send("POST", &format!("/versions/{version}/files?filename={}", encoded(name)), content)
}

fn names(server: &Client, version: &Value) -> Value {
    column(&server.items(&format!("/versions/{version}/files")).into(), "name")
}

fn contents(server: &Server) -> usize {
    server.database().sql("SELECT digest::text FROM sources").len()
}

#[test]
fn a_file_comes_back_byte_for_byte_and_only_as_a_download() {
    let server = start();
    server.part("A");
    let large: Vec<u8> = (0..5_000_000u32).map(|at| (at.wrapping_mul(at) >> 7) as u8).collect();
    let page = b"<script>alert(1)</script>".to_vec();
    for (name, content) in [("model.bin", &large), ("a\"; x=<b>.html", &page), ("Maße.svg", &page)] {
        let stored = attach(&server, 1, name, content).expect(201);
        assert_eq!((&stored["name"], &stored["size"]), (&json!(name), &json!(content.len())));
        let download = server.get(&format!("/versions/1/files/{}", stored["id"]));
        assert!(download.bytes == *content && download.header("content-disposition").starts_with("attachment;"));
        assert_eq!(download.header("content-type"), "application/octet-stream");
        assert_eq!(download.header("x-content-type-options"), "nosniff");
        assert!(download.header("content-security-policy").contains("sandbox"));
        assert!(!download.header("content-disposition").contains('<'));
    }
    assert_eq!(contents(&server), 2);
    attach(&server, 1, "model.bin", b"other").breaks("tenon.attachment_unique");
    assert_eq!(attach(&server, 1, "../../up.txt", b"x").expect(201)["name"], "up.txt");
    attach(&server, 9, "a.txt", b"x").expect(404);
    server.part("B");
    server.get("/versions/2/files/1").expect(404);
    let invented = json!({"version_id": 1, "name": "x", "digest": "0".repeat(64), "size": 1});
    server.post("/attachments", invented).expect(422);
}

#[test]
fn a_file_past_the_limit_or_from_a_viewer_is_refused_and_nothing_is_kept() {
    let database = Database::create();
    let running = database.serve(&["--max-attachment", "1KiB"]);
    // A connection with an unread body is not used again.
    let server = running.with("connection", "close");
    server.part("A");
    attach(&server, 1, "large", &[7; 1025]).problem(413, "too_large", "1024");
    attach(&server, 1, "fits", &[7; 1024]).expect(201);
    let bearer = format!("Bearer {}", database.token("reader", "viewer"));
    let viewer = server.with("authorization", &bearer);
    attach(&viewer, 1, "more", b"x").expect(403);
    assert_eq!(
        (viewer.get("/versions/1/files/1").bytes.len(), database.sql("SELECT digest::text FROM sources").len()),
        (1024, 1)
    );
}

#[test]
fn files_are_frozen_by_a_release_and_go_on_to_the_next_revision() {
    let server = start();
    server.import("product=TOP", "Part Number,Qty\nX,1\n").expect(201);
    let top = server.items("/products?number=TOP")[0]["id"].as_i64().unwrap();
    attach(&server, top, "drawing.pdf", b"one").expect(201);
    server.post(&format!("/versions/{top}/release"), json!({"cascade": true})).ok();
    attach(&server, top, "late.pdf", b"two").breaks("tenon.released_frozen");
    server.delete(&format!("/versions/{top}/files/1")).breaks("tenon.released_frozen");
    server.patch("/attachments/1", json!({"name": "other.pdf"})).breaks("tenon.released_frozen");

    server.import("product=TOP", "Part Number,Qty\nX,2\n").expect(201);
    let imported = server.items(&format!("/versions?product_id={top}"))[1]["id"].clone();
    let revised = server.post(&format!("/versions/{top}/revise"), json!({"revision": "Z"})).expect(201)["id"].clone();
    assert_eq!([names(&server, &imported), names(&server, &revised)], [json!(["drawing.pdf"]), json!(["drawing.pdf"])]);

    let path = format!("/versions/{revised}/files/{}", server.items(&format!("/versions/{revised}/files"))[0]["id"]);
    let deletion = server.delete(&path).change();
    let changes = &server.get("/diff?product=TOP&from_revision=1&to_revision=Z").ok()["changes"];
    assert_eq!((column(changes, "kind"), server.get(&path).status), (json!(["file"]), 404));
    assert_eq!(server.get(&format!("{path}?as_of={}", deletion - 1)).bytes, b"one");
    server.post(&format!("/changes/{deletion}/revert"), json!({})).ok();
    assert_eq!(server.get(&path).bytes, b"one");
}
