//! The stress field behind a load, in metres and kilopascals, and its kinematic check.

use super::{Characteristics, NO_NET, Problem};
use crate::net::drive::{Alone, finish};
use crate::net::hodograph::balance;
use crate::net::march::vertical_force;
use crate::net::mesh::Mesh;
use crate::net::node::Point;
use crate::net::refine::finest;
use crate::{Error, Footing, Result, Shape};

/// The tolerance that sets the layout of a net that is shown or checked.
const LAYOUT_RTOL: f64 = 1e-4;
const MOST_NODES_SHOWN: usize = 6_000;
const MOST_NODES_CHECKED: usize = 400_000;
/// Jumps against the shear stress count as none up to this share of the work: where the true strain
/// rate is nil, a net's error gives them either sign.
const NEGLIGIBLE_WORK: f64 = 1e-4;

/// One half of a net, node by node. x is from the axis and z down from the base.
#[derive(Clone, Debug, Default)]
pub struct Field {
    pub x: Vec<f64>,
    pub z: Vec<f64>,
    pub mean_stress: Vec<f64>,
    /// The radius of Mohr's circle.
    pub radius: Vec<f64>,
    /// From the vertical to the major principal stress, in degrees.
    pub theta: Vec<f64>,
    /// The lines through each node, numbered from the footing's edge.
    pub alpha: Vec<i64>,
    pub beta: Vec<i64>,
}

impl Field {
    /// `scale` is the mesh's unit of stress, in kPa.
    pub(crate) fn new(mesh: &Mesh, footing: &Footing, scale: f64) -> Self {
        let (length, overburden) = (footing.half_width(), footing.overburden_profile());
        let mut field = Self::default();
        for (alpha, line) in (0..).zip(&mesh.lines) {
            for (beta, point) in (line.first_beta as i64..).zip(&line.points) {
                field.x.push((point.x + 1.0) * length);
                field.z.push(point.z * length);
                field.mean_stress.push(point.mean_stress * scale + overburden.value(point.z));
                field.radius.push(point.radius() * scale);
                field.theta.push(point.theta().to_degrees());
                field.alpha.push(alpha);
                field.beta.push(beta);
            }
        }
        field
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Verification {
    /// The pressure whose work balances the dissipation.
    pub q_ult: f64,
    /// The dissipation of the jumps that run against their shear stress, over the net work.
    pub negative_share: f64,
    pub non_negative: bool,
}

impl Characteristics {
    /// A net of up to about this many nodes, and the problem that it solves.
    fn mesh(&self, most_nodes: usize) -> Result<(Problem, Mesh)> {
        let problem = self.problem()?;
        if !problem.is_plain() {
            let reason = "with no friction and next to no strength at the base, the mechanism has no depth \
                          and there is no net";
            return Err(Error::input("cohesion", reason));
        }
        let recipe = problem.solve(LAYOUT_RTOL).and_then(|answer| answer.recipe);
        let problem = problem.floored(LAYOUT_RTOL).0;
        let marcher = Alone(problem.soil());
        let plan = recipe.and_then(|recipe| finish(finest(&marcher, &recipe, most_nodes)));
        Ok((problem, Mesh::new(&marcher.0, &plan.ok_or_else(|| Error::diverged(NO_NET))?)))
    }

    pub fn field(&self) -> Result<Field> {
        let (problem, mesh) = self.mesh(MOST_NODES_SHOWN)?;
        Ok(Field::new(&mesh, &self.footing, problem.scale()))
    }

    /// The distance from the axis and the contact pressure there, from the centre to the edge.
    /// Over a false head the pressure is its mean.
    pub fn pressure_profile(&self) -> Result<Vec<(f64, f64)>> {
        let (length, overburden) = (self.footing.half_width(), self.footing.overburden());
        let problem = self.problem()?;
        if !problem.is_plain() {
            // The pressure in a layer of no depth rises from the edge at the gradient of strength.
            let excess =
                self.solve()?.capacity.q_net - problem.gradient / if problem.circle { 3.0 } else { 2.0 };
            return Ok(vec![(0.0, overburden + excess + problem.gradient), (length, overburden + excess)]);
        }
        let (problem, mesh) = self.mesh(MOST_NODES_CHECKED / 4)?;
        let (loaded, on_base) = mesh.loaded();
        let contact = |point: &Point| (point.x + 1.0, point.vertical_stress());
        let mut profile: Vec<_> = loaded[..on_base].iter().map(contact).collect();
        let (radius, mut pressure) = profile[on_base - 1];
        if on_base < loaded.len() {
            pressure = head_pressure(&loaded[on_base - 1..], problem.circle);
            if on_base == 1 {
                profile.clear();
            }
            profile.push((radius, pressure));
        }
        profile.retain(|&(radius, _)| radius > 0.0);
        profile.push((0.0, pressure));
        Ok(profile
            .iter()
            .rev()
            .map(|(x, pressure)| (x * length, overburden + pressure * problem.scale()))
            .collect())
    }

    /// The kinematic load on a strip's net. `dilation` is in degrees; `None` is associated flow.
    pub fn verify(&self, dilation: Option<f64>) -> Result<Verification> {
        if self.footing.shape != Shape::Strip {
            return Err(Error::input("shape", "only a strip can be verified"));
        }
        let dilation = dilation.unwrap_or(self.phi);
        if !(0.0..=self.phi).contains(&dilation) {
            let problem = format!("{dilation} is out of range (0 to phi, which is {} degrees)", self.phi);
            return Err(Error::input("dilation", problem));
        }
        let (problem, mesh) = self.mesh(MOST_NODES_CHECKED)?;
        let work = balance(&mesh, &problem.soil(), dilation.to_radians());
        if !work.pressure.is_finite() {
            return Err(Error::diverged("No hodograph fits this net"));
        }
        let negative_share = work.negative / work.pressure.abs();
        Ok(Verification {
            q_ult: self.footing.overburden() + work.pressure * problem.scale(),
            negative_share,
            non_negative: negative_share <= NEGLIGIBLE_WORK,
        })
    }
}

/// The mean pressure on top of a false head, from the nodes of its face.
fn head_pressure(face: &[Point], circle: bool) -> f64 {
    let share = |point: &Point| (point.x + 1.0).powi(if circle { 2 } else { 1 });
    let force = face.windows(2).map(|pair| {
        let (from, to) = (pair[0].node(), pair[1].node());
        let force = if circle { vertical_force::<1, true> } else { vertical_force::<1, false> };
        force(&from, &to).0[0]
    });
    let (top, tip) = (&face[0], &face[face.len() - 1]);
    (force.sum::<f64>() + tip.vertical_stress() * share(tip)) / share(top)
}
