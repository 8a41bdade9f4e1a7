//! Vectors of single-precision numbers with the usual operators, for loops that the compiler would not vectorise itself.

use pulp::Simd;

/// No processor that [`instructions`] chooses has more lanes.
pub(crate) const MOST_LANES: usize = 8;

/// The vector instructions of the processor at hand, if it has any that are worth using.
#[cfg(target_arch = "x86_64")]
pub(crate) fn instructions() -> Option<pulp::x86::V3> {
    pulp::x86::V3::try_new()
}

#[cfg(target_arch = "aarch64")]
pub(crate) fn instructions() -> Option<pulp::aarch64::Neon> {
    pulp::aarch64::Neon::try_new()
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(crate) fn instructions() -> Option<pulp::Scalar> {
    None
}

/// Does `work` as compiled for `simd`. Taking it as `FnOnce` keeps a call from coming between the two, which would not be inlined.
#[inline(always)]
pub(crate) fn with<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// Evaluates an expression with `simd` standing for the best [`instructions`]. All that it calls must be inlined.
macro_rules! vectorised {
    (|$simd:ident| $work:expr) => {
        match $crate::base::lanes::instructions() {
            Some($simd) => $crate::base::lanes::with(
                $simd,
                #[inline(always)]
                || $work,
            ),
            None => {
                let $simd = pulp::Scalar;
                $work
            }
        }
    };
}
pub(crate) use vectorised;

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd>(S, S::f32s);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        Self(simd, simd.splat_f32s(value))
    }

    /// The values from the place `first` on.
    #[inline(always)]
    pub fn load(simd: S, values: &[f32], first: usize) -> Self {
        Self(simd, S::as_simd_f32s(&values[first..][..S::F32_LANES]).0[0])
    }

    #[inline(always)]
    pub fn store(self, values: &mut [f32], first: usize) {
        S::as_mut_simd_f32s(&mut values[first..][..S::F32_LANES]).0[0] = self.1;
    }

    /// These lanes times `factor`, plus `term`, in one instruction where there is one.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f32s(self.1, factor.1, term.1))
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min_f32s(self.1, other.1))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max_f32s(self.1, other.1))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0, self.0.abs_f32s(self.1))
    }

    /// These lanes where `test` is above zero, and zero elsewhere.
    #[inline(always)]
    pub fn where_positive(self, test: Self) -> Self {
        let zero = self.0.splat_f32s(0.0);
        Self(self.0, self.0.select_f32s(self.0.greater_than_f32s(test.1, zero), self.1, zero))
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        self.0.reduce_sum_f32s(self.1).into()
    }

    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.reduce_max_f32s(self.1).into()
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> std::ops::$name for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }

        impl<S: Simd> std::ops::$name<f32> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                Self(self.0, self.0.$instruction(self.1, self.0.splat_f32s(other)))
            }
        }
    };
}
operator!(Add, add, add_f32s);
operator!(Sub, sub, sub_f32s);
operator!(Mul, mul, mul_f32s);
operator!(Div, div, div_f32s);
