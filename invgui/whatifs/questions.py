"""The one page that holds all the questions, so that they take a single tab of the window."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtWidgets import QTabWidget, QVBoxLayout

from engine.model.scenario import Key
from invgui.pages.base import Context, Page
from invgui.whatifs.bad_year import BadYearPage
from invgui.whatifs.compare import ComparePage
from invgui.whatifs.page import QuestionPage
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
        self.bad_year = BadYearPage(context)
        self.questions: dict[str, QuestionPage] = {
            "What if it changes?": self.compare,
            "How does cost move?": self.sweep,
            "Which guesses matter?": self.tornado,
            "What does service cost?": self.service,
            "How bad can a year get?": self.bad_year,
        }
        self.tabs = QTabWidget(documentMode=True)
        for question, page in self.questions.items():
            self.tabs.addTab(page, question)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.addWidget(self.tabs)


def ask_about(context: Context, keys: Iterable[Key]) -> None:
    """Opens the questions, each turned to these items."""
    keys = list(keys)
    context.show_page("what-if")
    for page in context.window.findChildren(QuestionPage):
        page.scope.choose(keys)
