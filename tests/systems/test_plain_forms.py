"""Ordinary models are read with no notice, and what is not a plain product gets one."""

import pytest
import sympy as sp

import exactfrac as ef


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (
            r"\dot x = \sigma(y - x) \\ \dot y = x(\rho - z) - y \\ \dot z = x y - \beta z",
            "x' = sigma*(y - x); y' = x*(rho - z) - y; z' = x*y - beta*z",
        ),
        (
            r"D^q S = D(S_0 - S) - \frac{\mu S}{K_s + S} X \\ D^q X = \left(\mu S - D\right) X",
            "D^q S = D*(S0 - S) - mu*S*X/(K_s + S); D^q X = (mu*S - D)*X",
        ),
        (r"\dot x = a\left(\frac{x}{K}\right)^2 - |x + 1|", "x' = a*(x/K)^2 - abs(x + 1)"),
        (r"\dot x = -c_1 x + a_{12}\tanh x", "x' = -c1*x + a12*tanh(x)"),
        (r"\dot x = \mathrm{e}^{-x} - \sin^2 x", "x' = exp(-x) - sin(x)^2"),
        ("F = m x''; F = -k x", "m*x'' = -k*x"),
        ("V(t) = L i'(t) + R i(t); V(t) = -k i(t)", "L*i' = -(R + k)*i"),
        (r"\ddot\theta + \frac{d\theta}{dt}^2 = 0", "theta'' = -theta'^2"),
        (r"\ddot x + \dot x^2 + \frac{d^{2}x}{dt^2} = 0", "2x'' = -x'^2"),
        (r"\dot x = \left| 2\left| a \right| - 3 \right| x, a = -1", "x' = x"),
        (r"\dot x = -\lvert 2\lvert x \rvert - 1 \rvert", "x' = -abs(2*abs(x) - 1)"),
        ("V' = -g_L (V - E_L)", "V' = -g_L*(V - E_L)"),
        ("s' = k_in - k_out*s - Vmax*s/(Km + s)", "s' = k_in - s*(k_out + Vmax/(Km + s))"),
        ("x' = (1/2) x - 0.5(x + y) + (-2) y; y' = -(x)", "x' = -2.5*y; y' = -x"),
        ("x_{n+1} = x_ny_n, y_{n+1} = y_n", "x(k+1) = x(k)*y(k); y(k+1) = y(k)"),
        ("xₙ₊₁ = r xₙ - xₙᵝ", "x(k+1) = r*x(k) - x(k)^beta"),
        ("L D^a i = -v\nC D^a v = i", "D^a i = -v/L; D^a v = i/C"),
        ("R C D^0.5 v + v = 1", "R*C*D^0.5 v + v = 1"),
        (r"\tau ^{CF}D^a x = -x", "tau*{}^{CF}D^a x = -x"),
        (r"a\,_0^{C}D_t^{0.5} x + 2\,^{c}D^{0.5} x = -x", "(a + 2)*D^0.5 x = -x"),
        ("x' = -a*x.^2 + ...\n 1 # a remark\n~(a < 0) && a < 1", "x' = 1 - a*x^2; 0 <= a < 1"),
        (r"D^{2\alpha} x = -x(t - 2 h)", "D^(2*alpha) x = -x(t - 2*h)"),
        ("x' = -a x + z; 0 = x - c z", "x' = -a*x + z(t); 0 = x - c*z(t)"),
        (r"\frac{{{d^2}x}}{{d{t^2}}} + \frac{d^2 x}{{dt}^2} = -x", "2x'' = -x"),
        (r"{}^{CF}{D_t^\alpha} x = -x", "{}^{CF}D^alpha x = -x"),
        (r"D^\alpha_{CF} x = 4*x", "{}^{CF}D^alpha x = 4x"),
        ("D^alpha_x x = -k^2_12*x", "D^(alpha_x) x = -k12^2*x"),
        ("x1' = x1.*x2.^3; x2' = x1*-2", "x1' = x1*x2^3; x2' = -2*x1"),
        ("x'' + n(n+1)x = x^10(t-17)", "x'' + n*(n+1)*x = x(t-17)^10"),
        ("x_{n+1} = x_n/x_0, x_0 = 2", "x(k+1) = x(k)/2"),
        (r"\frac{\mathrm{d}x}{\mathrm{d}t} = -d x/d_1 % decay", "x' = -d*x/d1"),
        (r"\dot x = e\,\mathrm{e}^{-2} x, e = 0.5", "x' = exp(-2)*x/2"),
        (r"{\dot{x}}_{1} = -{x}_{1}\left( {t - \tau } \right)", "x1' = -x1(t - tau)"),
        (r"{{\dot x}_1} = -{x_1} + \sin{x_1}\cos{x_1}", "x1' = -x1 + sin(x1)*cos(x1)"),
        (r"{}^{C}{}^{F}D^a x = -x, 0 \le t \le T", "{}^{CF}D^a x = -x"),
        (r"\ddot x + c~_{0}D_t^{0.5} x = 0", "x'' + c*D^0.5 x = 0"),
        (r"\dot x = \frac{x^n}{1 + x^n} - [a -c] x", "x' = x^n/(1 + x^n) - (a - c)*x"),
        (r"\dot x = -a x & \dot y &= -y & a > 1", "x' = -a*x; y' = -y; a > 1"),
        ("x' = -a*x\n%{\na = -2\n%}", "x' = -a*x"),
        (r"\dot N = r N \ln \frac{K}{N} \\% Gompertz", "N' = r*N*log(K/N)"),
        ("x' = x_{1}^{*} - x² , x(0) = x_0, x_0 = 2", "x' = x1_star - x^2"),
        (r"L _0D_t^a x = -2³√x \hspace{1cm} L > 0", "L*D^a x = -2*x^(1/3); L > 0"),
        ("T'_wA = -k_on*T_wA", "T_wA' = -k_on*T_wA"),
        (r"\dot x = -a x, a \in \mathbb{R}", "x' = -a*x"),
        ("S' = -beta_SI*S*I; I' = kcat*S", "S' = -I*S*beta_SI; I' = S*kcat"),
        ("m_1x_1'' = -k*x_1", "m1*x1'' = -k*x1"),
        (r"\begin{align*} \dot x &= -d_xx - k_1k_2 \tag*{A} \end{align*}", "x' = -d_x*x - k1*k2"),
        (r"\partial_t u = -u", "u' = -u"),
        (r"\dot D_1 = -D_1^2 D_1", "D1' = -D1^3"),
        ("x' = -sin2x - max_rate*x*ln2", "x' = -sin(2*x) - x*max_rate*log(2)"),
        (r"\dot x = -k\sin^2 x", "x' = -k*sin(x)^2"),
        (
            r"D^{\alpha} x = y, D^\beta y = -x, \frac{1}{2} < {\alpha}, \beta < 1",
            "D^alpha x = y; D^beta y = -x; 1/2 < alpha < 1; 1/2 < beta < 1",
        ),
        (
            r"D^a x = -b x, 0 \le t \le T and a \in (1,2) and 0 < b \in \mathbb{R}",
            "D^a x = -b*x; 1 < a < 2; b > 0",
        ),
        (r"\dot x = a x^{2}(t - \tau), a \not= 0", "x' = a*x(t - tau)^2; a != 0"),
        (r"\dot x = a x - b x, a = \text{const}, b = const > 0", "x' = (a - b)*x; b > 0"),
        (r"\ddot x + c|\dot x|\dot x + \dot x^2 = 0", "x'' + c*abs(x')*x' + (x')^2 = 0"),
        ("ẋ1 = x2, ẋ2 = -x1", "x1' = x2; x2' = -x1"),
        (
            r"D^{\alpha _1} x = y, D^{\alpha _2} y = -x, 1<\alpha _1,\alpha _2<2",
            "D^alpha1 x = y; D^alpha2 y = -x; 1 < alpha1 < 2; 1 < alpha2 < 2",
        ),
        ("Let x' = -a x\nand y' = -y where a > 0", "x' = -a*x; y' = -y; a > 0"),
        (r"\dot x = -a x, \text{if } a ~= 0", "x' = -a*x; a != 0"),
        ("x' = -a x, R_0 = a/b, R_0 > 1", "x' = -a*x; a/b > 1"),
        (
            r"D^\alpha x = y, D^\beta y = -x, 0 < \alpha, \beta \le 1",
            "D^alpha x = y; D^beta y = -x; 0 < alpha <= 1; 0 < beta <= 1",
        ),
    ],
)
def test_plain_forms(typed, meant):
    assert ef.system(equations=typed) == ef.system(equations=meant, parameters="b")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"\dot x = -x + x {\color{red} + 2x}", "LaTeX does not print"),
        (r"\dot u = -u + mu", "the letter μ"),
        (r"x' = (b - a)*x, a > 1 \; b > 2", "one chain"),
        ("x' = -x + 2z + w(t); 0 = x - z", "z is read as the state"),
        (r"\dot x = u(t) \\ u(t) = 2x(t), \quad t \in [0, 1]", "at all times"),
        ("x' = -x if t > 1", "at all times"),
        ("e' = -2e+1 - e", "one number"),
        ("x_{1,t+1} = 0.5 x_{1t}", "x_1t is read as a constant"),
        ("x'' = -x - 2*x_dot", "for a derivative"),
        (r"\dot x = -x(t - nh) + n h x", "the product n*h"),
        (r"D^{1 + \alpha} x = -x", "as a whole"),
        ("x'[t] == E^(-x[t])", "write exp"),
        (r"x' = \theta(x - 1)", "not as a function"),
        ("c D^0.5 x = -x", "for a mark"),
        ("x_{n+1} = x_n + u_k", "u_k is read as a constant"),
        ("x' = -a*x; a - 2 = 0", "a is read as the state"),
        ("mu'' + ku = 0", "ku is read as one name"),
        ("∇^α_h x(k) = -x(k)", "part of the order's name"),
        ("x' = -x + q; 0 = 2x - q + r(t)", "r is read as the state"),
        ("C v' = i_C; 0 = v_s - R i_C - v", "v_s is read as the state"),
        ("x' = -k*(x* - x)", "a star before a sign"),
        ("x'' + D^1.5*x + x = 0", "a power of a parameter"),
        (r"\dot x = -x/l, l = 0.5\,\mathrm{x}", "not as a unit"),
        (r"\dot x = \mathrm{R} - R x", "upright or not"),
        ("x(k+1) = 2*x(k) % 1", "starts a comment"),
        ("x' = x - x3", "a power of x"),
        (r"\dot x = e^ax", "read as the exponent"),
        ("x'' + D**1.5*x + x = 0", "a power of a parameter"),
        ("x' = -x + Σ_j w_j x", "over an index"),
        ("x' = -\N{CYRILLIC SMALL LETTER HA}", "looks like it"),
        ("x' = -x + e^(-x), e = 0.5", "no exponential"),
        (r"\dot x = \tanh {k_1}x", "LaTeX does not print"),
        (r"\dot x = x - {3x}^{2}", "LaTeX does not print"),
        (r"\dot x = x^{\mathrm{ref}} - x", "write a label as a subscript"),
        ("y^{IV} + y'' = 0", "or a derivative"),
        ("x_{k+1} = x_k + u_{k,1}", "u_k1 is read as a constant"),
        ("x'[t] == -Sin[Pi x[t]]", "write pi for the number"),
        ("C F D^α x = -x", "for a mark"),
        ("x(k+1) = x(k) + u(k), u(k) = 1 for k = 0, 1", "at all times"),
        (r"\ddot x + D^\alpha x + x = 0, \alpha \in (1,2)", "1, alpha - 1, 2 - alpha"),
        ("x' = -x — noise", "read as one name"),
        (r"\dot x = -\beta_t x", "beta_t is read as a constant"),
        ("x'(t) = x(t) + u(t); 0 = u(t) + 2x(t) - r(t)", "r is read as the state"),
        ("e1' = e2; e2' = -2e1 - e2", "though e1 is a name"),
        (r"\dot z = (-1 + 2\mathrm{i}) z", "imaginary unit"),
        ("V' = E - V; E = 12 V", "not as a unit"),
        ("x' = -a x; a = 0.5 – 2", "give a range"),
        (r"\frac{d}{dt} m v = -k v", "on m alone"),
        ("y'' + y^{(3/2)} + y = 0", "read as a power"),
        (r"\delta\dot x = -\delta x", "a variation"),
        (r"\dot V = -g_Na V", "as LaTeX sets it"),
        ("x' = r x; r = 5 % per year", "starts a comment"),
        ("x' = (A - B K) x", "a matrix"),
        (r"\frac{\partial u}{\partial t} = u'' - u", "by time too"),
        ("D^a x + D^b x + x = 0, 0 < a < b < 1", "a, -a + b"),
        (r"\dot x = \Delta(x + 1)", "Laplacian"),
        (r"\dot x = \mathcal{L}(x + 1)", "set like an operator"),
        ("x' = -x*exp(-at)", "though it holds t"),
        ("x' = -x + F cos(ω_0t)", "though it holds t"),
        ("τ_mV' = -V", "V"),
        ("Cv' = iL - v/R; iL' = -v/L", "Cv is read as the name of one state"),
        ("Jomega' = -b*omega", "the product J*omega"),
        ("S' = L - beta_hS*I; I' = -I", "though it holds S"),
        (r"\dot N = (r - qE)N, r = 2×10^{-3}", "the product q*E"),
        ("x' = -x + u(t); for 0 < t < 1, u(t) = 1", "at all times"),
        ("x' = -x(t_k - 1)", "not as a function"),
        (r"\dot x = -a x, a \in \mathbb{R}^+", "to leave 0 out"),
        (r"\dot x = -D_1^2 x", "if D is a rate"),
        (r"\ddot x + 2 D \dot x + D^2 x = 0", "put '*' after a rate"),
        ("x' = -d_xx", "though it holds x"),
        ("x' = (k_1 - k_1k_2) x", "though it holds k_2"),
        ("q'' + (R/L)*q' + q/(LC) = 0", "though it holds L"),
        (r"\frac{du}{dt} = u'' - u", "by time too"),
        (r"\frac{\partial u}{\partial t} + c u_z = 0", "u_z is read as a constant"),
        ("{}_1^CD_t^{0.5} x = -x", "the start 1"),
        (r"\dot x = -a x, a = \frac{1}{5} d^{-1}", "not as a unit"),
        (r"\dot x = \tilde g(x - 1)", "not as a function"),
        ("x' = -acos(x)", "the inverse function"),
        ("D^0.9 x(t) = y(t); Dy(t) = x(t)", "y as no state"),
        (r"\dot x = -\mathit{rx}", "though it holds x"),
        ("x' = -x + Bu(t)", "though it holds u"),
        ("x' = -\nu x", "raw string"),
        ("x'' = -xᵀx", "not as a transpose"),
        ("x' = x~", "read as a space"),
        (r"\frac{d^n x}{dt^n} = -x", "not as whole"),
        ("x' = -2*Asin(x)", "write that, or A*sin"),
        ("y_{t+1} - y = 0.5(y_t - y)", "a steady state"),
        ("x' = -k*sinx", "though it holds sin"),
        ("x' = -x, y = c^T x", "not as a transpose"),
        ("x' = -a*x, a = (0.1-0.5)", "give a range"),
        (r"\dot S = -\mu^{S} S", "write a label as a subscript"),
        (r"\dot x = -k_{-1} x", "is named k_m1"),
        ("x' = -x + I_0^{0.5} x", "a fractional integral"),
        (r"\ddot x + (k + c D_t^{\alpha}) x = 0", "a power of a parameter"),
        ("x(k+1) = (a + b q^{-1}) x(k)", "a shift in time"),
        (r"\dot x &= -x & \dot y &= -3y \\ &\quad + 2x", "a row of its own"),
        ("x1' = x2; x2' = -x1; y = [x1 x2]", "not as a vector"),
        ("x(k+1) = 2*x(k) % (2*pi)", "starts a comment"),
        ("x' = (a + b)*x, -c < a, b < c", "as two conditions"),
        (r"\dot x = -x + \ln (1+x)^2", "value is raised"),
        (r"\dot x = (\beta - \gamma) x, 0<\beta, \gamma<1", "as two conditions"),
        ("D^2 x + (3D+2) x = 0", "the derivative D^1"),
        ("x1' = x2; xdot2 = -x1", "x2 as no state"),
        ("x1' = -c*xdot1", "for a derivative"),
        (r"\dot x = -x/\mathrm{e}", "exp(1)"),
        ("C D^0.5 v = -v", "mark of Caputo"),
        ("RL D^0.5 x = -x", "the word RL"),
        (r"\text{Prey } \dot x = -x", "the word Prey"),
        ("x' = -2 rate x", "the word rate"),
        ("x' = -x\n2. y' = -y", "not as a label"),
        ("(b) x' = -x", "not as a label"),
        ("x' = -x + 0.6 y (3-1); y' = -y", "or a label"),
        ("x' = -x ----(2)", "not as a label"),
        ("x' = -a x; a = 0.2 [12]", "or a label"),
        ("x' = -a x; a > 1 (3-1)", "or a label"),
        ("- x' = x\nx(0) = 1", "read as a minus sign"),
        ("x' = -x + p (x)", "not as a function"),
        ("x'(t) = -x(a - 1)", "not as a function"),
        ("x' = -x*gamma(a+1)", "not as a function"),
        (r"\dot x = -a{x + 1}", "LaTeX does not print"),
        ("D^2 y + 3 D y + 2 y = 0", "the derivative"),
        ("x(k+1) = q^{-1} x(k)", "a shift in time"),
        ("x' = A x", "a matrix"),
        (r"\dot x = -\sin 2(x - 1)", "acting on '2'"),
        (r"\dot x = -\cos\theta\, x", "whole product"),
        ("x' = -x^1/2", "read as a power"),
        ("x' = e^-a x", "read as the exponent"),
        ("x' = -x/T; T = 5 s", "not as a unit"),
        ("x' = -a x; a = 0.1-0.5", "read as a difference"),
        ("x' = 1{,}000 - x", "decimal point"),
        ("x' = -xk", "though it holds x"),
        ("S' = 1 - mu_hS", "though it holds S"),
        ("x' = y\nydot = -x", "read as an output"),
        ("y'' + x y = 0", "independent variable"),
        (r"\dot z = (a + i b) z", "imaginary unit"),
        (r"\dot x_i = x_j - x_i", "x_j is read as a constant"),
        (r"D^\alpha x = 1 - e^\alpha x", "if e is a rate"),
        ("x' = (a + b - c) x; ab > c", "in no equation"),
        (r"u(t) = x' + x; u(t) = 1, t \in [0,1]", "is not used"),
        (r"x'' + \frac{d}{dt} x(t)(1 - x(t)) = 0", "acting on x alone"),
        (r"x'' + \frac{d}{dt} x(t) y(t) = 0; y' = -y", "acting on x alone"),
        (r"x' = -x\cos(a + b)t", "not as part of its argument"),
        (r"x' = -x/2 \times 10^{5}", "read as the divisor"),
        ("u' = -β I∗ u", "touches only the name before"),
        ("x' = -|2|x| - 1|", "paired in turn"),
        (r"\dot x_1 = -x_1 + 2x_{1\tau}", "constant parameter"),
        (r"\dot S_h = -S_{h\tau}", "constant parameter"),
        (r"m_{0}^{C}D_t^\alpha v = -m g - c v", "part of the name before it"),
        ("x(k+1) = 0.5*x(k) + w(n-1)", "not as a function"),
        ("x' = (a + b) x; 0 < a, b < 1", "as two conditions"),
    ],
)
def test_any_other_form_has_a_notice(text, words):
    with pytest.warns(ef.InputWarning) as caught:
        ef.system(equations=text)
    assert any(words in str(each.message) for each in caught)


def test_a_factor_that_touches_a_state_under_its_operator():
    with pytest.warns(ef.InputWarning, match="read as the product"):
        spring = ef.system(equations="mx'' + cx' + kx = 0")
    assert spring == ef.system(equations="m*x'' + c*x' + k*x = 0")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"x(k+1) = a x(k), a \in \{-1, 1\}", "lists values"),
        (r"2\,^{H}D^{0.5} x = -x", "marked 'H'"),
        ("x' = u(t); u(t + tau) = -2x(t)", "defined at another time"),
        ("D^alpha_{RL} x = -2*x", "marked 'RL'"),
        (r"{}^{C}D_{RL}^\alpha x = -x", "marked 'C and RL'"),
        ("x'' + 3*d(x - y)/dt + x = 0; y' = -y", "derivative of an expression"),
        (r"\dot u = \frac{d^2 u}{d z^2} - u", "by another variable"),
        ("x1' = -x1, …, x5' = x4 - x5", "leaves something out"),
        ("x' = -a x, a = 0.333...", "leaves something out"),
        (r"\dot I = {\cal I} - I", "two fonts"),
        (r"\dot x = \mathfrak{b} - b x", "two fonts"),
        (r"\dot x = a_{1,2} - a_{12} x", "would be one name"),
        ("x' = varphi - phi*x", "would be one name"),
        (r"\dot x = \left(\begin{array}{cc} -1 & -2 \\ -3 & -1 \end{array}\right) x", "matrices"),
        (r"\dot x = \begin{cases} -x \\ -2x \end{cases}", "cases inside a formula"),
        ("x' = [-1 -2]*x", "matrices"),
        ("x' = -x; y = a^x(t)", "may belong to a or to x"),
        (r"{}^{C}{}^{H}D^a x = -x", "marked 'CH'"),
        ("R' = -ℜ R", "two fonts"),
        ("D^{RL} x = -x", "a mark for its order"),
        ("x' = a x; a = 2×10−3", "ambiguous"),
        ("x' = 0·8x", "ambiguous"),
        (r"\dot x = \mathbf{1}(x - 1)", "an indicator"),
        (r"\dot x = -\phi _1 x + \varphi_{1} x", "would be one name"),
        (r"\hat{\dot x} = -x", "its dot inside"),
        ("x' = 𝜙x - 𝜑x", "would be one name"),
        (r"\dot S = -{\phi}S + \varphi{S}", "would be one name"),
        ("x' = -k x; k = 0.333...", "leaves something out"),
        (r"\dot x = -a x \\ (1 - x), \quad a \in \mathbb{R}", "no equation"),
        (r"\dot x = -x \\ + 2y \;\; y \in \mathbb{R}", "give names"),
        ("x' = -t x, t = 0", "t is the time"),
        ("x' = -1.5d-3*x", "ambiguous"),
        ("x' = -x + y, y' <= -y", "a condition takes none"),
        (r"\dot x = a - k^-x", "stands as a superscript"),
        ("x'' + 0D_t^0.5 x + x = 0", "may be its start"),
        ("x' = -2.5 × 10 −3 x", "ambiguous"),
        ("x' = -2.5 E-03 x", "ambiguous"),
        ("x' = y; -x", "no equation"),
        ("x' = φ - ϕ x", "would be one name"),
        ("x' = -a x; a = 2.5x10^-3", "the letter x"),
        (r"x'' + \frac{d}{dt} x^3 + x = 0", "derivative of a power"),
        ("x'' = -x; v = x'", "for an output v"),
        ("x' = -1 e-3 x", "ambiguous"),
        ("x' = -x.^2.^3", "group in two ways"),
        ("x' = -a x, a > 0\n- 1", "no equation"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ef.InputError, match=cause):
        ef.system(equations=text)


@pytest.mark.parametrize("function", [sp.gamma, sp.Si, sp.Function("p")])
def test_a_sympy_function_is_never_a_factor(function):
    x = sp.Function("x")(t := sp.Symbol("t"))
    with pytest.raises(ef.InputError, match="function"):
        ef.system(equations=sp.Eq(x.diff(t), function(x + 1)))


def test_two_bounds_around_a_list_under_assume_have_a_notice():
    with pytest.warns(ef.InputWarning, match="0 < a and b < 1"):
        ef.Continuous("[a + b]", assume="0 < a, b < 1")


def test_a_typed_decimal_one_is_printed_as_no_factor():
    assert "x' = 1 - x" in str(ef.system(equations="x' = 1.0 - x"))


def test_orders_that_may_go_to_other_states_have_a_notice():
    with pytest.warns(ef.InputWarning, match="go to alpha, beta in turn"):
        ef.system(equations="D^alpha x = -x; D^beta y = x - y", states="y, x", order=[0.5, 0.7])


def test_a_sympy_exponent_keeps_its_time():
    x = sp.Function("x")(t := sp.Symbol("t"))
    found = ef.system(equations=sp.Eq(x.diff(t), sp.Symbol("a") ** x))
    assert str(found) == str(ef.system(equations="x' = a^x"))


def test_a_listed_k_keeps_its_condition():
    model = ef.system(equations="x(k+1) = (1 - k) x(k), 0 < k < 1", parameters="k")
    assert model.stability().status == "holds"


@pytest.mark.parametrize("keys", [{"A": "[-exp(-at)]"}, {"A": -1, "B": 1, "u": "sin(wt)"}])
def test_time_inside_a_name_has_a_notice_in_any_key(keys):
    with pytest.warns(ef.InputWarning, match="for a function of time"):
        ef.Continuous(**keys)


def test_a_listed_rate_with_a_subscript_is_no_operator():
    typed = ef.system(equations=r"D_t^a x = -D_1^a x", parameters="D_1, D")
    assert typed == ef.system(equations="D^a x = -(D1^a)*x")
