"""What a reader would see of a page."""

from pathlib import Path

_FLAWS = Path(__file__).with_name("flaws.js").read_text()


def flaws(page, selector):
    """The parts of a drawing that are cropped, and the labels that meet something else."""
    return page.locator(selector).evaluate(_FLAWS)


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def find(page, words):
    """Type into the search box, and take the first suggestion."""
    page.fill("#find", words)
    page.keyboard.press("Enter")
