//! A resolved structure as a CycloneDX 1.5 bill of hardware and software.

use std::io::{self, Write};

use serde::Serialize;

use crate::model::{ProductKind, Unit};
use crate::structure::{Amount, Explosion, Total};

#[derive(Serialize)]
struct Metadata<'g> {
    timestamp: &'g str,
    tools: Tools,
    component: Component<'g>,
}

#[derive(Serialize)]
struct Tools {
    components: [Tool; 1],
}

#[derive(Serialize)]
struct Tool {
    r#type: &'static str,
    name: &'static str,
    version: &'static str,
}

#[derive(Serialize)]
struct Component<'g> {
    r#type: &'static str,
    #[serde(rename = "bom-ref")]
    reference: String,
    group: &'g str,
    name: &'g str,
    version: &'g str,
    description: &'g str,
    properties: Vec<Property>,
}

#[derive(Serialize)]
struct Property {
    name: &'static str,
    value: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Dependency {
    r#ref: String,
    depends_on: Vec<String>,
}

/// `totals` are by slot.
pub fn write(
    explosion: &Explosion<'_, '_>,
    totals: &[Total],
    time_stamp: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let members = &explosion.members;
    let mut is_in_hardware = vec![false; members.len()];
    for line in (0..members.len())
        .filter(|slot| members[*slot].node.kind == ProductKind::Part)
        .flat_map(|slot| explosion.lines_of(slot))
    {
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
        let property = |name, value: &str| Property { name, value: value.to_owned() };
        let mut properties = vec![property("tenon:view", &node.view)];
        for amount in totals[slot].amounts() {
            properties.push(match &amount {
                Amount::Known(measure) if measure.unit == Unit::EACH => {
                    property("cdx:device:quantity", &measure.value.to_string())
                }
                Amount::Known(measure) => property("tenon:quantity", &measure.to_string()),
                Amount::Unknown(unknown) => property("tenon:quantity", &format!("unknown: {}", unknown.reason)),
            });
        }
        properties.extend(totals[slot].undecided.then(|| property("tenon:undecided", "true")));
        let (group, name, version, description) = (&node.namespace, &node.number, &node.revision, &node.name);
        Component { r#type: kind, reference: reference(slot), group, name, version, description, properties }
    };
    let dependency = |slot: usize| {
        let children: std::collections::BTreeSet<usize> =
            explosion.lines_of(slot).iter().map(|line| explosion.slot_of(line)).collect();
        Dependency { r#ref: reference(slot), depends_on: children.into_iter().map(reference).collect() }
    };
    let tool = Tool { r#type: "application", name: "Tenon", version: env!("CARGO_PKG_VERSION") };
    let metadata = Metadata { timestamp: time_stamp, tools: Tools { components: [tool] }, component: component(0) };
    let metadata = serde_json::to_string(&metadata)?;
    write!(out, r#"{{"bomFormat":"CycloneDX","specVersion":"1.5","version":1,"metadata":{metadata}"#)?;
    write_list("components", (1..members.len()).map(component), out)?;
    write_list("dependencies", (0..members.len()).map(dependency), out)?;
    out.write_all(b"}\n")
}

fn write_list(name: &str, items: impl Iterator<Item = impl Serialize>, out: &mut impl Write) -> io::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (position, item) in items.enumerate() {
        out.write_all(if position == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *out, &item)?;
    }
    out.write_all(b"]")
}
