"""The book's own model: a reverting efficient price behind a lag, with uncertain parameters."""

from replication.models.synthesis._fitted import Synthesis
from replication.models.synthesis.dynamics import Dynamics
from replication.models.synthesis.estimation import SynthesisFit, fit
from replication.models.synthesis.pricing import Pricing
from replication.models.synthesis.priors import Prior

__all__ = ["Dynamics", "Pricing", "Prior", "Synthesis", "SynthesisFit", "fit"]
