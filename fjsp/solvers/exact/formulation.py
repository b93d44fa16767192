"""A `Problem` as a CP-SAT model."""

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from fjsp.model import limits
from fjsp.model.arrays import NONE, Ints, Timetable
from fjsp.model.problem import Problem
from fjsp.model.tasks import owners
from fjsp.model.time import ticks
from fjsp.solvers.exact.changes import limit_changes
from fjsp.solvers.exact.precision import summing_error
from fjsp.solvers.exact.whole_cost import LARGEST_OBJECTIVE, Term, WholeCost


class Formulation:
    """One start for each operation, one optional interval for each option, and an on-span for each machine."""

    passes_floats = False  # whether its objective may be too large for a float to hold exactly

    def __init__(self, problem: Problem, hint: Timetable, hint_cost: float) -> None:
        self.tasks, self.prices, self.model = problem.tasks, problem.prices, cp_model.CpModel()
        tasks = self.tasks
        self.owner, self.duration = owners(tasks).tolist(), tasks.duration.tolist()
        self._hint, self._hint_ends, self._is_move = hint, self._ends_of(hint), problem.is_move
        self.constant, self.proves = self.prices.constant, True  # it proves nothing if its horizon may cut off optima
        self._cost_error = summing_error(problem, hint_cost)
        self._latest = (ticks(limits.TIME) - ticks(problem.backlog.now)) // tasks.step  # no schedule may end later
        self.horizon = self._horizon(hint_cost)
        self.makespan = self._variable(problem.bound, self.horizon, self._hinted_makespan)
        ready = self._soonest_starts
        self.starts = [self._variable(low, self.horizon, start) for low, start in zip(ready, hint.start, strict=True)]
        self.ends = [self._variable(0, self.horizon, end) for end in self._hint_ends]
        self.chosen = [self._variable(0, 1, hint.option[op] == option) for option, op in enumerate(self.owner)]
        self._shifts: list[IntVar] = []
        self._terms = [Term(self.prices.makespan, self.makespan, self.horizon, problem.bound)]
        self._terms += [Term(cost, chosen, 1) for cost, chosen in zip(self.prices.option, self.chosen, strict=True)]
        for op in range(len(tasks.job)):
            self._add_operation(op)
        for machine in np.unique(tasks.machine).tolist():
            self._add_machine(machine, np.flatnonzero(tasks.machine == machine).tolist())
        if self.prices.shift:
            self._terms += [Term(self.prices.shift, shift, self._longest_shift) for shift in self.shifts()]
        if problem.most_changes is not None:
            limit_changes(self.model, problem, hint, self.starts, self.ends, self.chosen)
        self._minimise()

    def _variable(self, low: int, high: int, hint: int) -> IntVar:
        """CP-SAT starts from a hint at once only if every variable has one."""
        variable = self.model.new_int_var(int(low), int(high), "")
        self.model.add_hint(variable, int(hint))
        return variable

    def _ends_of(self, hint: Timetable) -> Ints:
        return hint.start + self.tasks.duration[hint.option]

    @property
    def _soonest_starts(self) -> Ints:
        return self.tasks.job_ready[self.tasks.job]

    @property
    def _hinted_makespan(self) -> int:
        return int(self._hint_ends.max(initial=self.tasks.fixed_end))

    def _horizon(self, hint_cost: float) -> int:
        """No optimum ends later than all work done in a row, or than the hint's cost could pay for."""
        tasks = self.tasks
        if len(tasks.job) == 0:
            return tasks.fixed_end
        horizon = self._all_ready + int(np.maximum.reduceat(tasks.duration, tasks.first_option[:-1]).sum())
        return min(horizon, self._affordable(hint_cost) if self.prices.makespan else self._latest)

    @property
    def _all_ready(self) -> int:
        tasks = self.tasks
        return max(
            tasks.fixed_end, *(int(times.max()) for times in (tasks.job_ready, tasks.machine_ready, tasks.old_start))
        )

    def _affordable(self, cost: float) -> int:
        prices = self.prices
        left = cost - prices.constant - np.minimum.reduceat(prices.option, self.tasks.first_option[:-1]).sum()
        left = float(max(left * (1 + 1e-9), left + self._cost_error))
        return int(min(left / float(prices.makespan) + 1, self._latest))

    def _add_operation(self, op: int) -> None:
        model, options = self.model, slice(*self.tasks.first_option[op : op + 2])
        chosen, durations = self.chosen[options], self.duration[options]
        model.add_exactly_one(chosen)
        length = model.new_int_var_from_domain(cp_model.Domain.from_values(durations), "")
        model.add_hint(length, self.duration[self._hint.option[op]])
        model.add(length == LinearExpr.weighted_sum(chosen, durations))
        self._add_length(op, length)
        self._add_precedence(op)

    def _add_precedence(self, op: int) -> None:
        is_last = op + 1 == self.tasks.first_op[self.tasks.job[op] + 1]
        self.model.add(self.ends[op] <= (self.makespan if is_last else self.starts[op + 1]))

    def _add_length(self, op: int, length: IntVar) -> None:
        self.model.add(self.ends[op] == self.starts[op] + length)

    def _add_machine(self, machine: int, options: list[int]) -> None:
        model, ready = self.model, int(self.tasks.machine_ready[machine])
        intervals = []
        for option in options:
            start, chosen = self.starts[self.owner[option]], self.chosen[option]
            intervals.append(model.new_optional_fixed_size_interval_var(start, self.duration[option], chosen, ""))
            if ready:
                model.add(start >= ready).only_enforce_if(chosen)
        model.add_no_overlap(intervals)
        busy = LinearExpr.weighted_sum([self.chosen[o] for o in options], [self.duration[o] for o in options])
        used = self._variable(0, 1, machine in self.tasks.machine[self._hint.option])
        model.add_max_equality(used, [self.chosen[option] for option in options])
        model.add(ready * used + busy <= self.makespan)  # implied, and it tightens the bound
        if self.prices.idle[machine]:
            self._add_idling(machine, options, busy, used)

    def _add_idling(self, machine: int, options: list[int], busy: LinearExpr, used: IntVar) -> None:
        model = self.model
        on, off, idle = (self._variable(0, self.horizon, hint) for hint in self._hinted_span(machine))
        for option in options:
            op = self.owner[option]
            model.add(on <= self.starts[op]).only_enforce_if(self.chosen[option])
            model.add(off >= self.ends[op]).only_enforce_if(self.chosen[option])
        model.add(off == on + busy + idle)
        model.add(off <= self.makespan)
        self._price_idling(machine, on, idle, used, int(self.tasks.machine_ready[machine]))

    def _price_idling(self, machine: int, on: IntVar, idle: IntVar, used: IntVar, ready: int) -> None:
        idled = int(self.tasks.idled[machine])
        if idled != NONE:  # it has worked before, so more work means that it has been on all along
            self.model.add(on == ready * used)
            self._terms.append(Term(self.prices.idle[machine] * idled, used, 1))
        self._terms.append(Term(self.prices.idle[machine], idle, self.horizon))

    def _hinted_span(self, machine: int) -> tuple[int, int, int]:
        tasks, here = self.tasks, self.tasks.machine[self._hint.option] == machine
        if not here.any():
            return 0, 0, 0
        starts, ends = self._hint.start[here], self._hint_ends[here]
        on = starts.min() if tasks.idled[machine] == NONE else tasks.machine_ready[machine]
        return on, ends.max(), ends.max() - on - (ends - starts).sum()

    @property
    def _longest_shift(self) -> int:
        return self.horizon + int(np.abs(self.tasks.old_start).max())

    def shifts(self) -> list[IntVar]:
        if not self._shifts:
            for op in np.flatnonzero(self.tasks.old_machine != NONE):
                old = int(self.tasks.old_start[op])
                self._shifts.append(self._variable(0, self._longest_shift, abs(self._hint.start[op] - old)))
                self.model.add_abs_equality(self._shifts[-1], self.starts[op] - old)
        return self._shifts

    def _minimise(self, scale: float | None = None) -> None:
        self.objective = WholeCost(self._terms, scale)
        self.model.minimize(self.objective.expression)

    def copy_from(self, solver: cp_model.CpSolver) -> cp_model.CpModel:
        """A copy of the model, whose search starts from this solution."""
        model = self.model.clone()
        _start_from(model, solver)
        return model

    def prefer_old_plan(self, proof: cp_model.CpSolver) -> None:
        """Hold the cost at its optimum, and minimise the operations moved, then the shift of starts."""
        self.model.add(self.objective.expression <= proof.value(self.objective.expression))
        self._hint = self.timetable(proof)
        _start_from(self.model, proof)
        moves = LinearExpr.sum([self.chosen[option] for option in np.flatnonzero(self._is_move)])
        per_move = min(len(self.shifts()) * self._longest_shift + 1, LARGEST_OBJECTIVE // len(self.chosen))
        self.model.minimize(per_move * moves + LinearExpr.sum(self.shifts()))

    def cost(self, objective: float) -> float:
        return self.constant + objective / self.objective.scale

    def timetable(self, solver: cp_model.CpSolver) -> Timetable:
        options = [option for option, chosen in enumerate(self.chosen) if solver.boolean_value(chosen)]
        starts = [solver.value(start) for start in self.starts]
        return Timetable(np.array(options, np.int64), np.array(starts, np.int64))


def _start_from(model: cp_model.CpModel, solver: cp_model.CpSolver) -> None:
    model.clear_hints()
    for index, value in zip(range(len(model.proto.variables)), solver.response_proto.solution, strict=False):
        model.add_hint(model.get_int_var_from_proto_index(index), value)
