"""What the question pages share: a row of controls, one job, and an answer that is never stale."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from engine.evaluation.evaluate import why_not_exact
from engine.model.errors import InputError
from engine.model.results import Optimum
from engine.model.scenario import Key, Scenario
from invgui.document import Document
from invgui.jobs import Job, Steps
from invgui.pages.base import Context, Page
from invgui.whatifs.scope import Scope
from invgui.widgets.messages import label, set_role
from invgui.widgets.table import Table
from invgui.wording import sentence

# Typing in a form changes the question at every key, so work starts after a pause.
_PAUSE_MS = 250
# Redrawing at each of a job's 30 steps a second would leave the job no time.
_REDRAW_MS = 150


def known_optima(document: Document, scenarios: Sequence[Scenario]) -> dict[Key, Optimum]:
    """The results that are up to date, and that a finished search has settled."""
    found = ((scenario.key, document.result(scenario.key)) for scenario in scenarios)
    return {key: o for key, o in found if o and not o.stopped and o.search != "paper"}


class QuestionPage(Page):
    """Answers by itself for one item on exact costs. Slower work waits for the button.

    `found` is the job's latest step. It is thrown away as soon as anything that it was asked
    for changes, and the job with it.
    """

    help_page = "what-ifs"
    doing = ""
    invitation = ""

    def __init__(self, context: Context, table_name: str) -> None:
        super().__init__(context)
        self.found: Any = None
        self.subjects: list[Scenario] = []
        self._asked: object = None
        self._stopped = False
        self._problem = ""
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._start_unasked)
        self._soon = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._soon.timeout.connect(self.redraw)
        self.scope = Scope(self.document)
        self.scope.changed.connect(self.refresh)
        self.run_button = QPushButton("Work it out")
        self.run_button.clicked.connect(self._run_or_stop)
        self.table = Table(table_name)
        export = QPushButton("Export table…")
        export.clicked.connect(self.table.export)
        self.headline = label(role="heading")
        self.note = label(role="muted")
        self.controls = QHBoxLayout()
        self.actions_row = QHBoxLayout()
        self.actions_row.addWidget(self.scope)
        self.actions_row.addLayout(self.controls, 1)
        self.actions_row.addWidget(self.run_button)
        self.foot = QHBoxLayout()
        self.foot.addWidget(self.note, 1)
        self.foot.addWidget(export)
        self._column = QVBoxLayout(self)
        self._column.addLayout(self.actions_row)
        self._column.addWidget(self.headline)
        self._column.addLayout(self.foot)

    def set_body(self, body: QWidget) -> None:
        self._column.insertWidget(2, body, 1)

    def scenarios(self) -> list[Scenario]:
        """The scenarios that the answer depends on."""
        return self.scope.scenarios()

    def choices(self) -> Hashable:
        """Whatever else it depends on: the state of the page's own controls."""
        return None

    def prepare(self) -> None:
        """Fits the page's own controls to the scenarios in scope."""

    def steps(self) -> Steps:
        """The work for `subjects`. Each step holds all that is known so far."""
        raise NotImplementedError

    def show_found(self) -> tuple[str, str]:
        """Draws `found`, which may be None, and gives the headline and the footnote."""
        raise NotImplementedError

    def finished(self) -> None:
        """Called once the whole answer is in."""

    @property
    def one_item(self) -> bool:
        return len(self.scope.scenarios()) == 1

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or self.jobs.is_running(self)

    def known(self) -> dict[Key, Optimum]:
        return known_optima(self.document, self.subjects)

    def refresh(self) -> None:
        self.scope.refresh()
        self.prepare()
        if self._question() != self._asked:
            self.jobs.drop(self)
            self.keep_answer()
            self.found, self._stopped, self._problem = None, False, ""
            self._pause.stop()
            if self.one_item and not any(map(why_not_exact, self.subjects)):
                self._pause.start()
            self.redraw()

    def keep_answer(self) -> None:
        """Takes the answer as it stands to be that of the question as it now stands."""
        self._asked = self._question()
        self.subjects = self.scenarios()

    def run(self) -> None:
        self.refresh()
        self._pause.stop()
        self.found, self._stopped, self._problem = None, False, ""
        try:
            if self.subjects:
                job = Job(self.steps(), self.doing, on_steps=self._advanced, on_done=self._done)
                job.on_stopped, job.on_error = self._halted, self._refused
                self.jobs.start(self, job)
        except InputError as error:
            self._problem = str(error)
        self.redraw()

    def _question(self) -> object:
        return (self.scenarios(), self.document.settings, self.choices())

    def _start_unasked(self) -> None:
        if self.isVisible():
            self.run()
        else:
            self._asked = None

    def _run_or_stop(self) -> None:
        if self.jobs.is_running(self):
            self.jobs.stop(self)
        else:
            self.run()

    def _take(self, step: Any) -> bool:
        """Keeps the step, unless the question changed while the page was out of sight."""
        if self._question() != self._asked:
            self.jobs.drop(self)
            self._asked = None
            return False
        self.found = step
        return True

    def _advanced(self, steps: list[Any]) -> None:
        if steps[-1] is not self.found and self._take(steps[-1]) and not self._soon.isActive():
            self._soon.start()

    def _done(self, outcome: Any) -> None:
        if self._take(outcome):
            self.redraw()
            self.finished()

    def _halted(self) -> None:
        self._stopped = True
        self.redraw()

    def _refused(self, error: InputError) -> None:
        self._problem = str(error)
        self.redraw()

    def redraw(self) -> None:
        self._soon.stop()
        headline, note = self.show_found()
        running = self.jobs.is_running(self)
        if self._stopped:
            headline = f"Stopped: only what was finished is shown. {headline}"
        elif self.busy:
            headline = f"{self.doing}…"
        elif self.found is None:
            headline = headline or f"{self.invitation} Press “Work it out”."
        if not self.subjects:
            headline = "Add an item first."
        self.headline.setText(sentence(self._problem) if self._problem else headline)
        set_role(self.headline, "error" if self._problem else "heading")
        self.note.setText(note)
        self.run_button.setText("Stop" if running else "Work it out")
        self.run_button.setEnabled(bool(self.subjects))
        waiting = self.found is None and not self.busy
        set_role(self.run_button, "primary" if waiting else "")
