"""Which of the cases are drawn."""

from ...solver import CaseResult, Results, enveloped

ENVELOPE = "Envelope"


def envelope_name(results: Results) -> str:
    """What the envelope is chosen by: "Envelope", unless a case has that name."""
    name = ENVELOPE
    while name in results:
        name += " of all"
    return name


def chosen(results: Results, name: str) -> tuple[str, list[CaseResult]]:
    """The name that is drawn and its cases: those asked for, or else the first that is loaded."""
    if name == envelope_name(results) and len(names := enveloped(results)) > 1:
        return name, [results[each] for each in names]
    if name not in results:
        loaded = (name for name, case in results.items() if case.end_forces.any() or case.displacements.any())
        name = next(loaded, next(iter(results), ""))
    return name, [results[name]] if name in results else []
