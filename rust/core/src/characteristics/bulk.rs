//! Many cases at once, side by side in vector lanes: on the tables, and on nets.

use super::table::Table;
use super::{Characteristics, Problem, tangent};
use crate::lanes::{Lanes, vectorised};
use crate::net::drive::{Queued, together};
use crate::{Base, Capacity, Column, Model, Result, Shape};

const LANES: usize = 8;
/// Enough searches to fill the lanes, and few enough to stay in the cache.
const TOGETHER: usize = 160;

impl Characteristics {
    pub(super) fn solve_all(
        &self,
        columns: &[Column<'_, Self>],
        count: usize,
        mut emit: impl FnMut(usize, Result<Capacity>),
    ) {
        let rest = vectorised(
            #[inline(always)]
            || self.look_up(columns, count, &mut emit),
        );
        let mut plain = Vec::new();
        for (index, case) in rest {
            match case.problem().and_then(|problem| Ok((case.table_for(&problem)?, problem))) {
                Ok((None, problem)) if problem.is_plain() => plain.push((index, case, problem)),
                _ => emit(index, case.capacity()),
            }
        }
        for plain in plain.chunks(TOGETHER) {
            let queues: Vec<_> = plain
                .iter()
                .map(|(_, case, problem)| Queued::new(problem.floored(case.rtol).0.soil()))
                .collect();
            together(
                &queues,
                |place, queue| plain[place].2.march(queue, plain[place].1.rtol),
                |place, answer| {
                    emit(plain[place].0, plain[place].1.accept(answer).map(|found| found.capacity))
                },
            );
        }
    }

    /// Emits the cases that the table answers, and returns the others.
    #[inline(always)]
    fn look_up(
        &self,
        columns: &[Column<'_, Self>],
        count: usize,
        emit: &mut impl FnMut(usize, Result<Capacity>),
    ) -> Vec<(usize, Self)> {
        let table = Table::of(self.footing.shape != Shape::Strip, self.base == Base::Rough);
        let (mut cases, mut rest) = ([*self; LANES], Vec::new());
        let mut problems = [Problem::default(); LANES];
        // Each stage runs over all the lanes, so that their divisions overlap.
        for start in (0..count).step_by(LANES) {
            let filled = LANES.min(count - start);
            for column in columns {
                fill(&mut cases, column, &column.values[start..start + filled]);
            }
            let tangents = tangent(Lanes::<LANES>::each(|lane| cases[lane].phi));
            for lane in 0..LANES {
                problems[lane] = cases[lane].reduced(tangents.0[lane]);
            }
            let pressures = table.pressures(problems.each_ref());
            for lane in 0..filled {
                let (case, problem) = (&cases[lane], &problems[lane]);
                if case.check().is_ok() && case.reads(&table, problem) {
                    emit(start + lane, Ok(case.capacity_from(pressures[lane], table.error(problem))));
                } else {
                    rest.push((start + lane, *case));
                }
            }
        }
        rest
    }
}

/// Sets one input in each lane. The usual ones are spelt out, since a call through a pointer for each
/// would take a tenth of a table's time.
#[inline(always)]
fn fill(cases: &mut [Characteristics], column: &Column<'_, Characteristics>, values: &[f64]) {
    let lanes = cases.iter_mut().zip(values);
    match column.field {
        "width" => lanes.for_each(|(case, &value)| case.footing.width = value),
        "depth" => lanes.for_each(|(case, &value)| case.footing.depth = value),
        "unit_weight" => lanes.for_each(|(case, &value)| case.footing.unit_weight = value),
        "phi" => lanes.for_each(|(case, &value)| case.phi = value),
        "cohesion" => lanes.for_each(|(case, &value)| case.cohesion = value),
        _ => lanes.for_each(|(case, &value)| (column.set)(case, value)),
    }
}
