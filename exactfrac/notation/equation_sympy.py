"""A SymPy equation as the text that states it."""

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from exactfrac.errors import InputError, quoted
from exactfrac.notation.evaluation import Evaluator
from exactfrac.notation.floats import spelled
from exactfrac.notation.names import canonical


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        if not (name := canonical(symbol.name)).isidentifier() or "dot{" in symbol.name:
            raise InputError(f"{quoted(symbol.name)} is not a name; rename the symbol")
        return name

    def _print_Function(self, call: sp.Function) -> str:
        if not isinstance(call, AppliedUndef):
            if (name := type(call).__name__).lower() not in Evaluator().functions:
                raise InputError(f"the function {quoted(name)} is not supported")
            return str(super()._print_Function(call))
        argument = sp.Add(*call.args)
        terms = sorted(sp.Add.make_args(argument), key=lambda term: not term.is_Symbol)
        inner = "+".join(map(self._print, terms)).replace("+-", "-")
        is_timed = any(x.is_Symbol and x.name in "tknijm" for x in terms)
        if len(call.args) != 1 or argument.atoms(AppliedUndef) or not (is_timed or argument == 0):
            raise InputError(f"{quoted(str(call))} must be a function of time alone")
        return f"{canonical(call.name)}({inner})"

    def _print_Derivative(self, derivative: sp.Derivative) -> str:
        (time, count), *others = derivative.variable_count
        if others or not isinstance(derivative.expr, AppliedUndef) or time.name != "t":
            raise InputError(f"{quoted(str(derivative))} must be a derivative of a state by t")
        order = self._print(count)
        return f"(d^({order}) {self._print(derivative.expr)}/dt^({order}))"

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> str:
        if power.exp.is_Number:
            return str(super()._print_Pow(power, rational))
        return f"({self._print(power.base)})^({self._print(power.exp)})"

    def _print_Float(self, number: sp.Float) -> str:
        return f"({spelled(number)})" if number < 0 else str(spelled(number))

    def _print_Exp1(self, _: sp.Expr) -> str:
        return "exp(1)"

    def _print_Pi(self, _: sp.Expr) -> str:
        return "(4*atan(1))"  # A symbol may be named pi.

    def _print_NumberSymbol(self, number: sp.NumberSymbol) -> str:
        raise InputError(f"the constant {number} is not supported; give a number or a symbol")

    _print_GoldenRatio = _print_TribonacciConstant = _print_NumberSymbol
    _print_EulerGamma = _print_Catalan = _print_NumberSymbol

    def _print_ImaginaryUnit(self, _: sp.Expr) -> str:
        raise InputError("it is complex, and only real numbers are allowed")


def as_text(equation: sp.Eq) -> str:
    plain, timed = ({x.name for x in equation.atoms(kind)} for kind in (sp.Symbol, AppliedUndef))
    if both := sorted(plain & timed):
        raise InputError(f"{quoted(both[0])} is both a symbol and a function; rename one of them")
    return " = ".join(_Printer().doprint(side) for side in equation.args)


def names_in(equation: sp.Eq) -> set[str]:
    """These are whole names, whatever they look like."""
    return {canonical(x.name) for x in equation.atoms(sp.Symbol, AppliedUndef)}
