//! The two promises: what a release offered is still offered, and what it stored still opens.
//!
//! Each folder of `tests/releases` is one release, as `./dev record-release` left it.

mod answers;
mod interface;
mod recording;

use std::path::{Path, PathBuf};

use self::answers::Answer;
use crate::reimports::created_nothing;
use crate::support::{Database, Value, json};

/// The recorded answers that were wrong, by their release and the beginning of their path.
const CORRECTED: [(&str, &str); 3] = [
    // Of two mutual substitutes one had ended, and neither counted.
    ("1", "/bom?product=SUB&revision=B&configuration=I&serial=10"),
    // The stock of an alternate was not found above the part that it replaces.
    ("1", "/where-used?product=BAR&revision=A"),
    // Nothing warned that the filters had left the root no part.
    ("1", "/bom?product=CRANE&namespace=fleet&revision=B&configuration=T-LIFT&date=2030-01-02"),
];

/// What a release's document offered, and its server always refused.
const MISDESCRIBED: [&str; 1] = ["no longer: post /api/v1/imports takes query column as string"];

fn releases() -> Vec<PathBuf> {
    let folders = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases")).unwrap();
    let releases: Vec<_> = folders.map(|entry| entry.unwrap().path()).collect();
    assert!(!releases.is_empty());
    releases
}

fn read(release: &Path, name: &str) -> String {
    std::fs::read_to_string(release.join(name)).unwrap_or_else(|error| panic!("{name} of {release:?}: {error}"))
}

fn assert_database_opens_whole(release: &Path) {
    let database = Database::create();
    database.sql(&read(release, "database.sql"));
    let bearer = format!("Bearer {}", read(release, "token.txt").trim());
    let recorded: Vec<Answer> =
        read(release, "answers.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();

    let servers = [database.serve(&[]), database.serve(&["--graph-memory", "0"])];
    for server in &servers {
        server.get("/products").problem(401, "unauthorized", "token");
        let client = server.with("authorization", &bearer);
        let is_corrected = |answer: &&Answer| {
            CORRECTED.iter().any(|(name, path)| release.ends_with(name) && answer.path.starts_with(path))
        };
        let losses: Vec<String> =
            recorded.iter().filter(|answer| !is_corrected(answer)).filter_map(|answer| answer.loss(&client)).collect();
        assert!(losses.is_empty(), "{release:?} gave other answers:\n{}", losses.join("\n"));
    }

    let client = servers[0].with("authorization", &bearer);
    let changes = client.items("/changes").len();
    for line in read(release, "uploads.txt").lines() {
        let (name, query) = line.split_once(' ').unwrap();
        let report = client.import(query, std::fs::read(release.join(name)).unwrap()).expect(201);
        assert!(created_nothing(&report), "{name} of {release:?}: {report}");
    }
    assert_eq!(recording::keyed_write(&client).header("idempotent-replayed"), "true");
    assert_eq!(client.items("/changes").len(), changes);
    assert_eq!(client.post("/products", json!({"number": "AFTERWARDS"})).change(), changes as i64 + 1);
}

fn assert_interface_is_kept(release: &Path) {
    let released: Value = serde_json::from_str(&read(release, "openapi.json")).unwrap();
    let mut breaks = interface::breaks_of_api(&released, &serde_json::from_str(&interface::document()).unwrap());
    breaks.extend(interface::breaks_of_commands(&read(release, "commands.txt"), &interface::help_of_all_commands()));
    breaks.retain(|each| !MISDESCRIBED.contains(&each.as_str()));
    assert!(breaks.is_empty(), "since {release:?}:\n{}", breaks.join("\n"));
}

#[test]
fn a_database_of_each_release_opens_whole() {
    releases().iter().for_each(|release| assert_database_opens_whole(release));
}

#[test]
fn the_carriers_of_the_first_release_are_told_by_their_names() {
    let database = Database::create();
    database.sql(&crate::project::read("tests/releases/1/database.sql"));
    let _migrated = database.serve(&[]);
    let carriers = database.sql("SELECT name FROM configuration_designs WHERE only_carries_effectivities");
    assert_eq!(carriers, ["carries effectivities"; 2]);
}

#[test]
fn the_definition_usages_of_the_first_release_are_told_by_their_names() {
    let database = Database::create();
    database.sql(&crate::project::read("tests/releases/1/database.sql"));
    let copy = "INSERT INTO public.definition_relationships (txn, relating_id, related_id, name)
        SELECT txn, relating_id, related_id, other FROM public.definition_relationships,
            unnest(ARRAY[E' Definition Usage\\n', 'definition usages']) other";
    database.sql(&format!("SET search_path = public; {copy}"));
    let _migrated = database.serve(&[]);
    let others = database.sql("SELECT DISTINCT name FROM definition_relationships WHERE NOT is_definition_usage");
    assert_eq!(others, ["definition usages"]);
}

#[test]
fn all_that_each_release_offered_is_still_offered() {
    releases().iter().for_each(|release| assert_interface_is_kept(release));
}

/// `./dev record-release` runs this with a folder that stays.
#[test]
fn this_build_is_recorded_and_keeps_its_own_promises() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = std::env::var_os("TENON_RECORD_TO").map_or(scratch.path().to_owned(), PathBuf::from);
    recording::record(&folder);
    assert_database_opens_whole(&folder);
    assert_interface_is_kept(&folder);
}
