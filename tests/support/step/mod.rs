//! Writes Part 21 files for the tests, sharing no code with the product's own writer.

mod modules;

use super::records::{Entry, Set};
use super::{Value, list};

/// The lines that [`file`] puts before its data.
pub const HEAD_LINES: u64 = 10;

/// A file with these instances, after a product context `#2` and a definition context `#3`.
pub fn file(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n#1=APPLICATION_CONTEXT('');\n\
         #2=PRODUCT_CONTEXT('',#1,'mechanical');\n#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');\n\
         {data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// One line: the definition `#at`, its version `#at+1` and its product `#at+2`.
pub fn part(at: u64, id: &str, name: &str, revision: &str) -> String {
    let (version, product) = (at + 1, at + 2);
    format!(
        "#{product}=PRODUCT('{id}','{name}','',(#2));#{version}=PRODUCT_DEFINITION_FORMATION('{revision}','',#{product});\
         #{at}=PRODUCT_DEFINITION('design','',#{version},#3);\n"
    )
}

pub fn nauo(at: u64, id: &str, parent: u64, child: u64) -> String {
    format!("#{at}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{id}','','',#{parent},#{child},$);\n")
}

/// A shape of one sphere for the definition `#definition`, in instances from `#at` on.
pub fn sphere(at: u64, definition: u64, radius: &str) -> String {
    let [shape, link, representation, solid, centre, context, unit] = [0, 1, 2, 3, 4, 5, 6].map(|offset| at + offset);
    format!(
        "#{shape}=PRODUCT_DEFINITION_SHAPE('','',#{definition});#{link}=SHAPE_DEFINITION_REPRESENTATION(#{shape},#{representation});\n\
         #{representation}=SHAPE_REPRESENTATION('',(#{solid}),#{context});#{solid}=SPHERE('#{solid}',{radius},#{centre});\n\
         #{centre}=CARTESIAN_POINT('',(0.,0.,0.));#{unit}=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n\
         #{context}=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#{unit}))REPRESENTATION_CONTEXT('',''));\n"
    )
}

/// Each level uses the next `width` times. The root is `L0`.
pub fn ladder(levels: u64, width: u64) -> String {
    let at = |level| 10 + 3 * level;
    let parts = (0..=levels).map(|level| part(at(level), &format!("L{level}"), "", "A"));
    let usages =
        (0..levels * width).map(|n| nauo(at(levels + 1) + n, &n.to_string(), at(n / width), at(n / width + 1)));
    file(&parts.chain(usages).collect::<String>())
}

struct Writer<'s> {
    set: &'s Set,
    /// Instances that are no record of their own. They are numbered from 100000.
    extras: Vec<String>,
}

impl Set {
    /// The record at position n is the instance `#10+n`.
    pub fn to_step(&self) -> String {
        let mut writer = Writer { set: self, extras: Vec::new() };
        let mut lines: Vec<_> =
            self.0.iter().zip(10..).map(|(entry, at)| format!("#{at}={};", writer.instance(entry, at))).collect();
        lines.extend(writer.extras.iter().zip(100_000..).map(|(instance, at)| format!("#{at}={instance};")));
        file(&lines.join("\n"))
    }
}

fn string(value: &Value) -> String {
    value.as_str().map_or("$".to_owned(), |text| format!("'{}'", text.replace('\'', "''")))
}

impl Writer<'_> {
    fn extra(&mut self, instance: String) -> String {
        self.extras.push(instance);
        format!("#{}", 99_999 + self.extras.len())
    }

    fn reference(&self, value: &Value) -> String {
        match value {
            Value::Array(items) => {
                format!("({})", items.iter().map(|item| self.reference(item)).collect::<Vec<_>>().join(","))
            }
            Value::String(name) => {
                format!("#{}", 10 + self.set.0.iter().position(|entry| entry.name == name[1..]).unwrap())
            }
            Value::Number(dangling) => format!("#{dangling}"),
            _ => "$".to_owned(),
        }
    }

    fn measure(&mut self, quantity: &Value) -> String {
        let unit = self.extra(format!("CONTEXT_DEPENDENT_UNIT($,'{}')", quantity["unit"].as_str().unwrap_or("each")));
        self.extra(match quantity["value"].as_str() {
            Some(value) => format!("MEASURE_WITH_UNIT(COUNT_MEASURE({value}),{unit})"),
            None => format!("MEASURE_WITH_UNIT(DESCRIPTIVE_MEASURE({}),{unit})", string(&quantity["text"])),
        })
    }

    /// `template` with each `{field}` filled in: a reference for an id, else a string.
    fn fill(&self, template: &str, body: &Value) -> String {
        let piece = |piece: &str| match piece.split_once('}') {
            Some((field, rest)) if field.ends_with("_id") || field.ends_with("_ids") => {
                self.reference(&body[field]) + rest
            }
            Some((field, rest)) => string(&body[field]) + rest,
            None => piece.to_owned(),
        };
        template.split('{').map(piece).collect()
    }

    fn instance(&mut self, Entry { collection, body, .. }: &Entry, at: u64) -> String {
        let template = match *collection {
            "products" => {
                let kind = body["kind"].as_str().into_iter();
                for category in kind.chain(body.get("categories").into_iter().flat_map(list).filter_map(Value::as_str))
                {
                    self.extra(format!("PRODUCT_RELATED_PRODUCT_CATEGORY('{category}',$,(#{at}))"));
                }
                "PRODUCT({number},{name},{description},(#2))".to_owned()
            }
            "versions" => "PRODUCT_DEFINITION_FORMATION({revision},$,{product_id})".to_owned(),
            "definitions" => {
                let own = format!("#{at}");
                let package = self.set.0.iter().find(|entry| {
                    entry.collection == "packages" && self.reference(&entry.body["definition_id"]) == own
                });
                let view = body["view"].as_str().unwrap_or("design");
                if body["name"].is_string() {
                    self.extra(self.fill(&format!("NAME_ATTRIBUTE({{name}},{own})"), body));
                }
                match package
                    .map(|entry| entry.body.as_object().unwrap().values().filter(|value| !value.is_null()).count() > 1)
                {
                    Some(is_altered) => format!(
                        "PACKAGE('{view}','{}',{{version_id}},#3,'',$,*)",
                        if is_altered { "altered package" } else { "" }
                    ),
                    None => format!("PRODUCT_DEFINITION('{view}',$,{{version_id}},#3)"),
                }
            }
            "usages" => self.usage(body),
            "substitutes" => match body["ranking"].as_i64() {
                Some(ranking) => format!("ACUSWR('',$,{{base_id}},{{substitute_id}},{ranking},'')"),
                None => "ASSEMBLY_COMPONENT_USAGE_SUBSTITUTE('',$,{base_id},{substitute_id})".to_owned(),
            },
            "alternates" => "ALTERNATE_PRODUCT_RELATIONSHIP('',$,{alternate_id},{base_id},{basis})".to_owned(),
            "make-from-groups" => "MAKE_FROM_USAGE_OPTION_GROUP({member_ids})".to_owned(),
            "occurrence-relationships" => {
                "PRODUCT_DEFINITION_OCCURRENCE_RELATIONSHIP('',$,{occurrence_id},{usage_id})".to_owned()
            }
            "definition-relationships" => {
                "PRODUCT_DEFINITION_RELATIONSHIP('',{name},$,{relating_id},{related_id})".to_owned()
            }
            "concepts" => format!(
                "PRODUCT_CONCEPT({{number}},'',$,{})",
                self.extra("PRODUCT_CONCEPT_CONTEXT('',#1,'')".to_owned())
            ),
            "features" => self.feature(body),
            "feature-associations" => "PCFA({name},$,{concept_id},{feature_id})".to_owned(),
            "configuration-items" if body["feature_association_ids"].get(0).is_some() => {
                "CONFIGURABLE_ITEM({number},'',$,{concept_id},$,{feature_association_ids})".to_owned()
            }
            "configuration-items" => "CNFITM({number},'',$,{concept_id},$)".to_owned(),
            "configuration-designs" => format!(
                "CNFDSG({{configuration_item_id}},{{{}_id}})",
                if body["version_id"].is_null() { "definition" } else { "version" }
            ),
            "effectivities" => self.effectivity(body),
            "assembly-features" => self.assembly_feature(body, at),
            "assembly-feature-relationships" => self.mate(body, at),
            "packages" => self.package(body),
            "terminals" => self.terminal(body, at),
            other => panic!("no writer for {other}"),
        };
        self.fill(&template, body)
    }

    /// A condition here is `NOT A` or `A OPERATOR B`.
    fn feature(&mut self, body: &Value) -> String {
        let Some(condition) = body["condition"].as_str() else {
            return "PRODUCT_CONCEPT_FEATURE({number},'',$)".to_owned();
        };
        let (&[operator, left @ right] | &[left, operator, right]) = &condition.split(' ').collect::<Vec<_>>()[..]
        else {
            panic!("{condition}")
        };
        let operator = self.extra(format!("CONCEPT_FEATURE_OPERATOR('{operator}',$)"));
        let [left, right] = [left, right].map(|name| self.reference(&format!("${name}").into()));
        format!(
            "CONDITIONAL_CONCEPT_FEATURE({{number}},'',$,{})",
            self.extra(format!("CFRWC('',$,{left},{right},{operator})"))
        )
    }

    fn effectivity(&mut self, body: &Value) -> String {
        let mut parts = "EFFECTIVITY({number})PRODUCT_DEFINITION_EFFECTIVITY({usage_id})".to_owned();
        if !body["configuration_design_id"].is_null() {
            parts += "CONFIGURATION_EFFECTIVITY({configuration_design_id})";
        }
        if let Some(dates) = body.get("dates") {
            let mut day = |end: &str| {
                dates[end].as_str().map_or("$".to_owned(), |day| {
                    self.extra(format!("CALENDAR_DATE({},{},{})", &day[..4], &day[8..], &day[5..7]))
                })
            };
            parts += &format!("DATED_EFFECTIVITY({},{})", day("end"), day("start"));
        }
        if let Some(serials) = body.get("serials") {
            parts += &self.fill("SERIAL_NUMBERED_EFFECTIVITY({start},{end})", serials);
        }
        if let Some(lot) = body.get("lot") {
            parts += &format!("LOT_EFFECTIVITY({},{})", string(&lot["number"]), self.measure(&lot["size"]));
        }
        format!("({parts})")
    }

    fn usage(&mut self, body: &Value) -> String {
        let relationship = "{number},'',$,{parent_id},{child_id}";
        let measure =
            body.get("quantity").filter(|quantity| !quantity.is_null()).map(|quantity| self.measure(quantity));
        let (entity, own) = match body["kind"].as_str().unwrap_or("next") {
            "general" => return format!("PRODUCT_DEFINITION_USAGE({relationship})"),
            "make_from" => {
                return format!("MAKE_FROM_USAGE_OPTION({relationship},{},'',{})", body["ranking"], measure.unwrap());
            }
            "component" => {
                return measure.map_or(format!("ASCMUS({relationship},$)"), |measure| {
                    format!("QACU({relationship},$,{measure})")
                });
            }
            "next" => ("NEXT_ASSEMBLY_USAGE_OCCURRENCE", ""),
            "promissory" => ("PROMISSORY_USAGE_OCCURRENCE", ""),
            _ => ("SPECIFIED_HIGHER_USAGE_OCCURRENCE", "{upper_usage_id},{next_usage_id}"),
        };
        match measure {
            None => format!(
                "{entity}({relationship},{{reference_designator}}{}{own})",
                if own.is_empty() { "" } else { "," }
            ),
            Some(measure) => format!(
                "(ASSEMBLY_COMPONENT_USAGE({{reference_designator}}){entity}({own})PRODUCT_DEFINITION_RELATIONSHIP({relationship})\
                 PRODUCT_DEFINITION_USAGE()QUANTIFIED_ASSEMBLY_COMPONENT_USAGE({measure}))"
            ),
        }
    }
}
