//! When two shapes, or two placements, are the same.

use std::f64::consts::FRAC_1_SQRT_2;

use super::{revised, upload};
use crate::support::records::Set;
use crate::support::step::{file, nauo, part};
use crate::support::*;

/// A can with a domed lid, in millimetres, and how it is written.
#[derive(Clone, Copy)]
struct Can {
    radius: f64,
    height: f64,
    /// Of the lid's middle pole above the rim.
    bulge: f64,
    unit: f64,
    is_reordered: bool,
    has_spline_rims: bool,
    is_inside_out: bool,
}

const CAN: Can = Can {
    radius: 10.0,
    height: 30.0,
    bulge: 0.0,
    unit: 1.0,
    is_reordered: false,
    has_spline_rims: false,
    is_inside_out: false,
};

#[derive(Default)]
struct Instances(Vec<String>);

impl Instances {
    fn add(&mut self, text: String) -> String {
        let name = format!("#{}", 100 + self.0.len());
        self.0.push(format!("{name}={text};\n"));
        name
    }
}

impl Can {
    fn point(&self, out: &mut Instances, place: [f64; 3]) -> String {
        let [x, y, z] = place.map(|each| each / self.unit);
        out.add(format!("CARTESIAN_POINT('',({x:.12},{y:.12},{z:.12}))"))
    }

    fn axes(&self, out: &mut Instances, z: f64) -> String {
        let origin = self.point(out, [0.0, 0.0, z]);
        out.add(format!("AXIS2_PLACEMENT_3D('',{origin},$,$)"))
    }

    fn rim(&self, out: &mut Instances, z: f64) -> String {
        let curve = if self.has_spline_rims {
            let square = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)];
            let poles = square
                .map(|(x, y)| self.point(out, [self.radius * f64::from(x), self.radius * f64::from(y), z]))
                .join(",");
            let weights = format!("1.,{FRAC_1_SQRT_2},").repeat(4);
            format!(
                "(BOUNDED_CURVE()B_SPLINE_CURVE(2,({poles}),.UNSPECIFIED.,.T.,.F.)\
                 B_SPLINE_CURVE_WITH_KNOTS((3,2,2,2,3),(0.,1.,2.,3.,4.),.UNSPECIFIED.)CURVE()\
                 GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_CURVE(({weights}1.))REPRESENTATION_ITEM(''))"
            )
        } else {
            format!("CIRCLE('',{},{:.12})", self.axes(out, z), self.radius / self.unit)
        };
        let (curve, point) = (out.add(curve), self.point(out, [self.radius, 0.0, z]));
        let vertex = out.add(format!("VERTEX_POINT('',{point})"));
        out.add(format!("EDGE_CURVE('',{vertex},{vertex},{curve},.T.)"))
    }

    /// A patch of five by five poles, whose middle one moves no point of the rim.
    fn lid(&self, out: &mut Instances) -> String {
        let at = [-12.0, -2.0, 0.0, 2.0, 12.0];
        let mut pole =
            |x: f64, y: f64| self.point(out, [x, y, self.height + if (x, y) == (0.0, 0.0) { self.bulge } else { 0.0 }]);
        let rows = at.map(|x| format!("({})", at.map(|y| pole(x, y)).join(","))).join(",");
        let (times, knots) = ("(2,1,1,1,2)", "(0.,1.,2.,3.,4.)");
        format!(
            "B_SPLINE_SURFACE_WITH_KNOTS('',1,1,({rows}),.UNSPECIFIED.,.F.,.F.,.F.,{times},{times},{knots},{knots},.UNSPECIFIED.)"
        )
    }

    fn to_step(self) -> String {
        let out = &mut Instances::default();
        let [low, high] = [0.0, self.height].map(|z| self.rim(out, z));
        let lid = if self.is_reordered { format!("PLANE('',{})", self.axes(out, self.height)) } else { self.lid(out) };
        let wall = format!(
            "CYLINDRICAL_SURFACE('',{},{:.12})",
            self.axes(out, if self.is_reordered { 7.0 } else { 0.0 }),
            self.radius / self.unit
        );
        let floor = format!("PLANE('',{})", self.axes(out, 0.0));
        let sense = if self.is_inside_out { "F" } else { "T" };
        let faces = [
            (floor, vec![(&low, "F")], "F"),
            (wall, vec![(&low, "T"), (&high, "F")], sense),
            (lid, vec![(&high, "T")], "T"),
        ];
        let mut faces = faces.map(|(surface, rims, sense)| {
            let mut bound = |(edge, sense): &(&String, &str)| {
                let side = out.add(format!("ORIENTED_EDGE('',*,*,{edge},.{sense}.)"));
                let ring = out.add(format!("EDGE_LOOP('',({side}))"));
                out.add(format!("FACE_BOUND('',{ring},.T.)"))
            };
            let bounds = rims.iter().map(&mut bound).collect::<Vec<_>>().join(",");
            let surface = out.add(surface);
            out.add(format!("ADVANCED_FACE('',({bounds}),{surface},.{sense}.)"))
        });
        if self.is_reordered {
            faces.reverse();
        }
        let shell = out.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        let shape = format!(
            "#50=PRODUCT_DEFINITION_SHAPE('','',#20);#51=SHAPE_DEFINITION_REPRESENTATION(#50,#52);\n\
             #52=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#53),#54);#53=MANIFOLD_SOLID_BREP('',{shell});\n\
             #54=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#55))REPRESENTATION_CONTEXT('',''));\n\
             #55=(CONVERSION_BASED_UNIT('LENGTH',#56)LENGTH_UNIT()NAMED_UNIT(*));\n\
             #56=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({:?}),#57);#57=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\n",
            self.unit
        );
        file(&[part(10, "TOP", "", ""), part(20, "CAN", "", ""), nauo(30, "1", 10, 20), shape, out.0.concat()].concat())
    }
}

#[test]
fn a_shape_is_the_same_within_a_thousandth_of_a_millimetre_however_it_is_written() {
    let server = start();
    upload(&server, "", CAN.to_step());
    for (what, can, is_same) in [
        ("noise", Can { radius: 10.0004, height: 29.9996, ..CAN }, true),
        ("inches", Can { unit: 25.4, ..CAN }, true),
        ("another order, and a plane for a flat patch", Can { is_reordered: true, ..CAN }, true),
        ("splines for circles", Can { has_spline_rims: true, unit: 25.4, ..CAN }, true),
        ("wider", Can { radius: 10.002, ..CAN }, false),
        ("wider splines", Can { radius: 10.002, has_spline_rims: true, ..CAN }, false),
        ("taller", Can { height: 30.002, unit: 25.4, ..CAN }, false),
        ("a dent inside a face", Can { bulge: -0.002, ..CAN }, false),
        ("a hole for a peg", Can { is_inside_out: true, ..CAN }, false),
    ] {
        let report = server.import("dry_run=true", can.to_step()).ok();
        assert_eq!(revised(&report), if is_same { vec![] } else { vec!["CAN", "TOP"] }, "{what}");
    }
    upload(&server, "", Can { bulge: 1.0, ..CAN }.to_step());
    assert_eq!(upload(&server, "", Can { unit: 25.4, ..CAN }.to_step())["roots"][0]["revision"], "1");
}

#[test]
fn a_placement_is_the_same_within_a_thousandth_of_a_millimetre() {
    let server = start();
    let file = |first: f64, second: f64| {
        let namespace = format!("{first} {second}");
        let at = |x: f64| json!({"placement": {"location": [x, 0.0005, 0]}});
        let set = Set::of_parts("TOP PIN").usage("a", "TOP>PIN", at(first)).usage("b", "TOP>PIN", at(second));
        set.in_namespace(&namespace).store(&server);
        server.export(&format!("namespace={namespace}"))
    };
    upload(&server, "", file(0.0, 12.5));
    assert_eq!(revised(&upload(&server, "", file(12.4996, 0.0004))), [""; 0]);
    assert_eq!(revised(&upload(&server, "", file(0.0, 12.502))), ["TOP"]);
}

#[test]
fn a_broken_shape_is_a_warning_and_an_export_leaves_it_out() {
    let whole = CAN.to_step();
    let face = whole.lines().find(|line| line.contains("ADVANCED_FACE")).unwrap();
    let broken = [
        whole.replace(face, &format!("{};", face.split(')').next().unwrap())),
        whole.replace(face, &face.replace(",.F.", " .F.")),
        whole.replace(face, ""),
        whole.replace("(#53),#54)", "(#53,#54)"),
    ];
    for (file, position) in broken.iter().zip(0..) {
        let server = start();
        let report = upload(&server, "", file);
        assert_eq!(warnings(&report).get("malformed_geometry"), Some(&1), "{position}");
        let exported = server.get("/export?product=TOP");
        assert!(exported.status == 200 && !exported.text().contains("ADVANCED_FACE"), "{position}");
        assert!(exported.text().contains("Omitted: the shape of"), "{position}");
        upload(&server, "namespace=copy", exported.bytes);
    }
}
