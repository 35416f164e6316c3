//! A resolved structure as a CycloneDX 1.5 bill of hardware and software.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::model::ProductKind;
use crate::structure::{Amount, Explosion, Total};

/// `totals` are by slot.
pub fn write(
    explosion: &Explosion<'_, '_>,
    totals: &[Total],
    time_stamp: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let members = &explosion.members;
    let mut is_in_hardware = vec![false; members.len()];
    for line in members.iter().filter(|member| member.node.kind == ProductKind::Part).flat_map(|member| &member.lines) {
        is_in_hardware[explosion.slot_of(line)] = true;
    }
    let reference = |slot: usize| format!("definition-{}", members[slot].node.id);
    let component = |slot: usize| {
        let node = members[slot].node;
        let kind = match node.kind {
            ProductKind::Part => "device",
            ProductKind::Document => "file",
            ProductKind::Software if slot == 0 => "application",
            ProductKind::Software if is_in_hardware[slot] => "firmware",
            ProductKind::Software => "library",
        };
        let property = |name: &str, value: &str| json!({"name": name, "value": value});
        let mut properties = vec![property("tenon:view", &node.view)];
        for amount in totals[slot].amounts() {
            properties.push(match &amount {
                Amount::Known(measure) if measure.unit == crate::model::Unit::EACH => {
                    property("cdx:device:quantity", &measure.value.to_string())
                }
                Amount::Known(measure) => property("tenon:quantity", &measure.to_string()),
                Amount::Unknown(unknown) => property("tenon:quantity", &format!("unknown: {}", unknown.reason)),
            });
        }
        properties.extend(totals[slot].undecided.then(|| property("tenon:undecided", "true")));
        json!({
            "type": kind, "bom-ref": reference(slot), "group": node.namespace, "name": node.number, "version": node.revision,
            "description": node.name, "properties": properties,
        })
    };
    let dependency = |slot: usize| {
        let children: std::collections::BTreeSet<usize> =
            members[slot].lines.iter().map(|line| explosion.slot_of(line)).collect();
        json!({"ref": reference(slot), "dependsOn": children.into_iter().map(reference).collect::<Value>()})
    };
    let tool = json!({"type": "application", "name": "Tenon", "version": env!("CARGO_PKG_VERSION")});
    let metadata = json!({"timestamp": time_stamp, "tools": {"components": [tool]}, "component": component(0)});
    write!(out, r#"{{"bomFormat":"CycloneDX","specVersion":"1.5","version":1,"metadata":{metadata}"#)?;
    write_list("components", (1..members.len()).map(component), out)?;
    write_list("dependencies", (0..members.len()).map(dependency), out)?;
    out.write_all(b"}\n")
}

fn write_list(name: &str, items: impl Iterator<Item = Value>, out: &mut impl Write) -> io::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (position, item) in items.enumerate() {
        write!(out, "{}\n{item}", if position == 0 { "" } else { "," })?;
    }
    out.write_all(b"]")
}
