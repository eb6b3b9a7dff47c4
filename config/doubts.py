"""Values that a plant may have, but that are more likely in another unit, or have no effect. They get a warning."""

from collections.abc import Iterator

from .mistakes import Key, Mistake
from .plant import Plant

MOST_EFFICIENCY = 10
MOST_PRICE = 5
# In these, and where none is named, a kWh costs far less than MOST_PRICE.
LARGE_CURRENCIES = ("", "EUR", "€", "USD", "$", "GBP", "£", "CHF", "CAD", "AUD", "NZD", "SGD", "PLN", "CNY", "RMB")


def doubts(plant: Plant) -> Iterator[Mistake]:
    for name, machine in plant.machines.items():
        if (factor := machine.efficiency) > MOST_EFFICIENCY:
            message = f"{factor:g} makes {name} {factor:g} times as fast, did you mean {factor / 100:g}?"
            yield Mistake(("machines", name, "efficiency"), message)
    if plant.alerts.quiet and "quiet" not in plant.alerts.on:
        yield Mistake(("alerts", "quiet"), "no such alert is sent, as alerts.on leaves it out: add quiet there")
    if plant.currency.upper() in LARGE_CURRENCIES:
        otherwise = " If it is right, name the currency." * (not plant.currency)
        for key, price in _prices(plant):
            if price > MOST_PRICE:
                meant = price / (100 if price < 100 else 1000)  # cents, or per MWh
                yield Mistake(key, f"{price:g} for one kWh is very dear, did you mean {meant:g}?{otherwise}")


def _prices(plant: Plant) -> Iterator[tuple[Key, float]]:
    tariff = plant.tariff
    yield ("tariff", "price"), tariff.price
    yield ("tariff", "surcharge"), tariff.surcharge
    for key, entries in (("bands", tariff.bands), ("fees", tariff.fees)):
        yield from ((("tariff", key, at, "price"), entry.price) for at, entry in enumerate(entries))
