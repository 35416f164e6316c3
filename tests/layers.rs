//! Which parts of the server may use which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Each may use only those before it.
const LAYERS: &[&[&str]] = &[
    &["budget"],
    &["part21", "model"],
    &["variants"],
    &["structure"],
    &["exchange"],
    &["store"],
    &["service"],
    &["api::http"],
    &["api::routes"],
    &["cli"],
];

/// A crate, and the layers that may use it.
const CRATES: &[(&str, &[&str])] = &[
    ("sqlx::", &["store"]),
    ("tokio::", &["store", "service", "api", "cli"]),
    ("axum::", &["api", "cli"]),
    ("http::", &["api", "cli"]),
];

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// From a module's path, such as `api::http::call`, to its source without comments.
fn modules() -> BTreeMap<String, String> {
    let server = Path::new(env!("CARGO_MANIFEST_DIR")).join("server");
    let module = |file: PathBuf| {
        let path = file.strip_prefix(&server).ok()?.to_str()?.strip_suffix(".rs")?.trim_end_matches("/mod");
        let source = std::fs::read_to_string(&file).unwrap();
        let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
        Some((path.replace('/', "::"), code.collect::<Vec<_>>().join("\n")))
    };
    files_in(&server).into_iter().filter_map(module).collect()
}

fn is_within(module: &str, outer: &str) -> bool {
    module.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

/// The paths that `text` begins with: one, or with braces several. Gives the rest of the text.
fn expand<'t>(prefix: &str, text: &'t str, paths: &mut Vec<String>) -> &'t str {
    let end = text.find(|each: char| !(each.is_alphanumeric() || "_:".contains(each))).unwrap_or(text.len());
    let path = format!("{prefix}{}", &text[..end]);
    let Some(mut rest) = text[end..].strip_prefix('{').filter(|_| path.ends_with("::")) else {
        paths.push(path);
        return &text[end..];
    };
    while !rest.trim_start().starts_with('}') {
        rest = expand(&path, rest.trim_start(), paths);
        rest = rest[rest.find([',', '}']).unwrap()..].trim_start_matches(',');
    }
    &rest.trim_start()[1..]
}

/// The modules that each module declares or names.
fn uses(modules: &BTreeMap<String, String>) -> BTreeMap<&str, BTreeSet<&str>> {
    let used_by = |module: &str, source: &str| {
        let parent = module.rsplit_once("::").map_or(String::new(), |(parent, _)| format!("{parent}::"));
        let mut paths = Vec::new();
        for (start, prefix) in [("crate::", ""), ("super::", &parent), ("mod ", &format!("{module}::"))] {
            source.split(start).skip(1).for_each(|text| _ = expand(prefix, text, &mut paths));
        }
        let owner = |path: &String| modules.keys().rfind(|module| is_within(path, module)).map(String::as_str);
        paths.iter().filter_map(owner).filter(|used| *used != module).collect()
    };
    modules.iter().map(|(module, source)| (module.as_str(), used_by(module, source))).collect()
}

/// The modules that lie on a circle, or lead to one.
fn in_circles<'m>(mut uses: BTreeMap<&'m str, BTreeSet<&'m str>>) -> Vec<&'m str> {
    while let Some(leaf) = uses.keys().copied().find(|module| uses[module].iter().all(|used| !uses.contains_key(used)))
    {
        uses.remove(leaf);
    }
    uses.into_keys().collect()
}

#[test]
fn imports_run_one_way() {
    let modules = modules();
    let layer_of = |module: &str| {
        (0..).zip(LAYERS).find_map(|(level, names)| Some((level, *names.iter().find(|name| is_within(module, name))?)))
    };
    for (module, used) in uses(&modules) {
        let Some((level, name)) = layer_of(module) else { continue };
        for used in used {
            let is_below = match layer_of(used) {
                Some((other_level, other)) => other_level < level || other == name,
                None => used != "api" || name == "cli",
            };
            assert!(is_below, "{module} uses {used}");
        }
        for (library, _) in CRATES.iter().filter(|(_, users)| !users.iter().any(|user| is_within(module, user))) {
            assert!(!modules[module].contains(library), "{module} uses {library}");
        }
    }
}

#[test]
fn no_files_of_the_api_or_the_use_cases_import_each_other_in_a_circle() {
    let modules = modules();
    let mut uses = uses(&modules);
    uses.retain(|module, _| is_within(module, "api") || is_within(module, "service"));
    assert!(uses["api::routes::packages"].is_superset(&["api::http", "service::lineage"].into()));
    assert_eq!(in_circles(uses.clone()), [""; 0]);
    uses.get_mut("api::http::call").unwrap().insert("api::http::route");
    assert!(in_circles(uses).contains(&"api::http::call"));
}

#[test]
fn the_architecture_page_names_every_layer_and_shows_a_real_route() {
    let page = crate::project::read("docs/architecture.md");
    let rows: Vec<_> = page.lines().filter_map(|line| line.strip_prefix("| `server/")?.split_once('`')).collect();
    let layers: Vec<_> = LAYERS.concat().iter().map(|layer| layer.replace("::", "/")).collect();
    assert_eq!(rows.iter().map(|(folder, _)| *folder).collect::<Vec<_>>(), layers);
    let shown = page.split_once("```rust\n").unwrap().1.split_once("```").unwrap().0;
    assert!(crate::project::read("server/api/routes/packages.rs").contains(shown));
}
