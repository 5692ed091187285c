use std::ops::ControlFlow;

use super::simplex::Simplex;
use super::site::Motion;
use super::survey::Survey;
use super::upper::VelocityField;
use super::*;
use crate::examples::clay;
use crate::search::{Grid, Request};
use crate::team::Worker;
use crate::upper::Proof;
use crate::{Band, Vector, bernstein};

const REQUEST: Request = Request { scale: 6.0, open: 0.3, gap: 0.01, is_trial: false };
const CIRCLE: Pad = Pad { plan: Plan::Circle, lean: [0.0; 2], eccentricity: [0.0; 2] };
const SQUARE: Pad = Pad { plan: Plan::Rectangle { length: 1.0 }, ..CIRCLE };

/// An embedded base on a soil whose cohesion rises, over another.
fn layered() -> Problem {
    let upper = Band {
        top: -0.3,
        phi: 0.2,
        cohesion: 0.4,
        cohesion_gradient: 0.2,
        body_force: Vector::new(0.0, 0.5),
    };
    let lower = Band { top: 0.6, phi: 0.0, cohesion: 0.5, ..upper };
    let bands = vec![upper, Band { top: 0.0, cohesion: 0.46, ..upper }, lower];
    Problem { bands, surcharge: Vector::new(0.0, 0.2), roughness: 0.7, ..Problem::default() }
}

/// Numbers between 0 and 1 from a linear congruential generator.
fn numbers(mut state: u64) -> impl FnMut() -> f64 {
    move || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    }
}

/// The length of an edge over the least height.
fn slenderness(shape: &Simplex<4>) -> f64 {
    let steepest = shape.gradients.map(Spatial::length).into_iter().fold(0.0, f64::max);
    steepest * (shape.corners[1] - shape.corners[0]).length()
}

fn random_pulls(mesh: &Mesh<'_, 4>, next: &mut impl FnMut() -> f64) -> Vec<Spatial> {
    mesh.vertices.iter().map(|_| Spatial::new(next() - 0.5, next() - 0.5, next() - 0.5)).collect()
}

fn volume(mesh: &Mesh<'_, 4>) -> f64 {
    mesh.cells.iter().map(|cell| cell.shape.volume).sum()
}

#[test]
fn the_mesh_of_any_pad_is_whole_and_stays_so_when_it_is_changed() {
    let (mut next, grounds) = (numbers(1), [clay(), layered(), Problem { stratum: Some(0.9), ..layered() }]);
    for number in 0..90 {
        let length = [1.0, 1.0, 1.0 + 0.5 * next(), 1.0 + 30.0 * next() * next()][(4.0 * next()) as usize];
        let plan = if number % 4 == 0 { Plan::Circle } else { Plan::Rectangle { length } };
        let most = if plan == Plan::Circle { [0.33; 2] } else { [0.48, 0.48 * length] };
        let eccentricity = most.map(|most| if next() < 0.4 { 0.0 } else { most * (2.0 * next() - 1.0) });
        let eccentricity = if number % 7 == 1 { [eccentricity[0]; 2] } else { eccentricity };
        let pad = Pad { plan, eccentricity, lean: [if plan == Plan::Circle { 0.1 } else { 0.0 }, 0.0] };
        let role = [Role::Lower, Role::Upper][(2.0 * next()) as usize];
        let mesh = Mesh::swept(&grounds[number % 3], &pad, role, 0.25)
            .unwrap_or_else(|| panic!("{number}: {pad:?}"));
        assert!(mesh.cells.iter().all(|cell| slenderness(&cell.shape) < 1e6), "{number}: {pad:?}");
        if number % 5 == 1 {
            let pulls = random_pulls(&mesh, &mut next);
            let losses =
                mesh.cells.iter().map(|cell| [next() * f64::from(cell.shape.centre().x > 0.5); 6]).collect();
            let survey = Survey { pulls, losses, load: 1.0, is_cramped: false, seed: None };
            let (tidied, _) = mesh.tidied(&survey).unwrap_or_else(|| panic!("{number}: {pad:?}"));
            assert!(tidied.cells.len() < mesh.cells.len());
            assert!((volume(&tidied) / volume(&mesh) - 1.0).abs() < 1e-12, "{number}: {pad:?}");
        }
        if number % 15 == 1 {
            let losses: Vec<_> = mesh.cells.iter().map(|_| [next(); 6]).collect();
            assert!(mesh.finer(&losses, None, 0.3, 300).0.is_whole() && mesh.wider().is_some(), "{pad:?}");
        }
    }
}

#[test]
fn a_mesh_with_a_cell_missing_is_not_whole() {
    let ground = clay();
    let mesh = Mesh::swept(&ground, &SQUARE, Role::Lower, 0.15).unwrap();
    let corners: Vec<_> = mesh.cells.iter().map(|cell| cell.vertices).collect();
    assert!(!Mesh::connect(mesh.site, mesh.vertices, &corners[1..]).is_whole());
}

#[test]
fn a_pad_uses_the_symmetry_that_it_has() {
    let long = Pad { plan: Plan::Rectangle { length: 2.0 }, ..CIRCLE };
    let cases = [
        (CIRCLE, Symmetry::Axial),
        (SQUARE, Symmetry::Eighth),
        (long, Symmetry::Quarter),
        (Pad { lean: [0.0, 0.1], eccentricity: [0.0, -0.2], ..long }, Symmetry::Half),
        (Pad { eccentricity: [0.1, -0.1], ..SQUARE }, Symmetry::Half),
        (Pad { eccentricity: [0.1, -0.1], ..long }, Symmetry::None),
        (Pad { lean: [0.1, 0.2], eccentricity: [0.05, 0.1], ..CIRCLE }, Symmetry::Half),
        (Pad { lean: [0.1, 0.0], eccentricity: [0.0, 0.1], ..CIRCLE }, Symmetry::None),
    ];
    cases.into_iter().for_each(|(pad, symmetry)| assert_eq!(pad.symmetry().0, symmetry, "{pad:?}"));
}

fn spoilt_stress_fields_are_refused<const V: usize>(mesh: &Mesh<'_, V>) {
    let field = lower::solve(mesh, None, REQUEST, &mut Worker::alone()).unwrap().0;
    assert!(field.proven_pressure(mesh).is_some());
    for (point, change) in (5..field.stress.len()).step_by(211).zip([0.1, 0.1, f64::NAN].into_iter().cycle())
    {
        let mut spoilt = field.clone();
        // More mean stress never passes yield, so only equilibrium can tell.
        spoilt.stress[point][..3].iter_mut().for_each(|part| *part += change);
        assert_eq!(spoilt.proven_pressure(mesh), None, "point {point}");
    }
    let changes: [fn(&mut Problem); 5] = [
        |other| other.roughness = 0.1,
        |other| other.surcharge.z += 1e-3,
        |other| other.bands[1].body_force.z += 1e-3,
        |other| other.bands[1].phi *= 0.98,
        // Far below the mesh.
        |other| other.bands.push(Band { top: 1e4, cohesion: 1e-3, ..Band::default() }),
    ];
    for (number, change) in changes.into_iter().enumerate() {
        let (mut other, mut mesh) = (mesh.site.problem().clone(), mesh.clone());
        change(&mut other);
        mesh.site.domain.problem = &other;
        assert_eq!(field.proven_pressure(&mesh), None, "change {number}");
    }
}

#[test]
fn a_stress_field_proves_nothing_once_it_or_its_ground_is_changed() {
    let ground = layered();
    spoilt_stress_fields_are_refused(&Mesh::rings(&ground, &CIRCLE, Role::Lower).unwrap());
    spoilt_stress_fields_are_refused(&Mesh::swept(&ground, &SQUARE, Role::Upper, 0.15).unwrap());
}

fn spoilt_mechanisms_are_refused<const V: usize>(mesh: &Mesh<'_, V>) {
    let field = upper::solve(mesh, None, REQUEST, &mut Worker::alone()).unwrap().0;
    let Some(Proof::Load(pressure)) = field.proof(mesh) else { panic!("the field was refused") };
    assert!((0.0..REQUEST.gap).contains(&(pressure / field.pressure - 1.0)), "{pressure} {}", field.pressure);
    let changes: [fn(&mut VelocityField); 3] = [
        |other| other.velocity.iter_mut().for_each(|velocity| velocity.x *= 0.98),
        |other| other.footing.velocity.z *= 1.02,
        |other| other.footing.spin.y = 1e-9,
    ];
    for (number, change) in changes.into_iter().enumerate() {
        let mut spoilt = field.clone();
        change(&mut spoilt);
        assert_eq!(spoilt.proof(mesh), None, "change {number}");
    }
}

#[test]
fn the_check_finds_the_load_that_the_program_does_and_refuses_a_changed_mechanism() {
    let ground = layered();
    spoilt_mechanisms_are_refused(&Mesh::rings(&ground, &CIRCLE, Role::Upper).unwrap());
    spoilt_mechanisms_are_refused(&Mesh::swept(&ground, &SQUARE, Role::Upper, 0.15).unwrap());
}

/// What a short shift gains, over what the pulls say that it will. `sense` is 1 if a greater load is a gain.
fn gain_over_pulls(sense: f64, solve: impl Fn(&Mesh<'_, 4>, Request) -> Survey) -> f64 {
    let soil = Band { top: 0.0, ..layered().bands[0] };
    let ground = Problem { bands: vec![soil], stratum: Some(0.6), ..layered() };
    let laid_out = Mesh::swept(&ground, &SQUARE, Role::Upper, 0.15).unwrap();
    // The faces of a first mesh line up, and its load is not smooth in its vertices until they have moved.
    let (mut next, even) = (numbers(2), vec![[1e-3; 6]; laid_out.cells.len()]);
    let mesh = (0..3).fold(laid_out, |mesh, _| mesh.shifted(&random_pulls(&mesh, &mut next), &even));
    let closely = Request { open: 0.0, gap: 1e-4, ..REQUEST };
    let before = solve(&mesh, closely);
    let gentle: Vec<_> = before.pulls.iter().map(|&pull| pull * 0.02).collect();
    let shifted = mesh.shifted(&gentle, &before.losses);
    let shifts = shifted.vertices.iter().zip(&mesh.vertices).map(|(&to, &from)| to - from);
    let foreseen: f64 = shifts.zip(&before.pulls).map(|(shift, &pull)| shift.dot(pull)).sum();
    sense * (solve(&shifted, closely).load - before.load) / foreseen
}

#[test]
fn the_pulls_are_the_rate_of_the_lower_bound() {
    let ratio = gain_over_pulls(1.0, |mesh, request| {
        lower::solve(mesh, None, request, &mut Worker::alone()).unwrap().1
    });
    assert!((ratio - 1.0).abs() < 0.15, "{ratio}");
}

#[test]
fn the_pulls_are_the_rate_of_the_upper_bound() {
    let ratio = gain_over_pulls(-1.0, |mesh, request| {
        upper::solve(mesh, None, request, &mut Worker::alone()).unwrap().1
    });
    assert!((ratio - 1.0).abs() < 0.15, "{ratio}");
}

#[test]
fn a_pad_that_slides_on_still_clay_overcomes_its_adhesion() {
    let (ground, pad) =
        (Problem { roughness: 0.6, ..clay() }, Pad { lean: [0.3, 0.4], eccentricity: [0.1, 0.0], ..SQUARE });
    let mesh = Mesh::swept(&ground, &pad, Role::Upper, 0.25).unwrap();
    let velocity = vec![Spatial::ZERO; mesh.cells.len() * bernstein::count_in(4, upper::degree::<4>())];
    let footing = Motion { velocity: Spatial::new(0.6, 0.8, 0.0), spin: Spatial::ZERO };
    let sliding = VelocityField { velocity, hoop: Vec::new(), footing, pressure: 1.0 };
    assert!(
        matches!(sliding.proof(&mesh), Some(Proof::Load(pressure)) if (pressure - 0.6 / 0.5).abs() < 1e-12)
    );
}

#[test]
fn a_second_thread_changes_nothing_and_enough_is_enough() {
    let ground = clay();
    let on = |threaded| {
        let effort = Effort { rtol: 1e-3, enough: 1.0, most_triangles: 5000, threaded };
        SQUARE.solve(&ground, effort, &mut |_| ControlFlow::Continue(())).unwrap()
    };
    let found = on(true);
    assert!(found == on(false) && found.bracket.gap() > 0.05);
}
