//! The ways in which a vertex can move without changing the site that its mesh fills.

use super::outline::ROUNDING;
use super::site::Site;
use crate::space::Spatial;

/// Unit vectors at right angles to one another.
#[derive(Clone, Debug)]
pub struct Freedom(Vec<Spatial>);

impl Freedom {
    /// A vertex stays on each level, mirror, wall and side of the rim that it is on.
    pub fn at(site: &Site<'_>, point: Spatial) -> Self {
        let walls = site.walls.iter().filter(|_| point.z <= 0.0 && site.is_under_base(point));
        let mut on = site.mirrors.iter().chain(&site.rim).chain(walls).filter(|plane| plane.side(point) == 0);
        let mut directions = match on.next().map(|plane| plane.normal.cross(Spatial::Z)) {
            None => vec![Spatial::X, Spatial::Y],
            Some(along) if on.all(|plane| plane.normal.dot(along).abs() < ROUNDING) => vec![along],
            Some(_) => Vec::new(),
        };
        let mut levels = site.problem().bands.iter().map(|band| band.top).chain([site.domain.floor]);
        directions.extend(levels.all(|level| level != point.z).then_some(Spatial::Z));
        Self(directions)
    }

    /// The part of a step that can be taken.
    pub fn part_of(&self, step: Spatial) -> Spatial {
        self.0.iter().map(|&direction| direction * direction.dot(step)).sum()
    }

    pub fn allows(&self, step: Spatial) -> bool {
        (step - self.part_of(step)).length() <= ROUNDING * step.length()
    }
}
