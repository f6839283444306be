"""Optimising single items: starts the searches, follows them, and files their results."""

from __future__ import annotations

from functools import partial

from engine.search.optimize import conclude, optimize_steps, quickest
from PySide6.QtCore import QObject, Signal

from engine.model.errors import InputError
from engine.model.results import Failure, Optimum, Progress
from engine.model.scenario import Key, Scenario
from invgui.forms.entries import explain
from invgui.jobs import Job
from invgui.pages.base import Context
from invgui.widgets.messages import tell
from invgui.wording import scenario_label


class Optimiser(QObject):
    changed = Signal()
    # The selected item cannot be optimised, for this InputError.
    refused = Signal(object)

    def __init__(self, context: Context, parent: QObject) -> None:
        super().__init__(parent)
        self._context, self._document, self._jobs = context, context.document, context.jobs
        # Each item's latest search: the scenario as it was then, and how far the search got.
        self._searches: dict[Key, tuple[Scenario, Progress | None]] = {}
        self._completing: Scenario | None = None
        self._document.opened.connect(self._forget)
        self._document.scenarios_changed.connect(self._drop_outdated)
        self._document.list_changed.connect(self._drop_outdated)

    def is_running(self, scenario: Scenario) -> bool:
        return self._jobs.is_running((self, scenario.key))

    def progress(self, scenario: Scenario) -> Progress | None:
        """The last step of the search on these very inputs, running or ended."""
        searched, progress = self._searches.get(scenario.key, (None, None))
        return progress if searched and searched.fingerprint == scenario.fingerprint else None

    def start(self, scenario: Scenario) -> None:
        settings = self._document.settings
        self._searches[scenario.key] = (scenario, None)
        self._jobs.drop(self)
        job = Job(
            optimize_steps(scenario, settings),
            title="Optimising",
            on_steps=partial(self._advance, scenario),
            on_done=partial(self._file, scenario),
            on_stopped=self.changed.emit,
            on_error=partial(self._refuse, scenario),
            conclude=partial(conclude, scenario, settings),
        )
        self._jobs.start((self, scenario.key), job)
        self.changed.emit()

    def complete(self, scenario: Scenario) -> None:
        """Adds the dual policy and the bound, which a run on a large catalogue leaves out."""
        optimum = self._document.result(scenario.key)
        begun = scenario is self._completing or self.is_running(scenario)
        if optimum and optimum.classic_only and not begun:
            self._completing = scenario
            steps = optimize_steps(scenario, quickest(scenario, self._document.settings))
            # If it fails, the classic result still stands.
            job = Job(steps, on_done=partial(self._file, scenario), on_error=lambda _: None)
            self._jobs.start(self, job)

    def _advance(self, scenario: Scenario, steps: list[Progress]) -> None:
        self._searches[scenario.key] = (scenario, steps[-1])
        self.changed.emit()

    def _file(self, scenario: Scenario, optimum: Optimum) -> None:
        self._completing = None
        self._document.record([(scenario, optimum)])
        self.changed.emit()

    def _refuse(self, scenario: Scenario, error: InputError) -> None:
        self._document.record([(scenario, Failure(scenario.key, explain(error)))])
        if (selected := self._document.selected) and selected.key == scenario.key:
            self.refused.emit(error)
        self.changed.emit()

    def _forget(self) -> None:
        for key in self._searches:
            self._jobs.drop((self, key))
        self._searches.clear()
        self._completing = None

    def _drop_outdated(self) -> None:
        for key, (searched, _) in list(self._searches.items()):
            now = self._document.scenario(key)
            if self.is_running(searched) and (not now or now.fingerprint != searched.fingerprint):
                self._jobs.drop((self, key))
                del self._searches[key]
                name = scenario_label(searched)
                tell(self._context.window, f"{name} has changed, so its search was ended.")
                self.changed.emit()
