//! The rules of product structure.

use super::{Check, On};
use crate::model::Kind;
use crate::model::rules::{
    ALTERNATE_SAME_KIND, GROUP_MEMBERS, GROUP_SAME_STOCK, HIGHER_CHILD, HIGHER_JOINED, HIGHER_NEXT_KIND,
    HIGHER_NOT_OWN_UPPER, HIGHER_PARENT, HIGHER_UPPER_KIND, OCCURRENCE_NOT_CHILD, OCCURRENCE_NOT_PARENT,
    OCCURRENCE_SAME_VERSION, OCCURRENCE_USAGE_KIND, SUBSTITUTE_SAME_PARENT,
};

pub static CHECKS: &[Check] = &[
    Check {
        kind: Kind::Usage,
        only: "r.kind = 'higher'",
        watches: &["upper_usage_id", "next_usage_id"],
        also: &[(
            &[Kind::DefinitionRelationship],
 On::AnyWrite,
            "SELECT higher.id FROM (
                SELECT related_id FROM definition_relationships WHERE txn = {txn}
                UNION SELECT related_id FROM history.definition_relationships WHERE ended_txn = {txn}) link
            JOIN usages upper ON upper.child_id = link.related_id JOIN usages higher ON higher.upper_usage_id = upper.id",
        )],
        joins: "JOIN usages upper ON upper.id = r.upper_usage_id JOIN usages next ON next.id = r.next_usage_id",
        rules: &[
            (
                &HIGHER_NOT_OWN_UPPER,
                // Nearly all hang below a plain usage, which one pass finds for them together.
                "r.id IN (
                    WITH RECURSIVE above(id, upper) AS (
                        SELECT id, upper_usage_id FROM usages WHERE id = ANY($1)
                        UNION SELECT upper, (SELECT upper_usage_id FROM usages WHERE id = above.upper) FROM above WHERE upper IS NOT NULL),
                    grounded(id) AS (
                        SELECT id FROM above WHERE upper IS NULL
                        UNION ALL SELECT u.id FROM grounded, LATERAL (SELECT id FROM usages WHERE upper_usage_id = grounded.id OFFSET 0) u)
                    SELECT id FROM grounded)
                OR NOT EXISTS (
                    WITH RECURSIVE chain(id) AS (
                        SELECT r.upper_usage_id
                        UNION SELECT (SELECT upper_usage_id FROM usages WHERE id = chain.id) FROM chain WHERE id IS NOT NULL)
                    SELECT FROM chain WHERE id = r.id)",
            ),
            (&HIGHER_PARENT, "r.parent_id = upper.parent_id"),
            (&HIGHER_CHILD, "r.child_id = next.child_id"),
            (
                &HIGHER_JOINED,
                "upper.child_id = next.parent_id OR 1 = (
                    SELECT count(*) FROM definition_relationships WHERE related_id = upper.child_id AND relating_id = next.parent_id)",
            ),
            (&HIGHER_UPPER_KIND, "upper.kind IN ('next', 'higher')"),
            (&HIGHER_NEXT_KIND, "next.kind = 'next'"),
        ],
    },
    Check {
        kind: Kind::Substitute,
        only: "true",
        watches: &["base_id", "substitute_id"],
        also: &[],
        joins: "JOIN usages base ON base.id = r.base_id JOIN usages other ON other.id = r.substitute_id",
        rules: &[(
            &SUBSTITUTE_SAME_PARENT,
            "base.parent_id = other.parent_id
                AND base.kind NOT IN ('make_from', 'general') AND other.kind NOT IN ('make_from', 'general')",
        )],
    },
    Check {
        kind: Kind::Alternate,
        only: "true",
        watches: &["base_id", "alternate_id"],
        also: &[],
        joins: "JOIN products base ON base.id = r.base_id JOIN products other ON other.id = r.alternate_id",
        rules: &[(&ALTERNATE_SAME_KIND, "base.kind = other.kind")],
    },
    Check {
        kind: Kind::MakeFromGroup,
        only: "true",
        watches: &["member_ids"],
        also: &[],
        joins: "CROSS JOIN LATERAL (
            SELECT bool_and(kind = 'make_from') AS all_make_from, count(DISTINCT child_id) AS stocks
            FROM usages WHERE id = ANY(r.member_ids)) members",
        rules: &[(&GROUP_MEMBERS, "members.all_make_from"), (&GROUP_SAME_STOCK, "members.stocks = 1")],
    },
    Check {
        kind: Kind::OccurrenceRelationship,
        only: "true",
        watches: &["occurrence_id", "usage_id"],
        also: &[(
            &[Kind::Definition],
 On::Alteration,
            "SELECT link.id FROM history.definitions moved JOIN usages ON usages.child_id = moved.id
            JOIN occurrence_relationships link ON link.usage_id = usages.id WHERE moved.ended_txn = {txn}",
        )],
        joins: "JOIN usages u ON u.id = r.usage_id JOIN definitions child ON child.id = u.child_id
            JOIN definitions occurrence ON occurrence.id = r.occurrence_id",
        rules: &[
            (&OCCURRENCE_NOT_PARENT, "r.occurrence_id <> u.parent_id"),
            (&OCCURRENCE_NOT_CHILD, "r.occurrence_id <> u.child_id"),
            (&OCCURRENCE_SAME_VERSION, "occurrence.version_id = child.version_id"),
            (&OCCURRENCE_USAGE_KIND, "u.kind NOT IN ('make_from', 'general')"),
        ],
    },
];
