"""Matrices that a system is brought to: its Weierstrass form, and those of its
explicit solution.
"""

from dataclasses import dataclass, field

import sympy as sp

from exactfrac.results.steps import Explained, Step


@dataclass(frozen=True, repr=False)
class Weierstrass(Explained):
    """P E Q = diag(I, N), P A Q = diag(A1, I) and P B = (B1; B2), wherever `assumptions` holds.

    N is nilpotent, in shift blocks with the largest first, and `index` is the size of that block.
    """

    P: sp.ImmutableMatrix
    Q: sp.ImmutableMatrix
    A1: sp.ImmutableMatrix
    N: sp.ImmutableMatrix
    B1: sp.ImmutableMatrix
    B2: sp.ImmutableMatrix
    index: int
    assumptions: sp.Basic
    steps: tuple[Step, ...] = field(compare=False)


@dataclass(frozen=True, repr=False)
class SolutionMatrices(Explained):
    """With M1 = (I − (1−α)A1)⁻¹ and M2 = (N − (1−α)I)⁻¹, the two parts of the state obey

    x1' = A1_hat x1 + B1_hat (βu + u'), from x1(0⁺) = M1 x1(0) + B1_hat u(0), and
    x2' = N_hat x2 + B2_tilde (βu + u'), from x2(0⁺) = N_tilde x2(0) + B2_tilde u(0).
    """

    beta: sp.Expr
    M1: sp.ImmutableMatrix
    A1_hat: sp.ImmutableMatrix
    B1_hat: sp.ImmutableMatrix
    N_hat: sp.ImmutableMatrix
    N_tilde: sp.ImmutableMatrix
    B2_tilde: sp.ImmutableMatrix
    steps: tuple[Step, ...] = field(compare=False)
