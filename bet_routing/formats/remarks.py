"""Gather what a reader accepted or assumed, and the user should know."""

from dataclasses import dataclass, field


@dataclass
class Remarks:
    """`warnings` holds every remark, and `cautions` those that bear on driving the plan."""

    warnings: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        """Say an assumption, or something that was left out."""
        if text not in self.warnings:
            self.warnings.append(text)

    def caution(self, text: str) -> None:
        """Say something that may make the plan impossible to drive."""
        self.note(text)
        if text not in self.cautions:
            self.cautions.append(text)

    def copy(self) -> "Remarks":
        """The remarks so far, to be added to without changing these."""
        return Remarks([*self.warnings], [*self.cautions])
