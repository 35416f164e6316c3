//! Backups of a database that an administrator has set up.

use std::os::unix::fs::PermissionsExt;

use crate::support::*;

/// For a new user with only the privileges that the manual names, and with an extension that it does not own.
fn managed(user: &str, has_own_schema: bool) -> Database {
    let database = Database::create();
    let name = &database.sql("SELECT current_database()::text")[0];
    let schema = match has_own_schema {
        true => format!("CREATE SCHEMA AUTHORIZATION {user}"),
        false => format!("GRANT CREATE ON SCHEMA public TO {user}"),
    };
    database.sql(&format!(
        "CREATE ROLE {user} LOGIN; GRANT CREATE ON DATABASE {name} TO {user}; {schema}; CREATE EXTENSION pg_stat_statements"
    ));
    Database { url: database.url.replace("tenon@", &format!("{user}@")).into() }
}

#[test]
fn a_backup_moves_between_users_and_schemas_and_leaves_extensions_alone() {
    let folder = tempfile::tempdir().unwrap();
    let (backup, mut database) = (folder.path().join("backup"), managed("first", true));
    let run = |database: &Database, action: &str| {
        let output = database.command().arg(action).arg(&backup).output().unwrap();
        assert!(output.status.success(), "{action}: {}", String::from_utf8_lossy(&output.stderr));
    };
    let server = database.serve(&[]);
    crate::round_trips::one_of_everything().store(&server);
    server.patch("/products/1", json!({"name": "a first.name in public.view"})).ok();
    let administrator = Database { url: database.url.replace("first@", "tenon@").into() };
    administrator.sql("CREATE EXTENSION pg_trgm; CREATE INDEX ON first.products USING gin (name gin_trgm_ops)");
    for (user, has_own_schema) in [("second", false), ("third", true)] {
        run(&database, "backup");
        database = managed(user, has_own_schema);
        run(&database, "restore");
        let copy = database.serve(&[]);
        assert_eq!(copy.get("/bom?product=TOP&as_of=2").text(), server.get("/bom?product=TOP").text());
        copy.import(&format!("namespace={user}"), copy.export("product=TOP&schema=full")).expect(201);
    }
}

#[test]
fn the_tools_get_the_password_and_the_trusted_authorities_by_their_environment() {
    let (server, folder) = (start(), tempfile::tempdir().unwrap());
    let spy = folder.path().join("pg_dump");
    std::fs::write(&spy, "#!/bin/sh\necho \"arguments: $*\"\necho \"environment: $PGPASSWORD $PGSSLROOTCERT\"\n")
        .unwrap();
    std::fs::set_permissions(&spy, std::fs::Permissions::from_mode(0o755)).unwrap();
    // The first `sslmode` is the tools', and the server's own connection goes by the last.
    let url = format!("{}&password=made%20up&ssl-mode=verify-full&sslmode=disable", server.database().url);
    let mut command = Database { url: url.into() }.command();
    command.env("TENON_PG_BIN", folder.path()).env("PATH", folder.path()).env("SSL_CERT_FILE", "/trusted.pem");
    assert!(command.arg("backup").arg(folder.path().join("seen")).status().unwrap().success());
    let seen = std::fs::read_to_string(folder.path().join("seen")).unwrap();
    let (arguments, environment) = seen.split_once("environment: ").unwrap();
    assert!(!arguments.contains("made") && arguments.contains("sslmode=verify"), "{arguments}");
    assert_eq!(environment, "made up /trusted.pem\n");
}

#[test]
fn a_backup_of_a_mistyped_folder_creates_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let output = command().args(["backup", "out", "--data-dir", "typo"]).current_dir(&folder).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("typo holds no Tenon data"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
