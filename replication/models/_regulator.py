"""The UK regulator's formula for a guarantee against negative equity."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import Numbers, between, single
from replication.models.carry import CashAndCarry


class Regulator(CashAndCarry):
    """Black's formula at a given volatility, on a forward that grows at the interest rate less a
    given deferment rate. The volatility is one house's, so none is added for the house.
    """

    name, label, colour = "regulator", "UK regulator's test", "#56B4E9"
    deferment_rate: ClassVar[float]

    def forward(self, maturity: ArrayLike) -> Numbers:
        years = self.market.horizon(maturity)
        return self.market.spot * np.exp(-self.deferment_rate * years) / self.market.discount(years)

    def fitted_parameters(self) -> dict[str, float | dict[str, float]]:
        return {"deferment_rate": self.deferment_rate, "volatility": self._sigma}


def regulator(deferment_rate: float) -> type[Regulator]:
    rate = between("deferment_rate (0.01 is 1%)", single("deferment_rate", deferment_rate), 0, 0.2)
    return type(
        "Regulator",
        (Regulator,),
        {"deferment_rate": float(rate), "__doc__": Regulator.__doc__, "__module__": __name__},
    )
