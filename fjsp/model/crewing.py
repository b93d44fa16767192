"""Who can still do each operation: workers who are not gone for good, and whose hours meet the machine's."""

from collections.abc import Container, Iterable, Sequence

from fjsp.model.jobs import Operation, Times
from fjsp.model.schedule import Key
from fjsp.model.shop import Shop


class Crewing:
    """`lost` has the machines that are never repaired, and the workers who never return."""

    def __init__(self, shop: Shop, lost: Container[str]) -> None:
        self.shop, self._lost = shop, lost
        self._able: dict[tuple[str, Sequence[str]], list[str]] = {}
        tables = {id(pairs): pairs for pairs in shop.changeover_times.values()} if shop.workers else {}
        self._changed_to = {at: {pair[1] for pair, time in pairs.items() if time} for at, pairs in tables.items()}

    def usable(self, key: Key, times: Times) -> Times:
        """These times, on the machines that can still do the work. One that needs an operator has a time for each."""
        if not self.shop.workers:
            return {machine: time for machine, time in times.items() if machine not in self._lost}
        given, found = Operation.of(times), dict[str, float | Times]()
        for machine in (machine for machine in given if machine not in self._lost):
            crew = self.shop.crew(key, machine)
            if crew.setters and self._may_need_setup(key, machine) and not self._of(machine, crew.setters):
                continue
            if not crew.operators:
                found[machine] = given[machine]
            elif operators := self._of(machine, crew.operators):
                own = given.workers.get(machine, {})
                found[machine] = {worker: own.get(worker, given[machine]) for worker in operators}
        return Operation(found)

    def setters(self, key: Key, machine: str) -> Sequence[str]:
        """None if the operation needs no set-up there, or nobody for it."""
        return self._of(machine, self.shop.crew(key, machine).setters) if self._may_need_setup(key, machine) else ()

    def pairs(self, pending: Iterable[tuple[str, int, Times]]) -> list[tuple[str, str]]:
        """Each machine with each worker who may set it up or run it for this work."""
        found: dict[str, dict[str, object]] = {}
        for job, number, times in pending:
            operators = getattr(times, "workers", {})
            for machine in times:
                found.setdefault(machine, {}).update(operators.get(machine, {}))
                found[machine].update(dict.fromkeys(self.setters((job, number), machine)))
        return [(machine, worker) for machine, workers in found.items() for worker in workers]

    def hindrance(self, key: Key, machines: Sequence[str]) -> str:
        """Why none of these machines is usable, and what would help."""
        if all(machine in self._lost for machine in machines):
            return "which is never repaired. Give a repair time, or cancel the job"
        crews = (self.shop.crew(key, machine) for machine in machines)
        if gone := sorted({worker for crew in crews for duty in crew for worker in duty if worker in self._lost}):
            return f"where nobody takes over from {', '.join(gone[:5])}. Give a time of return, or cancel the job"
        return "where none of its workers has any weekly hours in common with the machine"

    def _may_need_setup(self, key: Key, machine: str) -> bool:
        shop = self.shop
        if not shop.has_setups:
            return False
        families = self._changed_to[id(shop.changeover_times[machine])]
        return bool(shop.routes[key[0]][key[1] - 1].setup_on(machine)) or shop.family(*key) in families

    def _of(self, machine: str, workers: Sequence[str]) -> list[str]:
        if (machine, workers) not in self._able:
            here = [worker for worker in workers if worker not in self._lost]
            if self.shop.shifts:
                here = [worker for worker in here if self.shop.calendar(machine, worker).weekly_work]
            self._able[machine, workers] = here
        return self._able[machine, workers]
