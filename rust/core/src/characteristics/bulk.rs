//! Many cases at once, side by side in vector lanes: on the tables, and on nets.

use super::table::Table;
use super::{Characteristics, Problem};
use crate::lanes::vectorised;
use crate::net::drive::{Queued, together};
use crate::{Base, Capacity, Column, Model, Result, Shape};

const LANES: usize = 8;

/// A case that waits for others to fill the lanes.
#[derive(Clone, Copy, Default)]
struct Lookup {
    index: usize,
    problem: Problem,
    overburden: f64,
    area: f64,
}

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
        let queues: Vec<_> =
            plain.iter().map(|(_, case, problem)| Queued::new(problem.floored(case.rtol).0.soil())).collect();
        together(
            &queues,
            |place, queue| plain[place].2.march(queue, plain[place].1.rtol),
            |place, answer| emit(plain[place].0, plain[place].1.accept(answer).map(|found| found.capacity)),
        );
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
        let (mut case, mut rest) = (*self, Vec::new());
        let (mut waiting, mut filled) = ([Lookup::default(); LANES], 0);
        for index in 0..count {
            for column in columns {
                (column.set)(&mut case, column.values[index]);
            }
            match case.problem() {
                Ok(problem) if matches!(case.table_for(&problem), Ok(Some(_))) => {
                    let (overburden, area) = (case.footing.overburden(), case.footing.area());
                    waiting[filled] = Lookup { index, problem, overburden, area };
                    filled += 1;
                }
                _ => rest.push((index, case)),
            }
            if filled == LANES || (filled > 0 && index + 1 == count) {
                let pressures = table.pressures(waiting.each_ref().map(|lookup| &lookup.problem));
                for (lookup, q_net) in waiting[..filled].iter().zip(pressures) {
                    let (q_ult, error_estimate) =
                        (lookup.overburden + q_net, Some(table.error(&lookup.problem)));
                    emit(
                        lookup.index,
                        Ok(Capacity { q_ult, q_net, load: q_ult * lookup.area, error_estimate }),
                    );
                }
                filled = 0;
            }
        }
        rest
    }
}
