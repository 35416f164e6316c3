//! Two servers, a primary, and a real streaming replica that is reached over TLS.

use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use crate::support::*;

const START_REPLICA: &str = r#"set -e
openssl req -x509 -newkey rsa:2048 -nodes -days 2 -keyout key.pem -out cert.pem -subj /CN=localhost \
  -addext subjectAltName=DNS:localhost -addext basicConstraints=critical,CA:FALSE
chmod 600 key.pem
"$1/pg_basebackup" --host "$2" --username tenon --pgdata data --write-recovery-conf --checkpoint fast --no-sync
exec "$1/postgres" -D data -k "$PWD" -h 127.0.0.1 -p "$3" --max_connections=200 \
  --ssl=on --ssl_cert_file="$PWD/cert.pem" --ssl_key_file="$PWD/key.pem""#;

struct Replica(Child);

impl Drop for Replica {
    fn drop(&mut self) {
        signal(self.0.id(), nix::sys::signal::SIGQUIT);
        _ = self.0.wait();
    }
}

#[test]
fn questions_go_to_the_replica_unless_it_lacks_a_required_change_or_is_away() {
    let (primary_folder, folder) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let mut writer = Server::local(primary_folder.path(), &[]);
    let usage = format!("/usages/{}", writer.uses(writer.part("KIT"), writer.part("NUT"), "2"));
    let sockets = Database::sockets_of(primary_folder.path());
    let primary = Database::at(&sockets, "postgres");

    let account = std::fs::metadata(&sockets).unwrap();
    std::os::unix::fs::chown(&folder, Some(account.uid()), None).unwrap();
    let port = std::net::TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port().to_string();
    let programs = &primary.sql("SELECT setting FROM pg_config WHERE name = 'BINDIR'")[0];
    let mut script = Command::new("sh");
    script.args(["-c", START_REPLICA, "sh", programs, &sockets, &port]).current_dir(&folder).uid(account.uid());
    let process = Replica(script.stderr(Stdio::null()).spawn().unwrap());
    let url = format!("postgres://tenon@localhost:{port}/postgres?sslmode=verify-full");
    let replica = Database { url: format!("{url}&sslrootcert={}/cert.pem", folder.path().display()).into() };
    eventually(|| replica.try_sql("SELECT ''").is_ok());
    assert!(Database { url: url.into() }.try_sql("SELECT ''").is_err(), "the certificate is checked");

    let reader = primary.serve(&["--database-read-url", &replica.url]);
    assert_eq!(reader.flat("product=KIT"), "NUT 2");
    let encrypted =
        "SELECT ssl::text FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = 'tenon' LIMIT 1";
    assert_eq!(replica.sql(encrypted), ["true"]);

    replica.sql("SELECT pg_wal_replay_pause()::text");
    eventually(|| replica.sql("SELECT pg_get_wal_replay_pause_state()") == ["paused"]);
    let change = writer.patch(&usage, json!({"quantity": {"value": 3}})).change();
    let behind = reader.get("/bom?product=KIT");
    assert_eq!((summarise(list(&behind.ok()["lines"])).as_str(), behind.change()), ("NUT 2", change - 1));
    assert!(!behind.headers.contains_key("etag"));
    assert_eq!(reader.with("tenon-min-change", &change.to_string()).flat("product=KIT"), "NUT 3");
    reader.with("tenon-min-change", "999").get("/bom?product=KIT").problem(
        400,
        "invalid_parameter",
        "Tenon-Min-Change",
    );

    drop(process);
    reader.patch(&usage, json!({"quantity": {"value": 4}})).ok();
    assert_eq!(reader.flat("product=KIT"), "NUT 4");
    drop(reader);
    assert!(writer.terminate().success());
}
