"""The answer in words, which comes before every figure."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QVBoxLayout

from engine.model.policy import Policy
from engine.model.scenario import Scenario
from invgui.document import Document
from invgui.theme import words
from invgui.widgets.messages import label, set_role
from invgui.wording import scenario_label, sentence


class Advice(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setProperty("role", "card")
        self.about = label(role="muted")
        self.headline = label(role="headline")
        self.details = label()
        self.caution = label(role="warning")
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 6, 10, 7)
        column.setSpacing(3)
        for part in (self.about, self.caution, self.headline, self.details):
            part.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            column.addWidget(part)

    def show_search(self, scenario: Scenario, leader: Policy | None) -> None:
        so_far = f"The best so far is {words().levels(leader)}. " if leader else ""
        self._say(scenario, "Looking for the best policy…", f"{so_far}Stop keeps the best so far.")

    def show_outcome(self, scenario: Scenario, problem: str) -> None:
        document, say = self._document, words()
        optimum = document.last_result(scenario.key)
        if failure := document.failure(scenario.key):
            self._say(scenario, "This item cannot be optimised yet.", sentence(failure.error))
        elif optimum is None:
            self._say(
                scenario,
                "Press Optimise to find when to reorder, and how much.",
                "Check the item's figures at the left first. Or drop a sales export on this "
                "window, and get a policy for every item in it.",
                problem,
            )
        elif document.is_stale(scenario.key):
            self._say(
                scenario,
                f"Before the change, the best policy was {say.levels(optimum.best.policy)}.",
                "",
                f"Stale: the inputs have changed. Press Optimise again. {problem}",
                faded=True,
            )
        else:
            lines = say.verdicts(scenario, optimum)
            if optimum.classic_only:
                lines.append("Working out the dual policy and the lower bound…")
            assumed = "This rests on assumed values, marked * in the form. " * bool(
                scenario.assumed
            )
            self._say(
                scenario,
                say.instruction(scenario, optimum.best.policy),
                " ".join([*lines, say.method(optimum.best)]),
                assumed + problem,
            )

    def _say(
        self,
        scenario: Scenario,
        headline: str,
        details: str,
        caution: str = "",
        *,
        faded: bool = False,
    ) -> None:
        about = ": ".join(filter(None, (scenario_label(scenario), scenario.description)))
        for part, text in (
            (self.about, about[:400]),
            (self.headline, headline),
            (self.details, details),
            (self.caution, caution.strip()),
        ):
            part.setText(text)
            part.setVisible(bool(text))
        set_role(self, "caution" if faded else "card")
