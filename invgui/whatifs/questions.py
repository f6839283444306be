"""The one page that holds all the questions, so that they take a single tab of the window."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import QTabWidget, QVBoxLayout

from engine.model.scenario import Key
from invgui.pages.base import Context, Page
from invgui.whatifs.bad_year import BadYearPage
from invgui.whatifs.compare import ComparePage
from invgui.whatifs.page import QuestionPage
from invgui.whatifs.rounding import RoundingPage
from invgui.whatifs.scope import Scope
from invgui.whatifs.service import ServicePage
from invgui.whatifs.sweep import SweepPage
from invgui.whatifs.tornado import TornadoPage


class QuestionsPage(Page):
    help_page = "what-ifs"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.compare = ComparePage(context)
        self.sweep = SweepPage(context)
        self.tornado = TornadoPage(context)
        self.service = ServicePage(context)
        self.rounding = RoundingPage(context)
        self.bad_year = BadYearPage(context)
        self.questions: dict[str, QuestionPage] = {
            "What if it changes?": self.compare,
            "How does cost move?": self.sweep,
            "Which guesses matter?": self.tornado,
            "What does service cost?": self.service,
            "Round numbers?": self.rounding,
            "How bad can a year get?": self.bad_year,
        }
        self.tabs = QTabWidget(documentMode=True)
        for question, page in self.questions.items():
            self.tabs.addTab(page, question)
            page.scope.changed.connect(partial(self._share, page.scope))
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 0, 0, 0)
        column.addWidget(self.tabs)

    def _share(self, scope: Scope) -> None:
        """Items that were chosen for one question are those of the next."""
        for page in self.questions.values():
            page.scope.copy(scope)


def ask_about(context: Context, keys: Iterable[Key]) -> None:
    """Opens the questions, each turned to these items."""
    context.show_page("what-if")
    if questions := context.window.findChild(QuestionsPage):
        page = questions.tabs.currentWidget()
        assert isinstance(page, QuestionPage)
        page.scope.choose(keys)
