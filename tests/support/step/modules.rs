//! Assembly features and packages, for the tests' own writer.

use super::Writer;
use crate::support::{Value, list};

impl Writer<'_> {
    fn body_of(&self, reference: &Value) -> &Value {
        &self.set.0.iter().find(|entry| format!("${}", entry.name) == *reference).unwrap().body
    }

    fn add(&mut self, template: &str, body: &Value) -> String {
        self.extra(self.fill(template, body))
    }

    /// Representations of one name are one instance, whichever feature they are on.
    fn representation(&mut self, name: &Value) -> String {
        let instance = format!("REPRESENTATIVE_SHAPE_REPRESENTATION({},(),$)", super::string(name));
        self.extras
            .iter()
            .position(|other| *other == instance)
            .map_or_else(|| self.extra(instance), |at| format!("#{}", 100_000 + at))
    }

    pub(super) fn assembly_feature(&mut self, body: &Value, at: u64) -> String {
        for representation in body.get("representations").into_iter().flat_map(list) {
            let (property, representation) =
                (self.extra(format!("PROPERTY_DEFINITION('',$,#{at})")), self.representation(&representation["name"]));
            self.extra(format!("SHAPE_DEFINITION_REPRESENTATION({property},{representation})"));
        }
        format!("INASF({{name}},$,{},.T.)", self.add("PRODUCT_DEFINITION_SHAPE('',$,{definition_id})", body))
    }

    pub(super) fn mate(&mut self, body: &Value, at: u64) -> String {
        if let Some(link) = body.get("representation") {
            let [first, second] = ["rep_1", "rep_2"].map(|end| self.representation(&link[end]));
            let link = self.extra(format!("ASSEMBLY_GEOMETRIC_CONSTRAINT('',$,{first},{second},$)"));
            self.extra(format!("INASFRRA(#{at},{link})"));
        }
        "INASFR({name},$,{relating_id},{related_id})".to_owned()
    }

    /// The package itself is its definition's instance.
    pub(super) fn package(&mut self, body: &Value) -> String {
        if body["original_id"].is_string() {
            let original = self.reference(&self.body_of(&body["original_id"])["definition_id"]);
            self.add(
                &format!("PRODUCT_DEFINITION_RELATIONSHIP('','package alteration',$,{original},{{definition_id}})"),
                body,
            );
        }
        if let Some(status) = body["geometric_status"].as_str() {
            self.add(
                &format!(
                    "PROPERTY_DEFINITION('predefined geometric status','{}',{{definition_id}})",
                    status.replace('_', " ")
                ),
                body,
            );
        }
        if body["external_geometric_status"].is_string() {
            self.add(
                "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT({external_geometric_status},$,$,({definition_id}))",
                body,
            );
        }
        "APPLICATION_CONTEXT('')".to_owned()
    }

    pub(super) fn terminal(&mut self, body: &Value, at: u64) -> String {
        let mut parts = String::new();
        if body["original_id"].is_string() {
            self.add(&format!("SHAPE_ASPECT_RELATIONSHIP('terminal to be altered',$,{{original_id}},#{at})"), body);
            parts += "ALPCTR()";
        }
        if body["shape_formed"] == true {
            parts += "SHFRTR()";
        }
        if let Some(value) = body["trimmed_length"]["value"].as_str() {
            let (unit, property) = (
                self.extra("SI_UNIT(*,.MILLI.,.METRE.)".to_owned()),
                self.extra(format!("PROPERTY_DEFINITION('',$,#{at})")),
            );
            let item = self.extra(format!("MEASURE_REPRESENTATION_ITEM('',LENGTH_MEASURE({value}),{unit})"));
            let representation = self.extra(format!("REPRESENTATION('',({item}),$)"));
            self.extra(format!("PROPERTY_DEFINITION_REPRESENTATION({property},{representation})"));
        }
        let specifications = &body["surface_preparation"];
        for specification in specifications.as_array().into_iter().flatten() {
            let document = self.extra(format!("DOCUMENT({},'',$,$)", super::string(specification)));
            self.extra(format!("APPLIED_DOCUMENT_REFERENCE({document},'',(#{at}))"));
        }
        parts.extend(
            [body["trimmed_length"].is_object().then_some("LNTRTR()"), specifications.is_array().then_some("SRPRTR()")]
                .into_iter()
                .flatten(),
        );
        format!(
            "({parts}PACKAGE_TERMINAL()SHAPE_ASPECT({{name}},$,{},.T.))",
            self.reference(&self.body_of(&body["package_id"])["definition_id"])
        )
    }
}
