"""Drives the program named on the command line through pySMT's generic solver wrapper."""

import sys

from pysmt.logics import QF_UFLIRA
from pysmt.shortcuts import GT, LT, Equals, Int, Real, Solver, Symbol, Times, ToReal, get_env
from pysmt.typing import INT, REAL


def main(program: str) -> None:
    get_env().factory.add_generic_solver("probity", [program, "--check", "-in"], [QF_UFLIRA])
    x, r = Symbol("x", INT), Symbol("r", REAL)
    with Solver(name="probity", logic=QF_UFLIRA) as solver:
        solver.add_assertion(GT(x, Int(4)))
        solver.add_assertion(Equals(Times(Real(-2), r), ToReal(x)))

        solver.push()
        solver.add_assertion(GT(r, Real(0)))
        assert not solver.solve()
        solver.pop()

        solver.add_assertion(LT(x, Int(6)))
        assert solver.solve()
        print(f"x = {solver.get_value(x)}, r = {solver.get_value(r)}")


if __name__ == "__main__":
    main(sys.argv[1])
