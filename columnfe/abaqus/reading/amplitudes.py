"""*Amplitude: a factor over time, of which a linear step needs only the last value."""

from typing import NamedTuple

import numpy as np

from columnfe.abaqus.faults import Fault
from columnfe.abaqus.reading.cards import Card
from columnfe.arrays import Floats


class Amplitude(NamedTuple):
    times: Floats
    values: Floats
    is_smooth: bool
    in_total_time: bool
    is_absolute: bool  # it replaces the magnitude

    def at(self, time: float) -> float:
        """Constant beyond either end. A smooth step is a quintic, flat to second order at its points."""
        position = float(np.interp(time, self.times, np.arange(len(self.times))))
        whole, share = divmod(position, 1)
        if self.is_smooth:
            share = share**3 * (10 - 15 * share + 6 * share**2)
        return float(np.interp(whole + share, np.arange(len(self.times)), self.values))


def read_amplitude(card: Card) -> Amplitude:
    definition, rows = card.choice("definition"), card.some_rows()
    if definition == "EQUALLYSPACED":
        card.required("fixed interval")
        values = np.array([each for row in rows for each in row.numbers(len(row.fields))])
        times = card.number("begin", 0) + card.number("fixed interval", 0) * np.arange(len(values))
    else:
        for row in rows:
            if len(row.fields) % 2:
                raise Fault("an amplitude needs pairs of a time and a value", row.place)
        times, values = np.reshape([each for row in rows for each in row.numbers(len(row.fields))], (-1, 2)).T
    times = times * card.number("scalex", 1) + card.number("shiftx", 0)
    if (np.diff(times) < 0).any():
        raise Fault("the amplitude's times must rise", card.place)
    return Amplitude(
        times,
        values * card.number("scaley", 1) + card.number("shifty", 0),
        definition == "SMOOTHSTEP",
        card.choice("time") == "TOTALTIME",
        card.choice("value") == "ABSOLUTE",
    )
