use crate::solver::Solver;

pub fn find(_name: &str) -> Option<Solver> {
    None
}
