"""What is shown of a study."""

from typing import TYPE_CHECKING

from survinet.report.text.studies import study_summary
from survinet.report.text.summary import Summary
from survinet.report.view import View
from survinet.studies.table import Study

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class StudyView(View[Study]):
    has_chart = True

    def summary(self) -> Summary:
        return study_summary(self.answer)

    def draw(self, ax: "Axes") -> None:
        from survinet.report.plots.studies import draw_study

        draw_study(ax, self.answer)
