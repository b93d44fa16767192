"""A plant's `Problem` as a CP-SAT model. Jobs follow the clock, and each machine its own open time."""

from itertools import pairwise, permutations

import numpy as np
from ortools.sat.python.cp_model import IntervalVar, IntVar, LinearExpr

from fjsp.model.arrays import NONE, Ints, Timetable
from fjsp.model.calendar import Calendar
from fjsp.model.errors import InputError
from fjsp.model.plant import QUEUED
from fjsp.model.problem import Problem
from fjsp.model.time import ticks
from fjsp.solvers.core.price import ends_of
from fjsp.solvers.core.rules import setup_matrix
from fjsp.solvers.exact.formulation import Formulation
from fjsp.solvers.exact.whole_cost import LARGEST_OBJECTIVE, Term
from fjsp.solvers.optimality import attainable_dues, lateness_after

MOST_CHOICES = 300_000  # of an open span for an operation, or of the next operation on a machine
_ROOMY_CHOICES = 20_000  # with more open spans than this, the horizon is cut, and the search proves nothing
_LARGEST_SUM = 2**61  # CP-SAT refuses a sum that might overflow


class PlantFormulation(Formulation):
    """With `for_tardiness`, it minimises that alone. Else, where tardiness comes first, it keeps the hint's."""

    def __init__(self, problem: Problem, hint: Timetable, hint_cost: float, for_tardiness: bool) -> None:
        self.plant, self.lateness, self.for_tardiness = problem.plant, problem.lateness, for_tardiness
        operations, self._options = self.plant.operations, self.plant.options
        self._due, self._weight, self._pin = operations["due"], operations["weight"], operations["pin"]
        self._wait, self._frozen = operations["wait"], operations["frozen"]
        self._setup, self._first_setup = self._options["setup"], self._options["first_setup"]
        self.now, self.calendars = ticks(problem.backlog.now), problem.backlog.joined.calendars
        self._dated: list[int] = np.flatnonzero(self._weight).tolist()
        self._attainable = attainable_dues(problem)
        self.rounds_tardiness = False  # whether the tardiness is too large to be counted exactly
        self._choices = 0
        self._opens: list[IntVar] = []  # by operation: its start and end in open time
        self._closes: list[IntVar] = []
        super().__init__(problem, hint, hint_cost)

    def _ends_of(self, hint: Timetable) -> Ints:
        return ends_of(self.plant, hint)

    @property
    def _hinted_makespan(self) -> int:
        return int((self._hint_ends + self._options["tail"][self._hint.option]).max(initial=self.tasks.fixed_end))

    def _worked(self, calendar: int, time: int) -> int:
        return self.calendars[calendar].between(self.now, self.now + int(time) * self.tasks.step) // self.tasks.step

    def _spans(self, calendar: Calendar, horizon: int) -> list[tuple[int, int, int]]:
        """When each opens and closes, and its clock time less its open time."""
        now, step, spans = self.now, self.tasks.step, []
        for opens, closes in calendar.spans(now, now + (horizon + 1) * step):
            spans.append(
                ((opens - now) // step, (closes - now) // step, (opens - now - calendar.between(now, opens)) // step)
            )
            if len(spans) > MOST_CHOICES:
                break
        return spans

    def _horizon(self, hint_cost: float) -> int:
        tasks, plant, prices = self.tasks, self.plant, self.prices
        # All other work ends, with its wait, before one of these does.
        last = np.flatnonzero(
            (plant.operations["first_successor"] == plant.operations["stop_successor"]) & plant.is_work
        )
        calendars, hinted = set(self.calendars), self._hinted_makespan
        # Across closed hours, waiting may save idle time, so work done in a row does not bound every optimum.
        waits = prices.idle.any() and not self.for_tardiness and not all(c.is_always_open for c in calendars)
        bounds = [] if waits else [self._in_a_row()]
        if prices.makespan and not self.for_tardiness:
            bounds.append(self._affordable(hint_cost))
        if self.lateness.comes_first and self._weight[last].all():
            late = lateness_after(plant, self._due, self._hint_ends)
            bounds.append(
                max(int(self._due[op]) + late // int(self._weight[op]) + int(self._wait[op]) for op in last) + 1
            )
        horizon = max(hinted, min(min(bounds, default=0) or self._in_a_row(), self._latest))
        spans = max(len(self._spans(calendar, horizon)) for calendar in calendars)
        is_cut = spans > 1 and spans * len(tasks.job) > _ROOMY_CHOICES and horizon > 2 * hinted
        self.proves = bool(bounds) and not is_cut
        return 2 * hinted if is_cut else horizon

    def _in_a_row(self) -> int:
        """When all work would end, one operation after another, if each were the longest and on the worst machine."""
        tasks, plant, calendars = self.tasks, self.plant, set(self.calendars)
        longest = int((tasks.duration + np.maximum(self._first_setup, self._setup + plant.changeover.max())).max()) + 1
        longest_lag = int(self._wait.max() + plant.travel.max())
        end = self.now + max(self._all_ready, int(self._pin.max()), int(self._options["ready"].max())) * tasks.step
        for _ in tasks.job:
            end = max(calendar.end(end, longest * tasks.step) for calendar in calendars) + longest_lag * tasks.step
        return (end - self.now) // tasks.step

    def _count(self, choices: int) -> None:
        self._choices += choices
        if self._choices > MOST_CHOICES:
            raise InputError(f"this plant is too large for exact, which takes {MOST_CHOICES:,} choices. Use memetic")

    def _add_precedence(self, op: int) -> None:
        """The part comes from the fixed work and from each predecessor, after its wait and its travel."""
        model, operation = self.model, self.plant.operations[op]
        options = range(operation["first_option"], operation["stop_option"])
        chosen, ready = [self.chosen[option] for option in options], self._options["ready"][options]
        if (ready > self.tasks.job_ready[self.tasks.job[op]]).any():
            model.add(self.starts[op] >= LinearExpr.weighted_sum(chosen, ready.tolist()))
        leaves = self.ends[op] + int(operation["wait"])
        successors = self.plant.successors[operation["first_successor"] : operation["stop_successor"]].tolist()
        if not successors:
            model.add(self.ends[op] + int(self._options["tail"][options[0]]) <= self.makespan)
        for successor in successors:
            following = range(*self.tasks.first_option[successor : successor + 2])
            travel = self.plant.travel[np.ix_(self._options["site"][options], self._options["site"][following])]
            model.add(leaves + int(travel.min()) <= self.starts[successor])
            for flag, times in zip(chosen, travel, strict=True):
                if times.max() > travel.min():
                    way = LinearExpr.weighted_sum([self.chosen[option] for option in following], times.tolist())
                    model.add(leaves + way <= self.starts[successor]).only_enforce_if(flag)

    def _add_length(self, op: int, length: IntVar) -> None:
        opens, closes = self._add_open_times(op, self.tasks.machine, length)
        self.model.add(closes == opens + length)
        self._opens.append(opens)
        self._closes.append(closes)

    def _add_open_times(self, op: int, calendar_of: Ints, length: IntVar) -> tuple[IntVar, IntVar]:
        """Its start and end in open time, given each option's calendar."""
        tasks, model, hinted = self.tasks, self.model, int(self._hint.option[op])
        opens = self._variable(0, self.horizon, self._worked(calendar_of[hinted], self._hint.start[op]))
        closes = self._variable(0, self.horizon, self._worked(calendar_of[hinted], self._hint_ends[op]))
        model.add(self.ends[op] >= self.starts[op] + length)
        by_calendar: dict[Calendar, list[int]] = {}
        for option in range(tasks.first_option[op], tasks.first_option[op + 1]):
            by_calendar.setdefault(self.calendars[calendar_of[option]], []).append(option)
            if not self._takes_time(option):
                model.add(self.ends[op] == self.starts[op]).only_enforce_if(self.chosen[option])
        if all(calendar.is_always_open for calendar in by_calendar):
            model.add(self.starts[op] == opens)
            model.add(self.ends[op] == closes)
            return opens, closes
        for calendar, options in by_calendar.items():
            spans, lasting = self._spans(calendar, self.horizon), list(filter(self._takes_time, options))
            self._add_spans(spans, options, self.starts[op], opens, self._hint.start[op] if hinted in options else NONE)
            last = self._hint_ends[op] - 1 if hinted in lasting else NONE
            self._add_spans(spans, lasting, self.ends[op] - 1, closes - 1, last)
        return opens, closes

    def _takes_time(self, option: int) -> bool:
        return self.duration[option] > 0

    def _add_spans(
        self, spans: list[tuple[int, int, int]], options: list[int], clock: LinearExpr, work: LinearExpr, hint: int
    ) -> None:
        """On these options, the moment lies in one open span, and there the two times differ by its offset."""
        self._count(len(spans))
        inside = [self._variable(0, 1, opens <= hint < closes) for opens, closes, _ in spans]
        self.model.add(LinearExpr.sum(inside) == LinearExpr.sum([self.chosen[option] for option in options]))
        for flag, (opens, closes, offset) in zip(inside, spans, strict=True):
            self.model.add_linear_constraint(clock, opens, closes - 1).only_enforce_if(flag)
            self.model.add(clock == work + offset).only_enforce_if(flag)

    def _add_machine(self, machine: int, options: list[int]) -> None:
        tasks, plant, model = self.tasks, self.plant, self.model
        ready, own = self._worked(machine, tasks.machine_ready[machine]), self._setup[options]
        least = np.minimum(own, self._first_setup[options]).tolist()
        begins = [self._opens[self.owner[o]] - setup for o, setup in zip(options, least, strict=True)]
        if plant.resources[QUEUED, options[0]] == NONE:
            self._add_supplier(options, ready)
            return
        intervals = []
        for option, begin, setup in zip(options, begins, least, strict=True):
            intervals.append(self._interval(option, begin, setup))
            model.add(begin >= ready).only_enforce_if(self._present(option))
        model.add_no_overlap(intervals)
        queue = list(filter(self._is_hinted, options))
        queue.sort(key=lambda option: (self._hint.start[self.owner[option]], self.duration[option] > 0))
        used = self._variable(0, 1, bool(queue))
        model.add_max_equality(used, [self._present(option) for option in options])
        leads = {o: (begin, self._present(o)) for o, begin in zip(options, begins, strict=True)}
        if self._order_matters(options):
            leads |= self._add_order(options, queue, used, ready)
        self._add_frozen(options, queue)
        if self.prices.idle[machine] and not self.for_tardiness:
            self._add_on_time(machine, leads, queue, used, ready)

    def _present(self, option: int) -> IntVar:
        """Whether its operation is on its machine."""
        return self.chosen[option]

    def _is_hinted(self, option: int) -> bool:
        return bool(self._hint.option[self.owner[option]] == option)

    def _interval(self, option: int, begin: LinearExpr, setup: int) -> IntervalVar:
        size = setup + self.duration[option]
        return self.model.new_optional_fixed_size_interval_var(begin, size, self._present(option), "")

    def _add_supplier(self, options: list[int], ready: int) -> None:
        """Each operation has it to itself."""
        for option in options:
            set_up = ready + int(self._first_setup[option])
            self.model.add(self._opens[self.owner[option]] >= set_up).only_enforce_if(self._present(option))

    def _order_matters(self, options: list[int]) -> bool:
        plant = self.plant
        if len(plant.changeover) == 1:
            return False
        changes = plant.changeover[
            np.add.outer(np.unique(self._options["row"][options]), np.unique(self._options["column"][options]))
        ]
        ties = np.count_nonzero(self.tasks.duration[options] == 0) > 1
        return bool(changes.any() or ties or (self._first_setup[options] != self._setup[options]).any())

    def _add_order(self, options: list[int], queue: list[int], used: IntVar, ready: int) -> dict[int, tuple]:
        """A circuit through the machine's work. Returns each option's set-up start as the first, and that flag."""
        self._count(len(options) ** 2)
        model, hinted = self.model, set(pairwise([NONE, *queue, NONE]))
        setups, nodes = setup_matrix(self.plant, np.array(options)), [NONE, *options]
        arcs = [(0, 0, ~used), *((n, n, ~self._present(o)) for n, o in enumerate(options, 1))]
        leads: dict[int, tuple] = {}
        for (a, before), (b, option) in permutations(enumerate(nodes), 2):
            arcs.append((a, b, follows := self._variable(0, 1, (before, option) in hinted)))
            if option != NONE:
                setup = int(self._first_setup[option] if before == NONE else setups[a - 1, b - 1])
                self._add_arc(
                    before, option, setup, ready if before == NONE else self._closes[self.owner[before]], follows
                )
                leads |= {option: (self._opens[self.owner[option]] - setup, follows)} if before == NONE else {}
        model.add_circuit(arcs)
        return leads

    def _add_arc(self, before: int, option: int, setup: int, free: IntVar | int, follows: IntVar) -> None:
        """If the option follows the other or NONE, its machine is `free` then."""
        self.model.add(self._opens[self.owner[option]] - setup >= free).only_enforce_if(follows)

    def _add_frozen(self, options: list[int], queue: list[int]) -> None:
        frozen = [self.owner[option] for option in queue if self._frozen[self.owner[option]]]
        for before, op in pairwise(frozen):
            self.model.add(self._opens[op] >= self._closes[before])
        for option in options if frozen else ():
            if not self._frozen[op := self.owner[option]]:
                self.model.add(self._opens[op] >= self._closes[frozen[-1]]).only_enforce_if(self._present(option))

    def _add_on_time(self, machine: int, leads: dict[int, tuple], queue: list[int], used: IntVar, ready: int) -> IntVar:
        """Returns when it is switched on."""
        model, hints = self.model, (0, 0, 0)
        if queue:
            ops = [self.owner[option] for option in queue]
            start = self._hinted_on(machine, queue[0]) if self.tasks.idled[machine] == NONE else ready
            end = self._worked(machine, self._hint_ends[ops[-1]])
            hints = start, end, end - start - int(self.tasks.duration[self._hint.option[ops]].sum())
        on, off, idle = (self._variable(0, self.horizon, hint) for hint in hints)
        for option, (begin, is_first) in leads.items():
            model.add(on <= begin).only_enforce_if(is_first)
            model.add(off >= self._closes[self.owner[option]]).only_enforce_if(self._present(option))
        options = np.flatnonzero(self.tasks.machine == machine).tolist()
        busy = LinearExpr.weighted_sum([self.chosen[o] for o in options], [self.duration[o] for o in options])
        model.add(off == on + busy + idle)
        self._price_idling(machine, on, idle, used, ready)
        return on

    def _hinted_on(self, machine: int, first: int) -> int:
        return self._worked(machine, self._hint.start[self.owner[first]]) - int(self._first_setup[first])

    def _minimise(self, scale: float | None = None) -> None:
        for op in np.flatnonzero(self._pin != NONE):
            self.model.add(self.starts[op] == int(self._pin[op]))
        if self.for_tardiness:
            self._terms = self._ranked_lateness()[0]
            scale = 1.0
        elif self.lateness.comes_first:
            self._keep_tardiness()
        else:
            terms = self._lateness(self._due)
            self._terms += [term._replace(price=self.lateness.price * term.price) for term in terms]
            self.constant -= self.lateness.price * self.lateness.least
        super()._minimise(scale)

    def _lateness(self, dues: Ints, total: int | None = None, unit: int = 1) -> list[Term]:
        """How late each job is, in units of so many steps, priced by its weight. None alone exceeds the `total`."""
        terms = []
        for op in self._dated:
            due, most = int(dues[op]), -(-self._most_late(op, dues, total) // unit)
            late = self._variable(0, most, -(-max(0, self._hint_ends[op] - due) // unit))
            self.model.add(unit * late >= self.ends[op] - due)
            terms.append(Term(self._weight[op], late, most, int(self._attainable[op]) - due))
        return terms

    def _most_late(self, op: int, dues: Ints, total: int | None) -> int:
        most = max(0, self.horizon - int(dues[op]))
        return most if total is None else min(most, total // int(self._weight[op]))

    def _ranked_lateness(self) -> tuple[list[Term], Ints]:
        """For a tardiness that comes first: its terms, and the due dates that they count from.

        Where it is large, they count only what is avoidable, and only up to the hint's. If that is still too
        large, they count in coarser units, which proves nothing.
        """
        plant = self.plant
        if lateness_after(plant, self._due, np.full_like(self._due, self.horizon)) <= LARGEST_OBJECTIVE:
            return self._lateness(self._due), self._due
        dues, total = self._attainable, lateness_after(plant, self._attainable, self._hint_ends)
        largest = sum(int(self._weight[op]) * self._most_late(op, dues, total) for op in self._dated)
        self.passes_floats, self.rounds_tardiness = True, largest >= _LARGEST_SUM
        self.proves = self.proves and not self.rounds_tardiness
        return self._lateness(dues, total, unit=largest // _LARGEST_SUM + 1), dues

    def _keep_tardiness(self) -> None:
        terms, dues = self._ranked_lateness()
        if self.rounds_tardiness:  # the sum cannot be stated, so no job may be later than in the hint
            for op in self._dated:
                self.model.add(self.ends[op] <= int(max(dues[op], self._hint_ends[op])))
            return
        total = LinearExpr.weighted_sum([term.variable for term in terms], [int(term.price) for term in terms])
        self.model.add(total <= lateness_after(self.plant, dues, self._hint_ends))
