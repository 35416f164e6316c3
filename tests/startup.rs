//! The server with its own PostgreSQL, and the migrations.

use std::time::Duration;

use crate::support::*;

#[test]
fn local_data_outlives_a_restart_and_a_kill() {
    // A private parent, as a home folder is: root's PostgreSQL runs as another user and must still get in.
    let parent =
        tempfile::Builder::new().permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700)).tempdir().unwrap();
    let folder = parent.path().join("my data");
    let mut server = Server::local(&folder, &["--demo"]);
    server.part("KEPT");
    let demo_products = server.items("/products?namespace=demo").len();
    assert!(server.leaves("product=BIKE&namespace=demo").contains("SPOKE 72"));
    assert_eq!(Database::at(&Database::sockets_of(&folder), "postgres").sql("SHOW fsync"), ["on"]);

    let second = command().args(["serve", "--listen", "127.0.0.1:0", "--data-dir"]).arg(&folder).output().unwrap();
    assert_eq!(second.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&second.stderr).contains("already running"));
    server.get("//readyz").ok();

    let is_running = || folder.join("postgres/postmaster.pid").exists();
    assert!(server.terminate().success());
    assert!(!is_running());

    let mut server = Server::local(&folder, &["--demo"]);
    assert_eq!(server.items("/products?namespace=demo").len(), demo_products);
    server.part("KEPT TOO");
    server.kill();
    let mut server = Server::local(&folder, &[]);
    assert_eq!(server.items("/products?namespace=default").len(), 2);
    server.kill();
    assert!((0..600).any(|_| {
        std::thread::sleep(Duration::from_millis(50));
        !is_running()
    }));
}

#[test]
fn servers_that_start_at_once_migrate_once() {
    let database = Database::create();
    let servers: Vec<Server> = std::thread::scope(|scope| {
        let starts: Vec<_> = (0..4).map(|_| scope.spawn(|| database.serve(&["--demo"]))).collect();
        starts.into_iter().map(|start| start.join().unwrap()).collect()
    });
    for server in &servers {
        assert_eq!(server.items("/products?number=BIKE").len(), 1);
    }
}

#[test]
fn a_database_from_a_newer_tenon_is_refused() {
    let server = start();
    server.database().sql("INSERT INTO _sqlx_migrations VALUES (9999, 'future', now(), true, '', 0)");
    let refused = server.database().command().arg("serve").output().unwrap();
    assert!(String::from_utf8_lossy(&refused.stderr).contains("newer Tenon"));
}

#[test]
fn it_listens_on_loopback_by_default() {
    let help = command().args(["serve", "--help"]).output().unwrap();
    assert!(String::from_utf8_lossy(&help.stdout).contains("[default: 127.0.0.1:8044]"));
}

#[test]
fn the_page_and_the_docs_come_from_the_binary() {
    let server = start();
    assert!(server.get("//").text().contains("<title>Tenon"));
    assert!(server.get("//docs").text().contains("swagger-ui"));
    assert_eq!(server.get("//docs/swagger-ui-bundle.js").status, 200);
    let initializer = server.get("//docs/swagger-initializer.js").text();
    assert!(
        initializer.contains(r#""validatorUrl": "none""#) && initializer.contains("/openapi.json"),
        "{initializer}"
    );
    assert_eq!(server.get("//openapi.json").ok()["openapi"], "3.1.0");
    server.get("//healthz").ok();
}
