"""A plant with workers as a CP-SAT model. Workers follow the clock, and are held while their work pauses."""

from itertools import groupby, pairwise

import numpy as np
from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from fjsp.model.arrays import NONE, Ints, Timetable
from fjsp.model.plant import STAFFED
from fjsp.model.problem import Problem
from fjsp.solvers.core.orders import as_timed
from fjsp.solvers.exact.plant_formulation import PlantFormulation


class StaffedFormulation(PlantFormulation):
    """On a machine, one option stands for all that differ only in their worker. Set-ups lie in the gaps there."""

    def __init__(self, problem: Problem, hint: Timetable, hint_cost: float, for_tardiness: bool) -> None:
        plant = problem.plant
        self._is_work, self._worker = plant.is_work.tolist(), plant.resources[STAFFED]
        self._hinted_nodes = as_timed(plant, hint).timing.nodes[:-1]
        self._lengths: list[IntVar] = []  # by operation: in the open time of its calendar
        self._held: list[IntVar] = []  # in its machine's, with the pauses for its worker
        self._peers: dict[int, list[int]] = {}  # by the option that stands for them
        self._presence: dict[int, IntVar] = {}
        super().__init__(problem, hint, hint_cost, for_tardiness)

    def _ends_of(self, hint: Timetable) -> Ints:
        return self._hinted_nodes["end"]

    @property
    def _soonest_starts(self) -> Ints:
        return super()._soonest_starts * self.plant.is_work

    def _takes_time(self, option: int) -> bool:
        return bool(self.duration[option] or (not self._is_work[self.owner[option]] and self._worker[option] != NONE))

    def _add_operation(self, op: int) -> None:
        if self._is_work[op]:
            super()._add_operation(op)
            return
        model, options = self.model, slice(*self.tasks.first_option[op : op + 2])
        chosen = self.chosen[options]
        model.add_exactly_one(chosen)
        self._add_length(op, length := self._variable(0, self.horizon, self._hinted_nodes["duration"][op]))
        model.add(length >= 1).only_enforce_if(~chosen[0])
        model.add(self.starts[op] == 0).only_enforce_if(chosen[0])
        model.add(self.starts[op] >= LinearExpr.weighted_sum(chosen, self._options["ready"][options].tolist()))
        model.add(self.ends[op] <= self.starts[op + 1])

    def _add_length(self, op: int, length: IntVar) -> None:
        model, options = self.model, slice(*self.tasks.first_option[op : op + 2])
        calendar, machine, held = self.plant.staffing["calendar"], self.tasks.machine, length
        opens, closes = self._add_open_times(op, calendar, length)
        model.add(closes == opens + length)
        if (calendar[options] != machine[options]).any():
            opens, closes = self._add_open_times(op, machine, length)
            node = self._hinted_nodes[op]
            held = self._variable(0, self.horizon, node["open_end"] - self._worked(node["machine"], node["start"]))
            model.add(closes == opens + held)
            model.add_linear_constraint(held - length, 0, self.horizon)
            model.add(held <= self.ends[op] - self.starts[op])
        self._opens.append(opens)
        self._closes.append(closes)
        self._lengths.append(length)
        self._held.append(held)

    def _add_machine(self, machine: int, options: list[int]) -> None:
        work = [option for option in options if self._is_work[self.owner[option]]]
        # Work of no time is kept apart, as its order on the machine is a rule of its own.
        groups = [list(peers) for _, peers in groupby(work, lambda o: (self.owner[o], self.duration[o] > 0))]
        for peers in groups:
            self._peers[peers[0]], self._presence[peers[0]] = peers, self._any_of(peers)
        for peers in groups:
            self._add_setters(peers[0])
        if groups:
            super()._add_machine(machine, [peers[0] for peers in groups])

    def _any_of(self, options: list[int]) -> IntVar:
        """Of one operation."""
        if len(options) == 1:
            return self.chosen[options[0]]
        flag = self._variable(0, 1, self._hint.option[self.owner[options[0]]] in options)
        self.model.add(flag == LinearExpr.sum([self.chosen[option] for option in options]))
        return flag

    def _setters(self, option: int) -> range:
        staffing, first = self.plant.staffing[option], self.tasks.first_option[self.owner[option] - 1]
        return range(first + staffing["first_setter"], first + staffing["stop_setter"])

    def _add_setters(self, option: int) -> None:
        """Its set-up is on this machine, or is not needed."""
        setup = self.owner[option] - 1
        if setup >= 0 and not self._is_work[setup]:
            allowed = [self.chosen[each] for each in (self.tasks.first_option[setup], *self._setters(option))]
            self.model.add_bool_or(allowed).only_enforce_if(self._present(option))

    def _present(self, option: int) -> IntVar:
        return self._presence[option]

    def _is_hinted(self, option: int) -> bool:
        return self._hint.option[self.owner[option]] in self._peers[option]

    def _interval(self, option: int, begin: LinearExpr, setup: int) -> IntervalVar:
        op = self.owner[option]
        return self.model.new_optional_interval_var(
            begin, self._held[op] + setup, self._closes[op], self._present(option), ""
        )

    def _order_matters(self, options: list[int]) -> bool:
        return any(map(self._setters, options)) or super()._order_matters(options)

    def _add_arc(self, before: int, option: int, setup: int, free: IntVar | int, follows: IntVar) -> None:
        super()._add_arc(before, option, setup, free, follows)
        if not self._setters(option):
            return
        op, own = self.owner[option], self._options[option]
        if before != NONE:  # without the step that orders work of no time
            setup = int(own["setup"] + self.plant.changeover[self._options["row"][before] + own["column"]])
        self.model.add(self._lengths[op - 1] == setup).only_enforce_if(follows)
        if setup:
            self.model.add(self._opens[op - 1] >= free).only_enforce_if(follows)

    def _add_on_time(self, machine: int, leads: dict[int, tuple], queue: list[int], used: IntVar, ready: int) -> IntVar:
        on = super()._add_on_time(machine, leads, queue, used, ready)
        for setter in {setter for option in leads for setter in self._setters(option)}:
            self.model.add(on <= self._opens[self.owner[setter]]).only_enforce_if(self.chosen[setter])
        return on

    def _hinted_on(self, machine: int, first: int) -> int:
        if self._setters(first) and self._first_setup[first]:
            return self._worked(machine, self._hint.start[self.owner[first] - 1])
        return super()._hinted_on(machine, first)

    def _minimise(self, scale: float | None = None) -> None:
        spans = [self._variable(0, self.horizon, span) for span in self._hint_ends - self._hint.start]
        for start, span, end in zip(self.starts, spans, self.ends, strict=True):
            self.model.add(end == start + span)
        for worker in np.setdiff1d(self._worker, NONE):
            self._add_worker(np.flatnonzero(self._worker == worker).tolist(), spans)
        for op in np.flatnonzero(self._frozen):
            self.model.add(self.chosen[self._hint.option[op]] == 1)
        super()._minimise(scale)

    def _add_worker(self, options: list[int], spans: list[IntVar]) -> None:
        model = self.model
        tasks = {op: self._any_of(list(own)) for op, own in groupby(options, self.owner.__getitem__)}
        model.add_no_overlap(
            model.new_optional_interval_var(self.starts[op], spans[op], self.ends[op], flag, "")
            for op, flag in tasks.items()
        )
        hinted = set(self._hint.option[self._frozen > 0].tolist())
        frozen = [self.owner[option] for option in options if option in hinted]
        frozen.sort(key=lambda op: (self._hint.start[op], self._hint_ends[op]))
        for before, op in pairwise(frozen):
            model.add(self.starts[op] >= self.ends[before])
        for op, flag in tasks.items() if frozen else ():
            if self._is_work[op] and not self._frozen[op]:
                model.add(self.starts[op] >= self.ends[frozen[-1]]).only_enforce_if(flag)
