//! Import reports and problem documents, as text for a terminal.

use serde_json::Value;

const MAX_ROOTS_SHOWN: usize = 10;

/// A value as text. Names come from files, and must not be able to steer the terminal.
pub fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.replace(char::is_control, "\u{fffd}"),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// Such as `1 usage`, for the name of a collection.
pub fn counted(count: &Value, plural: &str) -> String {
    let singular =
        plural.strip_suffix("ies").map_or(plural.trim_end_matches('s').to_owned(), |stem| format!("{stem}y"));
    format!("{count} {}", if *count == 1 { &singular } else { plural }.replace(['_', '-'], " "))
}

fn counts(counts: &Value) -> String {
    let counts = counts.as_object().into_iter().flatten().filter(|(_, count)| **count != 0);
    counts.map(|(name, count)| counted(count, name)).collect::<Vec<_>>().join(", ")
}

/// `file:line:column: `, as far as known.
fn place(item: &Value) -> String {
    let known = ["file", "line", "column"].map(|name| plain(&item[name])).into_iter().filter(|part| !part.is_empty());
    let place: String = known.map(|part| part + ":").collect();
    if place.is_empty() { place } else { place + " " }
}

pub fn import_text(report: &Value) -> String {
    let mut lines = vec![
        format!("Schema:   {}", plain(&report["schema"])),
        format!("Encoding: {}", plain(&report["encoding"])),
        format!("Read:     {}", counts(&report["read"])),
    ];
    let created = counts(&report["created"]);
    if !report["dry_run"].is_null() {
        let label = if report["dry_run"] == true { "Would add:" } else { "Created: " };
        lines.push(format!(
            "{label} {}",
            if created.is_empty() { "nothing; all of it is stored already" } else { &created }
        ));
    }
    lines.extend(
        report
            .get("updated_offers")
            .filter(|count| count.is_u64())
            .map(|count| format!("Updated:  {}", counted(count, "offers"))),
    );
    let roots = items(&report["roots"]);
    for root in roots.iter().take(MAX_ROOTS_SHOWN) {
        lines.push(format!(
            "Root:     {} revision {}  {}",
            plain(&root["number"]),
            plain(&root["revision"]),
            plain(&root["name"])
        ));
    }
    if roots.len() > MAX_ROOTS_SHOWN {
        lines.push(format!("          and {} more roots", roots.len() - MAX_ROOTS_SHOWN));
    }
    for warning in items(&report["warnings"]) {
        let times = if warning["count"] == 1 { String::new() } else { format!(", {} times", warning["count"]) };
        lines.push(format!(
            "Warning:  {}{} [{}{times}]",
            place(warning),
            plain(&warning["message"]),
            plain(&warning["code"])
        ));
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}

pub fn problem_text(problem: &Value) -> String {
    let violations = items(&problem["violations"]);
    if violations.is_empty() {
        return format!("{} [{}]\n", plain(&problem["detail"]), plain(&problem["code"]));
    }
    let line = |violation: &Value| {
        let instance = violation["instance"].as_u64().map(|number| format!("#{number}, ")).unwrap_or_default();
        format!("{}{} [{instance}{}]\n", place(violation), plain(&violation["message"]), plain(&violation["rule"]))
    };
    let unlisted = problem["violation_count"].as_u64().unwrap_or(0).saturating_sub(violations.len() as u64);
    violations.iter().map(line).chain((unlisted > 0).then(|| format!("and {unlisted} more\n"))).collect()
}
