"""The HTML report, in a real browser."""

import os
import shutil

import pytest
from selenium import webdriver
from selenium.webdriver.common.by import By

import survinet as sn
from tests.support.networks import AWKWARD_NAMES

QUIET = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium") or shutil.which("google-chrome"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs Chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in [*QUIET.split(), "disable-sync", "disable-dev-shm-usage", "window-size=1200,1400"]:
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root otherwise
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


@pytest.fixture
def click(browser, answers, tmp_path):
    """Opens an answer's page, clicks a link or node, and returns what the page then says."""

    def on_page(kind, key):
        sn.save(answers[kind], tmp_path / "report.html")
        browser.get((tmp_path / "report.html").as_uri())
        target = browser.find_element(By.CSS_SELECTOR, f'[data-key="{key}"]')
        webdriver.ActionChains(browser).click(target).perform()
        assert browser.get_log("browser") == []
        return browser.find_element(By.ID, "effect").text

    return on_page


def test_a_failed_link_leaves_a_ring_with_one_path(click, browser):
    effect = click("design", "link 1")
    assert "Nobody is cut off" in effect
    assert "Down to one path" in effect
    assert browser.find_element(By.ID, "verdict").text.startswith("Optimal")
    assert sn.__version__ in browser.find_element(By.ID, "settings").text


def test_an_unused_link_changes_nothing(click):
    assert "nothing changes" in click("design", "link 0")


def test_a_failed_node_cuts_off_what_hangs_on_it_and_names_stay_text(click, browser):
    assert f"Cut off (1 node): {AWKWARD_NAMES[0]}" in click("inspect", "node 1")
    assert len(browser.find_elements(By.CSS_SELECTOR, "#map .cut")) == 1
    assert len(browser.find_elements(By.TAG_NAME, "script")) == 2


def test_load_moves_round_the_ring(click):
    assert click("capacity", "link 0").count("→ 3") == 3


def test_connections_switch_or_are_preempted(click):
    effect = click("protect", "link 0")
    assert "=1+1 switches to its backup" in effect
    assert "Łódź is preempted" in effect
