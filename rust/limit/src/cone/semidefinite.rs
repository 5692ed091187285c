//! The algebra of Mohr-Coulomb's cone in space, as a pair of positive semidefinite 3 × 3 matrices.
//!
//! A stress σ = m I + D is within yield if some Mohr's circle of centre m and radius R = m sin φ + c cos φ
//! holds all three principal stresses. That is so if R I + D and R I − D are both semidefinite
//! (Martin and Makrodimopoulos 2008).

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::{Jordan, Scaled, dot, plus, times};
use crate::space::{
    Matrix, PARTS, Tensor, UNIT, diagonalised, matrix, multiplied, principal, tensor, transposed,
};

/// m, then D.
pub type Unknowns = [f64; 7];
/// Two tensors, one after the other.
pub type Pair = [f64; 12];

/// How nearly diagonal a scaling makes its point. Only the centring of a step depends on it.
const DIAGONAL: f64 = 1e-4;

#[inline(always)]
pub fn halves(x: Pair) -> [Tensor; 2] {
    [[x[0], x[1], x[2], x[3], x[4], x[5]], [x[6], x[7], x[8], x[9], x[10], x[11]]]
}

#[inline(always)]
pub fn pair(a: Tensor, b: Tensor) -> Pair {
    [a[0], a[1], a[2], a[3], a[4], a[5], b[0], b[1], b[2], b[3], b[4], b[5]]
}

#[inline(always)]
pub fn unknowns(centre: f64, d: Tensor) -> Unknowns {
    [centre, d[0], d[1], d[2], d[3], d[4], d[5]]
}

/// D.
#[inline(always)]
pub fn off_centre(x: Unknowns) -> Tensor {
    [x[1], x[2], x[3], x[4], x[5], x[6]]
}

impl Jordan for Pair {
    const IDENTITY: Self = [1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0];

    #[inline(always)]
    fn product(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (halves(self), halves(other));
        pair(symmetric_product(a, c), symmetric_product(b, d))
    }

    fn inverse(self) -> Self {
        let [a, b] = halves(self).map(|half| congruent(transposed(root(matrix(half)).1), UNIT));
        pair(a, b)
    }

    #[inline(always)]
    fn mapped(self, function: impl Fn(f64) -> f64) -> Self {
        let mut halves = halves(self);
        for half in &mut halves {
            let ([x, y, z], vectors) = diagonalised(matrix(*half), 1e-3);
            *half = congruent(transposed(vectors), [function(x), function(y), function(z), 0.0, 0.0, 0.0]);
        }
        pair(halves[0], halves[1])
    }
}

/// (a b + b a) / 2.
#[inline(always)]
fn symmetric_product(a: Tensor, b: Tensor) -> Tensor {
    let product = multiplied(matrix(a), matrix(b));
    times(plus(tensor(product), 1.0, tensor(transposed(product))), 0.5)
}

/// m x mᵀ.
#[inline(always)]
fn congruent(m: Matrix, x: Tensor) -> Tensor {
    tensor(multiplied(multiplied(m, matrix(x)), transposed(m)))
}

/// Cholesky's lower triangle of a positive definite matrix, and the inverse of that triangle.
#[inline(always)]
fn root<const N: usize>(m: [[f64; N]; N]) -> ([[f64; N]; N], [[f64; N]; N]) {
    let (mut lower, mut inverse) = ([[0.0; N]; N], [[0.0; N]; N]);
    for i in 0..N {
        for j in 0..i {
            lower[i][j] = (m[i][j] - dot(lower[i], lower[j])) * inverse[j][j];
        }
        // Rounding can use up the whole of a pivot when a point is all but on its cone.
        lower[i][i] = (m[i][i] - dot(lower[i], lower[i])).max(f64::EPSILON * m[i][i]).sqrt();
        let mut row = [0.0; N];
        row[i] = 1.0;
        for j in 0..i {
            row = plus(row, -lower[i][j], inverse[j]);
        }
        inverse[i] = times(row, 1.0 / lower[i][i]);
    }
    (lower, inverse)
}

/// The scaling of one of the two matrices: T S Tᵀ and T⁻ᵀ Z T⁻¹ are the same diagonal matrix λ.
#[derive(Clone, Copy, Debug, Default)]
struct Half {
    map: Matrix,
    lambda: [f64; 3],
    /// One over the root of each λ.
    shrink: [f64; 3],
}

impl Half {
    #[inline(always)]
    fn new(s: Tensor, z: Tensor) -> Self {
        let (lower, inverse) = root(matrix(s));
        let (squares, vectors) =
            diagonalised(multiplied(multiplied(transposed(lower), matrix(z)), lower), DIAGONAL);
        let mut new = Self { map: multiplied(vectors, inverse), ..Self::default() };
        for (axis, square) in squares.into_iter().enumerate() {
            new.lambda[axis] = square.sqrt();
            let root = new.lambda[axis].sqrt();
            (new.map[axis], new.shrink[axis]) = (times(new.map[axis], root), 1.0 / root);
        }
        new
    }

    /// The matrix of the map from X to U X U, where U = Tᵀ T.
    #[inline(always)]
    fn compliance(&self) -> [Tensor; 6] {
        let (u, mut entries) = (multiplied(transposed(self.map), self.map), [[0.0; 6]; 6]);
        for (row, [i, j]) in PARTS.into_iter().enumerate() {
            for (column, [k, l]) in PARTS.into_iter().enumerate() {
                let weight = [0.5, FRAC_1_SQRT_2, 1.0][usize::from(i != j) + usize::from(k != l)];
                entries[row][column] = weight * (u[i][k] * u[j][l] + u[i][l] * u[j][k]);
            }
        }
        entries
    }

    #[inline(always)]
    fn lambda(&self) -> Tensor {
        [self.lambda[0], self.lambda[1], self.lambda[2], 0.0, 0.0, 0.0]
    }

    #[inline(always)]
    fn divide(&self, mut x: Tensor) -> Tensor {
        for (part, [i, j]) in PARTS.into_iter().enumerate() {
            x[part] *= 2.0 / (self.lambda[i] + self.lambda[j]);
        }
        x
    }

    #[inline(always)]
    fn nearness(&self, mut direction: Tensor, so_far: f64) -> f64 {
        for (part, [i, j]) in PARTS.into_iter().enumerate() {
            direction[part] *= -self.shrink[i] * self.shrink[j];
        }
        // No eigenvalue is further from the mean than √2 times their standard deviation.
        let mean = (direction[0] + direction[1] + direction[2]) * (1.0 / 3.0);
        let variance = dot(direction, direction) * (1.0 / 3.0) - mean * mean;
        if mean + SQRT_2 * variance.sqrt() <= so_far { so_far } else { so_far.max(principal(direction)[2]) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Scaling {
    halves: [Half; 2],
    /// The D for a unit of strain, while m is held.
    held: [Tensor; 6],
    /// How far D falls for a unit of m.
    coupling: Tensor,
    /// The m for a unit of the strain that works on it.
    bulk: f64,
}

impl Scaling {
    /// `damping` is added to sin²φ in the stiffness.
    #[inline(always)]
    pub fn new(s: Pair, z: Pair, friction: f64, damping: f64) -> Self {
        let (s, z) = (halves(s), halves(z));
        let halves = [Half::new(s[0], z[0]), Half::new(s[1], z[1])];
        let (a, b) = (halves[0].compliance(), halves[1].compliance());
        let (mut sum, mut of_a, mut of_b) = (a, [0.0; 6], [0.0; 6]);
        for row in 0..6 {
            sum[row] = plus(a[row], 1.0, b[row]);
            (of_a[row], of_b[row]) = (a[row][0] + a[row][1] + a[row][2], b[row][0] + b[row][1] + b[row][2]);
        }
        let (inverse, mut held) = (root(sum).1, [[0.0; 6]; 6]);
        for (last, row) in inverse.into_iter().enumerate() {
            for part in 0..=last {
                held[part] = plus(held[part], row[part], row);
            }
        }
        // This form of the Schur complement, 4 sin²φ (B I)ᵀ (A + B)⁻¹ (A I), loses no digits.
        let schur =
            4.0 * (friction * friction + damping) * dot(applied(&inverse, of_a), applied(&inverse, of_b));
        let coupling = times(applied(&held, plus(of_a, -1.0, of_b)), friction);
        Self { halves, held, coupling, bulk: 1.0 / schur }
    }

    /// The σ for a unit of strain in a Newton step.
    #[inline(always)]
    pub fn stiffness(&self) -> [Tensor; 6] {
        let (along, mut stiffness) = (plus(UNIT, -1.0, self.coupling), self.held);
        for part in 0..6 {
            stiffness[part] = plus(stiffness[part], self.bulk * along[part], along);
        }
        stiffness
    }
}

#[inline(always)]
pub fn applied(rows: &[Tensor; 6], x: Tensor) -> Tensor {
    [dot(rows[0], x), dot(rows[1], x), dot(rows[2], x), dot(rows[3], x), dot(rows[4], x), dot(rows[5], x)]
}

impl Scaled<7, 12> for Scaling {
    #[inline(always)]
    fn lambda(&self) -> Pair {
        pair(self.halves[0].lambda(), self.halves[1].lambda())
    }

    #[inline(always)]
    fn of_slack(&self, s: Pair) -> Pair {
        let [a, b] = halves(s);
        pair(congruent(self.halves[0].map, a), congruent(self.halves[1].map, b))
    }

    #[inline(always)]
    fn to_flow(&self, y: Pair) -> Pair {
        let [a, b] = halves(y);
        pair(congruent(transposed(self.halves[0].map), a), congruent(transposed(self.halves[1].map), b))
    }

    #[inline(always)]
    fn divide(&self, x: Pair) -> Pair {
        let [a, b] = halves(x);
        pair(self.halves[0].divide(a), self.halves[1].divide(b))
    }

    #[inline(always)]
    fn nearness(&self, direction: Pair, so_far: f64) -> f64 {
        let [a, b] = halves(direction);
        self.halves[1].nearness(b, self.halves[0].nearness(a, so_far))
    }

    #[inline(always)]
    fn stress(&self, strain: Unknowns) -> Unknowns {
        let centre = self.bulk * (strain[0] - dot(self.coupling, off_centre(strain)));
        unknowns(centre, plus(applied(&self.held, off_centre(strain)), -centre, self.coupling))
    }
}
