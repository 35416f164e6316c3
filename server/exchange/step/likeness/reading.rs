//! From the instances of a shape to its form. Whatever is malformed gives none.

use std::cell::Cell;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use glam::DVec3;

use super::Form;
use super::curves::{Curve, Stretch};
use super::faces::{Face, Geometry, Side};
use super::splines::{Knots, SplineCurve, SplineSurface, weighted};
use super::surfaces::Surface;
use super::trees::Tree;
use crate::exchange::step::read::length_unit_of;
use crate::exchange::step::shapes::Shapes;
use crate::exchange::step::source::{Attributes, Instance, Source};
use crate::part21::{File, Slot, Value};

/// Those whose attributes after the name are only their members.
const BODIES: [&str; 6] = [
    "manifold_solid_brep",
    "brep_with_voids",
    "faceted_brep",
    "shell_based_surface_model",
    "closed_shell",
    "open_shell",
];
/// How many points and numbers the forms of one file may have, so that a few instances cannot stand for millions.
const MIN_BUDGET: usize = 2_000_000;
const BUDGET_PER_INSTANCE: usize = 30;
const SETS: [&str; 2] = ["geometric_set", "geometric_curve_set"];

/// The forms of the definitions with these instance numbers.
pub fn read_forms(bytes: &[u8], instances: impl IntoIterator<Item = u64>) -> HashMap<u64, Form> {
    let read = || {
        let file = File::index(bytes, None).ok()?;
        let source = Source::new(&file);
        let (shapes, assemblies) = (Shapes::find(&source).ok()?, source.assemblies().ok()?);
        let budget = Cell::new(MIN_BUDGET + BUDGET_PER_INSTANCE * file.instance_count());
        let form = |instance: u64| {
            let owner = file.find(instance)?;
            Some((
                instance,
                FormReader::new(&source, &budget).read(shapes.representations(owner), assemblies.contains(&owner))?,
            ))
        };
        Some(instances.into_iter().filter_map(form).collect())
    };
    read().unwrap_or_default()
}

fn real(attributes: Attributes<'_>, position: usize) -> Option<f64> {
    let Value::Number(digits) = attributes.untyped(position) else { return None };
    digits.parse().ok().filter(|value: &f64| value.is_finite())
}

/// What `read` gives for each member of a list.
fn each<'i, T>(list: Attributes<'i>, read: impl Fn(Attributes<'i>, usize) -> Option<T>) -> Option<Vec<T>> {
    (0..list.values.len()).map(|position| read(list, position)).collect()
}

fn flag(attributes: Attributes<'_>, position: usize) -> Option<bool> {
    attributes.enumeration(position).map(|word| word == "T")
}

/// The knots of one parameter, from the places of its multiplicities and its values.
fn knots(degree: f64, own: Attributes<'_>, [multiplicities, values]: [usize; 2], poles: usize) -> Option<Knots> {
    Knots::new(degree, &each(own.list(multiplicities), real)?, &each(own.list(values), real)?, poles)
}

struct FormReader<'s> {
    source: &'s Source<'s>,
    /// Of the present representation: a length in millimetres, and an angle in radians.
    units: [f64; 2],
    budget: &'s Cell<usize>,
    seen: HashSet<Slot>,
    /// Each from its first vertex to its second.
    edges: HashMap<Slot, Side>,
    surfaces: HashMap<Slot, Arc<Geometry<Surface>>>,
    form: Form,
}

impl<'s> FormReader<'s> {
    fn new(source: &'s Source<'s>, budget: &'s Cell<usize>) -> Self {
        let (seen, edges, surfaces) = Default::default();
        Self { source, units: [1.0; 2], budget, seen, edges, surfaces, form: Form::default() }
    }

    fn read(mut self, representations: &[Slot], is_assembly: bool) -> Option<Form> {
        for &representation in representations {
            self.units =
                [length_unit_of(self.source, representation).ok()?, self.angle_unit(representation).unwrap_or(1.0)];
            let mut waiting = self.source.geometry_items(representation, is_assembly).ok()?;
            while let Some(slot) = waiting.pop() {
                if self.seen.insert(slot) {
                    waiting.extend(self.add_item(slot)?);
                }
            }
        }
        let Form { faces, others, reach, .. } = &mut self.form;
        faces.sort_by(|first, second| first.key.total_cmp(&second.key));
        others.sort_by(|first, second| first.key.total_cmp(&second.key));
        *reach = faces
            .iter()
            .flat_map(Face::rim)
            .map(DVec3::length)
            .chain(others.iter().map(Tree::reach))
            .fold(0.0, f64::max);
        Some(self.form)
    }

    /// None once the budget is used up.
    fn spend(&self, count: usize) -> Option<()> {
        self.budget.set(self.budget.get().saturating_sub(count));
        (self.budget.get() > 0).then_some(())
    }

    fn tree(&self, slot: Slot) -> Option<Tree> {
        Tree::read(self.source, slot, self.units, self.budget)
    }

    fn open(&self, attributes: Attributes<'_>, position: usize) -> Option<Instance<'s>> {
        self.source.peek(attributes.link(position)?).ok()
    }

    /// None for the radian.
    fn angle_unit(&self, representation: Slot) -> Option<f64> {
        let context = self.open(self.source.peek(representation).ok()?.taken_as("representation"), 2)?;
        let mut units = context.after("global_unit_assigned_context", 2).links(0);
        let unit = self.source.peek(units.find(|unit| self.source.is(*unit, "plane_angle_unit"))?).ok()?;
        real(self.open(unit.of("conversion_based_unit"), 1)?.taken_as("measure_with_unit"), 0)
    }

    /// Gives its members, if it has any.
    fn add_item(&mut self, slot: Slot) -> Option<Vec<Slot>> {
        let item = self.source.peek(slot).ok()?;
        let own = item.after_name();
        let is_among =
            |names: &[&str]| !own.values.is_empty() && self.source.is_named(slot, |name| names.contains(&name));
        if is_among(&BODIES) || is_among(&SETS) {
            self.form.bodies += usize::from(is_among(&BODIES));
            let members = |own: Attributes<'_>, position| match own.get(position) {
                Value::List(_) => own.references(position, "").ok(),
                _ => Some(vec![own.link(position)?]),
            };
            return Some(each(own, members)?.concat());
        }
        if is_among(&["oriented_closed_shell"]) {
            return Some(vec![own.link(1)?]);
        }
        if is_among(&["advanced_face", "face_surface"]) {
            let face = self.face(own)?;
            self.form.faces.push(face);
        } else {
            let tree = self.tree(slot)?;
            self.form.others.push(tree);
        }
        Some(Vec::new())
    }

    fn face(&mut self, own: Attributes<'_>) -> Option<Face> {
        let mut sides = Vec::new();
        for bound in own.references(0, "").ok()? {
            let bound = self.source.peek(bound).ok()?;
            let first = sides.len();
            self.add_loop(&self.open(bound.after_name(), 0)?, &mut sides)?;
            if !flag(bound.after_name(), 1)? {
                sides[first..].iter_mut().for_each(turn_round);
            }
        }
        let slot = own.link(1)?;
        if !self.surfaces.contains_key(&slot) {
            let surface = self.known_or_written(slot, |instance| self.surface(instance))?;
            self.surfaces.insert(slot, surface);
        }
        Some(Face::new(self.surfaces[&slot].clone(), flag(own, 2)?, sides))
    }

    fn known_or_written<T>(
        &self,
        slot: Slot,
        read: impl FnOnce(&Instance<'_>) -> Option<T>,
    ) -> Option<Arc<Geometry<T>>> {
        let written = || self.tree(slot).map(Geometry::Written);
        read(&self.source.peek(slot).ok()?).map(Geometry::Known).or_else(written).map(Arc::new)
    }

    fn add_loop(&mut self, ring: &Instance<'_>, sides: &mut Vec<Side>) -> Option<()> {
        let (own, bare) = (ring.after_name(), |ends| Side { ends, curve: None, is_forward: true });
        if ring.is("vertex_loop") {
            sides.push(bare([self.vertex(own, 0)?; 2]));
        } else if ring.is("poly_loop") {
            let corners = each(own.list(0), |list, position| self.point(list, position))?;
            sides.extend(corners.iter().zip(corners.iter().cycle().skip(1)).map(|(from, to)| bare([*from, *to])));
        } else {
            for slot in own.references(0, "").ok().filter(|edges| !edges.is_empty())? {
                let oriented = self.source.peek(slot).ok()?;
                let mut side = self.edge(oriented.after_name().link(2)?)?;
                if !flag(oriented.after_name(), 3)? {
                    turn_round(&mut side);
                }
                sides.push(side);
            }
        }
        Some(())
    }

    fn edge(&mut self, slot: Slot) -> Option<Side> {
        if !self.edges.contains_key(&slot) {
            let edge = self.source.peek(slot).ok().filter(|edge| edge.is("edge_curve"))?;
            let own = edge.after_name();
            let (ends, is_forward) = ([self.vertex(own, 0)?, self.vertex(own, 1)?], flag(own, 3)?);
            // Its curves in the parameters of its surfaces only repeat the one in space.
            let stated = self.open(own, 2)?;
            let is_on_surfaces =
                ["surface_curve", "seam_curve", "intersection_curve"].iter().any(|name| stated.is(name));
            let curve = if is_on_surfaces { stated.after("surface_curve", 1).link(0)? } else { stated.slot };
            let along = if is_forward { ends } else { [ends[1], ends[0]] };
            let stretch = self.known_or_written(curve, |curve| Some(Stretch::new(self.curve(curve)?, along)))?;
            self.edges.insert(slot, Side { ends, curve: Some(stretch), is_forward });
        }
        Some(self.edges[&slot].clone())
    }

    fn triple(&self, attributes: Attributes<'_>, position: usize, entity: &str) -> Option<DVec3> {
        self.spend(1)?;
        let instance = self.open(attributes, position).filter(|instance| instance.is(entity))?;
        Some(DVec3::from_array(each(instance.after(entity, 1).list(0), real)?.try_into().ok()?))
    }

    fn point(&self, attributes: Attributes<'_>, position: usize) -> Option<DVec3> {
        Some(self.triple(attributes, position, "cartesian_point")? * self.units[0])
    }

    fn direction(&self, attributes: Attributes<'_>, position: usize) -> Option<DVec3> {
        self.triple(attributes, position, "direction")?.try_normalize()
    }

    fn vertex(&self, attributes: Attributes<'_>, position: usize) -> Option<DVec3> {
        self.point(self.open(attributes, position)?.after("vertex_point", 1), 0)
    }

    /// The origin, the z axis and the x axis of the placement that is the first of `attributes`.
    fn frame(&self, attributes: Attributes<'_>) -> Option<[DVec3; 3]> {
        let placement = self.open(attributes, 0).filter(|placement| placement.is("axis2_placement_3d"))?;
        let own = placement.after_name();
        let stated = |position| (*own.get(position) != Value::Null).then(|| self.direction(own, position));
        let axis = stated(1).unwrap_or(Some(DVec3::Z))?;
        let wanted = stated(2).unwrap_or(Some(if axis.x.abs() == 1.0 { DVec3::Y } else { DVec3::X }))?;
        Some([self.point(own, 0)?, axis, wanted.reject_from_normalized(axis).try_normalize()?])
    }

    fn curve(&self, instance: &Instance<'_>) -> Option<Curve> {
        let own = instance.after_name();
        if instance.is("line") {
            let direction = self.direction(self.open(own, 1)?.after("vector", 1), 0)?;
            return Some(Curve::Line { origin: self.point(own, 0)?, direction });
        }
        if instance.is("circle") || instance.is("ellipse") {
            let ([centre, z, x], first) = (self.frame(own)?, real(own, 1)?);
            let axes = [x * first, z.cross(x) * real(own, 2).unwrap_or(first)].map(|axis| axis * self.units[0]);
            return Some(Curve::Conic { centre, axes });
        }
        instance.is("b_spline_curve_with_knots").then_some(())?;
        let (own, weights) = (instance.after("b_spline_curve", 1), instance.of("rational_b_spline_curve").list(0));
        let pole = |list, at| Some(weighted(self.point(list, at)?, real(weights, at).unwrap_or(1.0)));
        let poles = each(own.list(1), pole)?;
        let knots = knots(real(own, 0)?, instance.after("b_spline_curve_with_knots", 6), [0, 1], poles.len())?;
        self.spend(poles.len() + knots.stations().len())?;
        Some(Curve::Spline(SplineCurve { knots, poles }))
    }

    fn surface(&self, instance: &Instance<'_>) -> Option<Surface> {
        if instance.is("b_spline_surface_with_knots") {
            return Surface::spline(self.spline_surface(instance)?);
        }
        let own = instance.after_name();
        let ([origin, axis, _], length) = (self.frame(own)?, |position| Some(real(own, position)? * self.units[0]));
        Some(match &*self.source.type_name(instance.slot) {
            "PLANE" => Surface::Plane { origin, axis },
            "CYLINDRICAL_SURFACE" => Surface::Cone { origin, axis, radius: length(1)?, slope: 0.0 },
            "CONICAL_SURFACE" => {
                Surface::Cone { origin, axis, radius: length(1)?, slope: (real(own, 2)? * self.units[1]).tan() }
            }
            "SPHERICAL_SURFACE" => Surface::Torus { origin, axis, major: 0.0, minor: length(1)? },
            "TOROIDAL_SURFACE" => Surface::Torus { origin, axis, major: length(1)?, minor: length(2)? },
            _ => return None,
        })
    }

    fn spline_surface(&self, instance: &Instance<'_>) -> Option<SplineSurface> {
        let (own, weights) = (instance.after("b_spline_surface", 1), instance.of("rational_b_spline_surface").list(0));
        let row = |rows: Attributes<'_>, row: usize| {
            each(rows.list(row), |list, at| {
                Some(weighted(self.point(list, at)?, real(weights.list(row), at).unwrap_or(1.0)))
            })
        };
        let poles = each(own.list(2), row)?;
        let columns = poles.first().map(Vec::len).filter(|first| poles.iter().all(|row| row.len() == *first))?;
        let stated = instance.after("b_spline_surface_with_knots", 8);
        let knots =
            [knots(real(own, 0)?, stated, [0, 2], poles.len())?, knots(real(own, 1)?, stated, [1, 3], columns)?];
        self.spend(knots[0].stations().len() * knots[1].stations().len())?;
        Some(SplineSurface { knots, poles })
    }
}

fn turn_round(side: &mut Side) {
    side.ends.reverse();
    side.is_forward = !side.is_forward;
}
