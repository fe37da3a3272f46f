import pytest

from swtopt.report.style import add_legend, panels, rendered, styled


@pytest.mark.filterwarnings("ignore:Glyph")
def test_a_name_in_any_script_stays_text_for_the_viewers_fonts():
    @styled
    def drawn():
        figure, (axes,) = panels(("x", "y"))
        axes.plot([0, 1], label="风车")
        return add_legend(figure)

    assert ">风车</text>" in rendered(drawn(), "svg").decode()
