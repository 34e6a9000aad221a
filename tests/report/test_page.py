"""The page in headless Chromium."""

import pytest

from corefsys.data.document import Document
from corefsys.eval.diagnosis import diagnose
from corefsys.eval.settings import Settings
from corefsys.report.page import documents_page, errors_page
from tests.support.browser import chromium, chromium_path
from tests.support.conllu import document

pytestmark = pytest.mark.skipif(not chromium_path(), reason="needs chromium on PATH")

STORY = "Ann/(e1) fed her/(e2--2(e1) cat/e2)", "Then ~/(e1) left it/(e2) there/(e3)"
MISTAKEN = "Ann/(e1) fed her/(e2--2(e1) cat/e2)", "Then left it/(e1) there/(e2)"
MARKUP = ["</script><script>window.ran=1</script>", '"><img src=x onerror=window.ran=1>', "{{7*7}}", "&amp;", "<!--"]


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def show(browser, tmp_path):
    """Opens HTML from a file. Any script error, or request for anything else, fails the test."""
    page, path, faults = browser.new_page(), tmp_path / "page.html", []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: request.url == path.as_uri() or faults.append(request.url))

    def load(html):
        path.write_text(html, "utf-8")
        page.goto(path.as_uri())
        return page

    yield load
    page.close()
    assert not faults


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def against(key, response):
    return errors_page(diagnose(key, response, Settings()), "key", "response")


def notebook(*documents):
    return '<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,"><b id="host">host</b>' + "".join(
        one._repr_html_() for one in documents
    )


def test_a_click_lights_one_entity_and_a_second_clears_it(show):
    page = show(documents_page([document(*STORY)], "story"))
    assert texts(page, ".line p") == ["Ann fed her cat", "Then Ø left it there"]
    assert texts(page, ".line b") == ["cat"]
    page.click(".m .m")
    assert texts(page, ".lit") == ["Ann", "her", "Ø"]
    assert texts(page, ".state") == ["Entity 1: mention 2 of 3"]
    page.click(".line b")
    assert texts(page, ".lit") == ["her cat", "it"]
    page.click(".line b")
    assert texts(page, ".lit") == []


def test_the_keyboard_lights_an_entity_and_steps_through_it(show):
    page = show(documents_page([document(*STORY)], "story"))
    for key in "Tab", "Tab", "Enter", "n", "n", "p":
        page.keyboard.press(key)
    assert texts(page, ".current") == ["her"]
    page.keyboard.press("Escape")
    assert texts(page, ".lit") == []


def test_every_mention_bears_its_entitys_number(show):
    page = show(documents_page([document(*STORY)], "story"))
    labels = page.locator(".m > i").evaluate_all("all => all.map(one => getComputedStyle(one, '::after').content)")
    assert labels == [f'"{number}"' for number in (1, 1, 2, 1, 2, 3)]


def test_hovering_tells_the_entity_the_head_and_the_probability(show):
    story = document(*STORY)
    story.entities[1].mentions[0].probability = 0.875
    page = show(documents_page([story], "story"))
    page.hover(".line b")
    assert page.get_attribute(".m:has(b)", "title") == "2: her cat (e2)\nhead: cat\nprobability: 0.88"


def test_documents_are_shown_one_at_a_time(show):
    page = show(documents_page([document(*STORY), document("Bo/(e1) he/(e1)", newdoc="b")], "two"))
    page.select_option("select", "b")
    page.click("[data-entity]:visible")
    assert texts(page, ".line p:visible") == ["Bo he"]
    assert texts(page, ".lit") == ["Bo", "he"]


def hostile(linked):
    one = Document.from_words([[*MARKUP, "end"]], id=MARKUP[0])
    one.sentences[0].set_comment("sent_id", MARKUP[1])
    entity = one.add_entity(MARKUP[1], MARKUP[0])
    for word in one.words[linked]:
        entity.add_mention([word])
    return one


@pytest.mark.parametrize("kind", ["plain", "errors", "notebook"])
def test_words_and_ids_that_look_like_markup_stay_text(show, kind):
    key, response = hostile(slice(0, 5)), hostile(slice(2, 6))
    pages = {
        "plain": documents_page([key, key], "</title>" + MARKUP[1]),
        "errors": errors_page(diagnose(key, response, Settings()), *MARKUP[:2]),
        "notebook": notebook(key),
    }
    page = show(pages[kind])
    page.locator(".m").first.click()
    assert texts(page, ".lit") == MARKUP
    assert MARKUP[1] in page.locator(".m").first.get_attribute("title")
    assert MARKUP[0] in page.text_content(".tools")
    assert page.get_attribute(".number", "title") == MARKUP[1]
    assert (page.locator("img").count(), page.locator("script").count(), page.evaluate("window.ran")) == (0, 1, None)
    if kind == "errors":
        assert texts(page, "[data-examples=MISSED] mark") == MARKUP[:2]


def test_a_count_leads_to_its_examples_and_an_example_to_its_place(show):
    key, response = ([document("x/(e9) y/(e9)"), document(*side, newdoc="b")] for side in (STORY, MISTAKEN))
    page = show(against(key, response))
    counts = [" ".join(text.split()) for text in texts(page, "[data-kind]:enabled")]
    assert counts == ["1 spurious mention +", "1 split entity", "1 merged entities", "1 missed zero −"]
    page.click("[data-kind=MISSED_ZERO]")
    page.click(".examples:visible li button")
    assert texts(page, ".lit:visible") == ["Ø"]
    assert page.input_value("select").startswith("b ")
    page.click("[data-close]:visible")
    page.click("[data-entity=K2]:visible")
    assert page.locator(".near").evaluate_all("all => all.map(one => one.dataset.e)") == ["R2", "R1"]


def test_a_file_against_itself_shows_no_errors(show):
    page = show(against(document(*STORY), document(*STORY)))
    assert texts(page, ".error-total") == ["no errors"]
    assert set(texts(page, "[data-kind] strong")) == {"0"}
    assert set(texts(page, ".share")) == {"100.0"}
    assert texts(page, ".wrong") == []


def test_right_to_left_text_runs_from_the_right_even_after_a_latin_name(show):
    page = show(documents_page([document("IBM/(e1) הזמינה את רחל/(e2) אל New/(e3) York/(e4)")], "rtl"))
    ibm, rachel, new, york = (mention.bounding_box()["x"] for mention in page.locator(".m").all())
    assert new < york < rachel < ibm


def test_stepping_reaches_the_far_end_of_a_long_document(show):
    long = Document.from_words([["word"] * 30] * 1000)
    entity = long.add_entity()
    for sentence in long.sentences[::333]:
        entity.add_mention(sentence.words[:2])
    page = show(documents_page([long], "long"))
    page.click("[data-entity]")
    for _ in range(2):
        page.keyboard.press("p")
        page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        assert 0 < page.locator(".current").bounding_box()["y"] < page.viewport_size["height"]


def test_drawings_in_one_notebook_leave_each_other_and_the_notebook_alone(show):
    page = show(notebook(document(*STORY), document("Bo/(e1) he/(e1)"), Document()))
    page.click(".m:text-is('Bo')")
    assert texts(page, ".lit") == ["Bo", "he"]
    page.click(".m:text-is('it')")
    assert texts(page, ".lit") == ["her cat", "it", "Bo", "he"]
    assert page.locator("#host").evaluate("one => getComputedStyle(one).textDecorationLine") == "none"
