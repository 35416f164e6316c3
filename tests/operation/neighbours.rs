//! nginx, PgBouncer and a generated client. A test whose program is not installed says so.

use std::io::Read;
use std::net::{TcpListener, TcpStream};
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use super::{asked, listening, read_until, rest_of, sent};
use crate::support::*;

fn installed(program: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders = std::env::split_paths(&path).chain(["/usr/sbin".into()]);
    let found = folders.map(|folder| folder.join(program)).find(|path| path.exists());
    if found.is_none() {
        eprintln!("a test was skipped: {program} is not installed");
    }
    found
}

struct Neighbour {
    process: Child,
    address: String,
    _folder: tempfile::TempDir,
}

impl Neighbour {
    /// `command` gets a folder and a free port.
    fn start(command: impl FnOnce(&Path, u16) -> Command) -> Self {
        let (folder, address) =
            (tempfile::tempdir().unwrap(), TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap());
        let process = command(folder.path(), address.port()).stderr(Stdio::null()).spawn().unwrap();
        eventually(|| TcpStream::connect(address).is_ok());
        Self { process, address: address.to_string(), _folder: folder }
    }
}

impl Drop for Neighbour {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

const NGINX_DEFAULTS: &str = "server { listen 127.0.0.1:8080; location / { proxy_pass http://127.0.0.1:8044; } }";

fn nginx(program: &Path, site: &str, server: &Server) -> (Neighbour, Client) {
    let proxy = Neighbour::start(|folder, port| {
        let site = site.replace(":8080", &format!(":{port}")).replace("http://127.0.0.1:8044", &server.url);
        let spools = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
            .map(|kind| format!("{kind}_temp_path {kind};"))
            .concat();
        let whole =
            format!("daemon off; master_process off; pid pid; events {{}} http {{ access_log off; {spools}\n{site} }}");
        std::fs::write(folder.join("nginx.conf"), whole).unwrap();
        let mut command = Command::new(program);
        command.args(["-e", "stderr", "-c", "nginx.conf", "-p"]).arg(folder);
        command
    });
    let client = Client::new(&format!("http://{}", proxy.address));
    (proxy, client)
}

#[test]
fn an_open_server_refuses_what_a_proxy_forwards_unless_it_is_told_to() {
    let server = start();
    let trusting = server.database().serve(&["--allow-forwarded"]);
    for name in ["forwarded", "via", "x-forwarded-for", "x-forwarded-proto"] {
        server.with(name, "x").get("/products").problem(403, "forwarded", name);
        trusting.with(name, "x").get("/products").ok();
    }
    assert!(rest_of(sent(&server, "GET /api/v1/products HTTP/1.0\r\n\r\n")).contains("through a proxy (HTTP/1.0)"));
    server.as_user("reader", "viewer").with("via", "x").get("/products").ok();
}

#[test]
fn behind_nginx_events_arrive_and_half_an_answer_does_not_look_whole() {
    let Some(program) = installed("nginx") else { return };
    for site in [NGINX_DEFAULTS.to_owned(), crate::project::read("deploy/nginx.conf")] {
        let mut server = start();
        let (_proxy, outside) = nginx(&program, &site, &server);
        outside.get("/products").problem(403, "forwarded", "proxy");
        let bearer = format!("Bearer {}", server.database().token("user", "editor"));
        let (user, header) = (outside.with("authorization", &bearer), format!("authorization: {bearer}\r\n"));
        let mut events = listening(&outside, 0, &header);
        user.import("", step::ladder(13, 2)).expect(201);
        read_until(&mut events, "data:");

        let path = "/bom?product=L0&shape=occurrences&format=csv";
        let whole = user.get(path);
        assert_eq!(whole.text().lines().count(), (1 << 14) - 1);
        assert_eq!(whole.headers.contains_key("content-length"), site == NGINX_DEFAULTS);

        user.import("namespace=long", step::ladder(21, 2)).expect(201);
        let mut long = asked(&outside, &format!("{path}&namespace=long"), &header);
        eventually(|| super::metric(&outside, "request_bytes") > 0);
        std::thread::sleep(std::time::Duration::from_millis(500));
        server.kill();
        let mut answer = Vec::new();
        _ = long.read_to_end(&mut answer);
        assert!(answer.starts_with(b"HTTP/1.1 502") || !answer.ends_with(b"\r\n0\r\n\r\n"));
    }
}

#[test]
fn pgbouncer_serves_in_session_mode_and_is_refused_in_transaction_mode() {
    let Some(program) = installed("pgbouncer") else { return };
    let database = Database::create();
    let (name, sockets) =
        (&database.sql("SELECT current_database()::text")[0], database.url.split("host=").nth(1).unwrap());
    // It does not run as root.
    let owner = std::fs::metadata(sockets).unwrap().uid();
    let through = |mode: &str| {
        let pooler = Neighbour::start(|folder, port| {
            let settings = format!(
                "[databases]\nplm = host={sockets} dbname={name} user=tenon\n[pgbouncer]\nlisten_addr = 127.0.0.1\n\
                 listen_port = {port}\nunix_socket_dir =\nauth_type = any\npool_mode = {mode}\n"
            );
            std::fs::write(folder.join("settings"), settings).unwrap();
            std::os::unix::fs::chown(folder, Some(owner), None).unwrap();
            let mut command = Command::new(&program);
            command.arg(folder.join("settings")).uid(owner);
            command
        });
        (Database { url: format!("postgres://tenon@{}/plm", pooler.address).into() }, pooler)
    };
    let (shared, _pooler) = through("transaction");
    let refusal = shared.command().args(["serve", "--listen", "127.0.0.1:0"]).output().unwrap();
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("pool_mode = session"), "{refusal:?}");
    let (own, _pooler) = through("session");
    let server = own.serve(&[]);
    server.import("", step::ladder(2, 2)).expect(201);
    assert_eq!(server.leaves("product=L0"), "L2 4");
}

#[test]
fn a_generated_python_client_uploads_gets_a_typed_bom_and_exports() {
    let Some(generator) = installed("openapi-python-client") else { return };
    let (server, folder, project) = (start(), tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")));
    std::fs::write(folder.path().join("settings.yml"), "post_hooks: []").unwrap();
    let run = |command: &mut Command| {
        let output = command.current_dir(&folder).env("PYTHONPATH", folder.path()).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    let options = "generate --meta none --config settings.yml --output-path generated --path";
    let log = run(Command::new(&generator).args(options.split(' ')).arg(project.join("openapi/openapi.json")));
    let mut complaints = log.lines().filter(|line| line.starts_with("WARNING") || line.starts_with("Unable"));
    assert!(complaints.all(|line| line.contains("/metrics")), "{log}");
    let printed = run(Command::new(generator.with_file_name("python"))
        .arg(project.join("tests/operation/client.py"))
        .arg(&server.url));
    assert_eq!(printed, "done\nNUT 4\n12\nISO-10303-21;\n");
}

#[test]
fn head_has_the_etag_of_get() {
    let server = start();
    server.part("A");
    for path in ["/bom?product=A", "/products/1"] {
        assert_eq!(server.send("HEAD", path, b"").header("etag"), server.get(path).header("etag"));
    }
}
