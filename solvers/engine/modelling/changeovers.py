"""Changeover times as one small matrix for each machine, however many families there are."""

from ....config.plant import Plant

UNNAMED, BARE = 0, 1


class Changeovers:
    """A setup is a row of a machine's matrix: a family that its table names, any other family, or none yet."""

    def __init__(self, plant: Plant) -> None:
        self.seconds: list[int] = []
        self.first: dict[str, int] = {}
        self._setups: dict[str, dict[str, int]] = {}
        self._families: dict[str | None, int] = {}
        for name, machine in plant.machines.items():
            if machine.changeover and not machine.unlimited:
                self._add(plant, name)

    def family(self, name: str | None) -> int:
        return self._families.setdefault(name, len(self._families))

    def setup(self, machine: str, family: str | None) -> int:
        return BARE if family is None else self._setups.get(machine, {}).get(family, UNNAMED)

    def count(self, machine: str) -> int:
        return len(self._setups[machine]) + 2 if machine in self._setups else 0

    def _add(self, plant: Plant, machine: str) -> None:
        table = plant.machines[machine].changeover
        # A family's name may hold a ">" too, so each one may be the divide.
        pairs = [(key[:at], key[at + 1 :]) for key in table for at, letter in enumerate(key) if letter == ">"]
        named = dict.fromkeys(family for pair in pairs for family in pair)
        setups = self._setups[machine] = {family: row for row, family in enumerate(named, 2)}
        size, usual = len(setups) + 2, plant.seconds(table.get("default", 0))
        matrix = [
            0 if row == BARE or row == column != UNNAMED else usual for row in range(size) for column in range(size)
        ]
        for before, after in pairs:
            matrix[setups[before] * size + setups[after]] = plant.changeover(machine, before, after)
        self.first[machine] = len(self.seconds)
        self.seconds += matrix
