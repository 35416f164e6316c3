//! Tokens, roles, an identity provider, and the open server.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use jsonwebtoken::jwk::Jwk;
use jsonwebtoken::{Algorithm, EncodingKey, Header};

use crate::support::records::merged;
use crate::support::*;

const ROLES: [&str; 4] = ["viewer", "editor", "releaser", "admin"];

fn bearing(server: &Server, secret: &str) -> Client {
    server.with("authorization", &format!("Bearer {secret}"))
}

#[test]
fn each_route_needs_its_role() {
    let server = start();
    let clients = ROLES.map(|role| bearing(&server, &server.database().token(role, role)));
    let document = server.get("//openapi.json").ok();
    for (path, item) in document["paths"].as_object().unwrap() {
        for (method, operation) in item.as_object().unwrap() {
            let (method, target) = (method.to_uppercase(), format!("/{}", path.replace("{id}", "999")));
            if !path.starts_with("/api") {
                assert_eq!(server.send(&method, &target, b"").status, 200, "{path}");
                continue;
            }
            let needed = match path.rsplit('/').next().unwrap() {
                _ if path.contains("/tokens") => 3,
                "release" | "obsolete" | "approve" | "reject" => 2,
                "check" => 0,
                _ => usize::from(method != "GET"),
            };
            assert_eq!(operation["x-role"], ROLES[needed], "{method} {path}");
            server.send(&method, &target, b"").problem(401, "unauthorized", "Bearer");
            for (rank, client) in clients.iter().enumerate() {
                let status = client.send(&method, &target, b"").status;
                assert!((status == 403) == (rank < needed) && status != 401 && status < 500, "{method} {path} {rank}");
            }
        }
    }
}

#[test]
fn an_editor_cannot_release_by_writing_the_state() {
    let server = start();
    let [editor, releaser] = ["editor", "releaser"].map(|role| bearing(&server, &server.database().token(role, role)));
    editor.part("NUT");
    let state = json!({"state": "released"});
    editor.patch("/versions/1", state.clone()).problem(403, "forbidden", "releaser");
    editor.post("/versions", json!({"product_id": 1, "revision": "B", "state": "released"})).expect(403);
    editor
        .post("/batch", json!({"operations": [{"method": "PATCH", "path": "/versions/1", "body": state}]}))
        .expect(403);
    editor.patch("/versions/1", json!({"state": "draft", "name": "First"})).ok();
    releaser.patch("/versions/1", state).ok();
    assert_eq!(column(&editor.get("/changes").ok()["items"], "author"), json!(["editor", "editor", "releaser"]));
}

#[test]
fn a_token_is_stored_hashed_and_ends_by_expiry_or_revocation() {
    let server = start();
    let database = server.database();
    assert_eq!(server.get("/me").ok(), json!({"name": "anonymous", "role": "admin"}));
    let secret = database.token("root", "admin");
    let admin = bearing(&server, &secret);
    assert!(!database.sql("SELECT t::text FROM tokens t")[0].contains(&secret[6..]));
    let body = json!({"name": "board", "role": "viewer", "expires_at": "2999-01-01T00:00:00Z"});
    let viewer = bearing(&server, text(&admin.post("/tokens", body.clone()).expect(201)["token"]));
    admin.post("/tokens", body).problem(422, "invalid_field", "taken");
    assert_eq!(viewer.get("/me").ok()["name"], "board");
    database.sql("UPDATE tokens SET expires_at = now() WHERE name = 'board'");
    viewer.get("/me").problem(401, "unauthorized", "expired");
    assert_eq!(column(&admin.get("/tokens").ok()["items"], "status"), json!(["active", "expired"]));

    assert!(database.command().args(["token", "revoke", "root"]).status().unwrap().success());
    admin.get("/me").expect(401);
    server.get("/me").expect(401);
    let listed = database.command().args(["token", "list"]).output().unwrap();
    assert!(String::from_utf8_lossy(&listed.stdout).contains("revoked"));
}

#[test]
fn an_open_server_is_for_loopback_alone() {
    let server = start();
    server.with("host", "plm.example").get("/products").problem(403, "foreign_host", "Host");
    for origin in ["https://plm.example", "null", "http://127.0.0.1:1"] {
        server.with("origin", origin).post("/products", json!({"number": "X"})).problem(
            403,
            "foreign_origin",
            "Origin",
        );
    }
    let own = server.with("origin", &server.url).get("/products");
    assert!(own.status == 200 && !own.headers.contains_key("access-control-allow-origin"));
    let refused = server.database().command().args(["serve", "--listen", "0.0.0.0:0"]).output().unwrap();
    assert!(String::from_utf8_lossy(&refused.stderr).contains("tenon token create") && !refused.status.success());

    let shared = server.database().serve(&["--cors-origin", "https://plm.example/"]);
    let page = shared.with("origin", "https://plm.example");
    assert_eq!(page.get("/products").header("access-control-allow-origin"), "https://plm.example");
    let preflight = page.with("access-control-request-method", "PATCH").send("OPTIONS", "/products/1", b"");
    assert_eq!((preflight.status, preflight.header("access-control-allow-methods")), (200, "PATCH"));
    shared.with("origin", "https://other.example").get("/products").expect(403);
}

#[test]
fn a_deployment_supplies_its_token_and_the_log_does_not_show_it() {
    let (database, log) = (Database::create(), tempfile::NamedTempFile::new().unwrap());
    let serve = |secret: &str| {
        let mut command = database.command();
        command.env("TENON_ADMIN_TOKEN", secret).env("TENON_LOG", "info").stderr(log.reopen().unwrap());
        Server::spawn(command.args(["serve", "--log-format", "json"]))
    };
    drop(serve("the-first-long-secret"));
    let server = serve("the-second-long-secret");
    bearing(&server, "the-first-long-secret").get("/me").expect(401);
    let reply = bearing(&server, "the-second-long-secret").with("x-request-id", "abc-1").get("/me");
    assert_eq!((reply.ok()["role"].as_str(), reply.header("x-request-id")), (Some("admin"), "abc-1"));
    let log = std::fs::read_to_string(&log).unwrap();
    let line: Value = serde_json::from_str(log.lines().last().unwrap()).unwrap();
    assert_eq!([&line["span"]["id"], &line["span"]["caller"]], ["abc-1", "deployment"]);
    assert!(!log.contains("long-secret"));
    let metrics = server.get("//metrics").text();
    assert!(metrics.contains(r#"tenon_requests_total{route="/api/v1/me",method="GET",status="401"} 1"#), "{metrics}");
}

fn rsa_key() -> EncodingKey {
    let script = "openssl genrsa 2048 | openssl rsa -outform DER $(openssl rsa -help 2>&1 | grep -o -- -traditional)";
    EncodingKey::from_rsa_der(&std::process::Command::new("sh").args(["-c", script]).output().unwrap().stdout)
}

/// Serves discovery and whichever keys are in `keys`. Gives its URL.
fn start_provider(keys: Arc<Mutex<Value>>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let issuer = format!("http://{}", listener.local_addr().unwrap());
    let discovery = json!({"issuer": issuer, "jwks_uri": format!("{issuer}/keys")});
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let head: Vec<_> =
                BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
            let body = if head[0].contains("/keys") { keys.lock().unwrap().to_string() } else { discovery.to_string() };
            _ = write!(stream, "HTTP/1.1 200 OK\r\ncontent-length: {}\r\nconnection: close\r\n\r\n{body}", body.len());
        }
    });
    issuer
}

#[test]
fn jwts_of_the_provider_are_accepted_through_a_change_of_keys() {
    let (old, new, published) = (rsa_key(), rsa_key(), Arc::new(Mutex::new(Value::Null)));
    let publish = |id: &str, key: &EncodingKey| {
        let jwk = json!(Jwk::from_encoding_key(key, Algorithm::RS256).unwrap());
        *published.lock().unwrap() = json!({"keys": [{"kty": "future"}, merged(jwk, json!({"kid": id}))]});
    };
    publish("old", &old);
    let issuer = start_provider(published.clone());
    let settings = ["--oidc-issuer", &issuer, "--oidc-audience", "tenon", "--oidc-role-claim", "realm.roles"];
    let server = Database::create().serve(&settings);
    let now = jsonwebtoken::get_current_timestamp();
    let claims = json!({"iss": issuer, "aud": "tenon", "exp": now + 600, "sub": "u7", "realm": {"roles": ["viewer", "x", "editor"]}});
    let signed = |algorithm, id: &str, key: &EncodingKey, change: Value| {
        let mut header = Header::new(algorithm);
        header.kid = Some(id.to_owned());
        bearing(&server, &jsonwebtoken::encode(&header, &merged(claims.clone(), change), key).unwrap())
    };
    let me = |id, key, change| signed(Algorithm::RS256, id, key, change).get("/me");

    server.get("/me").expect(401);
    assert_eq!(me("old", &old, json!({})).ok(), json!({"name": "u7", "role": "editor"}));
    for wrong in [
        json!({"iss": "https://other.example"}),
        json!({"aud": "x"}),
        json!({"exp": now - 600}),
        json!({"nbf": now + 600}),
    ] {
        me("old", &old, wrong).expect(401);
    }
    me("old", &old, json!({"iss": "https://other.example"})).problem(401, "unauthorized", &issuer);
    assert_eq!(me("old", &old, json!({"exp": now as f64 + 60.5, "upn": "u@corp"})).ok()["name"], "u@corp");
    me("old", &old, json!({"exp": null})).expect(401);
    me("old", &old, json!({"realm": {"roles": []}})).problem(403, "forbidden", "realm.roles");
    me("old", &new, json!({})).expect(401);
    signed(
        Algorithm::HS256,
        "old",
        &EncodingKey::from_secret(b"a shared secret of thirty-two bytes").unwrap(),
        json!({}),
    )
    .get("/me")
    .expect(401);

    publish("new", &new);
    eventually(|| me("new", &new, json!({})).status == 200);
    me("old", &old, json!({})).expect(401);
}

#[test]
fn a_providers_groups_are_mapped_to_roles() {
    let key = rsa_key();
    let issuer = start_provider(Arc::new(Mutex::new(
        json!({"keys": [Jwk::from_encoding_key(&key, Algorithm::RS256).unwrap()]}),
    )));
    let roles =
        "--oidc-role-claim groups --oidc-role cn=plm,o=corp=releaser --oidc-role cad=editor --oidc-default-role viewer";
    let settings = format!("--oidc-issuer {issuer} --oidc-audience tenon {roles}");
    let server = Database::create().serve(&settings.split(' ').collect::<Vec<_>>());
    let role_of = |groups: Value| {
        let claims = json!({"iss": issuer, "aud": "tenon", "exp": jsonwebtoken::get_current_timestamp() + 600, "sub": "u", "groups": groups});
        bearing(&server, &jsonwebtoken::encode(&Header::new(Algorithm::RS256), &claims, &key).unwrap()).get("/me").ok()
            ["role"]
            .take()
    };
    let roles = [json!(["cad", "cn=plm,o=corp"]), json!("cad"), json!(["admin"]), Value::Null].map(role_of);
    assert_eq!(roles, ["releaser", "editor", "viewer", "viewer"]);
}
