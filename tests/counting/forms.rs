//! What the declarations of the standard's entities demand of a file, and the words that are not kept.

use crate::support::step::{file, part};
use crate::support::*;

fn with(instances: &str) -> String {
    let concept = "#4=PRODUCT_CONCEPT_CONTEXT('',#1,'m');#5=PRODUCT_CONCEPT('C','',$,#4);\
        #6=PRODUCT_CONCEPT_FEATURE('F','',$);#7=PRODUCT_CONCEPT_FEATURE('G','',$);\
        #8=MEASURE_WITH_UNIT(COUNT_MEASURE(2.),#9);#9=CONTEXT_DEPENDENT_UNIT(*,'parts');";
    file(&[&part(10, "TOP", "", "A"), &part(20, "NUT", "", "A"), concept, instances].concat())
}

fn usage(subtypes: &str) -> String {
    format!(
        "#30=(ASSEMBLY_COMPONENT_USAGE($){subtypes}PRODUCT_DEFINITION_RELATIONSHIP('1','','',#10,#20)PRODUCT_DEFINITION_USAGE());"
    )
}

#[test]
fn an_instance_that_breaks_its_declaration_is_repaired_or_under_strict_refused() {
    let server = start();
    let next = usage("NEXT_ASSEMBLY_USAGE_OCCURRENCE()");
    server.import("strict=true&dry_run=true", with(&next)).ok();
    let cases = [
        ("exclusive_subtypes", usage("NEXT_ASSEMBLY_USAGE_OCCURRENCE()PROMISSORY_USAGE_OCCURRENCE()")),
        ("exclusive_subtypes", usage("MAKE_FROM_USAGE_OPTION(1,'',#8)")),
        ("empty_set", "#30=CONFIGURABLE_ITEM('I','',$,#5,$,());".to_owned()),
        ("empty_set", "#30=PRODUCT('BARE','','',());".to_owned()),
        ("empty_set", "#30=PRODUCT_RELATED_PRODUCT_CATEGORY('tool',$,());".to_owned()),
        ("empty_set", "#31=EFFECTIVITY('e');#30=APPLIED_EFFECTIVITY_ASSIGNMENT(#31,());".to_owned()),
        ("empty_set", "#30=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('m','',#11,#3,());".to_owned()),
        ("repeated_member", "#30=PRODUCT_RELATED_PRODUCT_CATEGORY('tool',$,(#12,#12));".to_owned()),
    ];
    for (code, instances) in cases {
        let violation = server.import("strict=true", with(&instances)).breaks("tenon.entity_form");
        assert_eq!(violation["instance"], 30, "{instances}");
        assert_eq!(warnings(&server.import("dry_run=true", with(&instances)).ok()), [(code, 1)].into(), "{instances}");
        server.import("strict=true&on_invalid=skip&dry_run=true", with(&instances)).ok();
    }
}

#[test]
fn words_that_no_record_keeps_are_reported() {
    let server = start();
    let words = "#30=CONCEPT_FEATURE_OPERATOR('and','both');\
        #31=CONCEPT_FEATURE_RELATIONSHIP_WITH_CONDITION('needs','why so',#6,#7,#30);\
        #32=CONDITIONAL_CONCEPT_FEATURE('','inner',$,#31);\
        #33=CONCEPT_FEATURE_RELATIONSHIP_WITH_CONDITION('',$,#32,#7,#30);#34=CONDITIONAL_CONCEPT_FEATURE('R','kept',$,#33);\
        #35=PRODUCT_RELATED_PRODUCT_CATEGORY('tool','hand tools',(#12));";
    assert_eq!(warnings(&server.import("strict=true", with(words)).expect(201)), [("words_dropped", 5)].into());
    let again = server.import("namespace=copy&strict=true", server.export("namespace=default&schema=full")).expect(201);
    assert_eq!(warnings(&again).len(), 0);
}

#[test]
fn the_description_of_a_property_and_words_on_the_carrier_of_a_condition_are_reported() {
    let server = start();
    let mass = "#30=PROPERTY_DEFINITION('mass','dry, without oil',#10);#31=DESCRIPTIVE_REPRESENTATION_ITEM('','light');\
        #32=REPRESENTATION('',(#31),#33);#33=REPRESENTATION_CONTEXT('','');#34=PROPERTY_DEFINITION_REPRESENTATION(#30,#32);";
    assert_eq!(warnings(&server.import("dry_run=true", with(mass)).ok()), [("words_dropped", 1)].into());

    let set = records::Set::of_parts("CAR ROOF").concept("C", "SUN", &[]);
    set.usage("u", "CAR>ROOF", json!({"condition": "SUN"})).store(&server);
    let exported = String::from_utf8(server.export("product=CAR")).unwrap();
    let worded = exported
        .replace("OCCURRENCE_RELATIONSHIP('',$", "OCCURRENCE_RELATIONSHIP('roof','glass'")
        .replace("'definition usage',$", "'definition usage','of the roof'");
    assert_eq!(warnings(&server.import("namespace=copy", worded).expect(201)), [("words_dropped", 3)].into());
}
