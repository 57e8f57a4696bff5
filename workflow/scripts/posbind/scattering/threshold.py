"""How near an unbound molecule is to binding."""

import math

from posbind.scattering.result import TABLE_RANGE_MEV, Scattering, why_no_phase_shifts
from posbind.units import MEV

# A shallower state reaches beyond the default basis's softest Gaussian, whose exponent is 10⁻⁴.
BASIS_LIMIT_MEV = 3.0


def _distance_mev(scattering: Scattering) -> float | None:
    length = scattering.scattering_length_bohr
    return 1 / (2 * length**2) / MEV if length and not scattering.binding_meV else None


def virtual_state_mev(scattering: Scattering) -> float | None:
    """1/2a², for a molecule that does not bind and has a negative scattering length.

    None above 0.5 eV, where |a| is no larger than the molecule and marks no state.
    """
    distance = _distance_mev(scattering)
    if distance is None or distance > TABLE_RANGE_MEV[1]:
        return None
    return distance if (scattering.scattering_length_bohr or 0) < 0 else None


def may_bind(scattering: Scattering, model_error_mev: float) -> bool | None:
    """Whether binding lies within the model's error. None if it binds, or has no a.

    An error in the potential moves κ = 1/a by about the same on either side of zero. So one that
    would bind a state at threshold by ε also brings a virtual state at ε to threshold.
    """
    distance = _distance_mev(scattering)
    return None if distance is None else distance < model_error_mev


def estimate_warnings(scattering: Scattering) -> list[str]:
    """A basis that confines the state keeps δ finite as κ → 0, so that δ/κ diverges."""
    if scattering.method != "kappa_estimate" or scattering.binding_meV >= BASIS_LIMIT_MEV:
        return []
    return [
        f"A state bound by only {scattering.binding_meV:.2g} meV is too large for the default "
        "positron basis. That makes the direct Z_eff too high: by about a quarter at 1 meV, and "
        "more than twofold at 0.2 meV."
    ]


def _nearest_state(scattering: Scattering) -> str:
    """What the scattering length tells of a molecule in which no bound state was found."""
    distance = _distance_mev(scattering) or math.inf
    if virtual_state_mev(scattering):
        return f"with a virtual state at {distance:.3g} meV"
    if (scattering.scattering_length_bohr or 0) < 0:
        return f"so there is no low virtual state (1/2a² = {distance / 1000:.3g} eV)"
    if distance < BASIS_LIMIT_MEV:
        return (
            f"so in place of a virtual state there is one bound by about {distance:.2g} meV, which "
            "is too large for the positron basis to hold"
        )
    return "so there is no virtual state"


def direct_note(scattering: Scattering, model_error_mev: float) -> str:
    """For a printout: what the direct part rests on, or why there is none, or the virtual state."""
    if scattering.method == "none":
        return (
            "It does not bind, and has no direct Z_eff, thermal Z_eff or γ line. "
            f"{why_no_phase_shifts(scattering)} Nor can we tell how near it is to binding."
        )
    if scattering.method == "kappa_estimate":
        remedy = "" if scattering.is_polar else ": scattering.csv has every wave"
        return (
            "The direct Z_eff is an estimate from κ and the bound state's contact density. It "
            f"holds the s wave alone, and can be many times too low for a large molecule{remedy}."
        )
    length = f"The scattering length is {scattering.scattering_length_bohr:.3g} bohr"
    if scattering.binding_meV:
        return f"{length}."
    where = "within" if may_bind(scattering, model_error_mev) else "outside"
    state = _nearest_state(scattering)
    return f"{length}, {state}. Binding lies {where} the model's error of {model_error_mev:g} meV."
