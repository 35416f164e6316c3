//! The rules of assembly features and altered packages.

use super::{Check, On};
use crate::model::Kind;
use crate::model::rules::{
    ALTERATION_SOURCE, FEATURE_MATED, MATE_DIFFERENT_DEFINITIONS, MATE_REPRESENTATIONS, PACKAGE_UNNAMED,
    TERMINAL_ON_ALTERED_PACKAGE,
};

pub static CHECKS: &[Check] = &[
    Check {
        kind: Kind::AssemblyFeature,
        only: "true",
        watches: &[],
        also: &[(
            &[Kind::Mate],
            On::Alteration,
            "SELECT unnest(ARRAY[relating_id, related_id]) FROM history.assembly_feature_relationships WHERE ended_txn = {txn}",
        )],
        joins: "",
        rules: &[(&FEATURE_MATED, "EXISTS (SELECT FROM assembly_feature_relationships WHERE r.id IN (relating_id, related_id))")],
    },
    Check {
        kind: Kind::Mate,
        only: "true",
        watches: &["relating_id", "related_id"],
        also: &[],
        joins: "JOIN assembly_features relating ON relating.id = r.relating_id JOIN assembly_features related ON related.id = r.related_id",
        rules: &[
            (&MATE_DIFFERENT_DEFINITIONS, "relating.definition_id <> related.definition_id"),
            (
                &MATE_REPRESENTATIONS,
                "r.representation IS NULL
                OR relating.representations @> jsonb_build_array(jsonb_build_object('name', r.representation -> 'rep_1'))
                AND related.representations @> jsonb_build_array(jsonb_build_object('name', r.representation -> 'rep_2'))",
            ),
        ],
    },
    Check {
        kind: Kind::Package,
        only: "r.original_id IS NOT NULL",
        watches: &["definition_id"],
        also: &[],
        joins: "JOIN definitions definition ON definition.id = r.definition_id",
        rules: &[
            (&PACKAGE_UNNAMED, "definition.name = ''"),
            (
                &ALTERATION_SOURCE,
                "NOT EXISTS (
                    WITH RECURSIVE chain(id) AS (
                        SELECT r.original_id UNION SELECT (SELECT original_id FROM packages WHERE id = chain.id) FROM chain WHERE id IS NOT NULL)
                    SELECT FROM chain WHERE id = r.id)",
            ),
        ],
    },
    Check {
        kind: Kind::Terminal,
        only: "r.original_id IS NOT NULL",
        watches: &["package_id", "original_id"],
        also: &[],
        joins: "JOIN packages package ON package.id = r.package_id JOIN terminals original ON original.id = r.original_id",
        rules: &[(&TERMINAL_ON_ALTERED_PACKAGE, "package.original_id IS NOT NULL"), (&ALTERATION_SOURCE, "original.package_id = package.original_id")],
    },
];
